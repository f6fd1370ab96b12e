//! Routes as the GPU follows them, written into the table of plans.
//!
//! A goal gets a shortest path map, which leads to it from everywhere. Where agents have so many
//! goals of their own that maps would take too much room, each gets the waypoints of an A* search.
//! For quickest routing each map has a tree beside it. Waypoints share the trees of a few landmarks:
//! an agent may take any way to the last landmark on its route. Waypoints know nothing of floors, so
//! on a layered mesh an agent follows the map of a goal near its own until it sees that.

use std::{
    collections::HashMap,
    sync::{Arc, OnceLock},
};

use glam::DVec2;
use rayon::prelude::*;

use super::{
    forest::{Nursery, Planted},
    mesh::write_mesh,
};
use crate::{
    gpu::Words,
    route::{Destination, Graph, NONE, NavMesh, Network, Search, ShortestPathMap, Sight},
    scenario::World,
    sim::{
        constants::{BEAM, IS_WAYPOINTS},
        records::{self, pack_fractions},
    },
};

/// Own goals get maps while those cover no more triangles than this in all.
const OWN_MAP_BUDGET: usize = 400_000;
/// The landmarks of one stage have no more nodes than this in all, and are no more than this many.
const LANDMARK_BUDGET: usize = 400_000;
const MOST_LANDMARKS: usize = 64;

/// Goals times triangles: about 400 MB, and some seconds of planning.
const MOST_MAPPED_TRIANGLES: usize = 4_000_000;

/// Why maps that cover so many triangles of a mesh are too many, if they are.
pub fn check_room(mesh: &NavMesh, mapped_triangles: usize) -> Result<(), String> {
    match mapped_triangles > MOST_MAPPED_TRIANGLES {
        true => Err(format!(
            "this map has room for the routes to about {} different goals; use fewer, or simplify it",
            MOST_MAPPED_TRIANGLES / mesh.triangle_count() as usize
        )),
        false => Ok(()),
    }
}

/// What routes are written into.
pub struct Table<'a> {
    pub words: &'a mut Words,
    pub nursery: &'a mut Nursery,
}

/// A mesh in the table, with the maps written for it so far.
pub struct Router {
    pub mesh: Arc<NavMesh>,
    pub offset: u32,
    /// For each vertex, the offset of its record if it is a corner, or else 0.
    corners: Vec<u32>,
    graph: OnceLock<Graph>,
    planted: Option<Planted>,
    maps: Vec<(Destination, u32)>,
}

/// One agent's way to a goal of its own.
pub struct Errand {
    /// Unknown after a stage whose end is drawn.
    pub from: Option<DVec2>,
    /// The goal on the mesh: on a wrapped world, each copy of it.
    pub to: Vec<DVec2>,
}

impl Router {
    pub fn new(mesh: &Arc<NavMesh>, world: &World, grows_trees: bool, table: &mut Table) -> Self {
        let Table { words, nursery } = table;
        let mut record = write_mesh(mesh, world, words);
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
        let graph = OnceLock::new();
        let planted = grows_trees.then(|| {
            let (built, sights) = Graph::with_sights(mesh, pack_fractions);
            let network = Network::new(mesh, graph.get_or_init(|| built));
            let planted = nursery.add_links(network, record.corners);
            all.iter_mut()
                .zip(&planted.first_links)
                .for_each(|(all, &first)| all.first_link = first);
            words.overwrite(record.corners, &all);
            record.sights = write_sights(sights, &corners, words);
            planted
        });
        let offset = words.records(&[record]);
        Self { mesh: mesh.clone(), offset, corners, graph, planted, maps: Vec::new() }
    }

    /// For the routes that are added once the table is on the GPU. Those get no trees.
    pub fn for_later(self) -> Self {
        Self { planted: None, maps: Vec::new(), ..self }
    }

    fn map_to(&self, destination: &Destination) -> Option<u32> {
        self.maps.iter().find(|(other, _)| other == destination).map(|(_, offset)| *offset)
    }

