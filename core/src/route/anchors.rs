//! Routes to very many different points, for which a complete map each would take too much memory.
//!
//! Some of the points become anchors. Every other point shares a triangle with an anchor, and so can
//! be seen from it. A few anchors are roots, with complete maps. Each of the others has a partial map,
//! which reaches a few times as far as its parent: the nearest anchor of a coarser level. An agent
//! follows the first map in that chain which covers it, so its route becomes exact as it comes near.
//! This is the hierarchy of Thorup and Zwick's (2001) compact routing, with levels from a grid.

use std::collections::{HashMap, HashSet};

use glam::{DVec2, I64Vec2};

use super::{
    cone::{Cone, Destination},
    layers::Traffic,
    nav_mesh::NavMesh,
    path_map::ShortestPathMap,
    sweep::Walk,
    wavefront::{Front, Horizon, SAME_POINT, Scratch},
};
use crate::map::Bounds;

/// Metres: the cells of the finest level. Each further level doubles them.
const FINEST_CELL: f64 = 1.0 / 16.0;
const LEVELS: u32 = 24;
/// Points share an anchor within cells of this level (1 m), or of a coarser one if that would make
/// more anchors than this, and a quarter more than the triangles that hold a point.
const SHARING_LEVEL: u32 = 4;
const MOST_ANCHORS: usize = 2048;
/// The partial maps of one batch are meant to cover no more triangles than this in all.
const MAPPED_TRIANGLES: f64 = 4e6;
/// How many times as far as its parent a partial map reaches: on the largest meshes, and on most.
const FACTORS: [f64; 2] = [1.25, 3.0];

#[derive(Clone, Copy, Debug)]
pub struct Anchor {
    /// As the mesh is asked about it.
    pub point: DVec2,
    pub triangle: u32,
    pub is_root: bool,
    /// One more than the coarsest level at which it is the first anchor in its cell.
    level: u32,
    piece: u32,
}

/// A triangle, and a cell of some level; without a level, one exact point.
type SharedCell = (u32, Option<u32>, I64Vec2);

/// They follow from the order in which points were added, and do not depend on the doors.
#[derive(Clone, Default)]
pub struct Anchors {
    pub list: Vec<Anchor>,
    by_triangle: HashMap<u32, Vec<u32>>,
    by_cell: HashMap<SharedCell, u32>,
    occupied: HashSet<(u32, I64Vec2)>,
}

/// Where a partial map ends.
#[derive(Clone, Copy)]
pub struct Parent {
    pub anchor: u32,
    /// What the way from the parent costs, and the cost up to which the map is complete.
    pub cost: f64,
    pub reach: f64,
}

fn cell_of(point: DVec2, level: u32) -> I64Vec2 {
    /// Metres. It makes all coordinates positive, so that the coarsest cell holds the whole world.
    const SHIFT: f64 = 262_144.0;
    ((point + SHIFT) / FINEST_CELL).as_i64vec2() >> level
}

fn shared_cell((triangle, point): (u32, DVec2), level: Option<u32>) -> SharedCell {
    let exact = || (point / SAME_POINT).round().as_i64vec2();
    (triangle, level, level.map_or_else(exact, |level| cell_of(point, level)))
}

impl Anchors {
    /// Adds anchors for some points, each with its triangle, and gives the anchor of each point. If
    /// there are no more new points than `roots`, each becomes a root.
    pub fn add(&mut self, mesh: &NavMesh, points: &[(u32, DVec2)], roots: usize) -> Vec<u32> {
        let sharing = self.sharing_level(points, roots);
        let (mut new, mut cells) = (Vec::new(), HashSet::new());
        for &(triangle, point) in points {
            let cell = shared_cell((triangle, point), sharing);
            if !self.by_cell.contains_key(&cell) && cells.insert(cell) {
                let is_first = |&level: &u32| self.occupied.insert((level, cell_of(point, level)));
                let level = (0..LEVELS).take_while(is_first).count() as u32;
                let piece = mesh.pieces[triangle as usize];
                new.push(Anchor { point, triangle, is_root: false, level, piece });
            }
        }
        new.sort_by_key(|anchor| LEVELS - anchor.level);
        for (rank, anchor) in new.into_iter().enumerate() {
            let index = self.list.len() as u32;
            self.by_cell.insert(shared_cell((anchor.triangle, anchor.point), sharing), index);
            self.by_triangle.entry(anchor.triangle).or_default().push(index);
            self.list.push(Anchor { is_root: rank < roots, ..anchor });
        }
        points.iter().map(|&point| self.by_cell[&shared_cell(point, sharing)]).collect()
    }

