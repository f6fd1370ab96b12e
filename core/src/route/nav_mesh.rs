//! The navigation mesh: the ground that a body's centre can reach, as a constrained Delaunay
//! triangulation.
//!
//! Every vertex lies on the boundary. Where two obstacles touch, each gap between them has a vertex of
//! its own, so nothing passes through the point.
//!
//! Vertices are in the coordinates of the plan. Points that are looked up, and `area`, are shifted
//! as their layer is, since only that tells the layers apart.

use glam::DVec2;

use super::{
    cells::CellLists,
    layers::{Layer, Patch, Patchwork, Traffic, Traversal, patch_together},
    seams::Seam,
    triangles::{NONE, next, triangulate},
};
use crate::map::{Area, Bounds, shape::nearest_on_segment};

#[derive(Clone, Debug)]
pub struct NavMesh {
    pub clearance: f64,
    pub area: Area,
    pub vertices: Vec<Vertex>,
    /// For each side, the vertex at which it begins.
    pub origins: Vec<u32>,
    /// The positions of those, which a sweep then finds side by side.
    starts: Vec<DVec2>,
    /// For each side, the same side of the neighbouring triangle, or `NONE` on the boundary.
    pub twins: Vec<u32>,
    /// For each triangle, the piece of ground that it belongs to: one that is connected both ways.
    pub pieces: Vec<u32>,
    /// Lists each triangle wherever a body may be that touches a wall beside it.
    pub cells: CellLists,
    pub patchwork: Patchwork,
}

#[derive(Clone, Copy, Debug)]
pub struct Vertex {
    pub position: DVec2,
    /// The sides of the boundary that leave and reach it.
    pub leaving: u32,
    pub reaching: u32,
    /// Whether it is a convex corner of an obstacle. Only such corners bend a shortest way.
    pub is_corner: bool,
    /// Patches meet here.
    pub is_on_seam: bool,
}

impl NavMesh {
    pub fn new(walkable: &Area, clearance: f64) -> Self {
        let area = walkable.shrunk(clearance);
        let (triangles, twins) = triangulate(&area);
        Self::assemble(area, clearance, (triangles, twins, Patchwork::default()))
    }

    /// The layers are shrunk by the clearance already, and reach up to the seams.
    pub fn layered(layers: &[Layer], seams: &[Seam], clearance: f64) -> Self {
        let placed = |layer: &Layer| layer.area.transformed(|point| point + layer.shift);
        let area = Area::gathered(&layers.iter().map(placed).collect::<Vec<_>>());
        Self::assemble(area, clearance, patch_together(layers, seams))
    }

    fn assemble(
        area: Area,
        clearance: f64,
        (triangles, twins, patchwork): (Vec<[DVec2; 3]>, Vec<u32>, Patchwork),
    ) -> Self {
        let (mut vertices, mut origins) = (Vec::new(), vec![NONE; twins.len()]);
        for leaving in (0..twins.len() as u32).filter(|&side| twins[side as usize] == NONE) {
            let mut reaching = NONE;
            for side in fan(&twins, leaving) {
                origins[side as usize] = vertices.len() as u32;
                reaching = next(next(side));
            }
            let [before, position, after] = [reaching, leaving, next(leaving)]
                .map(|side| triangles[side as usize / 3][side as usize % 3]);
            let patch_of = |side: u32| patchwork.patch_of.get(side as usize / 3);
            let is_on_seam = patch_of(leaving) != patch_of(reaching);
            let is_corner = !is_on_seam
                && (before - position).normalize().perp_dot((after - position).normalize()) > 1e-12;
            vertices.push(Vertex { position, leaving, reaching, is_corner, is_on_seam });
        }
        let bounds = area.bounds().unwrap_or(Bounds { low: DVec2::ZERO, high: DVec2::ONE });
        let placed: Vec<_> = (0..)
            .zip(&triangles)
            .map(|(index, corners)| corners.map(|corner| corner + patchwork.patch(index).shift))
            .collect();
        let cells =
            CellLists::new(&placed, bounds, clearance, (8 * placed.len()).clamp(16, 1 << 20), 0.5);
        let pieces = pieces(&twins, &patchwork);
        let starts = origins
            .iter()
            .map(|&vertex| vertices.get(vertex as usize).map_or(DVec2::ZERO, |at| at.position))
            .collect();
        Self { clearance, area, vertices, origins, starts, pieces, twins, cells, patchwork }
    }

    pub fn is_layered(&self) -> bool {
        !self.patchwork.patches.is_empty()
    }

    pub fn has_floors(&self) -> bool {
        self.patchwork.patches.iter().any(|patch| patch.layer > 0)
    }

    pub fn has_traffic(&self, traffic: Traffic) -> bool {
        self.patchwork.patches.iter().any(|patch| patch.traversal.traffic == traffic)
    }

    pub fn patch(&self, triangle: u32) -> Patch {
        self.patchwork.patch(triangle)
    }

    /// The metres that it costs to leave a triangle through a side.
    pub fn toll(&self, side: u32) -> f64 {
        self.patchwork.tolls.get(side as usize).copied().unwrap_or(0.0)
    }

    /// A vertex as it would be looked up.
    pub fn placed(&self, vertex: u32) -> DVec2 {
        self.position(vertex) + self.patch(self.vertices[vertex as usize].leaving / 3).shift
    }

    pub fn triangle_count(&self) -> u32 {
        self.pieces.len() as u32
    }

    pub fn position(&self, vertex: u32) -> DVec2 {
        self.vertices[vertex as usize].position
    }

    pub fn corners(&self, triangle: u32) -> [u32; 3] {
        [0, 1, 2].map(|k| self.origins[3 * triangle as usize + k])
    }

