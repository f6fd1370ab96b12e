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
