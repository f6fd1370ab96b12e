//! Finds a scenario by name or path, and reads it with all the models that the engine has.

use std::path::Path;

use serde_json::Value;

use crate::{
    Error, Result, Scenario,
    input::{Source, suggestion},
    models::catalogue,
    scenario::builtin,
};

impl Scenario {
    /// Reads a built-in scenario by its name, or a file: a scenario, a PALM job, or a bare map,
    /// which gets a default crowd.
    pub fn load(name_or_path: impl AsRef<Path>) -> Result<Self> {
        Self::load_with(name_or_path.as_ref(), &[])
    }

    /// Reads a scenario from text. A map that it names is looked for in the current folder.
    pub fn from_toml(text: &str) -> Result<Self> {
        Self::open(Source::new("scenario.toml", text)?, false, &[], catalogue())
    }

    /// The names of the built-in scenarios.
    pub fn built_in() -> impl Iterator<Item = &'static str> {
        builtin::names()
    }

    pub(crate) fn load_with(path: &Path, changes: &[(String, Value)]) -> Result<Self> {
        find(path).and_then(|(source, is_file)| Self::open(source, is_file, changes, catalogue()))
    }

    /// The world of a map or a scenario, with nobody in it.
    pub(crate) fn load_ground(path: &Path, changes: &[(String, Value)]) -> Result<Self> {
        let (source, is_file) = find(path)?;
        Self::open_ground(source, is_file, changes, catalogue())
    }
}

/// Also tells whether it is a file. A built-in name wins over a file of that name, which `./` in
/// front then picks.
fn find(path: &Path) -> Result<(Source, bool)> {
    let word = path.to_string_lossy();
    match builtin::find(&word) {
        Some((name, text)) => Ok((Source::new(name, text)?, false)),
        None if !path.exists() && !word.contains(['.', '/', '\\']) => Err(Error::input(
            &word,
            format!(
                "neither a file nor a built-in scenario; {}",
                suggestion(&word, builtin::names())
            ),
        )),
        None => Ok((Source::read(path)?, true)),
    }
}
