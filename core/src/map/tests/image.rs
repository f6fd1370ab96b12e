//! Plans that are pictures.

use std::io::Cursor;

use glam::DVec2;
use image::{GrayImage, ImageFormat};

use super::{are_joined, assert_refused, assert_warns, is_open, read};
use crate::{Scenario, input::Source, map::Options, models::catalogue};

/// At 0.1 m a pixel: a house from (5, 3) to (17, 11) with walls of 0.4 m, an open entrance in the
/// south, and a partition whose door is a thin line. The page has a border and a title.
pub fn plan([wall, floor, paper]: [u8; 3], format: ImageFormat) -> Vec<u8> {
    let picture = GrayImage::from_fn(240, 150, |x, row| {
        let within =
            |[x0, y0, x1, y1]: [u32; 4]| (x0..x1).contains(&x) && (y0..y1).contains(&(149 - row));
        let inks = [
            within([50, 30, 170, 110]) && !within([54, 34, 166, 106]) && !within([70, 30, 85, 34]),
            within([108, 30, 112, 80]) || within([108, 92, 112, 110]) || within([110, 80, 111, 92]),
            within([4, 4, 236, 146]) && !within([5, 5, 235, 145]),
            within([190, 100, 220, 104]),
        ];
        [if inks.contains(&true) {
            wall
        } else if within([50, 30, 170, 110]) {
            floor
        } else {
            paper
        }]
        .into()
    });
    let mut bytes = Cursor::new(Vec::new());
    picture.write_to(&mut bytes, format).unwrap();
    bytes.into_inner()
}

fn scaled() -> Options {
    Options { scale: Some(0.1), ..Options::default() }
}

#[test]
fn walls_and_the_building_are_found_whatever_the_inks_and_the_format() {
    for inks in [[0, 255, 255], [170, 250, 250], [10, 190, 255], [5, 110, 110]] {
        for format in [ImageFormat::Png, ImageFormat::Jpeg] {
            let map = read(plan(inks, format), &scaled()).unwrap();
            assert!(!is_open(&map, 5.2, 7.0) && is_open(&map, 8.0, 7.0), "{inks:?} {format:?}");
            let footprint = map.interior.unwrap().square_metres();
            assert!((footprint - 96.0).abs() < 2.0, "{inks:?} {format:?}: {footprint} m²");
        }
    }
    let given = Options { threshold: Some(0.5), ..scaled() };
    assert!(is_open(&read(plan([170, 250, 250], ImageFormat::Png), &given).unwrap(), 5.2, 7.0));
    let jpeg = plan([0, 255, 255], ImageFormat::Jpeg);
    assert_refused(&jpeg[..jpeg.len() - 300], &scaled(), "cut short");
}

#[test]
fn thin_strokes_close_a_door_until_they_are_dropped() {
    let (png, rooms) = (plan([0, 255, 255], ImageFormat::Png), ([8.0, 7.0], [14.0, 7.0]));
    let shut = read(&png, &scaled()).unwrap();
    assert!(!are_joined(&shut, rooms.0, rooms.1));
    assert_warns(&shut, "world.thinnest_wall");
    let open = read(&png, &Options { thinnest_wall: Some(0.4), ..scaled() }).unwrap();
    assert!(
        are_joined(&open, rooms.0, rooms.1)
            && [5.05, 5.35, 10.85, 11.15].iter().all(|&x| !is_open(&open, x, 6.0))
    );
    assert_warns(&open, "left out 7.6 of");
}

#[test]
fn a_bare_picture_has_no_ground_on_the_page_and_scattered_blocks_have_no_page() {
    let source = Source::new("plan.png", plan([0, 255, 255], ImageFormat::Png)).unwrap();
    let mut scenario =
        Scenario::open(source, false, &[("world.scale".into(), 0.1.into())], catalogue()).unwrap();
    assert!((scenario.world.walkable.square_metres() - 78.7).abs() < 1.0);
    scenario.set("world.outside", true).unwrap();
    assert!(scenario.world.walkable.square_metres() > 300.0);

    let blocks = GrayImage::from_fn(200, 200, |x, y| {
        [if x % 40 > 12 && y % 40 > 12 { 0 } else { 255 }].into()
    });
    let mut png = Cursor::new(Vec::new());
    blocks.write_to(&mut png, ImageFormat::Png).unwrap();
    for scale in [0.1, 1.0] {
        assert!(
            read(png.get_ref(), &Options { scale: Some(scale), ..scaled() })
                .unwrap()
                .interior
                .is_none()
        );
    }
}

