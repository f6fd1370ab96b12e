//! Routes to goals that differ from agent to agent: an `offset`, an `opposite`, the way home, or a
//! point that a program gives. src/route/anchors.rs explains how they share maps.

use glam::{DVec2, Vec2};
use rayon::prelude::*;

use super::goals::GoalTable;
use crate::{
    gpu::Words,
    route::{Anchors, CLOSED_DOOR, Destination, PIN_RADIUS, Parent, Scratch},
    sim::{
        constants::FARTHEST_OFF_MESH,
        records::{OwnRoute, PathMap, hash, pack_fractions},
    },
};

/// The complete maps of one set of anchors cover no more triangles than this, and are no more than
/// this many. Each has a tree, and many trees make news of a jam travel slowly.
const ROOT_TRIANGLES: usize = 400_000;
const MOST_ROOTS: usize = 256;
/// Partial maps that are made in parallel.
const PARTIAL_MAPS_AT_ONCE: usize = 512;

/// The anchors on one mesh, and their maps in the table.
#[derive(Clone, Default)]
pub struct AnchorMaps {
    anchors: Anchors,
    /// For each anchor, the offset of its map and that map's record.
    maps: Vec<(u32, PathMap)>,
    roots: usize,
}

impl AnchorMaps {
    /// Gives a route for each goal, without its origin; `None` if no mesh is within `reach` of the goal.
    /// At most `new_roots` of the goals get a complete map.
    pub fn routes(
        &mut self,
        table: &mut GoalTable,
        group: usize,
        goals: &[DVec2],
        (reach, new_roots): (f64, usize),
        words: &mut Words,
    ) -> Vec<Option<OwnRoute>> {
        let meshes = table.meshes.clone();
        let (mesh, first) = (meshes.open.route_mesh(group), self.maps.len());
        let on_mesh: Vec<_> =
            goals.par_iter().map(|&goal| mesh.nearest(goal, reach.max(PIN_RADIUS))).collect();
        table.kinds.are_off_the_mesh |=
            on_mesh.iter().zip(goals).any(|(found, goal)| found.is_none_or(|it| it.1 != *goal));
        let most = (ROOT_TRIANGLES / mesh.triangle_count().max(1) as usize).clamp(1, MOST_ROOTS);
        let points: Vec<_> = on_mesh.iter().flatten().copied().collect();
        let anchors = self.anchors.add(mesh, &points, (most - self.roots).min(new_roots));

        let factor = self.anchors.affordable_factor(mesh, first);
        let (roots, others): (Vec<_>, Vec<_>) = (first as u32..self.anchors.list.len() as u32)
            .partition(|&index| self.anchors.list[index as usize].is_root);
        self.roots += roots.len();
        for batch in roots
            .chunks(meshes.router(group).maps_at_once())
            .chain(others.chunks(PARTIAL_MAPS_AT_ONCE))
        {
            self.write_maps(table, group, batch, factor, words);
        }
        let mut anchors = anchors.into_iter();
        let route = |(found, &goal): (Option<(u32, DVec2)>, &DVec2)| {
            let (_, point) = found?;
            let map = self.maps[anchors.next()? as usize].0;
            Some(OwnRoute {
                origin: Vec2::ZERO,
                map,
                onto_mesh: pack_fractions((point - goal) / FARTHEST_OFF_MESH),
            })
        };
        on_mesh.into_iter().zip(goals).map(route).collect()
    }

    fn write_maps(
        &mut self,
        table: &mut GoalTable,
        group: usize,
        batch: &[u32],
        factor: f64,
        words: &mut Words,
    ) {
        let meshes = table.meshes.clone();
        let router = meshes.router(group);
        let plan = |scratch: &mut Scratch, &index: &u32| {
            let anchor = self.anchors.list[index as usize];
            let copies = meshes.open.points_near(group, anchor.point, 2.0 * PIN_RADIUS);
            // Beside a closed door, the route ends on the side that the goal is on.
            let uncovered = meshes.terrain.points_near(group, anchor.point, router.mesh.clearance);
            let now =
                Destination::Points(if uncovered.is_empty() { copies.clone() } else { uncovered });
            let (map, parent) = self.anchors.map_of(index, &router.mesh, &now, factor, scratch);
            let tree = anchor.is_root.then(|| router.tree(&Destination::Points(copies))).flatten();
            (router.pack(&map), parent, tree)
        };
        let planned: Vec<_> = batch.par_iter().map_init(Scratch::default, plan).collect();
        for (&index, (map, parent, tree)) in batch.iter().zip(planned) {
            let anchor = self.anchors.list[index as usize];
            let mut record = PathMap {
                anchor: anchor.point.as_vec2(),
                triangle: anchor.triangle,
                ..map.write(router.add_tree(tree, &mut table.forest), words)
            };
            if let Some(Parent { anchor, cost, reach }) = parent {
                let (offset, parent) = self.maps[anchor as usize];
                (record.parent, record.reach, record.tree) = (offset, reach as f32, parent.tree);
                record.from_root = parent.from_root + (cost % CLOSED_DOOR) as f32;
            }
            self.maps.push((words.records(&[record]), record));
        }
    }
}

/// The routes of one goal by the agents' origins: a hash table with linear probing, at most half full.
#[derive(Clone, Default)]
pub struct RouteIndex {
    entries: Vec<OwnRoute>,
    count: usize,
}

impl RouteIndex {
    /// Where an origin is, or else where it belongs. The signs are left out, as zero has two.
    fn position(&self, origin: Vec2) -> usize {
        let mut at =
            hash(origin.x.abs().to_bits(), origin.y.abs().to_bits()) as usize % self.entries.len();
        while self.entries[at].map != 0 && self.entries[at].origin != origin {
            at = (at + 1) % self.entries.len();
        }
        at
    }

    pub fn has(&self, origin: Vec2) -> bool {
        self.count > 0 && self.entries[self.position(origin)].map != 0
    }

    /// Adds the routes that there are. Tells whether the table has grown.
    pub fn extend(
        &mut self,
        origins: impl Iterator<Item = Vec2>,
        routes: &[Option<OwnRoute>],
    ) -> bool {
        let size = (2 * (self.count + routes.len()) + 1).next_power_of_two();
        let (grows, mut old) = (size > self.entries.len(), Vec::new());
        if grows {
            (old, self.count) =
                (std::mem::replace(&mut self.entries, vec![OwnRoute::default(); size]), 0);
        }
        let new = origins
            .zip(routes)
            .filter_map(|(origin, route)| Some(OwnRoute { origin, ..(*route)? }));
        for route in old.into_iter().filter(|route| route.map != 0).chain(new) {
            let at = self.position(route.origin);
            if self.entries[at].map == 0 {
                (self.entries[at], self.count) = (route, self.count + 1);
            }
        }
        grows
    }

    /// Writes one less than its size, then its entries.
    pub fn write(&self, words: &mut Words) -> u32 {
        let offset = words.push(&[self.entries.len() as u32 - 1]);
        words.records(&self.entries);
        offset
    }
}
