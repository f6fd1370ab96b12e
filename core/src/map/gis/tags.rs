//! A feature's tags, and the choice of what blocks besides buildings, water and barriers.

use crate::input::{parse_number, suggestion};

/// Longer keys and values are names and notes.
const LONGEST: usize = 48;
/// OpenStreetMap's classes of road, without their `_link`.
const ROADS: [&str; 10] = [
    "motorway",
    "trunk",
    "primary",
    "secondary",
    "tertiary",
    "unclassified",
    "residential",
    "service",
    "living_street",
    "track",
];

/// In lower case.
#[derive(Default)]
pub struct Tags(Vec<(String, String)>);

impl Tags {
    pub fn add(&mut self, key: &str, value: &str) {
        let [key, value] = [key, value]
            .map(|word| word.trim().chars().take(LONGEST).collect::<String>().to_lowercase());
        if !["", "null", "nan"].contains(&&value[..]) {
            self.0.push((key, value));
        }
    }

    /// From a column of a table. GDAL gathers rare tags in one, as `"key"=>"value",...`.
    pub fn add_column(&mut self, name: &str, value: &str) {
        if !name.eq_ignore_ascii_case("other_tags") {
            return self.add(name, value);
        }
        for (key, value) in value.split("\",\"").filter_map(|pair| pair.split_once("\"=>\"")) {
            self.add(key.trim_start_matches('"'), value.trim_end_matches('"'));
        }
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn get(&self, key: &str) -> Option<&str> {
        self.0.iter().find(|(name, _)| name == key).map(|(_, value)| &value[..])
    }

    /// Whether it has the key, and does not deny it.
    pub fn has(&self, key: &str) -> bool {
        self.get(key).is_some_and(|value| !["no", "false"].contains(&value))
    }

    pub fn is(&self, key: &str, values: &[&str]) -> bool {
        self.get(key).is_some_and(|value| values.contains(&value))
    }

    /// The first of a list; a length in metres, though it may be written in feet.
    pub fn number(&self, key: &str) -> Option<f64> {
        let word = self.get(key)?.split(';').next()?;
        match word.split_once('\'').or(word.split_once("ft")) {
            Some((feet, _)) => Some(0.3048 * parse_number(feet)?),
            None => parse_number(word.trim_end_matches([' ', 'm'])),
        }
    }

    pub fn road_class(&self) -> Option<&str> {
        Some(self.get("highway")?.trim_end_matches("_link")).filter(|class| ROADS.contains(class))
    }
}

/// The words of `world.blocked`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Blocked(Vec<String>);

impl Blocked {
    pub fn add(&mut self, word: &str) -> Result<(), String> {
        let (word, known) = (word.trim().to_lowercase(), ["trees", "railways", "roads"]);
        if !word.contains('=') && !known.iter().chain(&ROADS).any(|name| *name == word) {
            let names = known.into_iter().chain(ROADS).chain(["a tag such as landuse=grass"]);
            return Err(format!("`{word:.60}` is unknown; {}", suggestion(&word, names)));
        }
        self.0.push(word);
        Ok(())
    }

    pub fn has(&self, word: &str) -> bool {
        self.0.iter().any(|given| given == word)
    }

    pub fn has_road(&self, class: &str) -> bool {
        self.has("roads") || self.has(class)
    }

    /// The words that are tags, as key and value.
    pub fn tags(&self) -> impl Iterator<Item = (&str, &str)> {
        let pairs = self.0.iter().filter_map(|word| word.split_once('='));
        pairs.map(|(key, value)| (key.trim(), value.trim()))
    }
}
