//! DXF plans: JuPedSim's layers, and architects' walls.

use std::f64::consts::PI;

use glam::DVec2;

use super::{are_joined, assert_area, assert_refused, assert_warns, dxf, is_open, read};
use crate::map::{Map, Options, dxf::layers::Named};

/// Codes and values are parted by blanks.
pub fn drawing(before: &str, entities: &[&str]) -> String {
    let text = format!("{before} 0 SECTION 2 ENTITIES {} 0 ENDSEC 0 EOF", entities.join(" "));
    text.split_whitespace().flat_map(|word| [word, "\n"]).collect()
}

fn lines(layer: &str, corners: &[[f64; 2]]) -> String {
    let line = |pair: &[[f64; 2]]| {
        format!(
            "0 LINE 8 {layer} 10 {} 20 {} 11 {} 21 {} ",
            pair[0][0], pair[0][1], pair[1][0], pair[1][1]
        )
    };
    corners.windows(2).map(line).collect()
}

pub fn rectangle(layer: &str, [x0, y0, x1, y1]: [f64; 4]) -> String {
    format!(
        "0 LWPOLYLINE 8 {layer} 70 1 10 {x0} 20 {y0} 10 {x1} 20 {y0} 10 {x1} 20 {y1} 10 {x0} 20 {y1} "
    )
}

/// With a ground of 30 by 10 m.
pub fn hall(entities: &[&str]) -> Map {
    let ground = rectangle("jps-walkablearea", [0.0, 0.0, 30.0, 10.0]);
    read(drawing("", &[&[&ground[..]], entities].concat()), &Options::default()).unwrap()
}

pub fn naming(ground: &[&str], walls: &[&str]) -> Options {
    let names =
        [ground, walls, &[], &[]].map(|names| names.iter().map(|&name| name.into()).collect());
    Options { layers: Named(names), ..Options::default() }
}

const HATCH: &str = "0 HATCH 8 jps-obstacles 10 0 20 0 91 2
    92 1 93 3 72 1 10 2 20 5 11 2 21 2 72 1 10 2 20 2 11 8 21 2 72 2 10 5 20 2 40 3 50 0 51 180 73 1 97 0
    92 2 72 0 73 1 93 4 10 4 20 3 10 5 20 3 10 5 20 4 10 4 20 4 97 0 75 0 76 1 98 1 10 20 20 9";
/// A circle of radius 2.
const NURBS: &str = "0 SPLINE 8 jps-obstacles 70 5 71 2 40 0 40 0 40 0 40 1 40 1 40 2 40 2 40 3 40 3 40 4 40 4 40 4
    41 1 41 0.70711 41 1 41 0.70711 41 1 41 0.70711 41 1 41 0.70711 41 1
    10 17 20 5 10 17 20 7 10 15 20 7 10 13 20 7 10 13 20 5 10 13 20 3 10 15 20 3 10 17 20 3 10 17 20 5";

/// Two rooms in millimetres: double lines outside, with a door in the south, and a single line between.
pub fn house() -> String {
    let mm = |corners: &[[f64; 2]]| {
        corners.iter().map(|corner| corner.map(|part| part * 1000.0)).collect::<Vec<_>>()
    };
    let shell = [
        [2.0, 0.0],
        [0.0, 0.0],
        [0.0, 8.0],
        [12.0, 8.0],
        [12.0, 0.0],
        [3.0, 0.0],
        [3.0, 0.3],
        [11.7, 0.3],
        [11.7, 7.7],
        [0.3, 7.7],
        [0.3, 0.3],
        [2.0, 0.3],
        [2.0, 0.0],
    ];
    let entities = [
        lines("base$0$A-WALL-EXTR", &mm(&shell)),
        lines("Innenwand", &mm(&[[6.0, 0.3], [6.0, 6.5]])),
        lines("A-DOOR", &mm(&[[6.0, 6.5], [6.0, 7.7]])),
        lines("A-WALL-IDEN", &mm(&[[0.0, 4.0], [12.0, 4.0]])),
        "0 MTEXT 8 Innenwand 1 hall 0 AEC_WALL 8 Innenwand".into(),
    ];
    drawing("", &entities.each_ref().map(String::as_str))
}

pub fn curved() -> String {
    drawing("", &[&rectangle("jps-walkablearea", [0.0, 0.0, 30.0, 10.0]), HATCH, NURBS])
}

/// With codes of two bytes.
pub fn binary(text: &str) -> Vec<u8> {
    let (words, mut bytes) =
        (text.lines().collect::<Vec<_>>(), b"AutoCAD Binary DXF\r\n\x1a\0".to_vec());
    for [code, value] in words.as_chunks().0 {
        let code: u16 = code.parse().unwrap();
        bytes.extend(code.to_le_bytes());
        match code {
            10..=59 => bytes.extend(value.parse::<f64>().unwrap().to_le_bytes()),
            60..=79 => bytes.extend(value.parse::<i16>().unwrap().to_le_bytes()),
            90..=99 => bytes.extend(value.parse::<i32>().unwrap().to_le_bytes()),
            _ => bytes.extend(value.bytes().chain([0])),
        }
    }
    bytes
}

