//! The scenarios that are embedded in the program.

macro_rules! embed {
    ($($name:literal),*) => {
        [$(($name, include_str!(concat!("../../../scenarios/", $name, ".toml")))),*]
    };
}

/// Each name with its file's text. The first is what changes apply to if no scenario is named.
pub const ALL: &[(&str, &str)] = &embed!(
    "crossing",
    "lines",
    "circle",
    "obstacles",
    "city",
    "maze",
    "bottleneck",
    "counterflow",
    "evacuation",
    "station",
    "vicsek",
    "rumour",
    "wave",
    "flock",
    "predator",
    "path",
    "formation",
    "tour",
    "stadium",
    "scramble"
);

/// What the window's button New opens. It is no demo, and so is not listed.
pub const EMPTY: (&str, &str) = embed!("empty")[0];

pub fn find(name: &str) -> Option<(&'static str, &'static str)> {
    ALL.iter().copied().chain([EMPTY]).find(|(known, _)| known.eq_ignore_ascii_case(name))
}

pub fn names() -> impl Iterator<Item = &'static str> {
    ALL.iter().map(|(name, _)| *name)
}
