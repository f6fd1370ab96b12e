//! Closed doors on a navigation mesh.
//!
//! The mesh is cut along each door once, whether that is open or closed. Closing a door only marks
//! its patches, so triangles, corners and links keep their numbers.

use glam::DVec2;

use super::{
    layers::CLOSED_DOOR,
    nav_mesh::{NavMesh, pieces},
    triangles::{NONE, next},
};
use crate::map::{Area, shape::signed_area};

impl NavMesh {
    /// A copy in which the patches within `closed` cost the toll of a closed door. The mesh must have
    /// been cut along that area, which lies where points are looked up.
    pub fn with_closed(&self, closed: &Area) -> Self {
        let mut largest = vec![(0.0, DVec2::ZERO); self.patchwork.patches.len()];
        for (triangle, &patch) in (0..).zip(&self.patchwork.patch_of) {
            let corners = self.triangle(triangle);
            if signed_area(&corners) > largest[patch as usize].0 {
                largest[patch as usize] =
                    (signed_area(&corners), corners.iter().sum::<DVec2>() / 3.0);
            }
        }
        let mut mesh = self.clone();
        for (patch, (_, centre)) in mesh.patchwork.patches.iter_mut().zip(largest) {
            patch.is_closed = closed.contains(centre + patch.shift);
        }
        for side in 0..mesh.twins.len() as u32 {
            if mesh.twins[side as usize] != NONE && !mesh.is_passable(side) {
                mesh.patchwork.tolls[side as usize] += CLOSED_DOOR;
            }
        }
        mesh.pieces = pieces(&mesh.twins, &mesh.patchwork);
        mesh.area = self.area.minus(closed);
        mesh
    }

    /// Whether a body can leave a triangle through a side. One on whom a door has closed can walk out.
    pub fn is_passable(&self, side: u32) -> bool {
        let twin = self.twins[side as usize];
        twin != NONE && (self.patch(side / 3).is_closed || !self.patch(twin / 3).is_closed)
    }

    /// For a side that is not passable, the next such side along the obstacle and the one before.
    pub fn along_obstacle(&self, side: u32) -> [u32; 2] {
        [next, |side| next(next(side))].map(|turn: fn(u32) -> u32| {
            let mut other = turn(side);
            while self.is_passable(other) {
                other = turn(self.twins[other as usize]);
            }
            other
        })
    }
}
