//! The readers, on small files written for the purpose.

mod crossings;
mod dxf;
mod dxf_details;
mod fuzz;
mod gis;
mod image;
mod indoor;
mod osm;

use std::io::Write;

use glam::DVec2;
use proptest::prelude::*;

use super::{Map, Options, namelist::Namelist};
use crate::{input::Source, random::Random, route::NavMesh};

pub const WKT: &str = "GEOMETRYCOLLECTION (GEOMETRYCOLLECTION EMPTY, GEOMETRYCOLLECTION (POLYGON ((0 0, 0 10, 0 10, 20 10, 20 0, 0 0),\n(4 4, 6 4, 6 6, 4 6, 4 4))), POINT (1 1))\n";
pub const MOVING_AI: &str = "type octile\nheight 3\nwidth 5\nmap\n.@...\n..T.G\nS....\n";
pub const TOPO: &str = "0 0 0 0\n0 7.5 0 0\n0 0 0 0\n0 0 0 3\n";
pub const CLASSIC: &[u8] = include_bytes!("classic_static");
pub const HDF5: &[u8] = include_bytes!("hdf5_static");
/// Five by two cells of 2 m and no buildings. In the south: water, a forest, a crown, and two of a primary road,
/// of which the second is a crossing.
pub const PARK: &[u8] = include_bytes!("park_static");

pub fn geojson() -> String {
    let house = "[[8.0, 50.0], [8.001, 50.0], [8.001, 50.001], [8.0, 50.001], [8.0, 50.0]]";
    let yard = "[[8.0004, 50.0004], [8.0006, 50.0004], [8.0006, 50.0006], [8.0004, 50.0006], [8.0004, 50.0004]]";
    format!(
        r#"{{"type": "FeatureCollection", "features": [
        {{"type": "Feature", "properties": {{"building:levels": "5"}}, "geometry": {{"type": "Polygon", "coordinates": [{house}, {yard}]}}}},
        {{"type": "Feature", "properties": null, "geometry": {{"type": "LineString", "coordinates": {house}}}}},
        {{"type": "Feature", "properties": {{}}, "geometry": null}}]}}"#
    )
}

/// In centimetres: a 10 x 6 m room of loose lines and an arc, with pillars from a block.
pub fn dxf() -> String {
    let line =
        |x0, y0, x1, y1| format!("0 LINE 8 JPS-WalkableArea 10 {x0} 20 {y0} 11 {x1} 21 {y1} ");
    let square = |layer, x, y| {
        format!(
            "0 LWPOLYLINE 8 {layer} 90 4 70 1 10 {x} 20 {y} 10 {} 20 {y} 10 {0} 20 {} 10 {x} 20 {1} ",
            x + 100,
            y + 100
        )
    };
    let pairs = [
        "0 SECTION 2 HEADER 9 $ACADVER 1 AC1015 9 $INSUNITS 70 5 0 ENDSEC ".into(),
        format!(
            "0 SECTION 2 BLOCKS 0 BLOCK 2 PILLAR 10 0 20 0 {}0 ENDBLK 0 ENDSEC 0 SECTION 2 ENTITIES ",
            square("0", 0, 0)
        ),
        line(0, 0, 1000, 0)
            + &line(0, 600, 1000, 600)
            + &line(0, 600, 0, 0)
            + &line(0, 0, -300, -300),
        "0 ARC 8 jps-walkablearea 10 1000 20 300 40 300 50 270 51 90 ".into(),
        "0 INSERT 8 jps-obstacles 2 pillar 10 300 20 100 41 2 70 2 44 400 ".into(),
        "0 LWPOLYLINE 8 jps-obstacles 90 2 70 1 10 500 20 450 42 1 10 600 20 450 42 1 ".into(),
        square("jps-exits", 1100, 250)
            + &square("jps-distributions", 50, 400)
            + &square("furniture", 800, 400),
        "0 ENDSEC 0 EOF".into(),
    ];
    pairs.concat().replace(' ', "\n") + "\n"
}

pub fn png() -> Vec<u8> {
    let mut bytes = Vec::new();
    let encoder = png::Encoder::new(&mut bytes, 4, 2);
    encoder
        .write_header()
        .unwrap()
        .write_image_data(&[0, 255, 255, 255, 200, 255, 255, 255])
        .unwrap();
    bytes
}

fn exact(scale: Option<f64>) -> Options {
    Options { tolerance: Some(0.0), scale, ..Options::default() }
}

/// The name tells nothing, so the format is chosen by content.
fn read(bytes: impl AsRef<[u8]>, options: &Options) -> crate::Result<Map> {
    Map::read(&Source::new("plan", bytes.as_ref())?, options)
}

