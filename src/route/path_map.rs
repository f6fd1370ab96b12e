//! The shortest path map of one goal, which gives the way there from everywhere. It is built by
//! Dijkstra's search outward from the goal, over corners.
//!
//! A corner is the best next stop only for the ground in its shadow, so only that wedge is swept.
//! Each triangle keeps the windows that fall on it; the cheapest one that holds a point gives the
//! exact shortest way from that point.

use std::{cmp::Reverse, collections::BinaryHeap};

use glam::DVec2;

use super::{
    nav_mesh::{NONE, NavMesh, Vertex},
    sweep::Window,
};
use crate::map::{Area, shape::corner_triples};

/// Metres within which two results of polygon arithmetic are the same point.
const SAME_POINT: f64 = 1e-4;

/// A goal that lies within the mesh.
#[derive(Clone, Debug, PartialEq)]
pub enum Destination {
    /// The nearest of these.
    Points(Vec<DVec2>),
    Region(Area),
    /// The line across this unit vector that just touches the far side of the mesh.
    Direction(DVec2),
}

pub struct ShortestPathMap {
    /// Where each triangle's cones begin in `cones`, and last where they all end.
    pub starts: Vec<u32>,
    pub cones: Vec<Cone>,
}

/// A visibility cone: ground from which the shortest path leads straight to one corner.
#[derive(Clone, Copy)]
pub struct Cone {
    pub window: Window,
    /// The corner from which the window looks, or `NONE` for the goal.
    pub corner: u32,
    /// Metres from there to the goal.
    pub cost_to_go: f64,
}

#[cfg(test)]
impl Cone {
    /// The way from a point through this cone, made dearer if the point is not in it.
    fn cost(&self, from: DVec2) -> f64 {
        self.cost_to_go + self.window.distance(from) + 3.0 * self.window.outside(from)
    }
}

impl ShortestPathMap {
    pub fn new(mesh: &NavMesh, destination: &Destination) -> Self {
        let mut front = Front::in_sight_of(destination, mesh, true);
        while let Some(Reverse((bits, corner))) = front.queue.pop() {
            if bits == front.distances[corner as usize].to_bits() {
                front.spread_from_corner(corner);
            }
        }
        front.into_map()
    }

    /// For each vertex, the nearest point of the goal that it sees.
    pub fn exits(mesh: &NavMesh, destination: &Destination) -> Vec<Option<DVec2>> {
        let front = Front::in_sight_of(destination, mesh, false);
        let exit = |((vertex, distance), arrival): ((&Vertex, f64), DVec2)| {
            distance.is_finite().then(|| vertex.position - arrival * distance)
        };
        mesh.vertices.iter().zip(front.distances).zip(front.arrivals).map(exit).collect()
    }

    /// The shortest way from a point within `reach` of the mesh: its bends, then its end.
    #[cfg(test)]
    pub fn way(&self, mesh: &NavMesh, from: DVec2, reach: f64) -> Option<Vec<DVec2>> {
        let mut way = vec![mesh.nearest(from, reach)?.1];
        let mut cost_to_go = f64::INFINITY;
        while cost_to_go > 0.0 {
            let here = way[way.len() - 1];
            let cones = mesh.within(here, 1e-6).flat_map(|(triangle, _)| self.cones_of(triangle));
            let best = cones
                .filter(|cone| cone.cost_to_go < cost_to_go)
                .min_by(|a, b| a.cost(here).total_cmp(&b.cost(here)))?;
            way.push(best.window.ray_to(here).origin);
            cost_to_go = best.cost_to_go;
        }
        Some(way)
    }

    /// The length of the way from a point, as the GPU finds it.
    #[cfg(test)]
    pub fn distance(&self, mesh: &NavMesh, from: DVec2) -> Option<f64> {
        let cones = self.cones_of(mesh.nearest(from, 0.0)?.0).iter();
        cones.map(|cone| cone.cost(from)).reduce(f64::min)
    }

    #[cfg(test)]
    fn cones_of(&self, triangle: u32) -> &[Cone] {
        &self.cones
            [self.starts[triangle as usize] as usize..self.starts[triangle as usize + 1] as usize]
    }
}