    /// Those of the destinations that have no map yet.
    pub fn missing(&self, destinations: &[Destination]) -> Vec<Destination> {
        destinations.iter().filter(|wanted| self.map_to(wanted).is_none()).cloned().collect()
    }

    /// The offset of the map for each destination.
    pub fn shared_maps(&mut self, destinations: &[Destination], table: &mut Table) -> Vec<u32> {
        let missing = self.missing(destinations);
        let offsets = self.write_maps(&missing, table);
        self.maps.extend(missing.into_iter().zip(offsets));
        destinations.iter().filter_map(|wanted| self.map_to(wanted)).collect()
    }

    /// The first node of each destination's tree, or `NONE`.
    fn write_trees(&self, destinations: &[Destination], table: &mut Table) -> Vec<u32> {
        let (mesh, Some(planted)) = (&*self.mesh, &self.planted) else {
            return vec![NONE; destinations.len()];
        };
        let trees: Vec<_> =
            destinations.par_iter().map(|to| planted.network.tree(mesh, to)).collect();
        trees.iter().map(|tree| table.nursery.add_tree(planted, tree, table.words)).collect()
    }

    pub fn write_maps(&self, destinations: &[Destination], table: &mut Table) -> Vec<u32> {
        let (mesh, corners, trees) =
            (&*self.mesh, &self.corners, self.write_trees(destinations, table));
        let encode = |destination| {
            let map = ShortestPathMap::new(mesh, destination);
            let cones = map.cones.iter().map(|cone| {
                let (right, left) = (cone.window.right, cone.window.left);
                records::Cone {
                    root: right.origin.as_vec2(),
                    cost_to_go: if cone.window.is_beam {
                        BEAM - cone.cost_to_go as f32
                    } else {
                        cone.cost_to_go as f32
                    },
                    right: pack_fractions(right.direction),
                    left: pack_fractions(left.direction),
                    width: right.direction.perp_dot(left.origin - right.origin) as f32,
                    corner: corners.get(cone.corner as usize).copied().unwrap_or(0),
                }
            });
            (cones.collect::<Vec<_>>(), map.starts)
        };
        let write = |((cones, starts), &tree): ((Vec<records::Cone>, Vec<u32>), &u32)| {
            let first = table.words.records(&cones);
            let starts =
                starts.iter().map(|start| first + start * Words::stride::<records::Cone>());
            table.words.push(&std::iter::once(tree).chain(starts).collect::<Vec<_>>())
        };
        // Large maps are made only as many at a time as there are threads, to spare the memory.
        let at_once = rayon::current_num_threads()
            .max(OWN_MAP_BUDGET / mesh.triangle_count().max(1) as usize);
        let batches = destinations
            .chunks(at_once)
            .flat_map(|batch| batch.par_iter().map(encode).collect::<Vec<_>>());
        batches.zip(&trees).map(write).collect()
    }

    /// Writes a table with an entry for each errand: a map, waypoints, or 0 to go by sight.
    /// Also tells whether every entry is a map.
    pub fn own_routes(&self, errands: &[Errand], table: &mut Table) -> (u32, bool) {
        let mut distinct = HashMap::new();
        let most = OWN_MAP_BUDGET / self.mesh.triangle_count().max(1) as usize;
        let mut goals = Vec::new();
        let indices = errands.iter().map(|errand| {
            let key = errand.to.first().map(|point| point.to_array().map(f64::to_bits));
            let index = *distinct.entry(key).or_insert(goals.len());
            if index == goals.len() {
                goals.push(Destination::Points(errand.to.clone()));
            }
            (goals.len() <= most).then_some(index)
        });
        let (routes, are_maps) = match indices.collect::<Option<Vec<_>>>() {
            Some(indices) => {
                let maps = self.write_maps(&goals, table);
                (indices.into_iter().map(|index| maps[index]).collect(), true)
            }
            None => (self.write_waypoints(errands, table), false),
        };
        (table.words.push(&routes), are_maps)
    }