    /// The finest level at which the points need few enough new anchors.
    fn sharing_level(&self, points: &[(u32, DVec2)], roots: usize) -> Option<u32> {
        let fits = |level: Option<u32>, most: usize| {
            let (cells, mut new) =
                (points.iter().map(|&point| shared_cell(point, level)), HashSet::new());
            cells
                .filter(|cell| !self.by_cell.contains_key(cell) && new.insert(*cell))
                .nth(most)
                .is_none()
        };
        if fits(None, roots) {
            return None;
        }
        let triangles = points.iter().map(|point| point.0).collect::<HashSet<_>>().len();
        let most = MOST_ANCHORS.max(triangles + triangles / 4);
        (SHARING_LEVEL..LEVELS).find(|&level| fits(Some(level), most)).or(Some(LEVELS))
    }

    /// How many times as far as their parents the maps of the anchors from `first` on can reach. On
    /// each level they cover the triangles among them about twice, times the square of that factor.
    pub fn affordable_factor(&self, mesh: &NavMesh, first: usize) -> f64 {
        let (new, [least, most]) = (&self.list[first..], FACTORS);
        let Some(bounds) = Bounds::around(new.iter().map(|anchor| anchor.point)) else {
            return most;
        };
        let levels = (new.len() as f64).log(4.0).max(1.0);
        let factor_for =
            |triangles: usize| (MAPPED_TRIANGLES / (2.0 * levels * triangles as f64)).sqrt();
        if factor_for(mesh.triangle_count() as usize) >= most {
            return most;
        }
        let among =
            (0..mesh.vertices.len() as u32).filter(|&vertex| bounds.holds(mesh.placed(vertex)));
        factor_for(among.count().max(1)).clamp(least, most)
    }

    /// The map of an anchor, which leads to `destination`. It has no parent if it is complete.
    pub fn map_of(
        &self,
        index: u32,
        mesh: &NavMesh,
        destination: &Destination,
        factor: f64,
        scratch: &mut Scratch,
    ) -> (ShortestPathMap, Option<Parent>) {
        let own = self.list[index as usize];
        if own.is_root {
            return (ShortestPathMap::new(mesh, destination), None);
        }
        // Whoever can reach this anchor can reach any other in its piece.
        let landmark_in = |cone: &Cone| {
            let earlier =
                self.by_triangle.get(&cone.triangle)?.iter().take_while(|&&other| other < index);
            let cost_from = |&other: &u32| {
                let Anchor { point, is_root, level, piece, .. } = self.list[other as usize];
                let point = point - mesh.patch(cone.triangle).shift;
                ((is_root || level > own.level)
                    && piece == own.piece
                    && cone.window.outside(point) < SAME_POINT)
                    .then(|| (cone.cost_to_go + cone.window.distance(point), other))
            };
            earlier.filter_map(cost_from).min_by(|a, b| a.0.total_cmp(&b.0))
        };
        let mut front = Front::new(mesh, Walk::ToOrigin, scratch);
        front.horizon = Some(Horizon { landmark_in: &landmark_in, factor, nearest: None });
        let map = ShortestPathMap { cones: front.search(destination) };
        let parent = front.horizon.and_then(|horizon| {
            horizon.nearest.map(|(cost, anchor)| Parent { anchor, cost, reach: horizon.reach() })
        });
        match parent.is_none() && mesh.has_traffic(Traffic::OneWay) {
            true => (ShortestPathMap::new(mesh, destination), None),
            false => (map, parent),
        }
    }
}
