//! One shape of a feature, with its role, and the ground that it covers.

use glam::DVec2;

use super::{
    Feature, Shape,
    role::{Kind, Role},
};
use crate::map::Area;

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
            _ => None,
        }
    }

    /// What is drawn with a width.
    pub fn lines(&self) -> Vec<Vec<DVec2>> {
        let closed = |ring: &[DVec2]| ring.iter().chain(ring.first()).copied().collect();
        match (self.shape, self.role) {
            (Shape::Line(points), _) => vec![points.clone()],
            (_, Role::Fence { .. }) => self.shape.runs().map(closed).collect(),
            _ => Vec::new(),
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
