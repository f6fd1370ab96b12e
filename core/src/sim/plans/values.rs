//! The small things that the table's records point to.

use glam::{DVec2, Vec2};

use crate::{
    gpu::Words,
    map::{Area, Bounds},
    scenario::{Curve, Distribution, Wait},
    sim::{
        constants::{NORMAL, QUANTILES, TIMETABLE, UNIFORM},
        records::Draw,
    },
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

/// The number of its points, and then those.
pub fn write_curve(curve: &Curve, words: &mut Words) -> u32 {
    let points: Vec<_> = curve.points().iter().map(|&point| DVec2::from(point).as_vec2()).collect();
    let offset = words.push(&[points.len() as u32]);
    words.push(&points);
    offset
}

pub fn write_distribution(distribution: &Distribution, words: &mut Words) -> u32 {
    let draw = match *distribution {
        Distribution::Uniform { low, high } => {
            Draw { kind: UNIFORM, a: low as f32, b: high as f32, least_or_curve: 0 }
        }
        Distribution::Normal { mean, sd, floor } => Draw {
            kind: NORMAL,
            a: mean as f32,
            b: sd as f32,
            least_or_curve: (floor as f32).to_bits(),
        },
        Distribution::Quantiles(ref curve) => tabulated(QUANTILES, curve, words),
    };
    words.records(&[draw])
}

pub fn write_wait(wait: &Wait, words: &mut Words) -> u32 {
    match wait {
        Wait::For(seconds) => write_distribution(seconds, words),
        Wait::Until(times) => {
            let draw = tabulated(TIMETABLE, times, words);
            words.records(&[draw])
        }
    }
}

fn tabulated(kind: u32, curve: &Curve, words: &mut Words) -> Draw {
    Draw { kind, a: 0.0, b: curve.last() as f32, least_or_curve: write_curve(curve, words) }
}
