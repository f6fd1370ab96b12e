//! Arcs, bulges and splines, cut into straight sides. `scale` is metres a unit, and decides how finely.

use std::f64::consts::TAU;

use glam::{DVec2, DVec3};

use super::records::Record;
use crate::map::shape::{arc_steps, nearest_on_segment};

/// Metres by which a side may lie from its spline.
const SPLINE_ERROR: f64 = 0.01;
const HIGHEST_DEGREE: usize = 11;

/// Anticlockwise from one angle to another; a whole turn if they are the same.
pub fn sweep(from: f64, to: f64) -> f64 {
    match (to - from).rem_euclid(TAU) {
        turn if turn < 1e-6 => TAU,
        turn => turn,
    }
}

/// Of an ellipse with these two half axes.
pub fn arc(
    centre: DVec2,
    [major, minor]: [DVec2; 2],
    from: f64,
    sweep: f64,
    scale: f64,
) -> Vec<DVec2> {
    let steps = arc_steps(major.length().max(minor.length()) * scale, sweep);
    let turns = (0..=steps).map(|k| DVec2::from_angle(from + sweep * k as f64 / steps as f64));
    turns.map(|turn| centre + major * turn.x + minor * turn.y).collect()
}

/// The points of a polyline, each with its place: the index of its corner, and the share of the side to the next.
/// A corner's bulge is the tangent of a quarter of the angle that this side turns by.
pub fn bulged(corners: &[Record], is_closed: bool, scale: f64) -> Vec<(DVec2, usize, f64)> {
    let mut points = Vec::new();
    for (k, corner) in corners.iter().enumerate() {
        let (from, bulge) = (corner.point(10), corner.number(42));
        points.push((from, k, 0.0));
        if bulge.abs() > 1e-6 && (is_closed || k + 1 < corners.len()) {
            let chord = corners[(k + 1) % corners.len()].point(10) - from;
            let centre = from + chord / 2.0 + chord.perp() * (1.0 - bulge * bulge) / (4.0 * bulge);
            let side = arc(
                centre,
                [from - centre, (from - centre).perp()],
                0.0,
                4.0 * bulge.atan(),
                scale,
            );
            let steps = side.len() - 1;
            points.extend((1..steps).map(|step| (side[step], k, step as f64 / steps as f64)));
        }
        if points.len() > crate::input::limits::VERTICES {
            break;
        }
    }
    points
}

/// A NURBS curve from its control points, or else a Catmull-Rom curve through its fit points. The
/// codes of its degree and its weights differ between an entity and the edge of a hatch. `in_plan` projects a point.
pub fn spline(
    record: Record,
    [degree, weight]: [u16; 2],
    in_plan: impl Fn(DVec3) -> DVec2,
    scale: f64,
) -> Option<Vec<DVec2>> {
    let points =
        |code| record.split_at(code).map(|at| in_plan(at.point_in_space(code))).collect::<Vec<_>>();
    let (controls, knots) = (points(10), record.numbers(40).collect::<Vec<_>>());
    if controls.is_empty() {
        let fits = points(11);
        let near = |span: usize, offset: usize| {
            fits[(span + offset).saturating_sub(1).min(fits.len() - 1)]
        };
        return Some(sampled(0..fits.len().checked_sub(1)?, scale, |span, t| {
            let [a, b, c, d] = [0, 1, 2, 3].map(|offset| near(span, offset));
            b + 0.5
                * t
                * (c - a + t * (2.0 * a - 5.0 * b + 4.0 * c - d + t * (3.0 * (b - c) + d - a)))
        }));
    }
    let degree = record.number(degree) as usize;
    if !(1..=HIGHEST_DEGREE).contains(&degree)
        || knots.len() != controls.len() + degree + 1
        || !knots.is_sorted()
    {
        return None;
    }
    let weights = record.numbers(weight).chain(std::iter::repeat(1.0));
    let controls: Vec<DVec3> =
        controls.iter().zip(weights).map(|(at, weight)| at.extend(1.0) * weight).collect();
    let spans = (degree..controls.len()).filter(|&span| knots[span] < knots[span + 1]);
    // De Boor's algorithm.
    Some(sampled(spans, scale, |span, t| {
        let (at, first) = (knots[span] + t * (knots[span + 1] - knots[span]), span - degree);
        let mut blend = controls[first..=span].to_vec();
        for round in 1..=degree {
            for k in (round..=degree).rev() {
                let (low, high) = (knots[first + k], knots[span + k + 1 - round]);
                blend[k] = blend[k - 1].lerp(blend[k], (at - low) / (high - low));
            }
        }
        blend[degree].truncate() / blend[degree].z
    }))
}

/// `curve` takes a span and a share of it. A side's error falls with the square of their number.
fn sampled(
    spans: impl Iterator<Item = usize>,
    scale: f64,
    curve: impl Fn(usize, f64) -> DVec2,
) -> Vec<DVec2> {
    let mut points = Vec::new();
    for span in spans {
        let chord = [curve(span, 0.0), curve(span, 1.0)];
        let gaps = [0.25, 0.5, 0.75]
            .map(|t| curve(span, t))
            .map(|at| at.distance(nearest_on_segment(at, chord)));
        let steps = ((2.0 * DVec3::from(gaps).max_element() * scale / SPLINE_ERROR).sqrt().ceil()
            as u32)
            .clamp(1, 64);
        let first = u32::from(!points.is_empty());
        points.extend((first..=steps).map(|k| curve(span, f64::from(k) / f64::from(steps))));
        if points.len() > crate::input::limits::VERTICES {
            break;
        }
    }
    points
}
