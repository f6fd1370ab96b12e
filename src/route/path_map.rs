//! The shortest path map of one goal, which gives the way there from everywhere. It is built by
//! Dijkstra's search outward from the goal, over corners.
//!
//! A corner is the best next stop only for the ground in its shadow, so only that wedge is swept.
//! Each triangle keeps the windows that fall on it; the cheapest one that holds a point gives the
//! exact shortest way from that point.

use std::{cmp::Reverse, collections::BinaryHeap};

use glam::DVec2;

use super::{
    layers::{Traffic, WRONG_WAY},
    nav_mesh::{NONE, NavMesh},
    sweep::{Walk, Window},
};
use crate::map::{
    Area, Bounds,
    shape::{clip, corner_triples},
};

/// Metres within which two results of polygon arithmetic are the same point.
const SAME_POINT: f64 = 1e-4;
/// Metres outside a cone beyond which a wall or a one-way patch may bar the way into it. It is less
/// than the width of any body, and more than rounding.
pub const CONE_SLACK: f64 = 0.1;

/// Metres by which a cone may run ahead of the search. Beyond that it waits, as the ways that would
/// beat it are not known yet (Xin and Wang, 2009).
const LEAD: f64 = 40.0;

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
    /// Metres from there to the goal, and the tolls on the way there.
    pub cost_to_go: f64,
}

#[cfg(test)]
impl Cone {
    /// The way from a point through this cone, made dearer if the point is not in it.
    fn cost(&self, from: DVec2) -> f64 {
        let outside = self.window.outside(from);
        let fine = if outside > CONE_SLACK { 10.0 * WRONG_WAY } else { 0.0 };
        self.cost_to_go + self.window.distance(from) + 3.0 * outside + fine
    }
}

impl ShortestPathMap {
    /// One who is jostled into a one-way patch may have no lawful way on, and so is shown another.
    pub fn new(mesh: &NavMesh, destination: &Destination) -> Self {
        let lawful = Self::lawful(mesh, destination);
        if !mesh.has_traffic(Traffic::OneWay) {
            return lawful;
        }
        let anyhow = Self::walked(mesh, destination, Walk::Anyhow);
        let mut map = Self { starts: vec![0], cones: Vec::new() };
        for triangle in 0..mesh.triangle_count() {
            let cones = lawful.cones_of(triangle);
            map.cones.extend(cones);
            if cones.is_empty() || mesh.patch(triangle).traversal.traffic == Traffic::OneWay {
                let fined = |cone: &Cone| Cone { cost_to_go: cone.cost_to_go + WRONG_WAY, ..*cone };
                map.cones.extend(anyhow.cones_of(triangle).iter().map(fined));
            }
            map.starts.push(map.cones.len() as u32);
        }
        map
    }

    /// With no way that goes against a one-way patch.
    pub fn lawful(mesh: &NavMesh, destination: &Destination) -> Self {
        Self::walked(mesh, destination, Walk::ToOrigin)
    }

    fn walked(mesh: &NavMesh, destination: &Destination, walk: Walk) -> Self {
        let mut front = Front::in_sight_of(destination, mesh, walk, true);
        front.advance();
        front.into_map()
    }

    /// For each vertex, the nearest point of the goal that it sees, and what the way there costs.
    pub fn exits(mesh: &NavMesh, destination: &Destination) -> Vec<Option<(DVec2, f64)>> {
        let front = Front::in_sight_of(destination, mesh, Walk::ToOrigin, false);
        // A direction ends on no layer in particular.
        let is_placed = !mesh.is_layered() || !matches!(destination, Destination::Direction(_));
        let exit = |(&distance, arrival): (&f64, &Arrival)| {
            (distance.is_finite() && is_placed).then_some((arrival.from + front.shift, distance))
        };
        front.distances.iter().zip(&front.arrivals).map(exit).collect()
    }

    /// Whether it leads from a point within `reach` of the mesh.
    pub fn leads_from(&self, mesh: &NavMesh, from: DVec2, reach: f64) -> bool {
        mesh.nearest(from, reach).is_some_and(|(triangle, point)| {
            let patch = mesh.patch(triangle);
            self.cones_of(triangle).iter().any(|cone| {
                patch.traversal.traffic != Traffic::OneWay
                    || cone.window.outside(point - patch.shift) < CONE_SLACK
            })
        })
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
        let (triangle, _) = mesh.nearest(from, 0.0)?;
        let from = from - mesh.patch(triangle).shift;
        self.cones_of(triangle).iter().map(|cone| cone.cost(from)).reduce(f64::min)
    }

    fn cones_of(&self, triangle: u32) -> &[Cone] {
        &self.cones
            [self.starts[triangle as usize] as usize..self.starts[triangle as usize + 1] as usize]
    }
}

