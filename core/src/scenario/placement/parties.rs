//! Placing the members of a party side by side.

use std::ops::Range;

use glam::DVec2;
use rayon::prelude::*;

use crate::{scenario::occupancy::Occupancy, tuning::ABREAST_DISTANCE};

/// Metres: the cells of the Hilbert curve, of which 2^18 span the largest world.
const CELL: f64 = 0.25;
const CELL_BITS: u32 = 18;
/// Free places that are tried for each member.
const TRIES: u32 = 12;

/// Puts bodies in the order of a Hilbert curve, so that those who follow each other are near each other.
pub fn sort_by_nearness(bodies: &mut [(DVec2, f64)], low: DVec2) {
    bodies.par_sort_by_cached_key(|(position, _)| {
        let ([mut x, mut y], mut index) = (((*position - low) / CELL).as_u64vec2().to_array(), 0);
        for bit in (0..CELL_BITS).rev() {
            let [east, north] = [x, y].map(|part| part >> bit & 1);
            index = index << 2 | (3 * east) ^ north;
            if north == 0 {
                [x, y] = if east == 1 { [!y, !x] } else { [y, x] };
            }
        }
        index
    });
}

/// Moves each member up to the one before it, where there is room. `is_allowed` says whether a centre may lie at
/// a point. The `occupancy` gets the new places, and keeps the old ones.
pub fn draw_together(
    bodies: &mut [(DVec2, f64)],
    parties: impl Iterator<Item = Range<usize>>,
    mut occupancy: Option<&mut Occupancy>,
    is_allowed: impl Fn(DVec2) -> bool,
) {
    for party in parties {
        for member in party.start + 1..party.end {
            let (position, radius) = bodies[member];
            // In a tree and not a chain, so that a large party stays compact.
            let (beside, their_radius) = bodies[party.start + (member - party.start - 1) / 3];
            let distance = ABREAST_DISTANCE.max(1.2 * (radius + their_radius));
            if position.distance(beside) <= distance {
                continue;
            }
            let first = (position - beside).to_angle();
            let angles = (0..TRIES)
                .map(|turn| first + std::f64::consts::TAU * f64::from(turn) / f64::from(TRIES));
            let fits = |&place: &DVec2| {
                occupancy.as_ref().is_none_or(|taken| taken.is_free(place, radius))
                    && is_allowed(place)
                    && is_allowed(place.midpoint(beside))
            };
            if let Some(place) =
                angles.map(|angle| beside + distance * DVec2::from_angle(angle)).find(fits)
            {
                bodies[member].0 = place;
                occupancy.iter_mut().for_each(|taken| taken.insert(place, radius));
            }
        }
    }
}
