//! The visibility graph as quickest routing needs it: its corners numbered without gaps, and for each
//! goal the tree of shortest paths.

use std::{
    cmp::Reverse,
    collections::{BinaryHeap, HashMap},
};

use glam::DVec2;

use super::{
    graph::{Graph, link_tolls},
    nav_mesh::{NONE, NavMesh},
    path_map::{Destination, ShortestPathMap},
};

pub struct Network {
    /// In the plan.
    pub positions: Vec<DVec2>,
    /// For each corner, the corners that it is linked to.
    pub links: Vec<Vec<u32>>,
    vertices: Vec<u32>,
    /// Of a layered mesh.
    tolls: Option<HashMap<[u32; 2], f64>>,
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
            tolls: mesh.is_layered().then(|| link_tolls(mesh)),
        }
    }

    /// The length of a link and its tolls; infinite if it cannot be walked that way.
    pub fn cost(&self, from: u32, to: u32) -> f64 {
        let ends = [from, to].map(|corner| self.vertices[corner as usize]);
        let toll = self.tolls.as_ref().map_or(Some(&0.0), |tolls| tolls.get(&ends));
        self.positions[from as usize].distance(self.positions[to as usize])
            + toll.unwrap_or(&f64::INFINITY)
    }

    /// By Dijkstra's search, from all the corners that see the goal.
    pub fn tree(&self, mesh: &NavMesh, destination: &Destination) -> Vec<Branch> {
        let exits = ShortestPathMap::exits(mesh, destination);
        let direct = |&vertex: &u32| {
            let exit = exits[vertex as usize];
            Branch { distance: exit.map_or(f64::INFINITY, |(_, cost)| cost), next: NONE, exit }
        };
        let mut tree: Vec<_> = self.vertices.iter().map(direct).collect();
        let sources = tree.iter().zip(0_u32..).filter(|(branch, _)| branch.exit.is_some());
        let mut queue: BinaryHeap<_> =
            sources.map(|(branch, corner)| Reverse((branch.distance.to_bits(), corner))).collect();
        while let Some(Reverse((bits, corner))) = queue.pop() {
            if bits != tree[corner as usize].distance.to_bits() {
                continue;
            }
            for &other in &self.links[corner as usize] {
                let length = self.cost(other, corner);
                let (distance, branch) = (f64::from_bits(bits) + length, &mut tree[other as usize]);
                if distance < branch.distance - 1e-6 {
                    (branch.distance, branch.next) = (distance, corner);
                    queue.push(Reverse((distance.to_bits(), other)));
                }
            }
        }
        tree
    }
}
