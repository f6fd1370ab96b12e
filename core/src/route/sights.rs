//! For each triangle, the nearest corners that can be made for from it. They are gathered on many
//! threads while the graph is built, and come out the same in any order.

use std::sync::{
    Mutex, PoisonError,
    atomic::{AtomicU64, Ordering::Relaxed},
};

use glam::DVec2;
use rayon::prelude::*;

use super::{graph::Graph, layers::CLOSED_DOOR, nav_mesh::NavMesh};
use crate::map::shape::nearest_on_segment;

/// Nobody sets out for a corner that is farther than this, in metres, or past the nearest so many.
/// A large map keeps fewer a triangle, so that all together stay within the budget.
const FARTHEST: f64 = 250.0;
const MOST: usize = 64;
const FEWEST: usize = 16;
const BUDGET: usize = 4_000_000;

#[derive(Clone, Copy)]
pub struct Sight<T> {
    pub vertex: u32,
    /// The directions of the right and the left edge of the wedge of its tangents.
    pub edges: [T; 2],
    distance: f64,
}

fn keep_nearest<T>(sights: &mut Vec<Sight<T>>, most: usize) {
    sights.sort_by(|a, b| a.distance.total_cmp(&b.distance).then(a.vertex.cmp(&b.vertex)));
    sights.truncate(most);
}

impl Graph {
    /// With each triangle's sights, the nearest first. `pack` shrinks a direction.
    pub fn with_sights<T: Send>(
        mesh: &NavMesh,
        pack: fn(DVec2) -> T,
    ) -> (Self, Vec<Vec<Sight<T>>>) {
        let triangles = mesh.triangle_count() as usize;
        let most = (BUDGET / triangles.max(1)).clamp(FEWEST, MOST);
        // Beside each list, the bits of the distance beyond which nothing can join it.
        let lists: Vec<_> = (0..triangles)
            .map(|_| (AtomicU64::new(FARTHEST.to_bits()), Mutex::new(Vec::new())))
            .collect();
        let graph = Self::observed(mesh, |vertex, triangle, entry, window| {
            let (position, (bound, list)) = (window.right.origin, &lists[triangle as usize]);
            let distance = entry.map_or(0.0, |side| {
                nearest_on_segment(position, mesh.side(side)).distance(position)
            });
            if distance.to_bits() <= bound.load(Relaxed) && window.toll < CLOSED_DOOR {
                let mut list = list.lock().unwrap_or_else(PoisonError::into_inner);
                list.push(Sight {
                    vertex,
                    edges: [window.right, window.left].map(|edge| pack(edge.direction)),
                    distance,
                });
                if list.len() == 2 * most {
                    keep_nearest(&mut list, most);
                    bound.store(list[most - 1].distance.to_bits(), Relaxed);
                }
            }
        });
        let nearest = |(_, list): (_, Mutex<_>)| {
            let mut list = list.into_inner().unwrap_or_else(PoisonError::into_inner);
            keep_nearest(&mut list, most);
            list
        };
        (graph, lists.into_par_iter().map(nearest).collect())
    }
}
