//! WKT, CSV and GeoJSON, and their coordinate systems.

use glam::DVec2;

use super::{WKT, assert_area, assert_refused, assert_warns, geojson, is_open, read};
use crate::map::{Map, Options};

pub const CSV: &str = "id;WKT;building;other_tags\n1;POLYGON ((0 0, 20 0, 20 10, 0 10, 0 0));yes;\n\n2;\"LINESTRING (30 0, 30 10)\";;\"\"\"barrier\"\"=>\"\"wall\"\",\"\"width\"\"=>\"\"1\"\"\"\n";
pub const JUPEDSIM: &str = "GEOMETRYCOLLECTION (GEOMETRYCOLLECTION (POLYGON ((0 0, 30 0, 30 8, 0 8, 0 0), (3 3, 5 3, 5 5, 3 5, 3 3))),
    GEOMETRYCOLLECTION (POLYGON ((29 0, 30 0, 30 8, 29 8, 29 0))), GEOMETRYCOLLECTION (POLYGON ((1 1, 7 1, 7 7, 1 7, 1 1))))";

fn plainly(text: impl AsRef<[u8]>) -> Map {
    read(text, &Options::default()).unwrap()
}

#[test]
fn wkt_may_nest_be_empty_in_parts_and_repeat_points() {
    let map = read(WKT, &Options::default()).unwrap();
    assert_area(&map, 196.0, 1e-6);
    assert!(!is_open(&map, 5.0, 5.0) && map.warnings[0].contains("skipped 1"));
    assert_area(&read(WKT.to_lowercase(), &Options::default()).unwrap(), 196.0, 1e-6);
    assert_area(&read("SRID=25832;POLYGON Z ((32500000 5700000 1, 32500002 5700000 1, 32500002 5700003 1, 32500000 5700000 1))", &Options::default()).unwrap(), 3.0, 1e-6);
}

#[test]
fn a_ring_that_crosses_itself_is_repaired_with_a_warning() {
    let map = read("POLYGON ((0 0, 10 10, 10 0, 0 10, 0 0))", &Options::default()).unwrap();
    assert_area(&map, 50.0, 1e-6);
    assert!(map.warnings[0].contains("crosses itself"));
}

#[test]
fn geojson_in_degrees_is_projected_and_keeps_courtyards_and_heights() {
    let map = read(geojson(), &Options::default()).unwrap();
    // At 50° north a thousandth of a degree is 71.70 m east and 111.23 m north.
    assert!(map.solids[0].area.bounds().unwrap().size().distance(DVec2::new(71.70, 111.23)) < 0.02);
    assert!(is_open(&map, 0.0, 0.0) && !is_open(&map, 20.0, 0.0) && map.solids[0].height == 15.0);
    assert_warns(&map, "without a shape (1)");
    assert_warns(&map, "by its key: no tags (1)");
    let in_metres = read(
        r#"{"type": "Polygon", "coordinates": [[[0, 0], [30, 0], [30, 20], [0, 20], [0, 0]]]}"#,
        &Options::default(),
    )
    .unwrap();
    assert!(
        in_metres.anchor.is_none()
            && !is_open(&in_metres, 29.0, 19.0)
            && is_open(&in_metres, 31.0, 19.0)
    );
}

#[test]
fn jupedsims_collections_are_the_ground_the_exits_and_the_starts() {
    let map = plainly(JUPEDSIM);
    assert_area(&map, 236.0, 1e-6);
    assert_eq!(
        [&map.exits, &map.starts].map(|areas| areas[0].square_metres().round()),
        [8.0, 36.0]
    );
    let side_by_side = "GEOMETRYCOLLECTION (GEOMETRYCOLLECTION (POLYGON ((0 0, 5 0, 5 5, 0 0))), GEOMETRYCOLLECTION (POLYGON ((5 0, 9 0, 5 5, 5 0))))";
    assert_area(&plainly(side_by_side), 22.5, 1e-6);
}

#[test]
fn postgis_may_write_more_numbers_a_point_but_not_a_differing_number() {
    for text in [
        "SRID=25832;POLYGON((0 0 3,8 0 3,8 5 3,0 0 3))",
        "MULTIPOLYGON(((0 0 3 1,8 0 3 1,8 5 3 1,0 0 3 1)))",
        "srid=0; GEOMETRYCOLLECTION(POLYGON((0 0 3,8 0 3,8 5 3,0 0 3)),POINT(1 1 1))",
        "SRID=25832;POLYGONM((0 0 3,8 0 3,8 5 3,0 0 3))",
    ] {
        assert_area(&plainly(text), 20.0, 1e-6);
    }
    assert_refused("POLYGON((0 0,8 0 8 5,0 5,0 0))", &Options::default(), "plan:1:14");
    assert_refused("SRID=4326;POINT(1 1) SRID=3857;POINT(1 1)", &Options::default(), "mixes");
}

