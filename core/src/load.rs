//! Finds a scenario by name or path, and reads it with all the models that the engine has.

use std::path::Path;

use serde_json::Value;

use crate::{
    Error, Gpu, Result, Scenario, Simulation,
    input::{Source, suggestion},
    models::{MODELS, catalogue},
    scenario::{VERSION, builtin, document::parse_values},
    sim::{Extras, State},
};

impl Scenario {
    /// Reads a built-in scenario by its name, or a file: a scenario, a PALM job, or a bare map,
    /// which gets a default crowd.
    pub fn load(name_or_path: impl AsRef<Path>) -> Result<Self> {
        Self::load_with(name_or_path.as_ref(), &[])
    }

    /// Makes a scenario of keys alone, each with its value written as in TOML.
    pub fn from_keys(
        keys: impl IntoIterator<Item = (impl AsRef<str>, impl ToString)>,
    ) -> Result<Self> {
        let source = Source::new("scenario", format!("version = {VERSION}"))?;
        Self::open(source, false, &parse_values(keys)?, catalogue())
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

impl Simulation {
    /// Starts what [`Scenario::load`] reads, or goes on from the file of a [`State`]. The keys act while
    /// it is read, so they can give what a map needs, such as `world.scale`.
    pub fn open(
        gpu: &Gpu,
        name_or_path: impl AsRef<Path>,
        keys: impl IntoIterator<Item = (impl AsRef<str>, impl ToString)>,
    ) -> Result<Self> {
        Opened::load(name_or_path.as_ref(), &parse_values(keys)?)?.start(gpu, Extras::default())
    }
}

impl State {
    /// Reads a file that [`write`](Self::write) or `throng run --save-state` wrote.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        match Source::read(path.as_ref())? {
            source if source.is_state() => Self::decode(&source, catalogue()),
            source => Err(source.error("this is no saved state")),
        }
    }
}

/// A scenario, and the saved state to go on from if it came in one.
#[derive(Clone)]
pub struct Opened {
    pub scenario: Scenario,
    pub state: Option<State>,
}

impl Opened {
    pub fn load(path: &Path, changes: &[(String, Value)]) -> Result<Self> {
        find(path).and_then(|(source, is_file)| Self::read(source, is_file, changes))
    }

    pub fn read(source: Source, is_file: bool, changes: &[(String, Value)]) -> Result<Self> {
        if !source.is_state() {
            let scenario = Scenario::open(source, is_file, changes, catalogue())?;
            return Ok(Self { scenario, state: None });
        }
        let state = State::decode(&source, catalogue())?;
        let scenario = state.scenario.changed(changes)?;
        if !state.scenario.can_go_on_as(&scenario) {
            return Err(source.error(
                "the changes decide who enters, as a count, the seed or the model does, so the saved \
                 state cannot go on under them; `throng check FILE --toml` prints its scenario",
            ));
        }
        Ok(Self { scenario, state: Some(state) })
    }

    pub fn start(&self, gpu: &Gpu, extras: Extras) -> Result<Simulation> {
        let Some(state) = &self.state else {
            return Simulation::start(gpu, &self.scenario, MODELS, extras);
        };
        let mut simulation = Simulation::resume(gpu, state, MODELS, extras, None)?;
        simulation.adopt(self.scenario.clone()).map(|()| simulation)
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
