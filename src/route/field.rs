//! The way to one goal from everywhere: Dijkstra's search outward from the goal, over corners.
//!
//! A corner is the best next stop only for the ground in its shadow, so only that wedge is swept.
//! Each triangle keeps the windows that fall on it; the cheapest one that holds a point gives the
//! exact shortest way from that point.

use std::{cmp::Reverse, collections::BinaryHeap};

use glam::DVec2;

use super::{Mesh, NONE, Window};
use crate::map::{Area, shape::corner_triples};

/// Metres within which two results of polygon arithmetic are the same point.
const SAME_POINT: f64 = 1e-4;

/// A goal that lies within the mesh.
#[derive(Clone, Debug, PartialEq)]
pub enum Destination {
    Point(DVec2),
    Region(Area),
}

pub struct Field {
    /// Where each triangle's views begin in `views`, and last where they all end.
    pub starts: Vec<u32>,
    pub views: Vec<View>,
}

#[derive(Clone, Copy)]
pub struct View {
    pub window: Window,
    /// The corner from which the window looks, or `NONE` for the goal.
    pub corner: u32,
    /// Metres from there to the goal.
    pub onward: f64,
}

impl View {
    /// The way from a point through this view, made dearer if the point is not in it.
    fn cost(&self, from: DVec2) -> f64 {
        self.onward + self.window.distance(from) + 3.0 * self.window.outside(from)
    }
}

impl Field {
    pub fn new(mesh: &Mesh, destination: &Destination) -> Self {
        let vertices = mesh.vertices.len();
        let mut front = Front {
            mesh,
            distances: vec![f64::INFINITY; vertices],
            arrivals: vec![DVec2::ZERO; vertices],
            queue: BinaryHeap::new(),
            seen: Vec::new(),
        };
        match destination {
            Destination::Point(point) => front.spread_from_point(Window::all_round(*point)),
            Destination::Region(region) => front.spread_from_region(region),
        }
        while let Some(Reverse((bits, corner))) = front.queue.pop() {
            if bits == front.distances[corner as usize].to_bits() {
                front.spread_from_corner(corner);
            }
        }
        front.into_field()
    }

    /// The shortest way from a point within `reach` of the mesh: its bends, then its end.
    pub fn way(&self, mesh: &Mesh, from: DVec2, reach: f64) -> Option<Vec<DVec2>> {
        let mut way = vec![mesh.nearest(from, reach)?.1];
        let mut onward = f64::INFINITY;
        while onward > 0.0 {
            let here = way[way.len() - 1];
            let views = mesh.within(here, 1e-6).flat_map(|(triangle, _)| self.views_of(triangle));
            let best = views
                .filter(|view| view.onward < onward)
                .min_by(|a, b| a.cost(here).total_cmp(&b.cost(here)))?;
            way.push(best.window.ray_to(here).origin);
            onward = best.onward;
        }
        Some(way)
    }

    /// The length of the way from a point, as the GPU finds it.
    #[cfg(test)]
    pub fn distance(&self, mesh: &Mesh, from: DVec2) -> Option<f64> {
        let views = self.views_of(mesh.nearest(from, 0.0)?.0).iter();
        views.map(|view| view.cost(from)).reduce(f64::min)
    }

    fn views_of(&self, triangle: u32) -> &[View] {
        &self.views
            [self.starts[triangle as usize] as usize..self.starts[triangle as usize + 1] as usize]
    }
}

struct Front<'a> {
    mesh: &'a Mesh,
    /// The shortest way known from each vertex, and the direction in which the search reached it.
    distances: Vec<f64>,
    arrivals: Vec<DVec2>,
    /// The bits of a positive float sort as the float does.
    queue: BinaryHeap<Reverse<(u64, u32)>>,
    /// Each view with its triangle and the side that it entered by.
    seen: Vec<(u32, Option<u32>, View)>,
}

impl Front<'_> {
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
            self.visit(triangle, entry, View { window, corner: NONE, onward: 0.0 })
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
                    self.visit(triangle, entry, View { window, corner: NONE, onward: 0.0 })
                });
            }
        }
    }

    fn spread_from_corner(&mut self, corner: u32) {
        let mesh = self.mesh;
        let Some([forward, back]) = mesh.corner_walls(corner) else { return };
        let (position, onward, ahead) = (
            mesh.position(corner),
            self.distances[corner as usize],
            self.arrivals[corner as usize],
        );
        let (to_forward, to_back) = (ahead.perp_dot(forward), ahead.perp_dot(back));
        let shadow = match () {
            _ if onward < SAME_POINT => Window::all_round(position),
            _ if to_forward < 0.0 && to_back < 1e-5 => Window::wedge(position, forward, ahead),
            _ if to_back > 0.0 && to_forward > -1e-5 => Window::wedge(position, ahead, back),
            _ => return,
        };
        mesh.sweep_from_corner(corner, shadow, |triangle, entry, &window| {
            self.visit(triangle, entry, View { window, corner, onward })
        });
    }

    fn visit(&mut self, triangle: u32, entry: Option<u32>, view: View) -> bool {
        if self.is_beaten(entry, &view) {
            return false;
        }
        for vertex in self.mesh.corners(triangle) {
            let position = self.mesh.position(vertex);
            if view.window.holds(position) {
                self.reach(
                    vertex,
                    view.onward + view.window.distance(position),
                    view.window.ray_to(position).direction,
                );
            }
        }
        self.seen.push((triangle, entry, view));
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
    fn is_beaten(&self, entry: Option<u32>, view: &View) -> bool {
        let Some(side) = entry else { return false };
        let [left_end, right_end] = self.mesh.end_vertices(side);
        [(right_end, view.window.left), (left_end, view.window.right)].into_iter().any(
            |(end, far_edge)| {
                let point = far_edge.meets(self.mesh.side(side));
                self.distances[end as usize] + self.mesh.position(end).distance(point)
                    < view.onward + view.window.distance(point) - 1e-6
            },
        )
    }

    fn into_field(mut self) -> Field {
        let mut seen = std::mem::take(&mut self.seen);
        seen.retain(|(_, entry, view)| !self.is_beaten(*entry, view));
        seen.sort_by_key(|(triangle, ..)| *triangle);
        let mut seen = seen.into_iter().peekable();
        let mut field = Field { starts: vec![0], views: Vec::new() };
        for triangle in 0..self.mesh.triangle_count() {
            let first = field.views.len();
            field.views.extend(
                std::iter::from_fn(|| seen.next_if(|(of, ..)| *of == triangle))
                    .map(|(.., view)| view),
            );
            if field.views.len() == first {
                // A sliver can slip between all windows. Its own corners lead out of it.
                let corners = self.mesh.corners(triangle).into_iter();
                let views = corners.map(|corner| View {
                    window: Window::all_round(self.mesh.position(corner)),
                    corner,
                    onward: self.distances[corner as usize],
                });
                field.views.extend(
                    views
                        .filter(|view| view.onward.is_finite())
                        .min_by(|a, b| a.onward.total_cmp(&b.onward)),
                );
            }
            field.starts.push(field.views.len() as u32);
        }
        field
    }
}

/// The part of a segment within a triangle, rim included.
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