struct Front<'a> {
    mesh: &'a NavMesh,
    /// A cone ends where a way round a corner is shorter.
    prunes: bool,
    /// The shortest way known from each vertex, and the direction in which the search reached it.
    distances: Vec<f64>,
    arrivals: Vec<DVec2>,
    /// The bits of a positive float sort as the float does.
    queue: BinaryHeap<Reverse<(u64, u32)>>,
    /// Each cone with its triangle and the side that it entered by.
    seen: Vec<(u32, Option<u32>, Cone)>,
}

impl<'a> Front<'a> {
    fn in_sight_of(destination: &Destination, mesh: &'a NavMesh, prunes: bool) -> Self {
        let vertices = mesh.vertices.len();
        let mut front = Self {
            mesh,
            prunes,
            distances: vec![f64::INFINITY; vertices],
            arrivals: vec![DVec2::ZERO; vertices],
            queue: BinaryHeap::new(),
            seen: Vec::new(),
        };
        match destination {
            Destination::Points(points) => {
                points.iter().for_each(|&point| front.spread_from_point(Window::all_round(point)));
            }
            Destination::Region(region) => front.spread_from_region(region),
            Destination::Direction(direction) => front.spread_against(*direction),
        }
        front
    }

    /// A beam from each wall that lies on the mesh's bounds, as if it came from beyond.
    fn spread_against(&mut self, direction: DVec2) {
        let mesh = self.mesh;
        let Some(bounds) = mesh.area.bounds() else { return };
        let beyond =
            bounds.ring().iter().map(|corner| corner.dot(direction)).fold(f64::MIN, f64::max);
        let walls =
            (0..3 * mesh.triangle_count()).filter(|&side| mesh.twins[side as usize] == NONE);
        let beams = walls.filter_map(|side| {
            let [start, end] = mesh.side(side);
            let is_ahead = direction.perp_dot(end - start) > SAME_POINT;
            let ends =
                [start, end].map(|end| end + direction * (beyond + 1.0 - end.dot(direction)));
            (is_ahead && bounds.has_on_side([start, end], [true; 2]))
                .then(|| (side / 3, Window::beam([ends[1], ends[0]], -direction)))
        });
        mesh.sweep(beams, |triangle, entry, &window| {
            self.visit(triangle, entry, Cone { window, corner: NONE, cost_to_go: 0.0 })
        });
    }

    fn spread_from_point(&mut self, window: Window) {
        let mesh = self.mesh;
        let Some((triangle, origin)) = mesh.nearest(window.right.origin, SAME_POINT) else {
            return;
        };
        for vertex in mesh
            .corners(triangle)
            .into_iter()
            .filter(|&vertex| mesh.position(vertex).distance(origin) < SAME_POINT)
        {
            self.reach(vertex, 0.0, DVec2::ZERO);
        }
        let window = Window::wedge(origin, window.right.direction, window.left.direction);
        mesh.sweep_from_point(window, |triangle, entry, &window| {
            self.visit(triangle, entry, Cone { window, corner: NONE, cost_to_go: 0.0 })
        });
    }

    /// A beam from each edge, and a wedge that fills the gap between two beams at each corner.
    fn spread_from_region(&mut self, region: &Area) {
        let mesh = self.mesh;
        let outward = |from: DVec2, to: DVec2| -(to - from).normalize_or_zero().perp();
        for ring in region.rings() {
            for (before, corner, after) in corner_triples(&ring) {
                let (right, left) = (outward(before, corner), outward(corner, after));
                if right.perp_dot(left) > 0.0 {
                    self.spread_from_point(Window::wedge(corner, right, left));
                }
                let near = mesh.cells.near(&[corner, after], 0.0).into_iter();
                let beams = near.filter_map(|triangle| {
                    Some((
                        triangle,
                        Window::beam(clip([corner, after], mesh.triangle(triangle))?, left),
                    ))
                });
                mesh.sweep(beams, |triangle, entry, &window| {
                    self.visit(triangle, entry, Cone { window, corner: NONE, cost_to_go: 0.0 })
                });
            }
        }
    }

