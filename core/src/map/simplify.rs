//! Douglas-Peucker simplification that closes no street and opens no wall.
//!
//! A shortcut that moves an outline by d must stay 2d, and a margin, from every other stretch of
//! outline. Two shortcuts that face each other then still leave the margin between them.

use geo::{Distance, Euclidean, Line};
use glam::DVec2;
use rayon::prelude::*;
use rstar::{AABB, RTree, primitives::GeomWithData};

use super::{
    Area, Bounds, Ring,
    shape::{coord, nearest_on_segment},
};

/// The margin for maps that have no cell size, in metres: room for a person.
pub const STREET: f64 = 0.5;

/// Each ring takes the first of the `tolerances` that leaves it at least four corners.
pub fn simplify(area: &Area, tolerances: &[f64], margin: f64) -> Area {
    let Some(frame) = area.bounds().filter(|_| tolerances.iter().any(|&tolerance| tolerance > 0.0))
    else {
        return area.clone();
    };
    let rings: Vec<Ring> = area.rings().collect();
    let sides = rings.iter().enumerate().flat_map(|(index, ring)| {
        let side = move |k: usize| Line::new(coord(ring[k]), coord(ring[(k + 1) % ring.len()]));
        (0..ring.len()).map(move |k| GeomWithData::new(side(k), (index, k)))
    });
    let sides = RTree::bulk_load(sides.collect());
    let simpler: Vec<Ring> = (rings.par_iter().enumerate())
        .map(|(index, ring)| {
            let outline = Outline::new(ring, index, &sides, margin);
            let mut tries =
                tolerances.iter().map(|&tolerance| outline.simplified(tolerance, frame));
            tries.find(|ring| ring.len() >= 4).unwrap_or_else(|| ring.clone())
        })
        .collect();
    let simpler = Area::from_directed_rings(&simpler);
    let same_topology =
        simpler.rings().count() == rings.len() && simpler.parts().count() == area.parts().count();
    if same_topology { simpler } else { simplify(area, &tolerances[1..], margin) }
}

struct Outline<'a> {
    ring: &'a [DVec2],
    index: usize,
    /// The length of outline up to each corner, and last the whole.
    walked: Vec<f64>,
    sides: &'a RTree<GeomWithData<Line, (usize, usize)>>,
    margin: f64,
}

impl<'a> Outline<'a> {
    fn new(
        ring: &'a [DVec2],
        index: usize,
        sides: &'a RTree<GeomWithData<Line, (usize, usize)>>,
        margin: f64,
    ) -> Self {
        let mut walked = vec![0.0];
        for k in 0..ring.len() {
            walked.push(walked[k] + ring[k].distance(ring[(k + 1) % ring.len()]));
        }
        Self { ring, index, walked, sides, margin }
    }

    fn corner(&self, k: usize) -> DVec2 {
        self.ring[k % self.ring.len()]
    }

    fn simplified(&self, tolerance: f64, frame: Bounds) -> Ring {
        // Where a street leaves the map, it stays as it is.
        let on_frame = |p: DVec2| (p - frame.low).min(frame.high - p).min_element() < 1e-6;
        let mut kept: Vec<bool> = self.ring.iter().map(|&corner| on_frame(corner)).collect();
        kept[0] = true;
        let anchors: Vec<usize> =
            (0..kept.len()).filter(|&k| kept[k]).chain([kept.len()]).collect();
        let mut stretches: Vec<_> = anchors.windows(2).map(|pair| (pair[0], pair[1])).collect();
        while let Some((from, to)) = stretches.pop() {
            let chord = [self.corner(from), self.corner(to)];
            let gaps = (from + 1..to)
                .map(|k| (k, self.ring[k].distance(nearest_on_segment(self.ring[k], chord))));
            // Among equals the middle one, or a long staircase would be split a step at a time.
            let rank = |&(k, gap): &(usize, f64)| gap - 1e-9 * (2 * k).abs_diff(from + to) as f64;
            let Some((farthest, gap)) = gaps.max_by(|a, b| rank(a).total_cmp(&rank(b))) else {
                continue;
            };
            if gap > tolerance || !self.has_room(from, to, gap) {
                kept[farthest] = true;
                stretches.extend([(from, farthest), (farthest, to)]);
            }
        }
        self.ring.iter().zip(kept).filter(|(_, kept)| *kept).map(|(&corner, _)| corner).collect()
    }

    fn has_room(&self, from: usize, to: usize, gap: f64) -> bool {
        let reach = 2.0 * gap + self.margin;
        let (a, b) = (self.corner(from), self.corner(to));
        // The outline's own continuation touches the shortcut's ends, and is held to its middle.
        let trim = (b - a).clamp_length_max((2.0 * reach).min(a.distance(b) / 2.0));
        let (whole, middle) =
            (Line::new(coord(a), coord(b)), Line::new(coord(a + trim), coord(b - trim)));
        let middle_reach = reach.min(trim.length() / 2.0);
        let perimeter = self.walked[self.ring.len()];
        let envelope =
            AABB::from_corners(coord(a.min(b) - reach).into(), coord(a.max(b) + reach).into());
        self.sides.locate_in_envelope_intersecting(&envelope).all(|side| {
            let (ring, k) = side.data;
            if ring == self.index {
                let after = (self.walked[k] - self.walked[to]).rem_euclid(perimeter);
                let before = (self.walked[from] - self.walked[k + 1]).rem_euclid(perimeter);
                if (from..to).contains(&k) {
                    return true;
                } else if after.min(before) < 1.5 * reach {
                    return Euclidean.distance(side.geom(), &middle) >= middle_reach;
                }
            }
            Euclidean.distance(side.geom(), &whole) >= reach
        })
    }
}
