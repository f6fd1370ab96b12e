//! Lines of sight, followed from triangle to triangle and narrowed at each side that they cross.

use std::f64::consts::TAU;

use glam::DVec2;

use super::{
    layers::{Traffic, WRONG_WAY},
    nav_mesh::NavMesh,
    triangles::{NONE, next},
};
use crate::tuning::AGAINST;

/// Metres by which a point may miss a line and still lie on it.
pub const ON_LINE: f64 = 1e-7;

#[derive(Clone, Copy, Debug)]
pub struct Ray {
    pub origin: DVec2,
    pub direction: DVec2,
}

impl Ray {
    fn new(origin: DVec2, direction: DVec2) -> Self {
        Self { origin, direction }
    }

    /// How far a point lies to the left.
    fn offset(self, point: DVec2) -> f64 {
        self.direction.perp_dot(point - self.origin)
    }

    pub fn meets(self, [a, b]: [DVec2; 2]) -> DVec2 {
        let (from, to) = (self.offset(a), self.offset(b));
        if from == to { a } else { a.lerp(b, (from / (from - to)).clamp(0.0, 1.0)) }
    }
}

/// What is seen between two rays: a wedge from a point, or a beam at right angles to a segment.
#[derive(Clone, Copy, Debug)]
pub struct Window {
    pub right: Ray,
    pub left: Ray,
    pub is_beam: bool,
    pub walk: Walk,
    /// The metres that the sides which it has crossed cost.
    pub toll: f64,
}

/// How someone walks along a window's rays.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Walk {
    ToOrigin,
    FromOrigin,
    /// To the origin, and if need be the wrong way through one-way patches.
    Anyhow,
}

impl Window {
    pub fn all_round(origin: DVec2) -> Self {
        Self::wedge(origin, DVec2::ZERO, DVec2::ZERO)
    }

    /// Under half a turn wide, between unit vectors.
    pub fn wedge(origin: DVec2, right: DVec2, left: DVec2) -> Self {
        let (right, left) = (Ray::new(origin, right), Ray::new(origin, left));
        Self { right, left, is_beam: false, walk: Walk::ToOrigin, toll: 0.0 }
    }

    /// Looks to the right of the segment.
    pub fn beam([from, to]: [DVec2; 2], direction: DVec2) -> Self {
        Self {
            left: Ray::new(to, direction),
            is_beam: true,
            ..Self::wedge(from, direction, direction)
        }
    }

    /// How far a point lies outside the rays.
    pub fn outside(&self, point: DVec2) -> f64 {
        (-self.right.offset(point)).max(self.left.offset(point)).max(0.0)
    }

    pub fn holds(&self, point: DVec2) -> bool {
        self.outside(point) <= ON_LINE
    }

    /// The line of sight on which a point lies.
    pub fn ray_to(&self, point: DVec2) -> Ray {
        let Ray { origin, direction, .. } = self.right;
        match self.is_beam {
            true => Ray::new(point - direction * (point - origin).dot(direction), direction),
            false => Ray::new(origin, (point - origin).normalize_or_zero()),
        }
    }

    pub fn distance(&self, point: DVec2) -> f64 {
        let offset = point - self.right.origin;
        if self.is_beam { offset.dot(self.right.direction).abs() } else { offset.length() }
    }

    /// The parts along which a walk is not against the direction of a one-way patch.
    fn heeding(self, direction: DVec2) -> [Option<Self>; 2] {
        let (best, widest) =
            (if self.walk == Walk::FromOrigin { direction } else { -direction }, AGAINST.acos());
        let between = |from: f64, to: f64| {
            let ray = |angle| Ray::new(self.right.origin, DVec2::from_angle(angle).rotate(best));
            (from < to).then(|| Self { right: ray(from), left: ray(to), ..self })
        };
        if self.right.direction == DVec2::ZERO {
            return [between(-widest, 0.0), between(0.0, widest)];
        }
        let from = best.angle_to(self.right.direction);
        let to = from + self.right.direction.angle_to(self.left.direction).abs();
        match from >= -widest - 1e-9 && to <= widest + 1e-9 {
            true => [Some(self), None],
            false => {
                [between(from.max(-widest), to.min(widest)), between(from.max(TAU - widest), to)]
            }
        }
    }