#[test]
fn dxf_has_units_arcs_bulges_blocks_exits_and_starts() {
    let padded = dxf().replace('\n', " \n ");
    let map = read(padded, &Options::default()).unwrap();
    assert_area(&map, 60.0 + std::f64::consts::PI * (4.5 - 0.25) - 4.0, 0.1);
    assert!(
        !is_open(&map, 4.9, 1.5)
            && !is_open(&map, 8.9, 1.5)
            && !is_open(&map, 5.5, 4.9)
            && is_open(&map, 8.5, 4.5)
    );
    assert!(
        map.exits[0].contains(DVec2::new(11.5, 3.0))
            && map.starts.len() == 1
            && map.warnings.concat().contains("skipped 1 lines of the ground")
    );
}

#[test]
fn a_dxf_whose_unit_would_make_it_tiny_is_read_in_metres_with_a_warning() {
    let plan = "0 SECTION 2 HEADER 9 $INSUNITS 70 4 0 ENDSEC 0 SECTION 2 ENTITIES 0 CIRCLE 8 walkablearea 10 0 20 0 40 10 0 ENDSEC 0 EOF".replace(' ', "\n");
    let map = read(plan, &Options::default()).unwrap();
    assert_area(&map, 314.0, 1.0);
    assert!(map.warnings[0].contains("millimetres"));
}

#[test]
fn a_layer_called_geometry_makes_no_table_and_a_line_without_length_no_post() {
    let entities = [rectangle("geometry", [0.0, 0.0, 9.0, 9.0]), lines("walls", &[[4.0, 4.0]; 2])];
    assert!(
        read(drawing("", &[&entities.concat()]), &naming(&["geometry"], &[]))
            .unwrap()
            .solids
            .is_empty()
    );
}

#[test]
fn binary_dxf_reads_like_text() {
    let [text, packed] =
        [dxf().into_bytes(), binary(&dxf())].map(|bytes| read(bytes, &Options::default()).unwrap());
    assert_eq!((text.walkable, text.warnings), (packed.walkable, packed.warnings));
    assert_refused(&binary(&dxf())[..500], &Options::default(), "ends before");
}

#[test]
fn lines_enclose_the_same_however_they_are_drawn() {
    let layer = "JPS-Obstacles-Columns";
    let (left, right) = (
        [[8.0, 2.0], [4.0, 2.0], [4.0, 6.0], [8.0, 6.0]],
        [[8.0, 2.0], [11.0, 2.0], [11.0, 6.0], [8.0, 6.0]],
    );
    let (both, middle) =
        (lines(layer, &left) + &lines(layer, &right), lines(layer, &[[8.0, 2.0], [8.0, 6.0]]));
    let beside_a_polyline = rectangle(layer, [8.0, 2.0, 11.0, 6.0]) + &lines(layer, &left);
    let with_a_gap = both.replacen("10 8 20 2", "10 7.999 20 2", 1);
    for entities in
        [both.clone(), both.repeat(2), both.clone() + &middle, beside_a_polyline, with_a_gap]
    {
        let map = hall(&[&entities]);
        assert_area(&map, 300.0 - 28.0, 0.01);
        assert!(map.warnings.is_empty() && map.walkable.corner_count() <= 12, "{map:?}");
    }
    assert_area(&hall(&["0 LWPOLYLINE 8 obstacles 43 1 10 5 20 5 10 9 20 5"]), 296.0, 1e-3);
    let open = hall(&[&lines(layer, &[[15.0, 0.0], [15.0, 10.0]])]);
    assert!(!are_joined(&open, [5.0, 5.0], [25.0, 5.0]));
    assert_warns(&open, "took for walls 1 lines");
}

#[test]
fn hatches_splines_and_fitted_polylines_block_what_they_show() {
    // Half a disc, and the chord that closes the path, less a square.
    let half_disc = HATCH.replace("10 2 20 5 11 2 21 2", "10 2 20 2 11 2 21 2");
    assert_area(&hall(&[&half_disc]), 300.0 - 4.5 * PI + 1.0, 0.07);
    let clockwise = "0 HATCH 8 jps-obstacles 91 1 92 1 93 2 72 2 10 5 20 2 40 3 50 180 51 360 73 0 72 1 10 8 20 2 11 2 21 2";
    assert!(!is_open(&hall(&[clockwise]), 5.0, 4.9) && is_open(&hall(&[clockwise]), 5.0, 1.0));
    assert_area(&hall(&[NURBS]), 300.0 - 4.0 * PI, 0.07);
    let through = hall(&["0 SPLINE 8 jps-obstacles 71 3 11 15 21 0 11 17 21 5 11 15 21 10"]);
    assert!(!is_open(&through, 17.0, 5.0) && !are_joined(&through, [5.0, 5.0], [25.0, 5.0]));
    let vertices = [(0, 0, 16), (3, 3, 8), (5, 3, 8), (29, 9, 16), (5, 5, 8), (3, 5, 8)]
        .map(|(x, y, flag)| format!("0 VERTEX 10 {x} 20 {y} 70 {flag} "));
    assert_area(
        &hall(&["0 POLYLINE 8 jps-obstacles 70 5", &vertices.concat(), "0 SEQEND"]),
        296.0,
        1e-6,
    );
    assert_area(
        &hall(&["0 SOLID 8 jps-obstacles 10 1 20 1 11 3 21 1 12 1 22 4 13 3 23 4"]),
        294.0,
        1e-6,
    );
}

