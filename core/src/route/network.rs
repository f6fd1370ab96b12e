//! The visibility graph as quickest routing needs it: its corners numbered without gaps, and for each
//! goal the tree of shortest paths.

use std::{
    cmp::Reverse,
    collections::{BTreeMap, BinaryHeap},
};

use glam::DVec2;

use super::{
    cone::Destination,
    graph::{Graph, Tolls},
    nav_mesh::NavMesh,
    path_map::ShortestPathMap,
    triangles::NONE,
};

pub struct Network {
    /// In the plan.
    pub positions: Vec<DVec2>,
    /// For each corner, the corners that it is linked to.
    pub links: Vec<Vec<u32>>,
    vertices: Vec<u32>,
    tolls: Tolls,
}

/// A corner's place in the tree of shortest paths to a goal.
#[derive(Clone, Copy)]
pub struct Branch {
    /// Infinite if there is no way.
    pub distance: f64,
    /// The corner that comes next, or `NONE` for the exit.
    pub next: u32,
    /// The nearest point of the goal that it sees, and what the way there costs.
    pub exit: Option<(DVec2, f64)>,
}

impl Network {
    pub fn new(mesh: &NavMesh, graph: &Graph) -> Self {
        let vertices: Vec<_> = mesh.corner_vertices().collect();
        let number = |vertex: &u32| vertices.partition_point(|other| other < vertex) as u32;
        let links_of = |&vertex: &u32| graph.links[vertex as usize].iter().map(number).collect();
        Self {
            positions: vertices.iter().map(|&vertex| mesh.position(vertex)).collect(),
            links: vertices.iter().map(links_of).collect(),
            vertices,
            tolls: graph.tolls.clone(),
        }
    }

    /// The length of a link and its tolls; infinite if it cannot be walked that way.
    pub fn cost(&self, from: u32, to: u32) -> f64 {
        let (from, to) = (from as usize, to as usize);
        self.positions[from].distance(self.positions[to])
            + self.tolls.between(self.vertices[from], self.vertices[to])
    }

    /// By Dijkstra's search, from all the corners that see the goal.
    pub fn tree(&self, mesh: &NavMesh, destination: &Destination) -> Vec<Branch> {
        let exits = ShortestPathMap::exits(mesh, destination);
        let direct = |&vertex: &u32| {
            let exit = exits[vertex as usize];
            Branch { distance: exit.map_or(f64::INFINITY, |(_, cost)| cost), next: NONE, exit }
        };
        let mut tree: Vec<_> = self.vertices.iter().map(direct).collect();
        let mut distances: Vec<_> = tree.iter().map(|branch| branch.distance).collect();
        let mut queue = Queue::default();
        for (corner, &distance) in
            (0..).zip(&distances).filter(|(_, distance)| distance.is_finite())
        {
            queue.lower(corner, f64::INFINITY, distance);
        }
        while let Some(corner) = queue.pop(&distances) {
            let reached = distances[corner as usize];
            for &other in &self.links[corner as usize] {
                let known = distances[other as usize];
                let distance =
                    if known > reached { reached + self.cost(other, corner) } else { known };
                if distance < known - 1e-6 {
                    (distances[other as usize], tree[other as usize].next) = (distance, corner);
                    queue.lower(other, known, distance);
                }
            }
        }
        tree.into_iter()
            .zip(distances)
            .map(|(branch, distance)| Branch { distance, ..branch })
            .collect()
    }
}

/// A bucket queue, with a heap for the nearest bucket alone. Along a straight street a corner's
/// distance is lowered by a hair many times, which then costs nothing.
#[derive(Default)]
struct Queue {
    /// The bits of a positive float sort as the float does.
    heap: BinaryHeap<Reverse<(u64, u32)>>,
    opened: Option<u64>,
    later: BTreeMap<u64, Vec<u32>>,
}

impl Queue {
    fn bucket(distance: f64) -> u64 {
        const METRES: f64 = 8.0;
        (distance / METRES) as u64
    }

    fn lower(&mut self, corner: u32, from: f64, to: f64) {
        match Self::bucket(to) {
            bucket if Some(bucket) <= self.opened => {
                self.heap.push(Reverse((to.to_bits(), corner)))
            }
            bucket if bucket != Self::bucket(from) => {
                self.later.entry(bucket).or_default().push(corner)
            }
            _ => {}
        }
    }

    fn pop(&mut self, distances: &[f64]) -> Option<u32> {
        loop {
            match self.heap.pop() {
                Some(Reverse((bits, corner))) if bits == distances[corner as usize].to_bits() => {
                    return Some(corner);
                }
                Some(_) => {}
                None => {
                    let (bucket, corners) = self.later.pop_first()?;
                    let own =
                        corners.into_iter().map(|corner| (distances[corner as usize], corner));
                    let own = own.filter(|&(distance, _)| Self::bucket(distance) == bucket);
                    self.heap.extend(
                        own.map(|(distance, corner)| Reverse((distance.to_bits(), corner))),
                    );
                    self.opened = Some(bucket);
                }
            }
        }
    }
}
