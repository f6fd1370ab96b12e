//! Mutated files go through every reader, the scenario format and placement. Each must give a
//! result or an input error: no panic. `PROPTEST_CASES` makes a long campaign of it.

use proptest::prelude::*;

use super::{
    CLASSIC, HDF5, MOVING_AI, TOPO, WKT, dxf, dxf_details, geojson, gis, gzipped, image, indoor,
    osm, png,
};
use crate::{
    Error, Scenario,
    input::Source,
    models::catalogue,
    random::Random,
    scenario::{Terrain, builtin, import::tests as foreign, placement::Placement},
};

const NUMBERS: [&str; 14] = [
    "0",
    "-1",
    "1e-300",
    "1e300",
    "nan",
    "inf",
    "4294967296",
    "0.001",
    "999",
    "-0",
    "1e9",
    "0.5",
    "3",
    "31000",
];
const SCRAPS: [&str; 16] =
    ["(", ")", "[", "]", "{", "}", ",", "\n", "\"", "'", "=", "é", "*", "/", "&", " "];

fn samples() -> Vec<(&'static str, Vec<u8>)> {
    let queries = "title\nsx;sy;gx;gy\n1,5;2;\"3\";4\n\n5;6;7;8\n";
    let texts = [
        ("a.wkt", WKT.into()),
        ("a.map", MOVING_AI.into()),
        ("a_topo", TOPO.into()),
        ("a.json", geojson()),
        ("a.dxf", dxf()),
        ("a_p3d", foreign::JOB.into()),
        ("a.dxf", dxf::house()),
        ("a.dxf", dxf::curved()),
        ("a.dxf", dxf_details::sample()),
        ("indoor.json", indoor::mall()),
        ("a.scenario", foreign::vadere().to_string()),
        ("config.json", foreign::jupedsim().to_string()),
        ("a.osm", osm::XML.into()),
        ("b.csv", gis::CSV.into()),
        ("b.wkt", gis::JUPEDSIM.into()),
        ("a.csv", queries.into()),
    ];
    let scenarios =
        ["lines", "circle", "obstacles", "bottleneck", "station", "tour", "path", "formation"]
            .map(|name| ("a.toml", builtin::find(name).unwrap().1.to_owned()));
    let binary = [
        ("a.png", png()),
        ("a_static", CLASSIC.into()),
        ("a_static", HDF5.into()),
        ("a_static", super::PARK.into()),
        ("a.osm.pbf", osm::RAW_PBF.into()),
        ("a.dxf", dxf::binary(&dxf::curved())),
        ("a.png", image::plan([0, 255, 255], ::image::ImageFormat::Jpeg)),
        ("a.zip", foreign::jupedsim_zip(foreign::jupedsim().to_string().as_bytes())),
        ("a.osm.pbf", osm::PBF.into()),
        ("a.wkt.gz", gzipped(WKT.as_bytes())),
    ];
    texts
        .into_iter()
        .chain(scenarios)
        .map(|(name, text): (_, String)| (name, text.into_bytes()))
        .chain(binary)
        .collect()
}

fn mutate(bytes: &mut Vec<u8>, random: &mut Random) {
    let mut below = |count: usize| (random.unit() * count as f64) as usize;
    let at = below(bytes.len());
    let end = (at + below(12)).min(bytes.len());
    match below(10) {
        0 => bytes.truncate(at),
        1 => _ = bytes.drain(at..end),
        2 => _ = bytes.splice(at..at, bytes[at..end].to_vec()),
        3 => _ = bytes.splice(at..at, SCRAPS[below(SCRAPS.len())].bytes()),
        _ if !bytes.is_ascii() => bytes[at] = [0, 1, 0x7f, 0xff, below(256) as u8][below(5)],
        _ => {
            let is_digit = |byte: &u8| byte.is_ascii_digit() || *byte == b'.';
            let first = at + bytes[at..].iter().position(is_digit).unwrap_or(0);
            let length = bytes[first..].iter().take_while(|byte| is_digit(byte)).count();
            bytes.splice(first..first + length, NUMBERS[below(NUMBERS.len())].bytes());
        }
    }
}

fn open(source: Source) -> crate::Result<()> {
    if source.path.ends_with("a.csv") {
        return crate::cli::route::queries::read(&source.text()?).map(drop);
    }
    // Damage to the archive would hide damage to what it holds.
    let source = match source.path.ends_with("config.json") {
        true => Source::new("a.zip", foreign::jupedsim_zip(&source.bytes))?,
        false => source,
    };
    let changes = match source.path.to_str() {
        Some("a.png" | "a_topo") => vec![("world.scale".to_owned(), 2.into())],
        Some("indoor.json") => vec![("world.level".to_owned(), (source.bytes.len() % 2).into())],
        _ => Vec::new(),
    };
    let scenario = Scenario::open(source, false, &changes, catalogue())?;
    match scenario.agent_count() < 50_000 {
        true => Placement::new(&scenario, &Terrain::open(&scenario)).map(drop),
        false => Ok(()),
    }
}

#[test]
fn the_samples_open_before_they_are_mutated() {
    for (name, bytes) in samples() {
        open(Source::new(name, bytes).unwrap()).unwrap_or_else(|error| panic!("{error}"));
    }
}

proptest! {
    #![proptest_config(crate::tests::seeded(3000))]

    #[test]
    fn a_mutated_file_opens_or_is_refused(seed: u64) {
        let (mut random, mut samples) = (Random::new(&[seed]), samples());
        let (name, mut bytes) = samples.swap_remove((random.unit() * samples.len() as f64) as usize);
        (0..1 + seed % 3).for_each(|_| mutate(&mut bytes, &mut random));
        let shown = String::from_utf8_lossy(&bytes[..bytes.len().min(3000)]).into_owned();
        let outcome = std::panic::catch_unwind(|| open(Source::new(name, bytes)?));
        prop_assert!(matches!(outcome, Ok(Ok(()) | Err(Error::Input { .. }))), "{name}:\n{shown}");
    }
}
