//! Estimates how many corners the crossings of a map's lines will make, before any polygon arithmetic has to
//! find them all. A thousand lines each way take a few bytes in a file, and cross in a million places.

use glam::DVec2;
use rstar::{
    AABB, RTree,
    primitives::{GeomWithData, Line},
};

use super::Area;
use crate::{input::limits, random::Random};

/// The sides that are sampled, and the pairs of sides that are tested in all. These bound the time.
const SAMPLED_SIDES: usize = 20_000;
const TESTED_PAIRS: usize = 20_000_000;
/// Metres. A wider line can overlap others that its middle does not cross, so its outline is tested.
const WIDEST_THIN_LINE: f64 = 0.5;

/// Straight sides, each with the number of edges that it stands for.
#[derive(Default)]
pub struct Crossings(Vec<([DVec2; 2], u8)>);

impl Crossings {
    pub fn of_areas<'a>(areas: impl IntoIterator<Item = &'a Area>) -> Self {
        Self(areas.into_iter().flat_map(Area::edges).map(|edge| (edge, 1)).collect())
    }

    pub fn add_ring(&mut self, ring: &[DVec2]) {
        self.0.extend((0..ring.len()).map(|k| ([ring[k], ring[(k + 1) % ring.len()]], 1)));
    }

    pub fn add_line(&mut self, points: &[DVec2], width: f64) {
        for pair in points.windows(2) {
            let (from, to) = (pair[0], pair[1]);
            let along = (to - from).normalize_or_zero() * width / 2.0;
            let [from_end, to_end, aside] = [from - along, to + along, along.perp()];
            match width > WIDEST_THIN_LINE {
                true => self.add_ring(&[
                    from_end - aside,
                    to_end - aside,
                    to_end + aside,
                    from_end + aside,
                ]),
                false => self.0.push(([from, to], 2)),
            }
        }
    }

    /// Refuses a map whose crossings alone are over the limit on corners.
    pub fn check(self) -> Result<(), String> {
        let most = self.0.len().saturating_pow(2).saturating_mul(2);
        let corners = if most > limits::VERTICES { self.corners() } else { 0.0 };
        match corners > limits::VERTICES as f64 {
            true => Err(format!(
                "its lines cross so often that they make about {:.0} corners, over the limit of {}; crop or simplify the map",
                (corners / 1e5).ceil() * 1e5,
                limits::VERTICES
            )),
            false => Ok(()),
        }
    }

    /// Exact for a small map. For a large one it is extrapolated from a random sample of the sides.
    pub(super) fn corners(mut self) -> f64 {
        // A side that is drawn twice makes no more corners.
        let key = |(ends, _): &([DVec2; 2], u8)| {
            let [a, b] = ends.map(|end| end.to_array().map(f64::to_bits));
            (a.min(b), a.max(b))
        };
        self.0.sort_unstable_by_key(key);
        self.0.dedup_by_key(|side| key(side));
        let entry = |&([a, b], edges): &([DVec2; 2], u8)| {
            GeomWithData::new(Line::new(a.to_array(), b.to_array()), edges)
        };
        let tree = RTree::bulk_load(self.0.iter().map(entry).collect());
        Random::new(&[]).shuffle(&mut self.0);
        let (mut sampled, mut tested, mut found) = (0, 0, 0);
        while sampled < self.0.len().min(SAMPLED_SIDES) && tested < TESTED_PAIRS {
            let ([a, b], edges) = self.0[sampled];
            for other in tree
                .locate_in_envelope_intersecting(&AABB::from_corners(a.to_array(), b.to_array()))
            {
                let ends = [other.geom().from, other.geom().to].map(DVec2::from);
                found += usize::from(separates([a, b], ends) && separates(ends, [a, b]))
                    * usize::from(edges * other.data);
                tested += 1;
            }
            sampled += 1;
        }
        // Each crossing is found from both of its sides.
        found as f64 / 2.0 * self.0.len() as f64 / sampled.max(1) as f64
    }
}

/// Whether two points lie strictly on different sides of the line through two others.
fn separates([a, b]: [DVec2; 2], [c, d]: [DVec2; 2]) -> bool {
    (b - a).perp_dot(c - a) * (b - a).perp_dot(d - a) < 0.0
}
