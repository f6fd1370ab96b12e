//! Constrained Delaunay triangulation.
//!
//! Side `3t + k` runs from corner k to corner k + 1 of triangle t, with the triangle on its left.

use glam::DVec2;
use spade::{ConstrainedDelaunayTriangulation, Point2, Triangulation};

use crate::map::{Area, Ring};

/// In place of a side or a triangle that does not exist.
pub const NONE: u32 = u32::MAX;

/// The side that follows in the same triangle.
pub fn next(side: u32) -> u32 {
    side - side % 3 + (side + 1) % 3
}

/// The triangles of an area, and the twin of each side.
pub fn triangulate(area: &Area) -> (Vec<[DVec2; 3]>, Vec<u32>) {
    triangulate_rings(&area.rings().collect::<Vec<_>>())
}

pub(super) fn triangulate_rings(rings: &[Ring]) -> (Vec<[DVec2; 3]>, Vec<u32>) {
    let mut all = ConstrainedDelaunayTriangulation::<
        Point2<f64>,
        (),
        (),
        (),
        spade::HierarchyHintGenerator<f64>,
    >::new();
    let rings: Vec<Vec<_>> = (rings.iter())
        .map(|ring| {
            ring.iter()
                .filter_map(|p| all.insert(spade::mitigate_underflow(Point2::new(p.x, p.y))).ok())
                .collect()
        })
        .collect();
    for ring in &rings {
        for (k, &from) in ring.iter().enumerate() {
            all.add_constraint_and_split(from, ring[(k + 1) % ring.len()], |point| point);
        }
    }
    // Crossing the boundary leads from outside to inside, and back.
    let mut inside = vec![None; all.num_all_faces()];
    inside[all.outer_face().fix().index()] = Some(false);
    let mut crossings: Vec<_> = all.convex_hull().map(|edge| (edge.rev(), false)).collect();
    while let Some((edge, came_from_inside)) = crossings.pop() {
        let face = edge.face().fix().index();
        if inside[face].is_none() {
            let here = came_from_inside != edge.is_constraint_edge();
            inside[face] = Some(here);
            crossings.extend([(edge.next().rev(), here), (edge.prev().rev(), here)]);
        }
    }
    let faces = all.inner_faces().filter(|face| inside[face.fix().index()] == Some(true));
    let edges: Vec<_> = faces.flat_map(|face| face.adjacent_edges()).collect();
    let mut sides = vec![NONE; all.num_directed_edges()];
    for (side, edge) in (0..).zip(&edges) {
        sides[edge.fix().index()] = side;
    }
    let twin = |edge: &spade::handles::DirectedEdgeHandle<_, _, _, _>| {
        if edge.is_constraint_edge() { NONE } else { sides[edge.rev().fix().index()] }
    };
    let starts: Vec<_> =
        edges.iter().map(|edge| edge.from().position()).map(|p| DVec2::new(p.x, p.y)).collect();
    (starts.as_chunks().0.to_vec(), edges.iter().map(twin).collect())
}
