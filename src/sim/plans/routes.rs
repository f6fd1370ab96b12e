//! Routes as the GPU follows them, written into the table of plans.
//!
//! A goal gets a shortest path map, which leads to it from everywhere. Where agents have so many
//! goals of their own that maps would take too much room, each gets the waypoints of an A* search.

use std::collections::HashMap;

use glam::DVec2;
use rayon::prelude::*;

use crate::{
    gpu::Words,
    route::{Destination, Graph, NONE, NavMesh, Search, ShortestPathMap},
    scenario::World,
    sim::{
        constants::{BEAM, IS_WAYPOINTS, ROOM_SCALE, SEAM},
        records::{self, pack_fractions},
        walls::is_seam,
    },
};

/// Own goals get maps while those cover no more triangles than this in all.
const OWN_MAP_BUDGET: usize = 400_000;

/// A mesh in the table, with the maps written for it so far.
pub struct Router<'a> {
    pub mesh: &'a NavMesh,
    pub offset: u32,
    /// The offset of the records of the vertices, as corners to pass.
    corners: u32,
    maps: Vec<(Destination, u32)>,
}

/// One agent's way to a goal of its own.
pub struct Errand {
    /// Unknown after a leg whose end is drawn.
    pub from: Option<DVec2>,
    pub to: DVec2,
}

impl<'a> Router<'a> {
    pub fn new(mesh: &'a NavMesh, world: &World, words: &mut Words) -> Self {
        let count = mesh.triangle_count();
        let triangles = words.records(
            &(0..count)
                .map(|index| mesh.triangle(index).map(|corner| corner.as_vec2()))
                .collect::<Vec<_>>(),
        );
        let inner = world.bounds.grown(-mesh.clearance);
        let link = |side: u32| {
            let [start, end] = mesh.end_vertices(side).map(|vertex| mesh.vertices[vertex as usize]);
            let twin = mesh.twins[side as usize];
            [
                if twin == NONE && is_seam(mesh.side(side), inner, world.wrap) {
                    SEAM
                } else {
                    twin
                },
                end.leaving,
                start.reaching,
            ]
        };
        let links = words.push(&(0..3 * count).map(link).collect::<Vec<_>>());
        let cells = &mesh.cells;
        let entries = words.push(&cells.entries);
        let lists =
            words.push(&cells.starts.iter().map(|start| entries + start).collect::<Vec<_>>());
        let offset = words.records(&[records::NavMesh {
            low: cells.low.as_vec2(),
            scale: (1.0 / cells.side) as f32,
            columns: cells.counts.x,
            rows: cells.counts.y,
            lists,
            triangles,
            triangle_count: count,
            links,
            clearance: mesh.clearance as f32,
        }]);
        let corner = |vertex| records::Corner {
            position: mesh.position(vertex).as_vec2(),
            room: pack_fractions(mesh.elbow_room(vertex) / ROOM_SCALE),
        };
        let corners = words.records(
            &(0..mesh.vertices.len() as u32).into_par_iter().map(corner).collect::<Vec<_>>(),
        );
        Self { mesh, offset, corners, maps: Vec::new() }
    }

    fn corner(&self, vertex: u32) -> u32 {
        if vertex == NONE { 0 } else { self.corners + vertex * Words::stride::<records::Corner>() }
    }

    fn map_to(&self, destination: &Destination) -> Option<u32> {
        self.maps.iter().find(|(other, _)| other == destination).map(|(_, offset)| *offset)
    }

    /// Those of the destinations that have no map yet.
    pub fn missing(&self, destinations: &[Destination]) -> Vec<Destination> {
        destinations.iter().filter(|wanted| self.map_to(wanted).is_none()).cloned().collect()
    }

    /// The offset of the map for each destination.
    pub fn shared_maps(&mut self, destinations: &[Destination], words: &mut Words) -> Vec<u32> {
        let missing = self.missing(destinations);
        let offsets = self.write_maps(&missing, words);
        self.maps.extend(missing.into_iter().zip(offsets));
        destinations.iter().filter_map(|wanted| self.map_to(wanted)).collect()
    }

