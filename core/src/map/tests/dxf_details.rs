//! DXF's code pages, widths, tilted entities and clipped blocks.

use std::f64::consts::PI;

use encoding_rs::{Encoding, GBK, SHIFT_JIS, WINDOWS_1251, WINDOWS_1252};

use super::{
    assert_area, assert_warns,
    dxf::{binary, drawing, hall, naming, rectangle},
    is_open, read,
};
use crate::map::{Map, Options};

/// A ground of 300 m², with 4 m² on a layer whose name is written as these bytes.
fn with_layer(code_page: &str, name: &[u8], is_binary: bool) -> Vec<u8> {
    let entities =
        [rectangle("ground", [0.0, 0.0, 30.0, 10.0]), rectangle("@", [1.0, 1.0, 3.0, 3.0])];
    let text = drawing(
        &format!("0 SECTION 2 HEADER 9 $DWGCODEPAGE 3 {code_page} 9 $INSUNITS 70 6 0 ENDSEC"),
        &[&entities.concat()],
    );
    let (marked, bytes) = (if is_binary { binary(&text) } else { text.into() }, name);
    // In a binary file the mark is followed by the end of its string, which sets it apart from a number's bytes.
    let at =
        marked.windows(3).position(|three| three == b"\0@\0" || three == b"\n@\n").unwrap() + 1;
    [&marked[..at], bytes, &marked[at + 1..]].concat()
}

#[test]
fn layer_names_are_read_in_the_code_page_and_with_their_escapes() {
    let pages: [(&str, &Encoding, &str); 4] = [
        ("ANSI_1252", WINDOWS_1252, "Wände"),
        ("ansi_1251", WINDOWS_1251, "Стены"),
        ("ANSI_936", GBK, "墙体"),
        ("DOS932", SHIFT_JIS, "壁表"),
    ];
    for (page, encoding, name) in pages {
        let escaped: String =
            name.chars().map(|letter| format!("\\U+{:04X}", u32::from(letter))).collect();
        // Since release 2007 the text is in UTF-8, whatever the code page.
        for bytes in [&encoding.encode(name).0[..], escaped.as_bytes(), name.as_bytes()] {
            for is_binary in [false, true] {
                let map = read(with_layer(page, bytes, is_binary), &naming(&["ground"], &[name]))
                    .unwrap();
                assert_area(&map, 296.0, 0.01);
                assert!(!map.warnings.concat().contains("Windows-1252"));
            }
        }
    }
    let map = read(
        with_layer("ANSI_1252", b"\\M+5C7BD\\U+000A\\x", false),
        &naming(&["ground"], &["墙\\U+000A\\x"]),
    );
    assert_area(&map.unwrap(), 296.0, 0.01);
    let unknown =
        read(with_layer("DOS850", b"W\x84nde", false), &naming(&["ground"], &["W*"])).unwrap();
    assert_warns(&unknown, "its code page `DOS850` is unknown");
}

#[test]
fn each_side_of_a_polyline_has_its_own_width_with_flat_ends_and_mitred_corners() {
    let cases = [
        ("0 LWPOLYLINE 8 jps-obstacles 43 1 10 3 20 5 10 13 20 5", 10.0),
        (
            "0 POLYLINE 8 jps-obstacles 0 VERTEX 10 3 20 5 40 1 41 1 0 VERTEX 10 13 20 5 0 SEQEND",
            10.0,
        ),
        (
            "0 POLYLINE 8 jps-obstacles 40 1 41 1 0 VERTEX 10 3 20 5 0 VERTEX 10 13 20 5 0 SEQEND",
            10.0,
        ),
        ("0 LWPOLYLINE 8 jps-obstacles 10 3 20 5 40 1 41 3 10 13 20 5", 20.0),
        ("0 LWPOLYLINE 8 jps-obstacles 10 3 20 5 40 1 41 1 10 13 20 5 40 2 41 2 10 18 20 5", 20.0),
        ("0 LWPOLYLINE 8 jps-obstacles 43 1 10 3 20 2 10 13 20 2 10 13 20 8 10 20 20 8", 23.0),
        ("0 LWPOLYLINE 8 jps-obstacles 10 12 20 5 40 0.5 41 1.5 42 1 10 18 20 5", 3.0 * PI),
    ];
    for (polyline, blocked) in cases {
        assert_area(&hall(&[polyline]), 300.0 - blocked, 0.06);
    }
    let room = drawing(
        "",
        &["0 LWPOLYLINE 8 walls 70 1 43 0.4 10 0 20 0 10 20 20 0 10 20 20 10 10 0 20 10"],
    );
    let walls = &read(room, &Options::default()).unwrap().solids[0].area;
    assert!((walls.square_metres() - 24.0).abs() < 0.01 && walls.corner_count() == 8);
}