#[test]
fn a_room_whose_windows_are_pale_is_kept_and_the_windows_are_named() {
    // At 0.05 m a pixel: two rooms of 4 x 4 m with a door between. The eastern one is glass but for its corners.
    let plan = |floor: u8, pane: u8, degrees: f64| {
        let picture = GrayImage::from_fn(300, 200, |x, y| {
            let centre = DVec2::new(136.0, 94.0);
            let offset = DVec2::new(x.into(), y.into()) + 0.5 - centre;
            let turned = centre + DVec2::from_angle(degrees.to_radians()).rotate(offset);
            let [x, y] = turned.as_uvec2().to_array();
            let within =
                |[x0, y0, x1, y1]: [u32; 4]| (x0..x1).contains(&x) && (y0..y1).contains(&y);
            let is_shell = within([50, 50, 222, 138]) && !within([54, 54, 218, 134]);
            let is_window = within([140, 0, 216, 200]) || within([200, 56, 300, 132]);
            let is_wall = (is_shell && !is_window) || within([134, 50, 138, 110]);
            let is_pane = is_shell && !within([51, 51, 221, 137]);
            let is_inside = within([54, 54, 218, 134]);
            [if is_wall {
                0
            } else if is_pane {
                pane
            } else if is_inside {
                floor
            } else {
                255
            }]
            .into()
        });
        let mut bytes = Cursor::new(Vec::new());
        picture.write_to(&mut bytes, ImageFormat::Png).unwrap();
        bytes.into_inner()
    };
    let options = Options { scale: Some(0.05), ..Options::default() };
    let inks = [(255, 190), (240, 215), (220, 190)];
    for ((floor, pane), degrees) in inks.iter().flat_map(|&ink| [(ink, 0.0), (ink, 30.0)]) {
        let map = read(plan(floor, pane, degrees), &options).unwrap();
        let footprint = map.interior.as_ref().unwrap().square_metres();
        assert!((footprint - 8.6 * 4.4).abs() < 1.5, "{floor} {pane} {degrees}°: {footprint} m²");
    }
    assert_warns(
        &read(plan(255, 190, 0.0), &options).unwrap(),
        "pale strokes between the walls, such as windows, for floor; `world.threshold = 0.91`",
    );
    let shut = read(plan(255, 190, 0.0), &Options { threshold: Some(0.91), ..options }).unwrap();
    assert!(!are_joined(&shut, [9.0, 5.0], [14.0, 5.0]));
}

#[test]
fn a_caption_in_the_angle_of_a_building_is_no_room() {
    // At 0.1 m a pixel: an L of two wings. A row of thin letters is 4 m from one and 2 m from the other.
    let picture = GrayImage::from_fn(260, 260, |x, y| {
        let within = |[x0, y0, x1, y1]: [u32; 4]| (x0..x1).contains(&x) && (y0..y1).contains(&y);
        let is_inside = within([34, 34, 96, 226]) || within([34, 164, 226, 226]);
        let is_wall = (within([30, 30, 100, 230]) || within([30, 160, 230, 230])) && !is_inside;
        let is_letter = x % 4 == 0 && (within([120, 90, 180, 95]) || within([172, 115, 180, 120]));
        [if is_wall || is_letter { 0 } else { 255 }].into()
    });
    let mut png = Cursor::new(Vec::new());
    picture.write_to(&mut png, ImageFormat::Png).unwrap();
    let footprint = read(png.get_ref(), &scaled()).unwrap().interior.unwrap().square_metres();
    assert!((footprint - 231.0).abs() < 2.0, "{footprint} m²");
}
