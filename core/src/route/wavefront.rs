//! The search that builds a shortest path map: Dijkstra's, outward from the goal and over corners.
//!
//! A corner is the best next point only for the ground in its shadow, so only that wedge is swept.

use std::{cmp::Reverse, collections::BinaryHeap};

use glam::DVec2;

use super::{
    cone::{Cone, Destination},
    layers::{CLOSED_DOOR, Traffic},
    nav_mesh::NavMesh,
    sweep::{Walk, Window},
    triangles::NONE,
};
use crate::map::{
    Area, Bounds,
    shape::{clip, corner_triples, nearest_on_segment},
};

/// Metres within which two results of polygon arithmetic are the same point.
pub const SAME_POINT: f64 = 1e-4;
/// Metres by which a cone may run ahead of the search. Beyond that it waits, as the ways that would
/// beat it are not known yet (Xin and Wang, 2009).
const LEAD: f64 = 40.0;
/// Metres by which a search with a horizon goes farther than it has to.
const HORIZON_MARGIN: f64 = 1.0;

/// What a search knows of each vertex. Many small searches share one, which spares clearing all of it.
#[derive(Default)]
pub struct Scratch {
    /// The shortest way known from each vertex, and how the search reached it.
    distances: Vec<f64>,
    arrivals: Vec<Arrival>,
    touched: Vec<u32>,
}

impl Scratch {
    fn reset(&mut self, vertices: usize) {
        self.touched.drain(..).for_each(|vertex| self.distances[vertex as usize] = f64::INFINITY);
        self.distances.resize(vertices, f64::INFINITY);
        self.arrivals.resize(vertices, Arrival::default());
    }
}

/// Ends a search at some multiple of the distance to the nearest landmark.
pub struct Horizon<'a> {
    /// The cheapest landmark that a cone holds, as its cost and its number.
    pub landmark_in: &'a dyn Fn(&Cone) -> Option<(f64, u32)>,
    pub factor: f64,
    pub nearest: Option<(f64, u32)>,
}

impl Horizon<'_> {
    /// The cost up to which the map is complete. Only metres are multiplied, and not closed doors.
    pub fn reach(&self) -> f64 {
        let beyond = |cost: f64| (self.factor - 1.0) * (cost % CLOSED_DOOR) + HORIZON_MARGIN;
        self.nearest.map_or(f64::INFINITY, |(cost, _)| cost + beyond(cost))
    }
}

