//! Fits the outlines of patches to each other, so that those which meet share whole edges exactly.

use std::collections::HashSet;

use glam::DVec2;

use super::cells::CellLists;
use crate::map::{Bounds, Ring};

/// Metres within which a corner lies on a seam.
const ON_SEAM: f64 = 1e-4;
/// Metres by which the two sides of a seam may end apart only because their arcs are cut differently.
const SAME_END: f64 = 0.03;
/// Metres by which the end of a shared edge is set back into the wall, so that it hides nothing.
const SETBACK: f64 = 2e-4;
/// Where that would take more than the first, in metres, corners are added as near as the second.
const LARGEST_SETBACK: f64 = 2e-3;
const CHAMFER: f64 = 0.01;

/// A line along which patches meet. The first layer lies on its left.
#[derive(Clone, Copy)]
pub struct Seam {
    pub ends: [DVec2; 2],
    pub layers: [usize; 2],
}

pub struct Outline {
    pub layer: usize,
    pub rings: Vec<Ring>,
}

/// A corner by its outline, its ring and its number; or the edge that begins there.
type At = (usize, usize, usize);

/// Two outlines, and the edge that the first has forward and the second back.
pub type Stitch = ([usize; 2], [DVec2; 2]);

struct Cloth<'a>(&'a mut [Outline]);

impl Cloth<'_> {
    fn point(&self, (outline, ring, corner): At) -> DVec2 {
        self.0[outline].rings[ring][corner]
    }

    fn set(&mut self, corners: [At; 2], point: DVec2) {
        for (outline, ring, corner) in corners {
            self.0[outline].rings[ring][corner] = point;
        }
    }

    fn onward(&self, (outline, ring, corner): At, steps: isize) -> At {
        let count = self.0[outline].rings[ring].len() as isize;
        (outline, ring, (corner as isize + steps).rem_euclid(count) as usize)
    }

    fn edge(&self, at: At) -> [DVec2; 2] {
        [self.point(at), self.point(self.onward(at, 1))]
    }

    /// Pairs of edges that lie along each other, forward and back. No edge is in two.
    fn pairs(&self, seams: &[Seam], shifts: &[DVec2]) -> Vec<[At; 2]> {
        let mut edges = Vec::new();
        for (outline, Outline { rings, .. }) in self.0.iter().enumerate() {
            for (ring, corners) in rings.iter().enumerate() {
                edges.extend((0..corners.len()).map(|corner| (outline, ring, corner)));
            }
        }
        let shifted = |ends: [DVec2; 2], layer: usize| ends.map(|end| end + shifts[layer]);
        let placed: Vec<_> =
            edges.iter().map(|&at| shifted(self.edge(at), self.0[at.0].layer)).collect();
        let Some(bounds) = Bounds::around(placed.iter().flatten().copied()) else {
            return Vec::new();
        };
        let lists = CellLists::new(&placed, bounds, ON_SEAM, edges.len().max(16), 1.0);

        let mut overlaps = Vec::new();
        for &Seam { ends: [a, b], layers } in seams {
            let (along, length) = ((b - a).normalize_or_zero(), a.distance(b));
            let on_side = |side: usize| -> Vec<(At, [f64; 2])> {
                let near = lists.near(&shifted([a, b], layers[side]), ON_SEAM).into_iter();
                let span = |at: At| {
                    let ends = self.edge(at).map(|end| end - a);
                    let is_on = ends.iter().all(|end| along.perp_dot(*end).abs() < ON_SEAM);
                    (is_on && self.0[at.0].layer == layers[side])
                        .then(|| (at, [ends[side], ends[1 - side]].map(|end| end.dot(along))))
                };
                near.filter_map(|index| span(edges[index as usize])).collect()
            };
            let backs = on_side(1);
            for (forward, [low, high]) in on_side(0) {
                for &(back, [other_low, other_high]) in &backs {
                    let shared = high.min(other_high).min(length) - low.max(other_low).max(0.0);
                    overlaps.extend((shared > 10.0 * ON_SEAM).then_some((shared, [forward, back])));
                }
            }
        }
        overlaps.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut taken = HashSet::new();
        let mut is_free = |pair: &[At; 2]| {
            !pair.iter().any(|at| taken.contains(at)) && pair.iter().all(|&at| taken.insert(at))
        };
        overlaps.into_iter().map(|(_, pair)| pair).filter(&mut is_free).collect()
    }
}

pub fn sew(outlines: &mut [Outline], seams: &[Seam], shifts: &[DVec2]) -> Vec<Stitch> {
    outlines.iter_mut().flat_map(|outline| &mut outline.rings).for_each(straighten);
    let mut cloth = Cloth(outlines);
    let pairs = cloth.pairs(seams, shifts);
    // At each end of a pair: the corner at which one edge ends, the same of the other, which begins
    // there, and the direction in which the first runs.
    let end_of = |[own, other]: [At; 2]| {
        let [from, to] = cloth.edge(own);
        ([cloth.onward(own, 1), other], (to - from).normalize())
    };
    let ends: Vec<_> = pairs.iter().flat_map(|&[a, b]| [end_of([a, b]), end_of([b, a])]).collect();
    for &(corners, outward) in &ends {
        let [own, other] = corners.map(|at| cloth.point(at));
        let beyond = (other - own).dot(outward);
        cloth.set(corners, if (beyond > 0.0) == (beyond.abs() < SAME_END) { other } else { own });
    }

    let mut added = Vec::new();
    for &(corners @ [own, other], outward) in &ends {
        let end = cloth.point(own);
        let mut beside = [cloth.point(cloth.onward(other, -1)), cloth.point(cloth.onward(own, 1))];
        let to_chord = |[before, after]: [DVec2; 2]| {
            let rate = (after - before).perp_dot(outward);
            if rate.abs() < 1e-12 { 0.0 } else { (after - before).perp_dot(before - end) / rate }
        };
        if to_chord(beside) > LARGEST_SETBACK {
            beside = beside.map(|far| end.move_towards(end.midpoint(far), CHAMFER));
            added.extend([(other, 0, beside[0]), (own, 1, beside[1])]);
        }
        cloth.set(corners, end + outward * (to_chord(beside).clamp(0.0, CHAMFER) + SETBACK));
    }
    let stitches = pairs.iter().map(|&[own, other]| ([own.0, other.0], cloth.edge(own))).collect();
    added.sort_by_key(|&(at, after, _)| std::cmp::Reverse((at, after)));
    for ((outline, ring, corner), after, point) in added {
        cloth.0[outline].rings[ring].insert(corner + after, point);
    }
    stitches
}

/// Drops the corners that polygon arithmetic has left within straight edges.
fn straighten(ring: &mut Ring) {
    let mut corner = 0;
    while corner < ring.len() && ring.len() > 3 {
        let [before, here, after] = [ring.len() - 1, 0, 1].map(|k| ring[(corner + k) % ring.len()]);
        if (after - before).normalize_or_zero().perp_dot(here - before).abs() < 0.1 * ON_SEAM {
            ring.remove(corner);
        } else {
            corner += 1;
        }
    }
}