#[test]
fn what_the_drawing_hides_is_left_out_and_counted_unless_it_is_named() {
    let entities = [
        rectangle("walkablearea", [0.0, 0.0, 30.0, 10.0]),
        rectangle("obstacles", [2.0, 2.0, 4.0, 4.0]),
    ];
    for state in ["70 1 62 7", "70 0 62 -7"] {
        let text = drawing(
            &format!("0 SECTION 2 TABLES 0 LAYER 2 OBSTACLES {state} 0 ENDSEC"),
            &[&entities.concat()],
        );
        let map = read(&text, &Options::default()).unwrap();
        assert_area(&map, 300.0, 1e-6);
        assert_warns(&map, "invisible: obstacles (1)");
        assert_area(&read(&text, &naming(&[], &["obstacles"])).unwrap(), 296.0, 1e-6);
    }
}

#[test]
fn an_architects_walls_are_guessed_and_keep_their_rooms_and_doors() {
    let map = read(house(), &Options::default()).unwrap();
    assert!(are_joined(&map, [-5.0, -5.0], [9.0, 2.0]) && are_joined(&map, [3.0, 2.0], [3.0, 6.0]));
    assert!(!is_open(&map, 0.15, 4.0) && !is_open(&map, 6.0, 3.0) && is_open(&map, 6.0, 7.0));
    assert_area(&map, 32.0 * 28.0 - (96.0 - 11.4 * 7.4 - 0.3) - 0.05 * 6.225, 0.02);
    assert!((map.interior.as_ref().unwrap().square_metres() - 96.0).abs() < 0.5);
    for words in [
        "read as millimetres",
        "A-WALL-EXTR (12), Innenwand (2)",
        "layers: A-DOOR (1), A-WALL-IDEN (1)",
        "AEC_WALL (1)",
    ] {
        assert_warns(&map, words);
    }
    let shut = read(house(), &naming(&[], &["*wall-e*", "innenwand", "a-door"])).unwrap();
    assert!(!are_joined(&shut, [3.0, 2.0], [9.0, 2.0]));
    assert_refused(house(), &naming(&[], &["A-DOR"]), "did you mean `A-DOOR`");
    assert_refused(
        house().replace("WALL", "W").replace("wand", ""),
        &Options::default(),
        "The layers are: A-W-EXTR (12)",
    );
}

#[test]
fn on_drawn_ground_a_closed_box_is_a_block_and_the_outer_wall_is_not() {
    let entities = [
        rectangle("floor", [0.0, 0.0, 30.0, 10.0]),
        rectangle("w", [0.0, 0.0, 30.0, 10.0]),
        rectangle("w", [5.0, 2.0, 9.0, 8.0]),
    ];
    let map = read(drawing("", &[&entities.concat()]), &naming(&["floor"], &["w"])).unwrap();
    assert_area(&map, 29.95 * 9.95 - 24.0, 0.01);
}

#[test]
fn a_unit_is_guessed_only_where_the_plan_would_be_absurd() {
    let cases = [
        ("", "walkablearea", 20_000.0, 20.0, true),
        ("", "walkablearea", 800.0, 800.0, true),
        ("", "walkablearea", 80.0, 80.0, false),
        ("9 $INSUNITS 70 6", "walkablearea", 20_000.0, 20_000.0, true),
        ("9 $INSUNITS 70 6", "walkablearea", 50_000.0, 50.0, true),
        ("9 $INSUNITS 70 2", "walls", 1000.0, 304.8, false),
        ("9 $INSUNITS 70 4 9 $LUNITS 70 4", "walls", 1000.0, 25.4, true),
        ("", "walls", 1000.0, 10.0, true),
    ];
    for (header, layer, units, metres, warns) in cases {
        let text = drawing(
            &format!("0 SECTION 2 HEADER {header} 0 ENDSEC"),
            &[&rectangle(layer, [0.0, 0.0, units, units])],
        );
        let map = read(text, &Options::default()).unwrap();
        let side =
            map.walkable.bounds().unwrap().size().x - if layer == "walls" { 20.0 } else { 0.0 };
        assert!(
            (side - metres).abs() < 1e-3
                && map.warnings.concat().contains("sets the unit") == warns,
            "{header} {units}: {side}, {:?}",
            map.warnings
        );
    }
}