pub struct Front<'a> {
    mesh: &'a NavMesh,
    /// A cone ends where a way round a corner is shorter.
    prunes: bool,
    walk: Walk,
    /// Where some straight ways are barred, a corner is of use outside its shadow too.
    has_bars: bool,
    /// Of the layer that the goal lies on.
    shift: DVec2,
    known: &'a mut Scratch,
    pub horizon: Option<Horizon<'a>>,
    /// The bits of a positive float sort as the float does.
    queue: BinaryHeap<Reverse<(u64, Event)>>,
    /// The cost that the search has come to, and the cones that wait for it to come nearer.
    reached: f64,
    waiting: Vec<(u32, Cone)>,
    /// Each cone with the side that it entered its triangle by.
    seen: Vec<(Option<u32>, Cone)>,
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
    pub fn new(mesh: &'a NavMesh, walk: Walk, known: &'a mut Scratch) -> Self {
        known.reset(mesh.vertices.len());
        Self {
            mesh,
            prunes: true,
            walk,
            has_bars: walk != Walk::Anyhow && mesh.has_traffic(Traffic::OneWay),
            shift: DVec2::ZERO,
            known,
            horizon: None,
            queue: BinaryHeap::new(),
            reached: 0.0,
            waiting: Vec::new(),
            seen: Vec::new(),
        }
    }

    /// For each vertex, the nearest point of the goal that it sees, and what the way there costs.
    pub fn exits(mut self, destination: &Destination) -> Vec<Option<(DVec2, f64)>> {
        self.prunes = false;
        self.spread_from(destination);
        // A direction ends on no floor in particular.
        let is_placed =
            !self.mesh.has_floors() || !matches!(destination, Destination::Direction(_));
        let exit = |(&distance, arrival): (&f64, &Arrival)| {
            (distance.is_finite() && is_placed).then_some((arrival.from + self.shift, distance))
        };
        self.known.distances.iter().zip(&self.known.arrivals).map(exit).collect()
    }

    /// The cones of the map, in the order of their triangles.
    pub fn search(&mut self, destination: &Destination) -> Vec<Cone> {
        self.spread_from(destination);
        while let Some(Reverse((bits, event))) = self.queue.pop() {
            self.reached = f64::from_bits(bits);
            match event {
                _ if self.reached > self.farthest() => break,
                Event::Corner(corner)
                    if bits == self.known.distances[corner as usize].to_bits() =>
                {
                    self.spread_from_corner(corner)
                }
                Event::Corner(_) => {}
                Event::Cone(index) => {
                    let (side, Cone { window, corner, cost_to_go, .. }) =
                        self.waiting[index as usize];
                    self.mesh.resume_sweep(
                        [(side / 3, Some(side), window)],
                        |triangle, entry, &window| {
                            self.visit(triangle, entry, window, (corner, cost_to_go))
                        },
                    );
                }
            }
        }
        self.useful_cones()
    }

    fn farthest(&self) -> f64 {
        self.horizon.as_ref().map_or(f64::INFINITY, Horizon::reach)
    }

    fn spread_from(&mut self, destination: &Destination) {
        match destination {
            Destination::Points(points) => {
                points.iter().for_each(|&point| self.spread_from_point(Window::all_round(point)));
            }
            Destination::Region(region) => self.spread_from_region(region),
            Destination::Direction(direction) => self.spread_against(*direction),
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
            self.known.distances[corner as usize],
            self.known.arrivals[corner as usize].direction,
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
        let cone = Cone { triangle, window, corner, cost_to_go: cost_to_go + window.toll };
        if self.prunes && self.is_beaten(entry, &cone) {
            return false;
        }
        if let Some(side) = entry.filter(|_| self.prunes) {
            // A search with a horizon may end soon, and must not have swept far beyond it.
            let lead = if self.horizon.is_some() {
                LEAD.min(0.25 * self.reached + HORIZON_MARGIN)
            } else {
                LEAD
            };
            let least = self.least_cost(side, &cone);
            if least > self.reached + lead {
                self.queue.push(Reverse((least.to_bits(), Event::Cone(self.waiting.len() as u32))));
                self.waiting.push((side, Cone { cost_to_go, ..cone }));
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
        if let Some(horizon) = &mut self.horizon {
            let found = horizon.nearest.into_iter().chain((horizon.landmark_in)(&cone));
            horizon.nearest = found.min_by(|a, b| a.0.total_cmp(&b.0));
        }
        self.seen.push((entry, cone));
        true
    }

    fn reach(&mut self, vertex: u32, distance: f64, arrival: Arrival) {
        // The way from a seam depends on which side of it one is.
        let Scratch { distances, arrivals, touched } = self.known;
        let known = &mut distances[vertex as usize];
        if distance < *known - 1e-9 && !self.mesh.vertices[vertex as usize].is_on_seam {
            touched.extend(known.is_infinite().then_some(vertex));
            (*known, arrivals[vertex as usize]) = (distance, arrival);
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
                self.known.distances[end as usize] + self.mesh.position(end).distance(point)
                    < cone.cost_to_go + cone.window.distance(point) - 1e-6
            },
        )
    }

    /// Whether some ways within a triangle may not be walked.
    fn is_barred(&self, triangle: u32) -> bool {
        self.has_bars && self.mesh.patch(triangle).traversal.traffic == Traffic::OneWay
    }

    /// No way through the cone is cheaper than this.
    fn least_cost(&self, side: u32, cone: &Cone) -> f64 {
        let (ends, origin) = (self.mesh.side(side), cone.window.right.origin);
        cone.cost_to_go
            + match cone.window.is_beam {
                true => cone.window.distance(ends[0]) - ends[0].distance(ends[1]),
                false => nearest_on_segment(origin, ends).distance(origin),
            }
    }

    fn useful_cones(&mut self) -> Vec<Cone> {
        let (mesh, farthest, seen) = (self.mesh, self.farthest(), std::mem::take(&mut self.seen));
        let is_useful = |(entry, cone): &(Option<u32>, Cone)| {
            !self.is_beaten(*entry, cone)
                && (farthest.is_infinite()
                    || entry.is_none_or(|side| self.least_cost(side, cone) <= farthest))
        };
        // Cones are large, so they are kept, and then ordered, in the memory that they have.
        let mut cones: Vec<_> = seen.into_iter().filter(is_useful).map(|(_, cone)| cone).collect();
        cones.sort_by_cached_key(|cone| cone.triangle);

        // A sliver can slip between all windows. The nearest of its own corners leads out of it.
        let covered: Vec<_> = cones.iter().map(|cone| cone.triangle).collect();
        let mut slivers = Vec::new();
        for &corner in &self.known.touched {
            let (window, cost_to_go) =
                (Window::all_round(mesh.position(corner)), self.known.distances[corner as usize]);
            let is_bare = |triangle: &u32| {
                cost_to_go <= farthest
                    && !self.is_barred(*triangle)
                    && covered.binary_search(triangle).is_err()
            };
            let bare = mesh.fan(corner).map(|side| side / 3).filter(is_bare);
            slivers.extend(bare.map(|triangle| Cone { triangle, window, corner, cost_to_go }));
        }
        if !slivers.is_empty() {
            slivers.sort_by(|a, b| {
                a.triangle.cmp(&b.triangle).then(a.cost_to_go.total_cmp(&b.cost_to_go))
            });
            slivers.dedup_by_key(|cone| cone.triangle);
            cones.extend(slivers);
            cones.sort_by_cached_key(|cone| cone.triangle);
        }
        cones
    }
}
