//! Tells the formats of maps apart.

use crate::input::Source;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Format {
    Wkt,
    WktTable,
    GeoJson,
    OsmXml,
    OsmPbf,
    Dxf,
    PalmTopo,
    PalmStatic,
    PalmJob,
    MovingAi,
    Png,
    Jpeg,
    /// Other simulators' scenarios.
    Vadere,
    JupedsimWeb,
}

const ENDINGS: &[(&str, Format)] = &[
    (".wkt", Format::Wkt),
    ("json", Format::GeoJson),
    (".osm", Format::OsmXml),
    (".osm.pbf", Format::OsmPbf),
    (".scenario", Format::Vadere),
    (".dxf", Format::Dxf),
    ("_topo", Format::PalmTopo),
    ("_static", Format::PalmStatic),
    ("_p3d", Format::PalmJob),
    (".map", Format::MovingAi),
    (".png", Format::Png),
    (".jpg", Format::Jpeg),
    (".jpeg", Format::Jpeg),
];

impl Format {
    /// By content, or by name where the content is too broken to tell.
    pub fn of(source: &Source) -> Option<Self> {
        if source.bytes.is_empty() || super::unknown::seems(source).is_some() {
            return None;
        }
        let name = source.lowercase_name();
        let named = ENDINGS.iter().find(|(ending, _)| name.ends_with(ending));
        Self::of_binary(&source.bytes)
            .or_else(|| Self::of_text(source))
            .or(named.map(|pair| pair.1))
    }

    fn of_binary(bytes: &[u8]) -> Option<Self> {
        match bytes {
            [0x89, b'P', b'N', b'G', ..] => Some(Self::Png),
            [0xff, 0xd8, 0xff, ..] => Some(Self::Jpeg),
            [0x89, b'H', b'D', b'F', ..] | [b'C', b'D', b'F', 1..=5, ..] => Some(Self::PalmStatic),
            [0, 0, _, _, 0x0a, 9, name @ ..] if name.starts_with(b"OSMHeader") => {
                Some(Self::OsmPbf)
            }
            [b'P', b'K', 3, 4, ..] if bytes.windows(11).any(|name| name == b"config.json") => {
                Some(Self::JupedsimWeb)
            }
            _ if bytes.starts_with(b"AutoCAD Binary DXF") => Some(Self::Dxf),
            _ => None,
        }
    }

    fn of_text(source: &Source) -> Option<Self> {
        let head = source.head()?;
        let mut lines = head.filled_lines().map(|(_, line)| line.to_lowercase());
        let (first, second) = (lines.next()?, lines.next().unwrap_or_default());
        let begins = |words: &[&str]| words.iter().any(|word| first.starts_with(word));
        let numbers = |line: &str| line.chars().all(|c| "0123456789.,;e+- \t".contains(c));
        let has_keys = |keys: [&str; 2]| {
            let has = |key: &str| head.content.contains(&format!("\"{key}\""));
            begins(&["{"]) && keys.into_iter().all(has) && !has("Feature")
        };
        match () {
            _ if first == "999" || (first == "0" && second == "section") => Some(Self::Dxf),
            _ if has_keys(["scenario", "topography"]) => Some(Self::Vadere),
            _ if has_keys(["exits", "distributions"]) => Some(Self::JupedsimWeb),
            _ if begins(&["{", "\u{1e}"]) => Some(Self::GeoJson),
            _ if begins(&["<"]) => head.content.contains("<osm").then_some(Self::OsmXml),
            _ if (!first.contains('=') || begins(&["sep="]))
                && !begins(&["!", "&"])
                && super::gis::wkt::table_in(&head).is_some() =>
            {
                Some(Self::WktTable)
            }
            _ if begins(&["polygon", "multipolygon", "geometrycollection", "srid="]) => {
                Some(Self::Wkt)
            }
            _ if begins(&["type "]) && !first.contains('=') => Some(Self::MovingAi),
            _ if begins(&["!", "&"]) => Some(Self::PalmJob),
            _ if numbers(&first) && numbers(&second) => Some(Self::PalmTopo),
            _ => None,
        }
    }
}
