//! OpenStreetMap's Simple Indoor Tagging: the rooms, walls and doors of one level.

use std::collections::BTreeSet;

use super::{
    Shape,
    part::Part,
    role::{Kind, Role, Way},
    tags::Tags,
};
use crate::map::{Area, WALL_HEIGHT};

/// Metres, where the tags give none.
pub const WALL_WIDTH: f64 = 0.1;
const DOOR_WIDTH: f64 = 0.9;
const ENTRANCE_WIDTH: f64 = 1.5;
const COLUMN_WIDTH: f64 = 0.5;

/// The names under which features are counted that are left out.
pub const NOT_READ: &str = "indoor rooms, walls and doors";
pub const ELSEWHERE: &str = "on other levels";

/// `None` if it is not an indoor feature. `level` is the one that the user has chosen.
pub fn role(tags: &Tags, shape: &Shape, level: Option<f64>) -> Option<Role> {
    let width =
        |usual| tags.number("width").filter(|width| (0.02..50.0).contains(width)).unwrap_or(usual);
    let wall =
        |usual| Role::Obstacle { kind: Kind::Barrier, height: WALL_HEIGHT, width: width(usual) };
    let door = |usual| Role::Way { way: Way::Door, width: width(usual) };
    let is_shut = tags.is("locked", &["yes"]) || (tags.is("access", &["no"]) && !tags.has("foot"));
    let is_door = tags.get("door").is_some() || tags.is("indoor", &["door"]);
    let role = match (tags.get("indoor").unwrap_or_default(), shape) {
        // Without a level, these are what they are outdoors.
        _ if level.is_none()
            && ["building", "entrance", "barrier", "highway"].iter().any(|key| tags.has(key)) =>
        {
            return None;
        }
        (_, Shape::Point(_)) if is_shut || tags.has("barrier") => return None,
        (_, Shape::Point(_)) if tags.has("entrance") => door(ENTRANCE_WIDTH),
        (_, Shape::Point(_)) if is_door => door(DOOR_WIDTH),
        ("column", _) => wall(COLUMN_WIDTH),
        (_, Shape::Point(_)) => return None,
        // A wall that closes on itself goes round something, unless it is said to be an area.
        ("wall", _) if shape.is_area() && !tags.has("area") => {
            Role::Fence { height: WALL_HEIGHT, width: width(WALL_WIDTH) }
        }
        ("wall", _) | ("room", Shape::Line(_)) => wall(WALL_WIDTH),
        (kind @ ("room" | "area" | "corridor" | "level"), _) if shape.is_area() => {
            Role::Floor { is_room: kind == "room" }
        }
        // Mappers draw paths through doors for routing, and those must not cut wider openings.
        (_, Shape::Line(_))
            if tags.is("highway", &["corridor"]) || (tags.has("indoor") && tags.has("highway")) =>
        {
            door(DOOR_WIDTH)
        }
        _ => return None,
    };
    Some(match level {
        None => Role::LeftOut(NOT_READ),
        Some(level) if !tags.is_on_level(level) => Role::LeftOut(ELSEWHERE),
        Some(_) => role,
    })
}

/// The ground of the chosen level. Away from the street's level, that includes the paths on it.
pub fn floor(parts: &[Part], level: f64, warnings: &mut Vec<String>) -> Area {
    let area = |part: &Part| match (part.role, part.shape) {
        (Role::Floor { .. }, shape) => Some(part.feature.area_of(shape, warnings)),
        (Role::Way { width, .. }, Shape::Line(points)) if level != 0.0 => {
            Some(Area::stroked([points], width))
        }
        _ => None,
    };
    Area::union(&parts.iter().filter_map(area).collect::<Vec<_>>())
}

/// The floor is cut out of the buildings that it lies in. Their outlines stay as walls, with the entrances in them.
pub fn outer_walls<'a>(parts: &[Part<'a>], floor: &Area) -> Vec<Part<'a>> {
    let holds_floor = |part: &&Part| {
        matches!(part.role, Role::Obstacle { kind: Kind::Building, .. })
            && part.feature.tags.has("building")
            && part.feature.area_of(part.shape, &mut Vec::new()).within(floor).square_metres() > 1.0
    };
    let wall = |part: &Part<'a>| Part {
        role: Role::Fence { height: WALL_HEIGHT, width: WALL_WIDTH },
        ..*part
    };
    parts.iter().filter(|_| !floor.is_empty()).filter(holds_floor).map(wall).collect()
}

/// The levels on which the file has anything indoors, as a list for a message.
pub fn levels_of(parts: &[Part]) -> String {
    let indoors = parts.iter().map(|part| &part.feature.tags).filter(|tags| tags.has("indoor"));
    let ends = |tags: &Tags| {
        let ends: Vec<_> = tags.levels().flat_map(|range| [*range.start(), *range.end()]).collect();
        if ends.is_empty() { vec![0.0] } else { ends }
    };
    let tenths: BTreeSet<_> =
        indoors.flat_map(ends).map(|level| (10.0 * level).round() as i32).collect();
    let shown: Vec<_> =
        tenths.iter().take(20).map(|&tenths| (f64::from(tenths) / 10.0).to_string()).collect();
    if shown.is_empty() { "none".into() } else { shown.join(", ") }
}
