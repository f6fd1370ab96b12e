//! The visibility graph, and A* over it.
//!
//! The nodes are the convex corners of obstacles. Two are linked if they see each other along a
//! line that is tangent at both ends: no other link can lie on a shortest way.

use std::{
    cmp::Reverse,
    collections::{BinaryHeap, HashMap},
};

use glam::DVec2;
use rayon::prelude::*;

use super::{
    nav_mesh::{NONE, NavMesh, Vertex, next},
    sweep::{Walk, Window},
};
use crate::map::shape::nearest_on_segment;

/// Metres beyond which the corners of two zones are not linked. Zones hide nothing, so there would
/// otherwise be a link for nearly every pair. Shortest path maps do not use the graph, and stay exact.
const PIN_REACH: f64 = 40.0;

#[derive(Debug, PartialEq)]
pub struct Graph {
    /// For each vertex of the mesh, the vertices that it is linked to.
    pub links: Vec<Vec<u32>>,
    /// On a layered mesh, the toll of each link in each direction in which it can be walked.
    pub(super) tolls: HashMap<[u32; 2], f64>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Route {
    /// The vertices at which the way bends.
    pub corners: Vec<u32>,
    pub length: f64,
}

impl Graph {
    pub fn new(mesh: &NavMesh) -> Self {
        Self::observed(mesh, |_, _, _, _| {})
    }

    /// `observe` hears of each triangle that a corner's tangents cross: the corner, the triangle, the
    /// side that they enter by, and their window.
    pub(super) fn observed(
        mesh: &NavMesh,
        observe: impl Fn(u32, u32, Option<u32>, &Window) + Sync,
    ) -> Self {
        let walks = &[Walk::ToOrigin, Walk::FromOrigin][..1 + usize::from(mesh.is_layered())];
        let links_of = |corner: u32| {
            let (mut links, mut tolls) = (Vec::new(), Vec::new());
            for &walk in walks {
                sweep_tangents(mesh, corner, walk, |triangle, entry, window| {
                    // The ends of the side that it enters by were looked at in the triangle before.
                    let unseen = entry.map_or(0..3, |side| (side + 2) % 3..(side + 2) % 3 + 1);
                    let others = unseen.map(|k| mesh.origins[(3 * triangle + k) as usize]);
                    for other in
                        others.filter(|&other| other != corner && is_tangent(mesh, other, window))
                    {
                        let ends =
                            if walk == Walk::ToOrigin { [other, corner] } else { [corner, other] };
                        links.push(other);
                        tolls.extend(mesh.is_layered().then_some((ends, window.toll)));
                    }
                    if walk == Walk::ToOrigin {
                        observe(corner, triangle, entry, window);
                    }
                });
            }
            links.sort_unstable();
            links.dedup();
            (links, tolls)
        };
        let (mut links, found): (Vec<_>, Vec<_>) =
            (0..mesh.vertices.len() as u32).into_par_iter().map(links_of).unzip();
        let mut tolls = HashMap::with_capacity(found.iter().map(Vec::len).sum());
        for (ends, toll) in found.into_iter().flatten() {
            let least = tolls.entry(ends).or_insert(toll);
            *least = toll.min(*least);
        }
        // A sight that just grazes may have been found from one end only.
        for from in 0..links.len() {
            for to in links[from].clone() {
                if let Err(place) = links[to as usize].binary_search(&(from as u32)) {
                    links[to as usize].insert(place, from as u32);
                }
            }
        }
        Self { links, tolls }
    }

    pub fn node_count(&self) -> usize {
        self.links.iter().filter(|links| !links.is_empty()).count()
    }

    /// Each link once.
    pub fn segments<'a>(&'a self, mesh: &'a NavMesh) -> impl Iterator<Item = [DVec2; 2]> + 'a {
        let pairs = (0..)
            .zip(&self.links)
            .flat_map(|(from, links)| links.iter().map(move |&to| [from, to]));
        pairs.filter(|[from, to]| from < to).map(|pair| pair.map(|vertex| mesh.placed(vertex)))
    }
}

fn sweep_tangents(
    mesh: &NavMesh,
    corner: u32,
    walk: Walk,
    mut visit: impl FnMut(u32, Option<u32>, &Window),
) {
    let position = mesh.position(corner);
    let is_on_pin = mesh.patchwork.is_on_pin(position);
    let is_too_far =
        |side: u32| nearest_on_segment(position, mesh.side(side)).distance(position) > PIN_REACH;
    for tangents in tangent_wedges(mesh, corner) {
        mesh.sweep_from_corner(corner, Window { walk, ..tangents }, |triangle, entry, window| {
            visit(triangle, entry, window);
            !(is_on_pin && entry.is_some_and(is_too_far))
        });
    }
}

/// The two wedges of the lines that touch a corner without running into it; none for other vertices.
fn tangent_wedges(mesh: &NavMesh, corner: u32) -> impl Iterator<Item = Window> {
    let position = mesh.position(corner);
    mesh.corner_walls(corner).into_iter().flat_map(move |[forward, back]| {
        [Window::wedge(position, forward, -back), Window::wedge(position, -forward, back)]
    })
}

/// The corners of a triangle that a line of sight in the window touches without running into them.
fn tangent_corners<'a>(
    mesh: &'a NavMesh,
    triangle: u32,
    window: &'a Window,
) -> impl Iterator<Item = u32> + 'a {
    mesh.corners(triangle).into_iter().filter(|&vertex| is_tangent(mesh, vertex, window))
}