fn is_open(map: &Map, x: f64, y: f64) -> bool {
    map.walkable.contains(DVec2::new(x, y))
}

/// Whether a person can get from the one point to the other.
fn are_joined(map: &Map, from: [f64; 2], to: [f64; 2]) -> bool {
    let mesh = NavMesh::new(&map.walkable, 0.21);
    let [from, to] = [from, to].map(|end| mesh.piece_at(end.into(), 0.0).unwrap());
    from == to
}

#[track_caller]
fn assert_warns(map: &Map, words: &str) {
    assert!(map.warnings.iter().any(|warning| warning.contains(words)), "{:?}", map.warnings);
}

#[track_caller]
fn assert_refused(bytes: impl AsRef<[u8]>, options: &Options, words: &str) {
    let message = read(bytes, options).unwrap_err().to_string();
    assert!(message.contains(words), "expected `{words}` in: {message}");
}

#[track_caller]
fn assert_area(map: &Map, expected: f64, tolerance: f64) {
    assert!(
        (map.walkable.square_metres() - expected).abs() <= tolerance,
        "{} m² in place of {expected}",
        map.walkable.square_metres()
    );
}

#[test]
fn rasters_lie_the_way_their_formats_say() {
    let map = read(MOVING_AI, &exact(None)).unwrap();
    assert!(!is_open(&map, 1.5, 0.5) && !is_open(&map, 2.5, 1.5) && is_open(&map, 1.5, 2.5));
    let map = read(png(), &exact(Some(0.5))).unwrap();
    assert!(!is_open(&map, 0.25, 0.75) && is_open(&map, 0.25, 0.25));
    for text in [
        TOPO.into(),
        TOPO.replace(' ', ";").replace('.', ","),
        TOPO.replace(' ', ","),
        TOPO.replace(' ', "\t").replace('\n', "\r\n\r\n"),
    ] {
        let map = read(text, &exact(Some(2.0))).unwrap();
        assert_area(&map, 56.0, 1e-6);
        assert!(
            !is_open(&map, 3.0, 5.0)
                && !is_open(&map, 7.0, 1.0)
                && map.solids.iter().any(|solid| solid.height == 7.5)
        );
    }
}

#[test]
fn both_kinds_of_netcdf_are_read_and_three_dimensions_win_unless_flag_2d() {
    for bytes in [CLASSIC, HDF5] {
        let map = read(bytes, &exact(None)).unwrap();
        assert_area(&map, 288.0 - 24.0, 1e-6);
        assert!(
            !is_open(&map, 4.0, 6.0) && is_open(&map, 10.0, 13.5) && map.solids[0].height == 6.0
        );
        assert!(!is_open(
            &read(bytes, &Options { flag_2d: Some(true), ..exact(None) }).unwrap(),
            10.0,
            13.5
        ));
    }
}

#[test]
fn in_a_static_driver_water_blocks_and_a_key_adds_trees_and_roads() {
    let open_cells = |words: &[&str]| {
        let mut options = exact(None);
        words.iter().for_each(|word| options.blocked.add(word).unwrap());
        let map = read(PARK, &options).unwrap();
        assert!(
            map.solids[0].height == 0.0
                && map.warnings.concat().contains("trees (2)") != words.contains(&"trees")
        );
        [1.0, 3.0, 5.0, 7.0, 9.0].map(|x| u8::from(is_open(&map, x, 1.0)))
    };
    assert_eq!(open_cells(&["secondary"]), [0, 1, 1, 1, 1]);
    assert_eq!(open_cells(&["trees"]), [0, 0, 0, 1, 1]);
    assert_eq!(open_cells(&["primary"]), [0, 1, 1, 0, 1]);
}

#[test]
fn a_jobs_grid_gives_its_topography_a_shape_if_it_fits() {
    let folder = tempfile::tempdir().unwrap();
    let read = |grid: &str, heights: &str| {
        std::fs::write(folder.path().join("a_p3d"), format!("&inipar {grid} /")).unwrap();
        Map::read(&Source::new(folder.path().join("a_topo"), heights).unwrap(), &exact(None))
    };
    let wrapped = read("nx = 4, ny = 1", "0 0 0\n0 9\n0 0 0\n0 0\n").unwrap();
    assert!(
        !is_open(&wrapped, 4.5, 1.5) && is_open(&wrapped, 4.5, 0.5) && wrapped.warnings.is_empty()
    );
    assert_warns(
        &read("nx = 1, ny = 2", "0 0 0\n0 9 0\n").unwrap(),
        "2 x 3 cells, but the topography has 3 x 2",
    );
    assert!(
        read("nx = 4, ny = 2", "0 0 0\n0 9\n")
            .unwrap_err()
            .to_string()
            .contains("a_topo:2: the row has 2")
    );
}

