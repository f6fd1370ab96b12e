//! What a shortest path map leads to, and what it is made of.

use glam::DVec2;

use super::sweep::Window;
use crate::map::Area;

/// Metres outside a cone beyond which a wall or a one-way patch may bar the way into it. It is less
/// than the width of any body, and more than rounding.
pub const CONE_SLACK: f64 = 0.1;

/// A goal that lies within the mesh.
#[derive(Clone, Debug, PartialEq)]
pub enum Destination {
    /// The nearest of these.
    Points(Vec<DVec2>),
    Region(Area),
    /// The line across this unit vector that just touches the far side of the mesh.
    Direction(DVec2),
}

/// A visibility cone: the part of a triangle from which the shortest path leads straight to one corner.
#[derive(Clone, Copy)]
pub struct Cone {
    pub triangle: u32,
    pub window: Window,
    /// The corner from which the window looks, or `NONE` for the goal.
    pub corner: u32,
    /// Metres from there to the goal, and the tolls on the way there.
    pub cost_to_go: f64,
}

impl Cone {
    /// The way from a point through this cone, made dearer if the point is not in it.
    pub fn cost(&self, from: DVec2) -> f64 {
        let outside = self.window.outside(from);
        let fine = if outside > CONE_SLACK { 10.0 * super::layers::WRONG_WAY } else { 0.0 };
        self.cost_to_go + self.window.distance(from) + 3.0 * outside + fine
    }
}