struct Front<'a> {
    mesh: &'a NavMesh,
    /// A cone ends where a way round a corner is shorter.
    prunes: bool,
    walk: Walk,
    /// Where some straight ways are barred, a corner is of use outside its shadow too.
    has_bars: bool,
    /// Of the layer that the goal lies on.
    shift: DVec2,
    /// The shortest way known from each vertex, and how the search reached it.
    distances: Vec<f64>,
    arrivals: Vec<Arrival>,
    /// The bits of a positive float sort as the float does.
    queue: BinaryHeap<Reverse<(u64, Event)>>,
    /// The cost that the search has come to, and the cones that wait for it to come nearer.
    reached: f64,
    waiting: Vec<(u32, Cone)>,
    /// Each cone with its triangle and the side that it entered by.
    seen: Vec<(u32, Option<u32>, Cone)>,
}

#[derive(Clone, Copy, Eq, Ord, PartialEq, PartialOrd)]
enum Event {
    Corner(u32),
    /// The index of a cone that waits.
    Cone(u32),
}

#[derive(Clone, Copy, Default)]
struct Arrival {
    from: DVec2,
    direction: DVec2,
}

impl<'a> Front<'a> {
    fn in_sight_of(destination: &Destination, mesh: &'a NavMesh, walk: Walk, prunes: bool) -> Self {
        let vertices = mesh.vertices.len();
        let mut front = Self {
            mesh,
            prunes,
            walk,
            has_bars: walk != Walk::Anyhow && mesh.has_traffic(Traffic::OneWay),
            shift: DVec2::ZERO,
            distances: vec![f64::INFINITY; vertices],
            arrivals: vec![Arrival::default(); vertices],
            queue: BinaryHeap::new(),
            reached: 0.0,
            waiting: Vec::new(),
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

    fn advance(&mut self) {
        while let Some(Reverse((bits, event))) = self.queue.pop() {
            self.reached = f64::from_bits(bits);
            match event {
                Event::Corner(corner) if bits == self.distances[corner as usize].to_bits() => {
                    self.spread_from_corner(corner)
                }
                Event::Corner(_) => {}
                Event::Cone(index) => {
                    let (side, Cone { window, corner, cost_to_go }) = self.waiting[index as usize];
                    self.mesh.resume_sweep(
                        [(side / 3, Some(side), window)],
                        |triangle, entry, &window| {
                            self.visit(triangle, entry, window, (corner, cost_to_go))
                        },
                    );
                }
            }
        }
    }

    /// A beam from each wall that lies on the mesh's bounds, as if it came from beyond.
    fn spread_against(&mut self, direction: DVec2) {
        let mesh = self.mesh;
        let plan = Bounds::around(mesh.vertices.iter().map(|vertex| vertex.position));
        let (Some(bounds), walk) = (plan, self.walk) else { return };
        let beyond =
            bounds.ring().iter().map(|corner| corner.dot(direction)).fold(f64::MIN, f64::max);
        let walls =
            (0..3 * mesh.triangle_count()).filter(|&side| mesh.twins[side as usize] == NONE);
        let beams = walls.filter_map(|side| {
            let [start, end] = mesh.side(side);
            let is_ahead = direction.perp_dot(end - start) > SAME_POINT;
            let ends =
                [start, end].map(|end| end + direction * (beyond + 1.0 - end.dot(direction)));
            (is_ahead && bounds.has_on_side([start, end], [true; 2])).then(|| {
                (side / 3, Window { walk, ..Window::beam([ends[1], ends[0]], -direction) })
            })
        });
        mesh.sweep(beams, |triangle, entry, &window| {
            self.visit(triangle, entry, window, (NONE, 0.0))
        });
    }

    fn spread_from_point(&mut self, window: Window) {
        let mesh = self.mesh;
        let Some((triangle, origin)) = mesh.nearest(window.right.origin, SAME_POINT) else {
            return;
        };
        self.shift = mesh.patch(triangle).shift;
        let from = origin - self.shift;
        for vertex in mesh.corners(triangle) {
            if mesh.position(vertex).distance(from) < SAME_POINT {
                self.reach(vertex, 0.0, Arrival { from, direction: DVec2::ZERO });
            }
        }
        let window = Window::wedge(origin, window.right.direction, window.left.direction);
        let window = Window { walk: self.walk, ..window };
        mesh.sweep_from_point(window, |triangle, entry, &window| {
            self.visit(triangle, entry, window, (NONE, 0.0))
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
                let walk = self.walk;
                let beams = near.filter_map(|triangle| {
                    let edge = [corner, after].map(|end| end - mesh.patch(triangle).shift);
                    let beam = Window::beam(clip(edge, &mesh.triangle(triangle))?, left);
                    Some((triangle, Window { walk, ..beam }))
                });
                let beams: Vec<_> = beams.collect();
                self.shift = beams.first().map_or(self.shift, |beam| mesh.patch(beam.0).shift);
                mesh.sweep(beams, |triangle, entry, &window| {
                    self.visit(triangle, entry, window, (NONE, 0.0))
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
            self.arrivals[corner as usize].direction,
        );
        let (to_forward, to_back) = (ahead.perp_dot(forward), ahead.perp_dot(back));
        let shadow = match () {
            _ if cost_to_go < SAME_POINT || self.has_bars => Window::all_round(position),
            _ if to_forward < 0.0 && to_back < 1e-5 => Window::wedge(position, forward, ahead),
            _ if to_back > 0.0 && to_forward > -1e-5 => Window::wedge(position, ahead, back),
            _ => return,
        };
        mesh.sweep_from_corner(
            corner,
            Window { walk: self.walk, ..shadow },
            |triangle, entry, &window| self.visit(triangle, entry, window, (corner, cost_to_go)),
        );
    }

    /// The window looks from a corner with some cost-to-go.
    fn visit(
        &mut self,
        triangle: u32,
        entry: Option<u32>,
        window: Window,
        (corner, cost_to_go): (u32, f64),
    ) -> bool {
        let cone = Cone { window, corner, cost_to_go: cost_to_go + window.toll };
        if self.prunes && self.is_beaten(entry, &cone) {
            return false;
        }
        if let Some(side) = entry.filter(|_| self.prunes) {
            let [a, b] = self.mesh.side(side);
            let least = cone.cost_to_go + window.distance(a) - a.distance(b);
            if least > self.reached + LEAD {
                self.queue.push(Reverse((least.to_bits(), Event::Cone(self.waiting.len() as u32))));
                self.waiting.push((side, Cone { window, corner, cost_to_go }));
                return false;
            }
        }
        for vertex in self.mesh.corners(triangle) {
            let position = self.mesh.position(vertex);
            if cone.window.holds(position) {
                let ray = window.ray_to(position);
                let arrival = Arrival { from: ray.origin, direction: ray.direction };
                self.reach(vertex, cone.cost_to_go + window.distance(position), arrival);
            }
        }
        self.seen.push((triangle, entry, cone));
        true
    }

    fn reach(&mut self, vertex: u32, distance: f64, arrival: Arrival) {
        // The way from a seam depends on which side of it one is.
        if distance < self.distances[vertex as usize] - 1e-9
            && !self.mesh.vertices[vertex as usize].is_on_seam
        {
            (self.distances[vertex as usize], self.arrivals[vertex as usize]) = (distance, arrival);
            self.queue.push(Reverse((distance.to_bits(), Event::Corner(vertex))));
        }
    }

    /// If the way through one end of the entry side is shorter even at the window's far edge, it
    /// is shorter all across the window, and everywhere beyond.
    fn is_beaten(&self, entry: Option<u32>, cone: &Cone) -> bool {
        let Some(side) = entry.filter(|side| !self.is_barred(side / 3)) else { return false };
        let [left_end, right_end] = self.mesh.end_vertices(side);
        [(right_end, cone.window.left), (left_end, cone.window.right)].into_iter().any(
            |(end, far_edge)| {
                let point = far_edge.meets(self.mesh.side(side));
                self.distances[end as usize] + self.mesh.position(end).distance(point)
                    < cone.cost_to_go + cone.window.distance(point) - 1e-6
            },
        )
    }

    /// Whether some ways within a triangle may not be walked.
    fn is_barred(&self, triangle: u32) -> bool {
        self.has_bars && self.mesh.patch(triangle).traversal.traffic == Traffic::OneWay
    }

    fn into_map(mut self) -> ShortestPathMap {
        let mut seen = std::mem::take(&mut self.seen);
        seen.retain(|(_, entry, cone)| !self.is_beaten(*entry, cone));
        let mut counts = vec![0; self.mesh.triangle_count() as usize];
        seen.iter().for_each(|(triangle, ..)| counts[*triangle as usize] += 1);
        // A sliver can slip between all windows. Its own corners lead out of it.
        for (triangle, count) in (0..).zip(&mut counts).filter(|(_, count)| **count == 0) {
            let cones = self.mesh.corners(triangle).into_iter().map(|corner| Cone {
                window: Window::all_round(self.mesh.position(corner)),
                corner,
                cost_to_go: self.distances[corner as usize],
            });
            let best = (cones
                .filter(|cone| cone.cost_to_go.is_finite() && !self.is_barred(triangle)))
            .min_by(|a, b| a.cost_to_go.total_cmp(&b.cost_to_go));
            seen.extend(best.map(|cone| (triangle, None, cone)));
            *count = best.is_some().into();
        }
        // Cones are large, so they are ordered, and then kept, in the memory that they have.
        seen.sort_by_cached_key(|(triangle, ..)| *triangle);
        let ends = counts.into_iter().scan(0, |sum, count| {
            *sum += count;
            Some(*sum)
        });
        ShortestPathMap {
            starts: std::iter::once(0).chain(ends).collect(),
            cones: seen.into_iter().map(|(.., cone)| cone).collect(),
        }
    }
}