#[test]
fn a_building_in_a_courtyard_is_dropped_unless_asked_for() {
    let row = |y: i32| {
        (0..9)
            .map(
                |x: i32| {
                    if [0, 3].contains(&(x - 4).abs().max((y - 4).abs())) { "9 " } else { "0 " }
                },
            )
            .collect::<String>()
            + "\n"
    };
    let rows: String = (0..9).map(row).collect();
    assert!(is_open(&read(&rows, &exact(Some(1.0))).unwrap(), 4.5, 4.5));
    assert!(!is_open(
        &read(&rows, &Options { internal_buildings: Some(true), ..exact(Some(1.0)) }).unwrap(),
        4.5,
        4.5
    ));
}

#[test]
fn a_staircase_becomes_a_straight_side() {
    let row = |y: i32| {
        (0..60)
            .map(|x: i32| if (x - 30).abs() + (y - 30).abs() < 20 { '@' } else { '.' })
            .collect::<String>()
            + "\n"
    };
    let text =
        format!("type octile\nheight 60\nwidth 60\nmap\n{}", (0..60).map(row).collect::<String>());
    let [fine, simple] = [exact(None), Options::default()]
        .map(|options| read(&text, &options).unwrap().walkable.corner_count());
    assert!(fine > 150 && simple < 16, "{fine} corners became {simple}");
}

#[test]
fn a_broken_file_is_refused_with_its_place() {
    let cases = [
        ("POLYGON ((0 0, 5 0,\n 5 x, 0 0))".into(), "plan:2:2"),
        ("POLYGON ((0 0, 5 0, 5 5, 0 0)".into(), "never closed"),
        ("POLYGON ((0 0, 1e300 0, 5 5, 0 0))".into(), "not within"),
        ("POLYGON ((0 0, 90000 0, 5 5, 0 0))".into(), "check its units"),
        ("GEOMETRYCOLLECTION (".repeat(5000), "nest deeper"),
        (MOVING_AI.replace("..T.G", "..T."), "plan:6: the row has 4"),
        (MOVING_AI.replace("height 3", "height 99999999"), "over the limit"),
        (TOPO.replace("7.5", "tall"), "not a map"),
        (TOPO.replace("0 3", "0 x"), "plan:4: column 4"),
        (geojson().replace("null}]}", "null}"), "plan:4"),
        (dxf().replace("1100", "11x0"), "broken DXF"),
        (dxf().replace("0\nEOF", ""), "ends before"),
        (dxf().replace("0\nENDBLK", "0\nINSERT\n2\nPILLAR\n0\nENDBLK"), "nests deeper"),
        (dxf().replace("70\n2\n44", "70\n30000\n71\n30000\n44"), "limit"),
    ];
    for (text, expected) in cases {
        assert_refused(text, &exact(Some(1.0)), expected);
    }
    assert!(read(png(), &Options::default()).unwrap_err().to_string().contains("--scale"));
}