    pub fn triangle(&self, triangle: u32) -> [DVec2; 3] {
        [0, 1, 2].map(|k| self.starts[3 * triangle as usize + k])
    }

    pub fn end_vertices(&self, side: u32) -> [u32; 2] {
        [side, next(side)].map(|side| self.origins[side as usize])
    }

    #[inline]
    pub fn side(&self, side: u32) -> [DVec2; 2] {
        [self.starts[side as usize], self.starts[next(side) as usize]]
    }

    /// The vertices that are convex corners of obstacles, in order.
    pub fn corner_vertices(&self) -> impl Iterator<Item = u32> + '_ {
        (0..).zip(&self.vertices).filter(|(_, vertex)| vertex.is_corner).map(|(index, _)| index)
    }

    /// The sides that begin at a vertex, anticlockwise.
    pub fn fan(&self, vertex: u32) -> impl Iterator<Item = u32> + '_ {
        fan(&self.twins, self.vertices[vertex as usize].leaving)
    }

    /// Unit vectors along the boundary from a corner, forward and back.
    pub fn corner_walls(&self, vertex: u32) -> Option<[DVec2; 2]> {
        let Vertex { position, leaving, reaching, is_corner, .. } = self.vertices[vertex as usize];
        is_corner.then(|| {
            [self.side(leaving)[1], self.side(reaching)[0]].map(|end| (end - position).normalize())
        })
    }

    fn placed_sides(&self, triangle: u32) -> [[DVec2; 2]; 3] {
        let shift = self.patch(triangle).shift;
        [0, 1, 2].map(|k| self.side(3 * triangle + k).map(|end| end + shift))
    }

    fn holds(&self, triangle: u32, position: DVec2) -> bool {
        self.placed_sides(triangle).iter().all(|&[a, b]| (b - a).perp_dot(position - a) >= 0.0)
    }

    fn nearest_in(&self, triangle: u32, position: DVec2) -> DVec2 {
        if self.holds(triangle, position) {
            return position;
        }
        let points = self.placed_sides(triangle).map(|side| nearest_on_segment(position, side));
        points
            .into_iter()
            .min_by(|a, b| a.distance_squared(position).total_cmp(&b.distance_squared(position)))
            .unwrap_or(position)
    }

    /// The triangles within `reach`, each with its nearest point.
    pub fn within(&self, position: DVec2, reach: f64) -> impl Iterator<Item = (u32, DVec2)> + '_ {
        let clamped = position
            .clamp(self.cells.low, self.cells.low + self.cells.counts.as_dvec2() * self.cells.side);
        let listed = self.cells.near(&[clamped], (reach - self.clearance).max(0.0));
        let points =
            listed.into_iter().map(move |triangle| (triangle, self.nearest_in(triangle, position)));
        points.filter(move |(_, point)| point.distance(position) <= reach)
    }

    /// The nearest triangle within `reach`, and its nearest point.
    pub fn nearest(&self, position: DVec2, reach: f64) -> Option<(u32, DVec2)> {
        self.nearest_among(position, reach, |_| true)
    }

    /// The same among the triangles that no closed door stands on.
    pub fn nearest_open(&self, position: DVec2, reach: f64) -> Option<(u32, DVec2)> {
        self.nearest_among(position, reach, |triangle| !self.patch(triangle).is_closed)
    }

    fn nearest_among(
        &self,
        position: DVec2,
        reach: f64,
        counts: impl Fn(u32) -> bool,
    ) -> Option<(u32, DVec2)> {
        let mut listed = self.cells.at(position).iter();
        if let Some(&under) = listed.find(|&&it| self.holds(it, position) && counts(it)) {
            return Some((under, position));
        }
        self.within(position, reach + 1e-6).filter(|found| counts(found.0)).min_by(|a, b| {
            a.1.distance_squared(position).total_cmp(&b.1.distance_squared(position))
        })
    }

    pub fn piece_at(&self, position: DVec2, reach: f64) -> Option<u32> {
        self.nearest_open(position, reach).map(|(triangle, _)| self.pieces[triangle as usize])
    }
}

impl Patchwork {
    fn patch(&self, triangle: u32) -> Patch {
        let plain =
            Patch { layer: 0, shift: DVec2::ZERO, traversal: Traversal::LEVEL, is_closed: false };
        self.patch_of.get(triangle as usize).map_or(plain, |&patch| self.patches[patch as usize])
    }
}

fn fan(twins: &[u32], leaving: u32) -> impl Iterator<Item = u32> + '_ {
    std::iter::successors(Some(leaving), |&side| {
        Some(twins[next(next(side)) as usize]).filter(|&twin| twin != NONE)
    })
}

pub(super) fn pieces(twins: &[u32], patchwork: &Patchwork) -> Vec<u32> {
    let is_two_way = |triangle: u32| {
        let patch = patchwork.patch(triangle);
        patch.traversal.traffic == Traffic::BothWays && !patch.is_closed
    };
    let connects = |own: usize, other: u32| {
        patchwork.patch_of.get(own) == patchwork.patch_of.get(other as usize)
            || (is_two_way(own as u32) && is_two_way(other))
    };
    let mut pieces = vec![NONE; twins.len() / 3];
    for first in 0..pieces.len() {
        let mut reached = vec![first];
        while let Some(triangle) = reached.pop() {
            if pieces[triangle] == NONE {
                pieces[triangle] = first as u32;
                reached.extend(
                    twins[3 * triangle..][..3]
                        .iter()
                        .filter(|&&twin| twin != NONE && connects(triangle, twin / 3))
                        .map(|&twin| twin as usize / 3),
                );
            }
        }
    }
    pieces
}