/// A hall with one reference to a block, and the objects of the drawing.
fn drawing_with_block(block: &str, reference: &str, objects: &str) -> String {
    let before = format!(
        "0 SECTION 2 BLOCKS 0 BLOCK 2 b {block} 0 ENDBLK 0 ENDSEC 0 SECTION 2 OBJECTS {objects} 0 ENDSEC"
    );
    let entities = [
        rectangle("walkablearea", [0.0, 0.0, 30.0, 10.0]),
        format!("0 INSERT 5 A1 2 b {reference}"),
    ];
    drawing(&before, &[&entities.concat()])
}

fn with_block(block: &str, reference: &str, objects: &str) -> Map {
    read(drawing_with_block(block, reference, objects), &naming(&[], &["*s"])).unwrap()
}

/// A tilted polyline with widths, in a block that is turned and clipped.
pub fn sample() -> String {
    let polyline = "0 LWPOLYLINE 8 obstacles 38 1 10 3 20 5 40 1 41 2 42 0.3 10 13 20 5 10 15 20 8 210 0.1 220 0.2 230 1";
    drawing_with_block(
        polyline,
        "10 1 20 0 41 1.1 50 3",
        &clipping("10 0 20 0 10 12 20 1 10 9 20 9 10 0 20 9", 1),
    )
}

#[test]
fn what_does_not_lie_flat_is_seen_from_above() {
    // With the normal (0, -0.6, 0.8), the plane's x is the world's, and its y is (0, 0.8, 0.6).
    let tilt = "210 0 220 -0.6 230 0.8";
    let square = rectangle("jps-obstacles", [10.0, 5.0, 14.0, 10.0]);
    let map = hall(&[&square, "38 5", tilt]);
    assert_area(&map, 300.0 - 16.0, 0.01);
    assert!(!is_open(&map, 12.0, 1.1) && !is_open(&map, 12.0, 4.9) && is_open(&map, 12.0, 5.1));
    assert_warns(&map, "does not lie flat as it looks from above: jps-obstacles (1)");
    for round in [
        "0 CIRCLE 8 jps-obstacles 10 15 20 5 40 2",
        "0 ELLIPSE 8 jps-obstacles 10 15 20 4 11 2 21 0 40 1 41 0 42 0",
    ] {
        assert_area(&hall(&[round, tilt]), 300.0 - 0.8 * 4.0 * PI, 0.1);
    }
    assert_warns(
        &hall(&["0 CIRCLE 8 jps-obstacles 10 15 20 5 40 2 39 3", tilt]),
        "cannot read these entities: CIRCLE (1)",
    );
    // An upright block turns the heights of its lines into places in the plan.
    let upright =
        with_block("0 LINE 8 walls 10 5 20 0 30 -2 11 5 21 0 31 -8", "210 0 220 -1 230 0", "");
    assert!(!is_open(&upright, 5.0, 7.0) && is_open(&upright, 5.0, 1.0));
}

/// `boundary` has the corners, and `shift` is the east translation from them to the block.
fn clipping(boundary: &str, shift: i32) -> String {
    let matrix = |shift: i32| {
        [1, 0, 0, shift, 0, 1, 0, 0, 0, 0, 1, 0].map(|number| format!("40 {number} ")).concat()
    };
    format!(
        "0 DICTIONARY 5 A2 330 A1 0 DICTIONARY 5 A3 330 A2 0 SPATIAL_FILTER 5 A4 330 A3 {boundary} {}{}",
        matrix(shift),
        matrix(0)
    )
}

#[test]
fn a_clipped_block_shows_only_what_is_within_its_boundary() {
    let boxes = [[2.0, 3.0, 6.0, 7.0], [8.0, 3.0, 12.0, 7.0], [14.0, 3.0, 18.0, 7.0]]
        .map(|corners| rectangle("obstacles", corners))
        .concat();
    let cases = [
        ("", clipping("10 0 20 0 10 10 20 10", 0), 24.0),
        ("10 5", clipping("10 5 20 0 10 15 20 10", -5), 24.0),
        ("41 1.5", clipping("10 0 20 0 10 10 20 10", 0), 36.0),
        ("", clipping("10 0 20 3 10 6 20 3 10 6 20 9", 0), 14.0),
        ("", clipping("10 0 20 0 10 10 20 10 71 0", 0), 48.0),
    ];
    for (reference, objects, blocked) in cases {
        assert_area(&with_block(&boxes, reference, &objects), 300.0 - blocked, 0.02);
    }
    let round_the_outside = "360 A5 10 0 20 0 10 30 20 0 10 30 20 10 10 0 20 10 10 0 20 0 10 1 20 1 10 10 20 1 10 10 20 9 10 1 20 9 10 1 20 1";
    let inverted = with_block(&boxes, "", &clipping(round_the_outside, 0));
    assert_area(&inverted, 300.0 - 24.0, 0.02);
    assert_warns(&inverted, "1 blocks have an inverted clipping boundary");
    // A room that is cut gets no wall along the boundary.
    let room = with_block(
        &rectangle("walls", [2.0, 2.0, 20.0, 8.0]),
        "",
        &clipping("10 0 20 0 10 10 20 10", 0),
    );
    assert!(!is_open(&room, 9.0, 2.0) && is_open(&room, 10.0, 5.0) && is_open(&room, 15.0, 2.0));
}