pub fn zipped(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, bytes) in files {
        archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

pub fn gzipped(bytes: &[u8]) -> Vec<u8> {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packer.write_all(bytes).and_then(|()| packer.finish()).unwrap()
}

#[test]
fn a_packed_file_reads_like_its_content_within_the_same_limit() {
    let mut bzip2 = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
    bzip2.write_all(WKT.as_bytes()).unwrap();
    let zip = zipped(&[("maps/a.wkt", WKT.as_bytes()), ("__MACOSX/maps/._a.wkt", b"\0")]);
    for packed in [gzipped(WKT.as_bytes()), bzip2.finish().unwrap(), zip] {
        assert_area(&read(&packed, &Options::default()).unwrap(), 196.0, 1e-6);
        assert!(read(&packed[..packed.len() - 9], &Options::default()).is_err());
    }
    let half = vec![b' '; 33 << 20];
    for bomb in [gzipped(&half).repeat(2), zipped(&[("a", &half), ("b", &half)])] {
        assert_refused(bomb, &Options::default(), "unpacked, it is larger than the limit");
    }
}

#[test]
fn a_file_of_another_kind_is_named_as_what_it_seems() {
    let shapefile = zipped(&[("roads.shp", b"\0\0\x27\x0a"), ("roads.dbf", b"\x03")]);
    let cases: [(&[u8], &str); 11] = [
        (b"", "be empty"),
        (b"[{\"a\": 1}]", "be JSON"),
        (b"AC1027\0\0\0", "DWG"),
        (b"%PDF-1.7\n\xe2\xe3", "a PDF"),
        (b"<?xml version=\"1.0\"?>\n<kml>", "KML"),
        (b"<?xml version=\"1.0\"?>\n<geometry/>", "be XML"),
        (b"{\"type\": \"Topology\", \"arcs\": []}", "TopoJSON"),
        (b"&HEAD CHID='a' /", "FDS"),
        (b"x,y\n1,2\n", "a table without a WKT column"),
        (b"\x01\x02\0\xff", "binary"),
        (&shapefile, "a zip archive of roads.shp, roads.dbf"),
    ];
    for (bytes, kind) in cases {
        let source = Source::new("plan", bytes).unwrap();
        let error =
            crate::Scenario::open(source, true, &[], crate::models::catalogue()).unwrap_err();
        assert!(
            [kind, "throng reads"].iter().all(|words| error.to_string().contains(words)),
            "{error}"
        );
    }
}

#[test]
fn ground_for_other_programs_has_no_spikes_and_no_rings_that_touch() {
    let slit = "POLYGON ((0 0, 20 0, 20 20, 0 20, 0 0), (5 5, 9 5, 9 9, 7.0001 9, 7 6, 7 9, 5 9, 5 5), (9 9, 12 9, 12 12, 9 12, 9 9))";
    let ground = read(slit, &Options::default()).unwrap().walkable.without_slivers();
    let corners: Vec<_> = ground.rings().flatten().collect();
    let is_apart = |k: usize| corners[..k].iter().all(|other| other.distance(corners[k]) > 5e-4);
    assert!(
        (ground.rings().count(), corners.len()) == (2, 12) && (0..12).all(is_apart),
        "{corners:?}"
    );
    let plain = read(WKT, &Options::default()).unwrap().walkable;
    assert_eq!(plain.clone().without_slivers(), plain);
}

#[test]
fn a_namelist_has_arrays_repeats_comments_and_any_case() {
    let text = "title\n&Agents_Par ASL = 1.5, 2*3.0D0,, 7 ! a / here\n at_x(2) = -4 name = 'a/b, c' flag = .T. &END\n&other x = 1 /";
    let namelist = Namelist::parse(Source::new("job", text).unwrap().text().unwrap()).unwrap();
    let group = namelist.group(&["agent_parameters", "agents_par"]);
    assert_eq!(group.numbers("asl").unwrap(), [Some(1.5), Some(3.0), Some(3.0), None, Some(7.0)]);
    assert_eq!(group.numbers("at_x").unwrap(), [None, Some(-4.0)]);
    assert_eq!(
        (group.word("name").unwrap().as_str(), group.flag("flag").unwrap()),
        ("a/b, c", Some(true))
    );
}

proptest! {
    #![proptest_config(crate::tests::seeded(40))]

    #[test]
    fn simplifying_closes_no_street_and_opens_no_wall(seed: u64, tolerance in 0.5..4.0) {
        let mut random = Random::new(&[seed]);
        let mut cells = vec![b'.'; 40 * 40];
        // Slanting walls, one to three cells thick.
        for _ in 0..14 {
            let (start, along) = (DVec2::new(random.between(0.0, 40.0), random.between(0.0, 40.0)), DVec2::from_angle(random.between(0.0, 6.3)));
            let (wall, half) = ([start, start + along * random.between(4.0, 25.0)], random.between(0.5, 1.6));
            let centre = |index: usize| DVec2::new((index % 40) as f64, (index / 40) as f64) + 0.5;
            (0..1600).filter(|&index| super::shape::nearest_on_segment(centre(index), wall).distance(centre(index)) < half).for_each(|index| cells[index] = b'@');
        }
        let text = [&b"type octile\nheight 40\nwidth 40\nmap\n"[..], &cells.chunks(40).collect::<Vec<_>>().join(&b'\n')].concat();
        let [before, after] = [0.0, tolerance].map(|metres| read(&text, &Options { tolerance: Some(metres), ..Options::default() }).unwrap().walkable);
        prop_assert!(after.corner_count() <= before.corner_count());
        let [before, after] = [before, after].map(|ground| NavMesh::new(&ground, 0.21));
        let centres = (0..1600).map(|index| DVec2::new(f64::from(index % 40), f64::from(index / 40)) + 0.5);
        let pairs: std::collections::BTreeSet<_> = centres.filter_map(|centre| before.piece_at(centre, 0.0).zip(after.piece_at(centre, 0.0))).collect();
        prop_assert!(pairs.iter().all(|a| pairs.iter().all(|b| (a.0 == b.0) == (a.1 == b.1))), "{pairs:?}");
    }
}
