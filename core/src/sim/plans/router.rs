//! The navigation meshes in the table of plans, and the shortest path maps on them.

use std::sync::Arc;

use super::{
    forest::{ForestBuilder, LinkedNetwork},
    mesh::write_mesh,
};
use crate::{
    gpu::Words,
    route::{
        Branch, CLOSED_DOOR, Cone, Destination, Graph, NONE, NavMesh, Network, ShortestPathMap,
        Sight,
    },
    scenario::World,
    sim::{
        constants::{BEAM, FAR, PENALTY_SHIFT},
        records::{self, pack_fractions},
    },
};

/// Maps are made for about this many triangles at a time, to spare the memory.
const TRIANGLES_AT_ONCE: usize = 400_000;

/// One mesh in the table.
pub struct Router {
    pub mesh: Arc<NavMesh>,
    pub offset: u32,
    /// For each vertex, the offset of its record if it is a corner, or else 0.
    corners: Vec<u32>,
    /// Its visibility graph, if anyone takes the quickest route on it.
    linked: Option<LinkedNetwork>,
}

/// A map's cones as the GPU has them: a hash table by triangle.
pub struct PackedMap {
    cones: Vec<records::Cone>,
    /// The index of each bucket's first cone, and last their end.
    buckets: Vec<u32>,
}

impl Router {
    pub fn new(
        mesh: &Arc<NavMesh>,
        world: &World,
        has_trees: bool,
        forest: &mut ForestBuilder,
        words: &mut Words,
    ) -> Self {
        let mut record = write_mesh(mesh, world, words);
        forest.note_mesh(mesh);
        let corner = |vertex| {
            let [forward, back] = mesh.corner_walls(vertex).unwrap_or_default();
            let inward = pack_fractions((back.perp() - forward.perp()).normalize_or(forward));
            records::Corner { position: mesh.placed(vertex).as_vec2(), inward, first_link: 0 }
        };
        // One more record ends the links of the last corner.
        let mut all: Vec<_> =
            mesh.corner_vertices().map(corner).chain([Default::default()]).collect();
        record.corners = words.records(&all);
        let mut corners = vec![0; mesh.vertices.len()];
        for (number, vertex) in (0..).zip(mesh.corner_vertices()) {
            corners[vertex as usize] = record.corners + number * Words::stride::<records::Corner>();
        }
        let linked = has_trees.then(|| {
            let (graph, sights) = Graph::with_sights(mesh, pack_fractions);
            let linked = forest.add_links(Network::new(mesh, &graph), record.corners);
            all.iter_mut()
                .zip(&linked.first_links)
                .for_each(|(all, &first)| all.first_link = first);
            words.overwrite(record.corners, &all);
            record.sights = write_sights(sights, &corners, words);
            linked
        });
        Self { mesh: mesh.clone(), offset: words.records(&[record]), corners, linked }
    }

    /// How many complete maps to make in parallel.
    pub fn maps_at_once(&self) -> usize {
        rayon::current_num_threads()
            .max(TRIANGLES_AT_ONCE / self.mesh.triangle_count().max(1) as usize)
    }

    /// The shortest paths from all corners, if anyone takes the quickest route.
    pub fn tree(&self, destination: &Destination) -> Option<Vec<Branch>> {
        self.linked.as_ref().map(|linked| linked.network.tree(&self.mesh, destination))
    }

    /// Gives the index of its first node, or `NONE`.
    pub fn add_tree(&self, tree: Option<Vec<Branch>>, forest: &mut Arc<ForestBuilder>) -> u32 {
        let added = |(linked, tree): (_, Vec<_>)| Arc::make_mut(forest).add_tree(linked, &tree);
        self.linked.as_ref().zip(tree).map_or(NONE, added)
    }

    pub fn pack(&self, map: &ShortestPathMap) -> PackedMap {
        let triangles = map.cones.chunk_by(|a, b| a.triangle == b.triangle).count();
        // A map of most of the mesh gets a bucket for each triangle.
        let size = (2 * triangles).min(self.mesh.triangle_count() as usize).next_power_of_two();
        let bucket = |cone: &Cone| cone.triangle as usize % size;
        let mut buckets = vec![0_u32; size + 1];
        map.cones.iter().for_each(|cone| buckets[bucket(cone)] += 1);
        (1..=size).for_each(|index| buckets[index] += buckets[index - 1]);
        let mut cones = vec![records::Cone::default(); map.cones.len()];
        for cone in map.cones.iter().rev() {
            buckets[bucket(cone)] -= 1;
            cones[buckets[bucket(cone)] as usize] = self.cone_record(cone);
        }
        PackedMap { cones, buckets }
    }

    fn cone_record(&self, cone: &Cone) -> records::Cone {
        let (right, left) = (cone.window.right, cone.window.left);
        let metres = (cone.cost_to_go % CLOSED_DOOR) as f32;
        let penalty = ((cone.cost_to_go / CLOSED_DOOR) as u32).min(NONE >> PENALTY_SHIFT);
        records::Cone {
            root: right.origin.as_vec2(),
            cost_to_go: if cone.window.is_beam { BEAM - metres } else { metres },
            right: pack_fractions(right.direction),
            left: pack_fractions(left.direction),
            width: right.direction.perp_dot(left.origin - right.origin) as f32,
            corner: self.corners.get(cone.corner as usize).copied().unwrap_or(0),
            triangle_and_penalty: cone.triangle | penalty << PENALTY_SHIFT,
        }
    }
}

impl PackedMap {
    /// Writes the cones, and gives the record of a complete map that has them.
    pub fn write(&self, tree: u32, words: &mut Words) -> records::PathMap {
        let first = words.records(&self.cones);
        let starts =
            self.buckets.iter().map(|start| first + start * Words::stride::<records::Cone>());
        records::PathMap {
            buckets: words.push(&starts.collect::<Vec<_>>()),
            bucket_mask: self.buckets.len() as u32 - 2,
            tree,
            reach: FAR,
            ..Default::default()
        }
    }
}

/// Gives the offset of a table with each triangle's first sight, and last their end.
fn write_sights(sights: Vec<Vec<Sight<u32>>>, corners: &[u32], words: &mut Words) -> u32 {
    let record = |Sight { vertex, edges: [right, left], .. }| records::Sight {
        corner: corners[vertex as usize],
        right,
        left,
    };
    let lists = sights.into_iter().chain([Vec::new()]);
    let starts: Vec<_> = lists
        .map(|seen| words.records(&seen.into_iter().map(record).collect::<Vec<_>>()))
        .collect();
    words.push(&starts)
}
