//! Names what a file that cannot be read seems to be, and how to turn it into one that can.

use crate::{Error, input::Source};

const READ: &str = "throng reads scenarios in TOML, of Vadere and of JuPedSim's web editor; PALM jobs; and maps as \
                    OpenStreetMap XML or PBF, GeoJSON, WKT, CSV with a WKT column, DXF, PNG, JPEG, PALM `_topo` or \
                    `_static`, and Moving AI `.map`";
const TO_GEOJSON: &str = "; QGIS or ogr2ogr turns it into GeoJSON";
const TO_DXF: &str = "; export the plan as DXF";
const TO_PNG: &str = "; save the plan as PNG";
const UNPACK: &str = "; unpack it";

/// How a file begins, what it is then, and the remedy.
const SIGNATURES: &[(&[u8], &str, &str)] = &[
    (b"AC10", "an AutoCAD drawing (DWG)", TO_DXF),
    (b"ISO-10303-21", "an IFC or STEP model", TO_DXF),
    (b"\xd0\xcf\x11\xe0", "a Revit or an Office file", ""),
    (b"%PDF", "a PDF", TO_PNG),
    (b"GIF8", "a GIF", TO_PNG),
    (b"II*\0", "a TIFF", TO_PNG),
    (b"MM\0*", "a TIFF", TO_PNG),
    (b"RIFF", "a WebP picture or a film", TO_PNG),
    (b"\0\0\x27\x0a", "a shapefile", TO_GEOJSON),
    (b"SQLite format 3", "a GeoPackage or another SQLite database", TO_GEOJSON),
    (b"fgb\x03", "a FlatGeobuf file", TO_GEOJSON),
    (b"PAR1", "a Parquet file", TO_GEOJSON),
    (b"\xfd7zXZ", "an xz archive", UNPACK),
    (b"\x28\xb5\x2f\xfd", "a zstd archive", UNPACK),
    (b"7z\xbc\xaf", "a 7z archive", UNPACK),
    (b"Rar!", "a RAR archive", UNPACK),
    (b"\x1f\x8b", "an archive within an archive", UNPACK),
    (b"version https://git-lfs", "a Git LFS pointer", "; `git lfs pull` fetches the file itself"),
];

/// The same for text: its first character, and a word in lower case near its start.
const WORDS: &[(char, &str, &str, &str)] = &[
    ('<', "<svg", "an SVG drawing", TO_PNG),
    ('<', "<kml", "KML", TO_GEOJSON),
    ('<', "<gpx", "a GPX track", TO_GEOJSON),
    ('<', "opengis.net/gml", "GML", TO_GEOJSON),
    ('<', "<html", "a web page", "; the download may have failed"),
    ('<', "<osmchange", "a list of changes to OpenStreetMap", ""),
    ('{', "\"arcs\"", "TopoJSON", TO_GEOJSON),
    ('{', "esrigeometry", "Esri JSON", TO_GEOJSON),
    ('{', "\"osm3s\"", "Overpass JSON", "; ask Overpass for `[out:xml]`"),
    ('&', "&head", "input for FDS", ""),
    ('n', "nrows", "an Esri ASCII grid", ""),
];

/// A kind of file that is known, and not read.
pub fn seems(source: &Source) -> Option<String> {
    let signed = SIGNATURES.iter().find(|(start, ..)| source.bytes.starts_with(start));
    if let Some((_, kind, remedy)) = signed {
        return Some(format!("{kind}{remedy}"));
    }
    let head: String = source.head()?.content.trim_start().chars().take(600).collect();
    let head = head.to_lowercase();
    let is_toml = |first: char| first.is_alphabetic() && head.contains('=');
    (WORDS.iter())
        .find(|(first, word, ..)| {
            head.starts_with(*first) && head.contains(word) && !is_toml(*first)
        })
        .map(|(_, _, kind, remedy)| format!("{kind}{remedy}"))
}

/// Whether a file that is no map deserves the errors of a scenario.
pub fn could_be_toml(source: &Source) -> bool {
    let is_named = source.lowercase_name().ends_with(".toml");
    let begins_as_toml = || {
        let head = source.head()?;
        let first = head.filled_lines().map(|(_, line)| line).find(|line| !line.starts_with('#'));
        let line = first?.trim_start_matches(['[', ' ']);
        Some(first?.contains(['=', '[']) && !line.is_empty() && !line.starts_with(['<', '{']))
    };
    seems(source).is_none() && (is_named || begins_as_toml() == Some(true))
}

#[cfg(not(feature = "maps"))]
pub fn refusal(source: &Source) -> Error {
    source.error("this build reads only throng's own scenarios, and no maps; turn on the feature `maps` of throng-core")
}

#[cfg(feature = "maps")]
pub fn refusal(source: &Source) -> Error {
    let kind = seems(source).unwrap_or_else(|| {
        let Some(head) = source.head() else {
            return match source.members().unwrap_or_default() {
                members if members.is_empty() => "binary, or text in UTF-32".into(),
                members => {
                    let names: Vec<_> =
                        members.iter().take(6).map(Source::lowercase_name).collect();
                    format!("a zip archive of {}; unpack the map in it", names.join(", "))
                }
            };
        };
        match head.filled_lines().next().map(|(_, line)| line) {
            None => "empty",
            Some(line) if line.starts_with('<') => "XML",
            Some(line) if line.starts_with(['{', '[']) => "JSON",
            Some(line) if line.contains([',', ';', '\t']) => "a table without a WKT column",
            Some(_) => "plain text",
        }
        .into()
    });
    source
        .error(format!("not a map or a scenario in a known format; it seems to be {kind}.\n{READ}"))
}