    /// On a layered mesh, the goals that lie in one triangle share the map of the first.
    pub fn shared_goals(&self, errands: &[Errand]) -> (Vec<Destination>, Vec<Option<usize>>) {
        let (mut by_triangle, mut goals) = (HashMap::new(), Vec::new());
        let mut share = |errand: &Errand| {
            let (triangle, _) = self.mesh.nearest(*errand.to.get(errand.to.len() / 2)?, 0.0)?;
            Some(*by_triangle.entry(triangle).or_insert_with(|| {
                goals.push(Destination::Points(errand.to.clone()));
                goals.len() - 1
            }))
        };
        let indices = errands.iter().map(&mut share).collect();
        (goals, indices)
    }

    pub fn write_waypoints(&self, errands: &[Errand], table: &mut Table) -> Vec<u32> {
        let (mesh, graph) = (&*self.mesh, self.graph.get_or_init(|| Graph::new(&self.mesh)));
        let plan = |search: &mut Search, errand: &Errand| {
            search.route_to_nearest(errand.from?, &errand.to, 2.0 * mesh.clearance)
        };
        let routes: Vec<_> =
            errands.par_iter().map_init(|| Search::new(mesh, graph), plan).collect();
        let most = self.planted.as_ref().map_or(0, |planted| {
            (LANDMARK_BUDGET / planted.network.positions.len().max(1)).clamp(1, MOST_LANDMARKS)
        });
        let landmarks =
            landmarks(routes.iter().flatten().map(|(route, _)| &route.corners[..]), most);
        let places: Vec<_> = landmarks
            .iter()
            .map(|&vertex| Destination::Points(vec![mesh.position(vertex)]))
            .collect();
        let trees: HashMap<_, _> =
            landmarks.into_iter().zip(self.write_trees(&places, table)).collect();
        let mut write = |corners: &[u32], goal| {
            let last = corners.iter().rposition(|vertex| trees.contains_key(vertex));
            let offset = table.words.records(&[records::WaypointList {
                length: corners.len() as u32,
                tree: last.map_or(NONE, |index| trees[&corners[index]]),
                landmark: last.unwrap_or(0) as u32,
            }]);
            table.words.records(&self.waypoints(corners, goal));
            offset | IS_WAYPOINTS
        };
        routes
            .into_iter()
            .map(|route| route.map_or(0, |(route, goal)| write(&route.corners, goal)))
            .collect()
    }

    fn waypoints(&self, corners: &[u32], goal: DVec2) -> Vec<records::Waypoint> {
        let (mut next, mut cost_to_go) = (goal, 0.0);
        let waypoint = |&vertex: &u32| {
            let corner = self.mesh.position(vertex);
            let ahead = (next - corner).as_vec2();
            (next, cost_to_go) = (corner, cost_to_go + corner.distance(next));
            records::Waypoint {
                corner: self.corners[vertex as usize],
                cost_to_go: cost_to_go as f32,
                ahead,
            }
        };
        let mut list: Vec<_> = corners.iter().rev().map(waypoint).collect();
        list.reverse();
        list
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

/// Corners that lie late on many routes. Each is the one that would bring the most corners of those
/// routes before their last landmark.
fn landmarks<'a>(routes: impl Iterator<Item = &'a [u32]> + Clone, most: usize) -> Vec<u32> {
    const SAMPLE: usize = 4096;
    let stride = routes.clone().count().div_ceil(SAMPLE).max(1);
    let (mut uncovered, mut chosen): (Vec<_>, _) = (routes.step_by(stride).collect(), Vec::new());
    while chosen.len() < most {
        let mut gains = HashMap::<u32, usize>::new();
        for (gain, &vertex) in uncovered.iter().flat_map(|route| (1..).zip(*route)) {
            *gains.entry(vertex).or_default() += gain;
        }
        let Some((best, _)) = gains.into_iter().max_by_key(|&(vertex, gain)| (gain, vertex)) else {
            break;
        };
        for route in &mut uncovered {
            *route = route.rsplit(|&vertex| vertex == best).next().unwrap_or_default();
        }
        chosen.push(best);
    }
    chosen
}
