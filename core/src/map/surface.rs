//! What the ground is covered with. It is only drawn, and changes no run.

use glam::DVec2;

use super::{Area, Ring};

/// Metres: the width of a crossing's stripes, and of the gaps between them.
const STRIPE: f64 = 0.55;
/// A longer crossing has wider ones, or from afar they would shimmer.
const MOST_STRIPES: f64 = 50.0;

/// Of a map's, the later kind lies on the earlier.
#[derive(Clone, Copy, Debug, Eq, Ord, PartialEq, PartialOrd)]
pub enum Cover {
    Park,
    Wood,
    Square,
    Street,
    Pavement,
    Crossing,
    Paint,
}

impl Cover {
    pub const ALL: [Self; 7] = [
        Self::Park,
        Self::Wood,
        Self::Square,
        Self::Street,
        Self::Pavement,
        Self::Crossing,
        Self::Paint,
    ];
    pub const NAMES: [&str; 7] =
        ["park", "wood", "square", "street", "pavement", "crossing", "paint"];
}

/// Kept as it was given, since most runs never draw it.
#[derive(Clone, Debug, PartialEq)]
pub struct Surface {
    pub cover: Cover,
    /// Outlines and holes in any order, or with a `width` lines.
    pub runs: Vec<Ring>,
    pub width: Option<f64>,
}

impl Surface {
    pub fn within(cover: Cover, runs: Vec<Ring>) -> Self {
        Self { cover, runs, width: None }
    }

    /// Grown by a factor, and then counted from an origin.
    pub fn placed(&self, factor: f64, origin: DVec2) -> Self {
        let placed = |run: &Ring| run.iter().map(|&point| point * factor - origin).collect();
        let runs = self.runs.iter().map(placed).collect();
        Self { cover: self.cover, runs, width: self.width.map(|width| width * factor) }
    }

    /// Of a crossing, its stripes.
    pub fn area(&self) -> Area {
        match self.width {
            None => Area::from_nested_rings(&self.runs),
            Some(width) if self.cover == Cover::Crossing => {
                let sides = self.runs.iter().flat_map(|run| run.windows(2));
                Area::gathered(
                    &sides.flat_map(|side| stripes(side[0], side[1], width)).collect::<Vec<_>>(),
                )
            }
            Some(width) => Area::stroked(&self.runs, width),
        }
    }
}

fn stripes(from: DVec2, to: DVec2, width: f64) -> impl Iterator<Item = Area> {
    let count = (from.distance(to) / (2.0 * STRIPE)).round().min(MOST_STRIPES);
    let across = 0.5 * width * (to - from).normalize_or_zero().perp();
    (0..count as u32).map(move |stripe| {
        let [near, far] =
            [0.25, 0.75].map(|part| from.lerp(to, (f64::from(stripe) + part) / count));
        Area::convex(&[near - across, far - across, far + across, near + across])
    })
}
