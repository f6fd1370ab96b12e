//! From a file of any kind to a scenario: our own, another simulator's, or one made up for a map.

#[cfg(feature = "maps")]
mod bare_map;
#[cfg(feature = "maps")]
mod foreign;
#[cfg(feature = "maps")]
mod jupedsim;
#[cfg(feature = "maps")]
mod palm_domain;
#[cfg(feature = "maps")]
mod palm_job;
#[cfg(test)]
pub mod tests;
#[cfg(feature = "maps")]
mod vadere;

use std::{path::Path, sync::Arc};

use serde_json::{Value, json};

use super::{Catalogue, Scenario, VERSION, World, apply, document::Document, keys, node::Node};
use crate::{
    Result,
    input::Source,
    map::{Format, unknown},
};

impl Scenario {
    /// Opens a file with some keys changed.
    pub(crate) fn open(
        source: Source,
        is_file: bool,
        changes: &[(String, Value)],
        catalogue: Catalogue,
    ) -> Result<Self> {
        let (document, notes) = match Kind::of(&source) {
            #[cfg(feature = "maps")]
            Kind::Map(format) => return Self::for_map(source, format, changes, catalogue),
            kind => written(source, kind, is_file, changes, catalogue)?,
        };
        Self::read(document, catalogue, None).map(|scenario| scenario.noting(notes))
    }

    /// Makes up a crowd for a bare map.
    #[cfg(feature = "maps")]
    fn for_map(
        source: Source,
        format: Format,
        changes: &[(String, Value)],
        catalogue: Catalogue,
    ) -> Result<Self> {
        let source = Arc::new(source);
        let (mut document, mut world) = empty_world(&source, changes)?;
        let is_on_paper =
            matches!(format, Format::Png | Format::Jpeg) && world.map().interior.is_some();
        if is_on_paper && document.get("world.outside").is_null() {
            document.set("world.outside", false.into())?;
            world = World::read(&Node::root(&document), 1.0, Some(&world))?;
        }
        let mut notes = Vec::new();
        if format != Format::PalmJob || !palm_job::fill(&mut document, &source, &world, &mut notes)?
        {
            bare_map::fill(&mut document, &world)?;
        }
        apply(&mut document, changes, catalogue)?;
        Self::read(document, catalogue, Some(&world)).map(|scenario| scenario.noting(notes))
    }

    /// From the tree and the maps that a saved state holds.
    pub(crate) fn stored(
        file: &Path,
        root: Value,
        attached: Vec<Arc<Source>>,
        catalogue: Catalogue,
    ) -> Result<Self> {
        let mut document = Document::generated(file, root);
        document.attached = attached;
        let mut scenario = Self::read(document, catalogue, None)?;
        // A state spells out every parameter. Left in, the defaults would hide a preset's values.
        let usual = scenario.parameters().into_iter().filter(|it| it.value == it.default);
        let routing = (scenario.routing == scenario.preset.routing).then(|| "routing".to_owned());
        for key in usual.map(|parameter| parameter.key).chain(routing) {
            scenario.document.set(&key, Value::Null)?;
        }
        Ok(scenario)
    }

    fn noting(mut self, notes: Vec<String>) -> Self {
        self.warnings.extend(notes);
        self
    }

    /// The same with nobody in it.
    pub(crate) fn open_ground(
        source: Source,
        is_file: bool,
        changes: &[(String, Value)],
        catalogue: Catalogue,
    ) -> Result<Self> {
        let kind = Kind::of(&source);
        if let Kind::Map(_) = kind {
            let (document, world) = empty_world(&Arc::new(source), changes)?;
            return Self::read(document, catalogue, Some(&world));
        }
        let (mut document, _) = written(source, kind, is_file, changes, catalogue)?;
        for key in ["agents", "groups", "events", "doors", "services", "behaviour"] {
            document.set(key, Value::Null)?;
        }
        Self::read(document, catalogue, None)
    }
}

enum Kind {
    Own,
    Vadere,
    Jupedsim,
    Map(Format),
}

impl Kind {
    fn of(source: &Source) -> Self {
        let is_own = source.is_state() || source.lowercase_name().ends_with(".toml");
        match Format::of(source).filter(|_| !is_own) {
            None => Self::Own,
            Some(Format::Vadere) => Self::Vadere,
            Some(Format::JupedsimWeb) => Self::Jupedsim,
            Some(format) => Self::Map(format),
        }
    }
}

/// The document of a file that has its own crowd, and what to say of it.
fn written(
    source: Source,
    kind: Kind,
    is_file: bool,
    changes: &[(String, Value)],
    catalogue: Catalogue,
) -> Result<(Document, Vec<String>)> {
    let (mut document, notes) = match kind {
        #[cfg(feature = "maps")]
        Kind::Vadere => vadere::read(&source)?,
        #[cfg(feature = "maps")]
        Kind::Jupedsim => jupedsim::read(&source)?,
        _ if source.is_state() => {
            return Err(source.error("this is a saved state, which `run`, `view` and `check` take; `throng check FILE --toml` prints its scenario"));
        }
        Kind::Own if unknown::could_be_toml(&source) => (Document::parse(&source)?, Vec::new()),
        _ => return Err(unknown::refusal(&source)),
    };
    document.path = is_file.then_some(source.path);
    apply(&mut document, changes, catalogue).map(|()| (document, notes))
}

/// The map alone, read with those of the `changes` that bear on it.
fn empty_world(
    source: &Arc<Source>,
    changes: &[(String, Value)],
) -> Result<(Document, Arc<World>)> {
    let name = source.path.file_name().unwrap_or_default().to_string_lossy();
    let mut document =
        Document::generated(&source.path, json!({ "version": VERSION, "world": { "map": name } }));
    document.attached.push(source.clone());
    for (key, value) in changes.iter().filter(|(key, _)| key.starts_with("world.")) {
        document.set(key, value.clone())?;
    }
    let root = Node::root(&document);
    keys::check(&root, &[])?;
    let world = World::read(&root, 1.0, None)?;
    Ok((document, world))
}
