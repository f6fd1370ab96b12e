//! Even places along a line or a ring, in more rows if one is too short.

use std::f64::consts::TAU;

use glam::DVec2;

use crate::scenario::occupancy::GAP;

/// Elbow room between rows, and along them once there are several, in metres.
const ROOM: f64 = 0.2;

pub enum Row {
    Line([DVec2; 2]),
    Ring(DVec2, f64),
}

impl Row {
    /// How many fit `spacing` apart in the row that lies `aside` from this one.
    fn capacity(&self, aside: f64, spacing: f64) -> usize {
        match *self {
            Self::Line([from, to]) => (from.distance(to) / spacing) as usize + 1,
            Self::Ring(_, radius) if 2.0 * (radius + aside) >= spacing => {
                (TAU / 2.0 / (spacing / 2.0 / (radius + aside)).asin()) as usize
            }
            Self::Ring(..) => 0,
        }
    }

    fn places(&self, aside: f64, count: usize) -> impl Iterator<Item = DVec2> {
        (0..count).map(move |k| match *self {
            Self::Line([from, to]) => {
                let along = if count == 1 { 0.5 } else { k as f64 / (count - 1) as f64 };
                from.lerp(to, along) + (to - from).normalize_or(DVec2::X).perp() * aside
            }
            Self::Ring(centre, radius) => {
                centre + (radius + aside) * DVec2::from_angle(TAU * k as f64 / count as f64)
            }
        })
    }

    /// The first row is as given. Further rows go to either side in turn, as far as `widest`,
    /// and use only the places that are `clear`.
    pub fn spread(
        &self,
        count: usize,
        radius: f64,
        widest: f64,
        clear: impl Fn(DVec2) -> bool,
    ) -> Vec<DVec2> {
        if count <= self.capacity(0.0, 2.0 * radius + 2.0 * GAP).max(1) {
            return self.places(0.0, count).collect();
        }
        let spacing = 2.0 * radius + ROOM;
        let mut places: Vec<_> = self.places(0.0, self.capacity(0.0, spacing)).collect();
        let rows = (1..=(widest / spacing) as usize)
            .flat_map(|row| [row as f64 * spacing, -(row as f64) * spacing]);
        let mut empty_rows = 0;
        for aside in rows {
            let row: Vec<_> = self
                .places(aside, self.capacity(aside, spacing))
                .filter(|&place| clear(place))
                .collect();
            let wanted = (count - places.len()).min(row.len());
            places.extend((0..wanted).map(|k| row[(2 * k + 1) * row.len() / (2 * wanted)]));
            empty_rows = if wanted == 0 { empty_rows + 1 } else { 0 };
            if places.len() == count || empty_rows > 20 {
                break;
            }
        }
        places
    }
}