#[test]
fn wkt_in_degrees_is_projected_with_or_without_its_srid() {
    for prefix in ["SRID=4326;", ""] {
        let map =
            plainly(format!("{prefix}POLYGON((8 50, 8.001 50, 8.001 50.001, 8 50.001, 8 50))"));
        assert_area(&map, 71.70 * 111.23, 3.0);
    }
}

#[test]
fn a_table_is_a_floor_unless_its_columns_are_tags() {
    let district = plainly(CSV);
    assert_area(&district, 50.0 * 30.0 - 200.0 - 11.0, 1e-3);
    let two = "geometry,id\n\"POLYGON ((0 0, 8 0, 8 5, 0 0))\",1\n\"POLYGON ((10 0, 18 0, 18 5, 10 0))\",2\n";
    assert_area(&plainly(two), 40.0, 1e-6);
    assert_area(&plainly(format!("sep=,\n{two}")), 40.0, 1e-6);
    assert_warns(&plainly(two), "world.polygons");
    let as_obstacles = Options { polygons_are_ground: Some(false), ..Options::default() };
    assert_area(&read(two, &as_obstacles).unwrap(), 38.0 * 25.0 - 40.0, 1e-3);
    assert_refused(two.replace("18 5", "18 x"), &Options::default(), "plan:3: broken WKT");
    assert_refused(two.replace('"', ""), &Options::default(), "plan:2: 5 fields under 2 columns");
}

fn square(crs: &str, [x, y]: [f64; 2], side: f64) -> String {
    let (east, north) = (x + side, y + side);
    format!(
        r#"{{"type": "Feature", "crs": {{"type": "name", "properties": {{"name": "{crs}"}}}}, "properties": {{}},
        "geometry": {{"type": "Polygon", "coordinates": [[[{x}, {y}], [{east}, {y}], [{east}, {north}], [{x}, {north}], [{x}, {y}]]]}}}}"#
    )
}

#[test]
fn a_coordinate_system_is_converted_kept_or_warned_of() {
    // At 60° north a unit of either Mercator is 0.5013 m east; north, it differs with the figure.
    let cases = [
        ("urn:ogc:def:crs:EPSG::3857", [1e6, 8_399_737.9], [50.126, 50.042], ""),
        ("EPSG:3395", [1e6, 8_362_698.5], [50.126, 50.126], ""),
        ("EPSG:2263", [987_000.0, 212_000.0], [30.48; 2], ""),
        ("http://www.opengis.net/def/crs/EPSG/0/25832", [565_000.0, 5_934_000.0], [100.0; 2], ""),
        ("EPSG:3035", [4_321_000.0, 3_210_000.0], [100.0; 2], "may stretch distances"),
        ("site grid", [1000.0, 1000.0], [100.0; 2], "site grid is unknown"),
        ("urn:ogc:def:crs:OGC:1.3:CRS84", [1000.0, 1000.0], [100.0; 2], "read as metres"),
    ];
    for (crs, corner, size, warning) in cases {
        let map = plainly(square(crs, corner, 100.0));
        let bounds = map.solids[0].area.bounds().unwrap();
        assert!(bounds.size().distance(size.into()) < 0.01, "{crs}: {}", bounds.size());
        assert!(
            map.warnings.concat().contains(warning)
                && map.warnings.is_empty() == warning.is_empty()
        );
        assert!(size[0] != 100.0 || bounds.low.distance(corner.into()) < 1e-3);
        assert!(
            map.anchor.is_none_or(|anchor| anchor.distance(DVec2::new(8.9836, 60.0002)) < 1e-3)
        );
    }
}

#[test]
fn a_scenarios_own_word_on_the_unit_wins_over_the_files() {
    let keys = [
        (Options { degrees: Some(false), ..Options::default() }, 1.0),
        (Options { scale: Some(0.5), ..Options::default() }, 0.5),
    ];
    for (options, scale) in keys {
        let map = read(square("EPSG:3857", [1e6, 8e6], 100.0), &options).unwrap();
        assert!(map.solids[0].area.contains(DVec2::new(1e6 + 99.0, 8e6 + 99.0) * scale));
    }
}

#[test]
fn geojson_may_come_an_object_a_line() {
    let lines = [0.0, 30.0].map(|x| square("EPSG:25832", [x, 0.0], 10.0).replace('\n', " ") + "\n");
    for text in [lines.concat(), lines.map(|line| format!("\u{1e}{line}")).concat()] {
        assert_area(&plainly(text), 60.0 * 30.0 - 200.0, 1e-3);
    }
}
