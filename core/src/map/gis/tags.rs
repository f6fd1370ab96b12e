//! A feature's tags.

use std::ops::RangeInclusive;

use crate::input::parse_number;

/// Longer keys and values are names and notes.
const LONGEST: usize = 48;
/// OpenStreetMap's classes of road, without their `_link`.
pub const ROADS: [&str; 10] = [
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

/// The tag that holds a feature's id, as in Overpass's GeoJSON.
pub const ID: &str = "@id";
/// Keys that someone who draws a plain polygon may give it. Each also stands for the keys that begin with it and
/// `:`, `_` or `-`.
const LABELS: &[&str] =
    &[ID, "id", "fid", "name", "description", "height", "stroke", "fill", "marker"];
/// More keys that do not say what a feature is.
const NOTES: &[&str] = &[
    "source",
    "note",
    "fixme",
    "comment",
    "created_by",
    "ref",
    "addr",
    "wikidata",
    "wikipedia",
    "website",
    "type",
    "area",
    "layer",
    "level",
    "osm",
    "check_date",
    "survey",
    "attribution",
];

/// In lower case.
#[derive(Default)]
pub struct Tags(Vec<(String, String)>);

/// A key or a value as it is kept.
pub fn normalised(word: &str) -> String {
    word.trim().chars().take(LONGEST).collect::<String>().to_lowercase()
}

fn is_among(key: &str, stems: &[&str]) -> bool {
    let mut endings = stems.iter().filter_map(|stem| key.strip_prefix(stem));
    endings.any(|ending| ending.is_empty() || ending.starts_with([':', '_', '-']))
}

impl Tags {
    pub fn add(&mut self, key: &str, value: &str) {
        self.add_normalised(normalised(key), normalised(value));
    }

    pub fn add_normalised(&mut self, key: String, value: String) {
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

    /// The levels that a key lists, such as `-1;0;1` or `0-3`.
    pub fn ranges(&self, key: &str) -> impl Iterator<Item = RangeInclusive<f64>> + use<'_> {
        self.get(key).unwrap_or_default().split([';', ',']).filter_map(level_range)
    }

    /// The levels of a building that it is on. There are none if it does not say.
    pub fn levels(&self) -> impl Iterator<Item = RangeInclusive<f64>> {
        self.ranges("level").chain(self.ranges("repeat_on"))
    }

    /// What names no level is on level 0.
    pub fn is_on_level(&self, level: f64) -> bool {
        self.levels().any(|range| range.contains(&level))
            || (level == 0.0 && self.levels().next().is_none())
    }

    /// The first key that says what it is.
    pub fn subject(&self) -> Option<&str> {
        let mut keys = self.0.iter().map(|(key, _)| &key[..]);
        keys.find(|key| !key.starts_with('@') && !is_among(key, LABELS) && !is_among(key, NOTES))
    }

    /// Whether it has at most a name, a height and a colour, and is not from OpenStreetMap.
    pub fn is_bare(&self) -> bool {
        let is_from_osm =
            self.get(ID).is_some_and(|id| id.starts_with("way/") || id.starts_with("relation/"));
        !is_from_osm && self.0.iter().all(|(key, _)| is_among(key, LABELS))
    }

    pub fn road_class(&self) -> Option<&str> {
        Some(self.get("highway")?.trim_end_matches("_link")).filter(|class| ROADS.contains(class))
    }
}

/// A level such as `-1`, or a range such as `-2--1`.
fn level_range(word: &str) -> Option<RangeInclusive<f64>> {
    let word = word.trim();
    let dash = word.char_indices().skip(1).find(|&(_, letter)| letter == '-').map(|(at, _)| at);
    let (first, last) = dash.map_or((word, word), |at| (&word[..at], &word[at + 1..]));
    let (first, last) = (parse_number(first)?, parse_number(last)?);
    Some(first.min(last)..=first.max(last))
}
