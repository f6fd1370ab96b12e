//! Polygon offsetting, which GIS calls buffering.

use std::f64::consts::PI;

use geo::{
    Buffer, LineString, MultiLineString, Orient,
    buffer::{BufferStyle, LineCap, LineJoin},
    orient::Direction,
};
use glam::DVec2;

use super::{Area, Ring, coord, corner_triples, nearest_on_segment};

/// Radians. The mitre of a sharper corner is cut off.
const SHARPEST_MITRE: f64 = 0.5;
/// Metres by which polygon arithmetic may move a corner, in the widest world.
const ROUNDING: f64 = 1e-4;

impl Area {
    /// The points at least `distance` from every edge. The arc round a corner becomes a few sides
    /// that lie outside it, so that the distance is never undercut.
    pub fn shrunk(&self, distance: f64) -> Self {
        const WIDEST_TURN: f64 = 0.9;
        if distance <= 0.0 { self.clone() } else { self.inset(distance, WIDEST_TURN) }
    }

    /// Outward if the distance is negative. Round a corner, one tip stands for a turn up to `widest`.
    fn inset(&self, distance: f64, widest: f64) -> Self {
        let offset = |ring: Ring| {
            let mut moved = Ring::new();
            for (before, corner, after) in corner_triples(&ring) {
                let inward =
                    |from: DVec2, to: DVec2| (to - from).normalize_or_zero().perp() * distance;
                let (first, last) = (inward(before, corner), inward(corner, after));
                let turn = first.perp_dot(last).atan2(first.dot(last));
                if turn * distance > 0.0 {
                    moved.extend([corner + first, corner, corner + last]);
                    continue;
                }
                let sides = (turn.abs() / widest).ceil().max(1.0);
                let step = turn / sides;
                let reach = first / (step / 2.0).cos();
                let tips = (0..sides as usize).map(|k| DVec2::from_angle(step * (k as f64 + 0.5)));
                moved.extend(tips.map(|rotation| corner + rotation.rotate(reach)));
            }
            moved
        };
        Self::from_directed_rings(&self.rings().map(offset).collect::<Vec<_>>())
    }

    /// The points within `distance` of it.
    pub fn grown(&self, distance: f64) -> Self {
        let Some(bounds) = self.bounds() else { return Self::default() };
        let around = |times: f64| Self::rectangle(bounds.grown(times * distance));
        around(2.0).minus(&around(4.0).minus(self).shrunk(distance))
    }

    /// With each side moved outward, or inward if the distance is negative. Corners stay sharp, so
    /// the way back gives the same shape, less what has vanished or closed up.
    pub fn mitred(&self, distance: f64) -> Self {
        if distance == 0.0 { self.clone() } else { self.inset(-distance, PI - SHARPEST_MITRE) }
    }

    /// Lines drawn with a width, which reach half of it beyond their ends.
    pub fn stroked<'a>(lines: impl IntoIterator<Item = &'a Vec<DVec2>>, width: f64) -> Self {
        let line = |points: &Vec<DVec2>| points.iter().copied().map(coord).collect::<LineString>();
        let lines: MultiLineString = lines.into_iter().map(line).collect();
        let style = BufferStyle::new(width / 2.0).line_join(LineJoin::Miter(SHARPEST_MITRE));
        let outline = lines.buffer_with_style(style.line_cap(LineCap::Square));
        Self(outline.orient(Direction::Default)).straightened()
    }

    /// Without spikes and slivers, and without rings that touch, which other programs refuse. The
    /// sides of an area that has any move inward by half a millimetre.
    pub fn without_slivers(self) -> Self {
        let cleaned = self.mitred(-0.005).mitred(0.0045).straightened();
        let counts = |area: &Self| (area.rings().count(), area.corner_count());
        if counts(&cleaned) == counts(&self) { self } else { cleaned }
    }

    /// Without the corners that rounding leaves along a side, or next to another.
    pub fn straightened(&self) -> Self {
        let straight = |ring: Ring| {
            let is_idle =
                |a: DVec2, b: DVec2, c: DVec2| nearest_on_segment(b, [a, c]).distance(b) < ROUNDING;
            let mut kept = Ring::new();
            for (index, &corner) in ring.iter().enumerate() {
                let before = kept.last().unwrap_or(&ring[ring.len() - 1]);
                let after = ring.get(index + 1).or(kept.first()).unwrap_or(&corner);
                kept.extend((!is_idle(*before, corner, *after)).then_some(corner));
            }
            kept
        };
        Self::from_directed_rings(&self.rings().map(straight).collect::<Vec<_>>())
    }
}
