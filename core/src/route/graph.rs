//! The visibility graph, and A* over it.
//!
//! The nodes are the convex corners of obstacles. Two are linked if they see each other along a
//! line that is tangent at both ends: no other link can lie on a shortest way.

use std::{cmp::Reverse, collections::BinaryHeap};

use glam::DVec2;
use rayon::prelude::*;

use super::{
    layers::{CLOSED_DOOR, Traffic},
    nav_mesh::{NavMesh, Vertex},
    sweep::{Walk, Window},
    triangles::{NONE, next},
};
use crate::map::shape::nearest_on_segment;

/// Metres beyond which the corners of two zones are not linked. Zones hide nothing, so there would
/// otherwise be a link for nearly every pair. Shortest path maps do not use the graph, and stay exact.
const PIN_REACH: f64 = 40.0;

#[derive(Debug, PartialEq)]
pub struct Graph {
    /// For each vertex of the mesh, the vertices that it is linked to.
    pub links: Vec<Vec<u32>>,
    pub(super) tolls: Tolls,
}

/// For each vertex, the links that it found a toll on, in the order of their other ends. A plain mesh
/// has no lists.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Tolls(Vec<Vec<TolledLink>>);

/// The other end, and the tolls for walking from there and to there.
type TolledLink = (u32, [f64; 2]);

impl Tolls {
    /// Infinite if the link cannot be walked that way.
    pub fn between(&self, from: u32, to: u32) -> f64 {
        let found_by = |vertex: u32, other: u32, way: usize| {
            let links = self.0.get(vertex as usize)?;
            links.binary_search_by_key(&other, |link| link.0).ok().map(|at| links[at].1[way])
        };
        found_by(to, from, 0)
            .into_iter()
            .chain(found_by(from, to, 1))
            .reduce(f64::min)
            .unwrap_or(0.0)
    }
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
        let is_directed = mesh.has_traffic(Traffic::OneWay) || mesh.has_traffic(Traffic::Conveyed);
        let links_of = |corner: u32| {
            let own_patch =
                mesh.patchwork.patch_of.get(mesh.vertices[corner as usize].leaving as usize / 3);
            let (mut found, mut may_pay) = (Vec::<TolledLink>::new(), is_directed);
            for (way, walk) in [Walk::ToOrigin, Walk::FromOrigin].into_iter().enumerate() {
                sweep_tangents(mesh, corner, walk, |triangle, entry, window| {
                    // The ends of the side that it enters by were looked at in the triangle before.
                    let unseen = entry.map_or(0..3, |side| (side + 2) % 3..(side + 2) % 3 + 1);
                    let others = unseen.map(|k| mesh.origins[(3 * triangle + k) as usize]);
                    for other in
                        others.filter(|&other| other != corner && is_tangent(mesh, other, window))
                    {
                        let mut tolls = [f64::INFINITY; 2];
                        tolls[way] = window.toll;
                        found.push((other, tolls));
                    }
                    may_pay |= mesh.patchwork.patch_of.get(triangle as usize) != own_patch;
                    if walk == Walk::ToOrigin {
                        observe(corner, triangle, entry, window);
                    }
                });
                // Within one patch, both directions are free.
                if !may_pay {
                    break;
                }
            }
            found.sort_unstable_by_key(|link| link.0);
            found.dedup_by(|later, kept| {
                if later.0 == kept.0 {
                    kept.1 = [0, 1].map(|way| kept.1[way].min(later.1[way]));
                }
                later.0 == kept.0
            });
            let links: Vec<_> = found.iter().map(|link| link.0).collect();
            found.retain(|link| may_pay && link.1 != [0.0; 2]);
            found.shrink_to_fit();
            (links, found)
        };
        let (mut links, tolls): (Vec<_>, Vec<_>) =
            (0..mesh.vertices.len() as u32).into_par_iter().map(links_of).unzip();
        // A sight that just grazes may have been found from one end only.
        for from in 0..links.len() {
            for to in links[from].clone() {
                if let Err(place) = links[to as usize].binary_search(&(from as u32)) {
                    links[to as usize].insert(place, from as u32);
                }
            }
        }
        Self { links, tolls: Tolls(if mesh.is_layered() { tolls } else { Vec::new() }) }
    }

    pub fn node_count(&self) -> usize {
        self.links.iter().filter(|links| !links.is_empty()).count()
    }

    /// Each link once, but for those through closed doors.
    pub fn segments<'a>(&'a self, mesh: &'a NavMesh) -> impl Iterator<Item = [DVec2; 2]> + 'a {
        let pairs = (0..)
            .zip(&self.links)
            .flat_map(|(from, links)| links.iter().map(move |&to| [from, to]));
        let is_open =
            |from, to| self.tolls.between(from, to).min(self.tolls.between(to, from)) < CLOSED_DOOR;
        pairs
            .filter(move |&[from, to]| from < to && is_open(from, to))
            .map(|pair| pair.map(|vertex| mesh.placed(vertex)))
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
    /// The vertices that the last search took from its queue, in order, each after its parent.
    expanded: Vec<[u32; 2]>,
}

/// A search, as it is drawn.
#[derive(Debug, Default)]
pub struct Trace {
    /// The nodes of the graph.
    pub nodes: Vec<DVec2>,
    /// Those of its two ends that have been given.
    pub ends: Vec<DVec2>,
    /// The nodes that A* expanded, in order, each after the point that it reached them from.
    pub expanded: Vec<[DVec2; 2]>,
    /// With its ends; empty if there is no route.
    pub path: Vec<DVec2>,
    pub length: Option<f64>,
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
        let nodes = vec![UNTOUCHED; mesh.vertices.len()];
        Self { mesh, graph, nodes, touched: Vec::new(), expanded: Vec::new() }
    }

    /// Searches as `route` does, if there are two ends, and tells how that went.
    pub fn trace(&mut self, ends: &[DVec2], slack: f64) -> Trace {
        let mesh = self.mesh;
        let corners = (0..).zip(&mesh.vertices).filter(|(_, vertex)| vertex.is_corner);
        let nodes = corners.map(|(index, _)| mesh.position(index)).collect();
        let mut trace = Trace { nodes, ends: ends.into(), ..Trace::default() };
        if let &[from, to] = ends {
            let route = self.route(from, to, slack);
            let place = |vertex| if vertex == NONE { from } else { mesh.position(vertex) };
            trace.expanded = self.expanded.iter().map(|pair| pair.map(place)).collect();
            if let Some(Route { corners, length }) = route {
                trace.path = [from].into_iter().chain(corners.into_iter().map(place)).collect();
                trace.path.push(to);
                trace.length = Some(length);
            }
        }
        trace
    }

    /// An end within `slack` of the mesh, such as one beside a wall, first steps onto it.
    pub fn route(&mut self, from: DVec2, to: DVec2, slack: f64) -> Option<Route> {
        self.expanded.clear();
        let ((_, start), (_, goal)) =
            (self.mesh.nearest(from, slack)?, self.mesh.nearest(to, slack)?);
        let mut route = self.between(start, goal);
        for vertex in self.touched.drain(..) {
            self.nodes[vertex as usize] = UNTOUCHED;
        }
        route.as_mut()?.length += from.distance(start) + goal.distance(to);
        route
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
            let Node { walked, sees_goal, parent } = self.nodes[corner as usize];
            if bits != estimate(corner, walked).to_bits() {
                continue;
            }
            self.expanded.push([parent, corner]);
            if sees_goal {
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
