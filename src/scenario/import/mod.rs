//! From a file of any kind to a scenario: our own, another simulator's, or one made up for a map.

mod bare_map;
mod palm_job;

use std::sync::Arc;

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
        let Some(format) = map_format(&source) else {
            return Self::read(own(source, is_file, changes, catalogue)?, catalogue, None);
        };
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
        let mut scenario = Self::read(document, catalogue, Some(&world))?;
        scenario.warnings.extend(notes);
        Ok(scenario)
    }

    /// The same with nobody in it.
    pub(crate) fn open_ground(
        source: Source,
        is_file: bool,
        changes: &[(String, Value)],
        catalogue: Catalogue,
    ) -> Result<Self> {
        if map_format(&source).is_some() {
            let (document, world) = empty_world(&Arc::new(source), changes)?;
            return Self::read(document, catalogue, Some(&world));
        }
        let mut document = own(source, is_file, changes, catalogue)?;
        for key in ["agents", "groups", "events", "doors", "services"] {
            document.set(key, Value::Null)?;
        }
        Self::read(document, catalogue, None)
    }
}

/// `None` for a scenario file.
fn map_format(source: &Source) -> Option<Format> {
    Format::of(source).filter(|_| !source.lowercase_name().ends_with(".toml"))
}

fn own(
    source: Source,
    is_file: bool,
    changes: &[(String, Value)],
    catalogue: Catalogue,
) -> Result<Document> {
    if !unknown::could_be_toml(&source) {
        return Err(unknown::refusal(&source));
    }
    let mut document = Document::parse(&source)?;
    document.path = is_file.then_some(source.path);
    apply(&mut document, changes, catalogue).map(|()| document)
}

/// The map alone, read with those of the `changes` that bear on it.
fn empty_world(
    source: &Arc<Source>,
    changes: &[(String, Value)],
) -> Result<(Document, Arc<World>)> {
    let name = source.path.file_name().unwrap_or_default().to_string_lossy();
    let mut document =
        Document::generated(&source.path, json!({ "version": VERSION, "world": { "map": name } }));
    document.attached = Some(source.clone());
    for (key, value) in changes.iter().filter(|(key, _)| key.starts_with("world.")) {
        document.set(key, value.clone())?;
    }
    let root = Node::root(&document);
    keys::check(&root, &[])?;
    let world = World::read(&root, 1.0, None)?;
    Ok((document, world))
}
