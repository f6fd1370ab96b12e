//! One shape of a feature, with its role, and the ground that it covers.

use glam::DVec2;

use super::{
    Feature, Shape, indoor,
    role::{Kind, Role, Way},
};
use crate::map::{Area, Cover, Crossings, Surface, WALL_HEIGHT};

/// The tags of ground that is green, that has trees, and of ground that is paved for people on foot.
const GREEN: &[(&str, &[&str])] = &[
    (
        "leisure",
        &["park", "garden", "pitch", "common", "golf_course", "dog_park", "nature_reserve"],
    ),
    (
        "landuse",
        &[
            "grass",
            "meadow",
            "village_green",
            "recreation_ground",
            "cemetery",
            "allotments",
            "flowerbed",
        ],
    ),
    ("natural", &["grassland", "scrub", "heath"]),
    ("landcover", &["grass"]),
];
const WOODS: &[(&str, &[&str])] =
    &[("natural", &["wood"]), ("landuse", &["forest"]), ("landcover", &["trees"])];
const SQUARES: &[(&str, &[&str])] = &[
    ("place", &["square"]),
    ("amenity", &["marketplace"]),
    ("highway", &["pedestrian", "footway"]),
    ("area:highway", &["pedestrian"]),
];

pub struct Part<'a> {
    pub feature: &'a Feature,
    pub shape: &'a Shape,
    pub role: Role,
}

impl Part<'_> {
    /// The kind, the height and the width of an obstacle.
    pub fn obstacle(&self) -> Option<(Kind, f64, f64)> {
        match self.role {
            Role::Obstacle { kind, height, width } => Some((kind, height, width)),
            Role::Fence { height, width } => Some((Kind::Barrier, height, width)),
            Role::Floor { is_room: true } => Some((Kind::Barrier, WALL_HEIGHT, indoor::WALL_WIDTH)),
            _ => None,
        }
    }

    /// What it covers the ground with, if its tags tell.
    pub fn surface(&self) -> Option<Surface> {
        let (tags, is_area) = (&self.feature.tags, self.shape.is_area());
        let is_among =
            |table: &[(&str, &[&str])]| table.iter().any(|(key, values)| tags.is(key, values));
        let (cover, width) = match self.role {
            _ if matches!(self.shape, Shape::Point(_)) => return None,
            Role::Obstacle { .. }
            | Role::Irrelevant
            | Role::LeftOut("underground" | indoor::ELSEWHERE) => return None,
            _ if is_area && is_among(WOODS) => (Cover::Wood, None),
            _ if is_area && is_among(GREEN) => (Cover::Park, None),
            _ if is_area && is_among(SQUARES) => (Cover::Square, None),
            _ if is_area && tags.is("amenity", &["parking"]) => (Cover::Street, None),
            Role::Way { way: Way::Road | Way::Path | Way::Bridge, width } => {
                let cover = match () {
                    _ if tags.road_class().is_some() => Cover::Street,
                    _ if tags.is("highway", &["pedestrian"]) => Cover::Square,
                    _ if !is_area && tags.is("footway", &["crossing"]) => Cover::Crossing,
                    _ => Cover::Pavement,
                };
                (cover, (!is_area).then_some(width))
            }
            _ => return None,
        };
        Some(Surface { cover, runs: self.shape.runs().map(Vec::from).collect(), width })
    }

    /// What is drawn with a width.
    pub fn lines(&self) -> Vec<Vec<DVec2>> {
        let closed = |ring: &[DVec2]| ring.iter().chain(ring.first()).copied().collect();
        match (self.shape, self.role) {
            (Shape::Line(points), _) => vec![points.clone()],
            (_, Role::Fence { .. } | Role::Floor { is_room: true }) => {
                self.shape.runs().map(closed).collect()
            }
            _ => Vec::new(),
        }
    }

    /// Adds the sides that polygon arithmetic may have to cross with others.
    pub fn add_to(&self, crossings: &mut Crossings) {
        let width = match (self.obstacle(), self.role) {
            (Some((.., width)), _) => width,
            (None, Role::Way { .. } | Role::Floor { .. }) => 0.0,
            _ => return,
        };
        match (self.shape, self.lines()) {
            (&Shape::Point(centre), _) if width > 1.0 => {
                crossings.add_line(&[centre, centre + DVec2::splat(0.01)], width)
            }
            (shape, lines) if lines.is_empty() => {
                shape.runs().for_each(|ring| crossings.add_ring(ring))
            }
            (_, lines) => lines.iter().for_each(|line| crossings.add_line(line, width)),
        }
    }

    pub fn covered(&self, width: f64, warnings: &mut Vec<String>) -> Area {
        match (self.shape, self.lines()) {
            (&Shape::Point(centre), _) => Area::circle(centre, width / 2.0),
            (_, lines) if lines.is_empty() => self.feature.area_of(self.shape, warnings),
            (_, lines) => Area::stroked(&lines, width),
        }
    }
}
