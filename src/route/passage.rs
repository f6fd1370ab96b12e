//! How wide the passage beside a corner is.

use glam::DVec2;

use super::{
    nav_mesh::{NONE, NavMesh},
    sweep::Window,
};
use crate::map::shape::nearest_on_segment;

/// No passage is taken for wider than this, in metres.
const WIDEST_PASSAGE: f64 = 20.0;

impl NavMesh {
    /// From a corner along its bisector, as long as the passage beside it is wide.
    pub fn elbow_room(&self, vertex: u32) -> DVec2 {
        let Some([forward, back]) = self.corner_walls(vertex) else { return DVec2::ZERO };
        let (corner, outward) =
            (self.position(vertex), (forward.perp() - back.perp()).normalize_or(-forward));
        let mut width = WIDEST_PASSAGE;
        let gap_to = |side| nearest_on_segment(corner, self.side(side)) - corner;
        self.sweep_from_corner(vertex, Window::all_round(corner), |triangle, entry, _| {
            for side in
                (3 * triangle..3 * triangle + 3).filter(|&side| self.twins[side as usize] == NONE)
            {
                let gap = gap_to(side);
                if gap.dot(outward) > 0.2 * gap.length() {
                    width = width.min(gap.length());
                }
            }
            entry.is_none_or(|side| gap_to(side).length() < width)
        });
        outward * width
    }
}
