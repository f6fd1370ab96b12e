//! The user's choice of what blocks: the keys `world.blocked` and `world.open`.

use super::tags::{ID, ROADS, Tags, normalised};
use crate::input::suggestion;

/// The tags in which programs write a feature's id.
const ID_KEYS: [&str; 5] = [ID, "id", "osm_id", "osm_way_id", "fid"];

/// Picks features.
#[derive(Clone, Debug, PartialEq)]
pub enum Selector {
    /// A key and its value, which may be `*`.
    Tag(String, String),
    /// Such as `way/123`, or the number alone.
    Id(String),
}

impl Selector {
    pub fn new(word: &str) -> Self {
        match word.split_once('=') {
            Some((key, value)) => Self::Tag(normalised(key), normalised(value)),
            None => Self::Id(normalised(word)),
        }
    }

    pub(super) fn picks(&self, tags: &Tags) -> bool {
        match self {
            Self::Tag(key, value) => tags.is(key, &[value]) || (value == "*" && tags.has(key)),
            Self::Id(id) => {
                ID_KEYS.iter().filter_map(|key| tags.get(key)).any(|own| is_same_id(own, id))
            }
        }
    }
}

/// The kind of element counts only if both ids have one.
fn is_same_id(first: &str, second: &str) -> bool {
    let [first, second] = [first, second].map(|id| id.rsplit_once(['/', ' ']).unwrap_or(("", id)));
    first.1 == second.1 && (first.0 == second.0 || first.0.is_empty() || second.0.is_empty())
}

impl std::fmt::Display for Selector {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Self::Tag(key, value) => write!(out, "{key}={value}"),
            Self::Id(id) => write!(out, "{id}"),
        }
    }
}

/// What blocks besides buildings, water and barriers.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Blocked {
    classes: Vec<String>,
    pub selectors: Vec<Selector>,
}

impl Blocked {
    pub fn add(&mut self, word: &str) -> Result<(), String> {
        let (word, known) = (word.trim().to_lowercase(), ["trees", "railways", "roads"]);
        if word.contains(['=', '/']) {
            self.selectors.push(Selector::new(&word));
        } else if known.iter().chain(&ROADS).any(|name| *name == word) {
            self.classes.push(word);
        } else {
            let names = known.into_iter().chain(ROADS).chain(["a tag such as landuse=grass"]);
            return Err(format!("`{word:.60}` is unknown; {}", suggestion(&word, names)));
        }
        Ok(())
    }

    pub fn has(&self, class: &str) -> bool {
        self.classes.iter().any(|given| given == class)
    }

    pub fn has_road(&self, class: &str) -> bool {
        self.has("roads") || self.has(class)
    }
}
