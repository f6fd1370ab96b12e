//! The small things that the table's records point to.

use glam::{DVec2, Vec2};

use crate::{
    gpu::Words,
    map::{Area, Bounds},
    scenario::Distribution,
    sim::records,
};

/// The bounds, and the offset of the edges, or 0 if the area is just its bounds.
pub fn write_polygon(area: &Area, words: &mut Words) -> (Vec2, Vec2, u32) {
    let bounds = area.bounds().unwrap_or(Bounds { low: DVec2::ZERO, high: DVec2::ZERO });
    let is_box = area.square_metres() >= bounds.size().element_product() * (1.0 - 1e-6);
    (bounds.low.as_vec2(), bounds.high.as_vec2(), if is_box { 0 } else { write_edges(area, words) })
}

fn write_edges(area: &Area, words: &mut Words) -> u32 {
    let edges: Vec<_> = area.edges().map(|edge| edge.map(|end| end.as_vec2())).collect();
    let offset = words.push(&[edges.len() as u32]);
    words.push(&edges);
    offset
}

pub fn write_distribution(distribution: Distribution, words: &mut Words) -> u32 {
    words.records(&[match distribution {
        Distribution::Uniform { low, high } => {
            records::Draw { is_normal: 0, a: low as f32, b: high as f32, least: 0.0 }
        }
        Distribution::Normal { mean, sd, floor } => {
            records::Draw { is_normal: 1, a: mean as f32, b: sd as f32, least: floor as f32 }
        }
    }])
}

/// The number of the points, then each with its index, sorted for a binary search.
pub fn write_point_index(points: &[DVec2], words: &mut Words) -> u32 {
    let indexed =
        |(index, point): (u32, &DVec2)| records::IndexedPoint { point: point.as_vec2(), index };
    let mut sorted: Vec<_> = (0..).zip(points).map(indexed).collect();
    sorted.sort_by(|a, b| a.point.x.total_cmp(&b.point.x).then(a.point.y.total_cmp(&b.point.y)));
    let offset = words.push(&[sorted.len() as u32]);
    words.records(&sorted);
    offset
}

/// Points along an area's outline, at which it can be entered: their number, then a texel for each.
pub fn write_gates(area: &Area, words: &mut Words) -> u32 {
    const MOST: f64 = 256.0;
    const LEAST_SPACING: f64 = 0.25;
    let outline: f64 = area.edges().map(|[a, b]| a.distance(b)).sum();
    let (spacing, mut gates, mut along) = ((outline / MOST).max(LEAST_SPACING), Vec::new(), 0.0);
    for [a, b] in area.edges() {
        while along < a.distance(b) {
            gates.push(a.move_towards(b, along).as_vec2());
            along += spacing;
        }
        along -= a.distance(b);
    }
    let offset = words.push(&[gates.len() as u32]);
    words.records(&gates);
    offset
}