    fn spread_from_corner(&mut self, corner: u32) {
        let mesh = self.mesh;
        let Some([forward, back]) = mesh.corner_walls(corner) else { return };
        let (position, cost_to_go, ahead) = (
            mesh.position(corner),
            self.distances[corner as usize],
            self.arrivals[corner as usize],
        );
        let (to_forward, to_back) = (ahead.perp_dot(forward), ahead.perp_dot(back));
        let shadow = match () {
            _ if cost_to_go < SAME_POINT => Window::all_round(position),
            _ if to_forward < 0.0 && to_back < 1e-5 => Window::wedge(position, forward, ahead),
            _ if to_back > 0.0 && to_forward > -1e-5 => Window::wedge(position, ahead, back),
            _ => return,
        };
        mesh.sweep_from_corner(corner, shadow, |triangle, entry, &window| {
            self.visit(triangle, entry, Cone { window, corner, cost_to_go })
        });
    }

    fn visit(&mut self, triangle: u32, entry: Option<u32>, cone: Cone) -> bool {
        if self.prunes && self.is_beaten(entry, &cone) {
            return false;
        }
        for vertex in self.mesh.corners(triangle) {
            let position = self.mesh.position(vertex);
            if cone.window.holds(position) {
                self.reach(
                    vertex,
                    cone.cost_to_go + cone.window.distance(position),
                    cone.window.ray_to(position).direction,
                );
            }
        }
        self.seen.push((triangle, entry, cone));
        true
    }

    fn reach(&mut self, vertex: u32, distance: f64, direction: DVec2) {
        if distance < self.distances[vertex as usize] - 1e-9 {
            (self.distances[vertex as usize], self.arrivals[vertex as usize]) =
                (distance, direction);
            self.queue.push(Reverse((distance.to_bits(), vertex)));
        }
    }

    /// If the way through one end of the entry side is shorter even at the window's far edge, it
    /// is shorter all across the window, and everywhere beyond.
    fn is_beaten(&self, entry: Option<u32>, cone: &Cone) -> bool {
        let Some(side) = entry else { return false };
        let [left_end, right_end] = self.mesh.end_vertices(side);
        [(right_end, cone.window.left), (left_end, cone.window.right)].into_iter().any(
            |(end, far_edge)| {
                let point = far_edge.meets(self.mesh.side(side));
                self.distances[end as usize] + self.mesh.position(end).distance(point)
                    < cone.cost_to_go + cone.window.distance(point) - 1e-6
            },
        )
    }

    fn into_map(mut self) -> ShortestPathMap {
        let mut seen = std::mem::take(&mut self.seen);
        seen.retain(|(_, entry, cone)| !self.is_beaten(*entry, cone));
        seen.sort_by_key(|(triangle, ..)| *triangle);
        let mut seen = seen.into_iter().peekable();
        let mut map = ShortestPathMap { starts: vec![0], cones: Vec::new() };
        for triangle in 0..self.mesh.triangle_count() {
            let first = map.cones.len();
            map.cones.extend(
                std::iter::from_fn(|| seen.next_if(|(of, ..)| *of == triangle))
                    .map(|(.., cone)| cone),
            );
            if map.cones.len() == first {
                // A sliver can slip between all windows. Its own corners lead out of it.
                let corners = self.mesh.corners(triangle).into_iter();
                let cones = corners.map(|corner| Cone {
                    window: Window::all_round(self.mesh.position(corner)),
                    corner,
                    cost_to_go: self.distances[corner as usize],
                });
                map.cones.extend(
                    cones
                        .filter(|cone| cone.cost_to_go.is_finite())
                        .min_by(|a, b| a.cost_to_go.total_cmp(&b.cost_to_go)),
                );
            }
            map.starts.push(map.cones.len() as u32);
        }
        map
    }
}

/// The part of a segment within a triangle, boundary included.
fn clip([from, to]: [DVec2; 2], triangle: [DVec2; 3]) -> Option<[DVec2; 2]> {
    let (mut first, mut last) = (0.0_f64, 1.0_f64);
    for (_, a, b) in corner_triples(&triangle) {
        let [start, end] = [from, to].map(|point| (b - a).normalize().perp_dot(point - a) + 1e-9);
        match (start < 0.0, end < 0.0) {
            (true, true) => return None,
            (true, false) => first = first.max(start / (start - end)),
            (false, true) => last = last.min(start / (start - end)),
            (false, false) => {}
        }
    }
    ((last - first) * from.distance(to) > 1e-6).then(|| [from.lerp(to, first), from.lerp(to, last)])
}