fn is_tangent(mesh: &NavMesh, vertex: u32, window: &Window) -> bool {
    let Vertex { position, leaving, reaching, is_corner, .. } = mesh.vertices[vertex as usize];
    if !is_corner || !window.holds(position) {
        return false;
    }
    // The sine of the angle to each wall, squared and with its sign, which spares the roots.
    let sight = position - window.right.origin;
    let [forward, back] = [next(leaving), reaching].map(|side| {
        let wall = mesh.side(side)[0] - position;
        let cross = sight.perp_dot(wall);
        cross * cross.abs()
            / (sight.length_squared() * wall.length_squared()).max(f64::MIN_POSITIVE)
    });
    forward.min(back) > -1e-12 || forward.max(back) < 1e-12
}

/// Scratch space for A* on a plain mesh, to be used for many queries on one thread.
pub struct Search<'a> {
    mesh: &'a NavMesh,
    graph: &'a Graph,
    nodes: Vec<Node>,
    touched: Vec<u32>,
}

#[derive(Clone, Copy)]
struct Node {
    walked: f64,
    parent: u32,
    sees_goal: bool,
}

const UNTOUCHED: Node = Node { walked: f64::INFINITY, parent: NONE, sees_goal: false };

impl<'a> Search<'a> {
    pub fn new(mesh: &'a NavMesh, graph: &'a Graph) -> Self {
        Self { mesh, graph, nodes: vec![UNTOUCHED; mesh.vertices.len()], touched: Vec::new() }
    }

    /// An end within `slack` of the mesh, such as one beside a wall, first steps onto it.
    pub fn route(&mut self, from: DVec2, to: DVec2, slack: f64) -> Option<Route> {
        let ((_, start), (_, goal)) =
            (self.mesh.nearest(from, slack)?, self.mesh.nearest(to, slack)?);
        let mut route = self.between(start, goal);
        for vertex in self.touched.drain(..) {
            self.nodes[vertex as usize] = UNTOUCHED;
        }
        route.as_mut()?.length += from.distance(start) + goal.distance(to);
        route
    }

    /// The shortest route to any of some points, with the point that it leads to.
    pub fn route_to_nearest(
        &mut self,
        from: DVec2,
        points: &[DVec2],
        slack: f64,
    ) -> Option<(Route, DVec2)> {
        let (mut points, mut best) = (points.to_vec(), None::<(Route, DVec2)>);
        points.sort_by(|a, b| a.distance(from).total_cmp(&b.distance(from)));
        for to in points {
            let to_beat = best.as_ref().map_or(f64::INFINITY, |(route, _)| route.length);
            if to.distance(from) < to_beat
                && let Some(route) =
                    self.route(from, to, slack).filter(|route| route.length < to_beat)
            {
                best = Some((route, to));
            }
        }
        best
    }

    fn between(&mut self, start: DVec2, goal: DVec2) -> Option<Route> {
        let mesh = self.mesh;
        let triangles_at =
            |point| mesh.within(point, 1e-6).map(|(triangle, _)| triangle).collect::<Vec<_>>();
        let (at_start, at_goal) = (triangles_at(start), triangles_at(goal));
        if !at_start
            .iter()
            .any(|&a| at_goal.iter().any(|&b| mesh.pieces[a as usize] == mesh.pieces[b as usize]))
        {
            return None;
        }
        let (mut first_corners, mut in_sight) = (Vec::new(), false);
        mesh.sweep_from_point(Window::all_round(start), |triangle, _, window| {
            in_sight |= at_goal.contains(&triangle) && window.holds(goal);
            first_corners.extend(tangent_corners(mesh, triangle, window));
            !in_sight
        });
        if in_sight {
            return Some(Route { corners: Vec::new(), length: start.distance(goal) });
        }
        mesh.sweep_from_point(Window::all_round(goal), |triangle, _, window| {
            for corner in tangent_corners(mesh, triangle, window) {
                self.nodes[corner as usize].sees_goal = true;
                self.touched.push(corner);
            }
            true
        });

        let mut queue = BinaryHeap::new();
        let estimate = |vertex, walked: f64| walked + mesh.position(vertex).distance(goal);
        let reach = |search: &mut Self, queue: &mut BinaryHeap<_>, vertex: u32, parent, walked| {
            let node = &mut search.nodes[vertex as usize];
            if walked < node.walked - 1e-9 {
                (node.walked, node.parent) = (walked, parent);
                search.touched.push(vertex);
                queue.push(Reverse((estimate(vertex, walked).to_bits(), vertex)));
            }
        };
        for corner in first_corners {
            reach(self, &mut queue, corner, NONE, start.distance(mesh.position(corner)));
        }
        while let Some(Reverse((bits, corner))) = queue.pop() {
            let Node { walked, sees_goal, .. } = self.nodes[corner as usize];
            if bits != estimate(corner, walked).to_bits() {
                continue;
            } else if sees_goal {
                let back = std::iter::successors(Some(corner), |&at| {
                    Some(self.nodes[at as usize].parent).filter(|&parent| parent != NONE)
                });
                let mut corners: Vec<_> = back.collect();
                corners.reverse();
                return Some(Route { corners, length: f64::from_bits(bits) });
            }
            for &other in &self.graph.links[corner as usize] {
                reach(
                    self,
                    &mut queue,
                    other,
                    corner,
                    walked + mesh.position(corner).distance(mesh.position(other)),
                );
            }
        }
        None
    }
}
