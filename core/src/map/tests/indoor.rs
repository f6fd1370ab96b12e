//! Rooms, walls and doors in OpenStreetMap's indoor tagging.

use serde_json::{Value, json};

use super::{are_joined, assert_area, assert_refused, assert_warns, is_open, osm::feature, read};
use crate::map::Options;

fn rectangle(tags: &str, [x0, y0, x1, y1]: [f64; 4]) -> Value {
    feature(tags, "Polygon", json!([[[x0, y0], [x1, y0], [x1, y1], [x0, y1], [x0, y0]]]))
}

/// On level 0, a corridor and two shops, of which one has a door near its corner. Upstairs, one hall with a wall
/// and a column in it. A house stands beside the mall.
pub fn mall() -> String {
    let features = [
        rectangle("building=retail", [0.0, 0.0, 30.0, 12.0]),
        rectangle("building=house", [40.0, 0.0, 50.0, 10.0]),
        rectangle("indoor=corridor level=0", [0.3, 8.0, 20.0, 12.0]),
        rectangle("indoor=room level=0 name=bakery", [0.0, 0.0, 10.0, 8.0]),
        rectangle("indoor=room level=0 name=vault", [10.0, 0.0, 20.0, 8.0]),
        feature("door=hinged level=0 width=0.8", "Point", json!([9.55, 8])),
        feature("entrance=main", "Point", json!([0, 10])),
        rectangle("indoor=area level=1 repeat_on=2", [0.0, 0.0, 30.0, 12.0]),
        feature("indoor=wall level=1", "LineString", json!([[15, 0], [15, 12]])),
        feature("indoor=door level=1", "Point", json!([15, 3])),
        rectangle("indoor=column level=1-2", [5.0, 5.0, 6.0, 6.0]),
    ];
    features.iter().map(|feature| format!("{feature}\n")).collect()
}

fn on_level(level: Option<f64>) -> Options {
    Options { level, degrees: Some(false), ..Options::default() }
}

#[test]
fn without_a_level_the_building_is_solid_and_a_warning_names_the_levels() {
    let map = read(mall(), &on_level(None)).unwrap();
    assert!(!is_open(&map, 5.0, 10.0));
    assert_warns(
        &map,
        "left out 8 indoor rooms, walls and doors; `world.level` reads those of one level: 0, 1, 2",
    );
}

#[test]
fn the_street_leads_through_the_entrance_and_the_doors_of_level_0() {
    let map = read(mall(), &on_level(Some(0.0))).unwrap();
    assert!(
        are_joined(&map, [-5.0, 5.0], [5.0, 4.0]) && !are_joined(&map, [5.0, 4.0], [15.0, 4.0])
    );
    // The outer wall, the wall beside the door, the part that is not mapped, and the house.
    for [x, y] in [[10.0, 12.0], [10.0, 7.8], [25.0, 5.0], [45.0, 5.0]] {
        assert!(!is_open(&map, x, y), "{x} {y}");
    }
    assert!(
        is_open(&map, 15.0, 10.0) && map.interior.as_ref().unwrap().contains([15.0, 4.0].into())
    );
    assert_warns(&map, "on other levels (4)");
    let without_entrance = read(mall().replace("entrance", "note"), &on_level(Some(0.0))).unwrap();
    assert!(!are_joined(&without_entrance, [-5.0, 5.0], [5.0, 10.0]));
}

#[test]
fn another_level_has_only_its_own_floor() {
    let upstairs = read(mall(), &on_level(Some(1.0))).unwrap();
    assert_area(&upstairs, 360.0 - 1.0 - 0.1 * (12.0 - 0.9), 0.01);
    assert!(are_joined(&upstairs, [2.0, 2.0], [28.0, 10.0]));
    assert_area(&read(mall(), &on_level(Some(2.0))).unwrap(), 359.0, 0.01);
    assert_refused(mall(), &on_level(Some(-1.0)), "on level -1; its indoor levels are: 0, 1, 2");
}