    /// The part that leaves a triangle through one of its sides, which has `a` on the right.
    #[inline(always)]
    fn through(&self, [a, b]: [DVec2; 2]) -> Option<Self> {
        let outward = if self.is_beam { self.right.direction } else { a - self.right.origin };
        let facing = outward.perp_dot(b - a);
        if facing <= 0.0 || facing * facing <= ON_LINE * ON_LINE * a.distance_squared(b) {
            return None;
        } else if self.right.direction == DVec2::ZERO {
            return Some(Self { right: self.ray_to(a), left: self.ray_to(b), ..*self });
        }
        let ([right_a, right_b], [left_a, left_b]) =
            ([a, b].map(|p| self.right.offset(p)), [a, b].map(|p| self.left.offset(p)));
        let right = match () {
            _ if right_a <= ON_LINE && right_b > ON_LINE => self.right,
            _ if right_a > ON_LINE && left_a < -ON_LINE => self.ray_to(a),
            _ => return None,
        };
        let left = match () {
            _ if left_b >= -ON_LINE && left_a < -ON_LINE => self.left,
            _ if left_b < -ON_LINE && right_b > ON_LINE => self.ray_to(b),
            _ => return None,
        };
        Some(Self { right, left, ..*self })
    }
}

impl NavMesh {
    /// Visits each triangle seen from within `starts`, with the side that the sight enters by and
    /// the window left of it. The sweep goes on beyond a triangle if `visit` returns true.
    pub(super) fn sweep(
        &self,
        starts: impl IntoIterator<Item = (u32, Window)>,
        visit: impl FnMut(u32, Option<u32>, &Window) -> bool,
    ) {
        self.resume_sweep(
            starts.into_iter().map(|(triangle, window)| (triangle, None, window)),
            visit,
        );
    }

    /// The same from windows that may have entered by a side.
    pub(super) fn resume_sweep(
        &self,
        starts: impl IntoIterator<Item = (u32, Option<u32>, Window)>,
        mut visit: impl FnMut(u32, Option<u32>, &Window) -> bool,
    ) {
        let mut open = Vec::with_capacity(8);
        let enter = |open: &mut Vec<_>, triangle, entry, window: Window| {
            let traversal = self.patch(triangle).traversal;
            if traversal.traffic != Traffic::OneWay || window.walk == Walk::Anyhow {
                return open.push((triangle, entry, window));
            }
            let parts = window.heeding(traversal.axis).into_iter().flatten();
            open.extend(parts.map(|part| (triangle, entry, part)));
        };
        starts
            .into_iter()
            .for_each(|(triangle, entry, window)| enter(&mut open, triangle, entry, window));
        while let Some((triangle, entry, window)) = open.pop() {
            if !visit(triangle, entry, &window) {
                continue;
            }
            for side in (3 * triangle..3 * triangle + 3).filter(|&side| Some(side) != entry) {
                let twin = self.twins[side as usize];
                let toll = self.toll(if window.walk == Walk::FromOrigin { side } else { twin });
                let barring = if window.walk == Walk::Anyhow { f64::INFINITY } else { WRONG_WAY };
                if twin != NONE
                    && toll < barring
                    && let Some(narrowed) = window.through(self.side(side))
                {
                    let narrowed = Window { toll: window.toll + toll, ..narrowed };
                    enter(&mut open, twin / 3, Some(twin), narrowed);
                }
            }
        }
    }

    /// From a point in the mesh, which may lie on a side or a vertex.
    pub(super) fn sweep_from_point(
        &self,
        window: Window,
        visit: impl FnMut(u32, Option<u32>, &Window) -> bool,
    ) {
        let in_plan = |(triangle, _)| {
            let shifted =
                |ray: Ray| Ray::new(ray.origin - self.patch(triangle).shift, ray.direction);
            (
                triangle,
                Window { right: shifted(window.right), left: shifted(window.left), ..window },
            )
        };
        self.sweep(self.within(window.right.origin, 2.0 * ON_LINE).map(in_plan), visit);
    }

    pub(super) fn sweep_from_corner(
        &self,
        vertex: u32,
        window: Window,
        visit: impl FnMut(u32, Option<u32>, &Window) -> bool,
    ) {
        self.sweep(
            self.fan(vertex)
                .filter_map(|side| Some((side / 3, window.through(self.side(next(side)))?))),
            visit,
        );
    }
}