    fn write_maps(&self, destinations: &[Destination], words: &mut Words) -> Vec<u32> {
        let encode = |destination| {
            let map = ShortestPathMap::new(self.mesh, destination);
            let cones = map.cones.iter().map(|cone| {
                let (right, left) = (cone.window.right, cone.window.left);
                let (cost_to_go, extent) = match cone.window.is_beam {
                    true => (
                        BEAM,
                        (right.direction.perp_dot(left.origin - right.origin) as f32).to_bits(),
                    ),
                    false => (cone.cost_to_go as f32, self.corner(cone.corner)),
                };
                records::Cone {
                    root: right.origin.as_vec2(),
                    cost_to_go,
                    right: pack_fractions(right.direction),
                    left: pack_fractions(left.direction),
                    extent,
                    grazed_right: self.corner(right.grazes),
                    grazed_left: self.corner(left.grazes),
                }
            });
            (cones.collect::<Vec<_>>(), map.starts)
        };
        let write = |(cones, starts): (Vec<records::Cone>, Vec<u32>)| {
            let first = words.records(&cones);
            words.push(
                &starts
                    .iter()
                    .map(|start| first + start * Words::stride::<records::Cone>())
                    .collect::<Vec<_>>(),
            )
        };
        destinations.par_iter().map(encode).collect::<Vec<_>>().into_iter().map(write).collect()
    }

    /// Writes a table with an entry for each errand: a map, waypoints, or 0 to go by sight.
    /// Also tells whether every entry is a map.
    pub fn own_routes(&self, errands: &[Errand], reach: f64, words: &mut Words) -> (u32, bool) {
        let mut distinct = HashMap::new();
        let most = OWN_MAP_BUDGET / self.mesh.triangle_count().max(1) as usize;
        let mut goals = Vec::new();
        let indices = errands.iter().map(|errand| {
            let index =
                *distinct.entry(errand.to.to_array().map(f64::to_bits)).or_insert(goals.len());
            if index == goals.len() {
                goals.push(Destination::Point(
                    self.mesh.nearest(errand.to, reach).map_or(errand.to, |(_, point)| point),
                ));
            }
            (goals.len() <= most).then_some(index)
        });
        if let Some(indices) = indices.collect::<Option<Vec<_>>>() {
            let maps = self.write_maps(&goals, words);
            return (
                words.push(&indices.into_iter().map(|index| maps[index]).collect::<Vec<_>>()),
                true,
            );
        }
        let graph = Graph::new(self.mesh);
        let slack = reach.max(self.mesh.clearance);
        let plan = |search: &mut Search, errand: &Errand| {
            Some(self.waypoints(&search.route(errand.from?, errand.to, slack)?.corners, errand.to))
        };
        let lists: Vec<_> =
            errands.par_iter().map_init(|| Search::new(self.mesh, &graph), plan).collect();
        let mut write = |list: Vec<records::Waypoint>| {
            let offset = words.push(&[list.len() as u32]);
            words.records(&list);
            offset | IS_WAYPOINTS
        };
        let table: Vec<u32> = lists.into_iter().map(|list| list.map_or(0, &mut write)).collect();
        (words.push(&table), false)
    }

    fn waypoints(&self, corners: &[u32], goal: DVec2) -> Vec<records::Waypoint> {
        let (mut next, mut cost_to_go) = (goal, 0.0);
        let waypoint = |&vertex: &u32| {
            let corner = self.mesh.position(vertex);
            let ahead = (next - corner).normalize_or_zero();
            let into_obstacle = self
                .mesh
                .corner_walls(vertex)
                .map_or(DVec2::ZERO, |[forward, back]| forward + back);
            let outward = -ahead.perp() * ahead.perp_dot(into_obstacle).signum();
            (next, cost_to_go) = (corner, cost_to_go + corner.distance(next));
            records::Waypoint {
                corner: self.corner(vertex),
                cost_to_go: cost_to_go as f32,
                ahead: ahead.as_vec2(),
                outward: outward.as_vec2(),
            }
        };
        let mut list: Vec<_> = corners.iter().rev().map(waypoint).collect();
        list.reverse();
        list
    }
}
