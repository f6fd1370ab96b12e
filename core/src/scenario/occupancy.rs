//! The bodies placed so far, in a hashed grid.

use glam::{DVec2, Vec2};

/// Bodies start at least this far apart, in metres, which outlasts rounding to `f32`.
pub const GAP: f64 = 0.004;
const EMPTY: u32 = u32::MAX;

pub struct Occupancy {
    usual_radius: f64,
    cell: f64,
    /// The newest entry in each bucket.
    heads: Vec<u32>,
    entries: Vec<Entry>,
}

/// A body has one, or if it is larger than usual, one in each cell that it reaches into.
struct Entry {
    position: Vec2,
    radius: f32,
    earlier: u32,
}

impl Occupancy {
    pub fn new(expected: usize, usual_radius: f64) -> Self {
        Self {
            usual_radius,
            // In cells twice as wide as two usual bodies, all that can touch lie in the four nearest.
            cell: 2.0 * (2.0 * usual_radius + GAP),
            heads: vec![EMPTY; (2 * expected).max(1024).next_power_of_two()],
            entries: Vec::with_capacity(expected),
        }
    }

    fn buckets(&self, position: DVec2, reach: f64) -> impl Iterator<Item = usize> + use<> {
        let (stride, mask) =
            ((self.heads.len() as f64 * 0.618_034) as i64 | 1, self.heads.len() - 1);
        let [low, high] =
            [-reach, reach].map(|side| ((position + side) / self.cell).floor().as_i64vec2());
        (low.y..=high.y)
            .flat_map(move |y| (low.x..=high.x).map(move |x| (y * stride + x) as usize & mask))
    }

    pub fn is_free(&self, position: DVec2, radius: f64) -> bool {
        let mut buckets = self.buckets(position, radius + self.usual_radius + GAP);
        let (position, reach) = (position.as_vec2(), (radius + GAP) as f32);
        buckets.all(|bucket| {
            let mut next = self.heads[bucket];
            while let Some(body) = self.entries.get(next as usize) {
                if body.position.distance_squared(position) < (body.radius + reach).powi(2) {
                    return false;
                }
                next = body.earlier;
            }
            true
        })
    }

    pub fn insert(&mut self, position: DVec2, radius: f64) {
        for bucket in self.buckets(position, (radius - self.usual_radius).max(0.0)) {
            let earlier = std::mem::replace(&mut self.heads[bucket], self.entries.len() as u32);
            self.entries.push(Entry {
                position: position.as_vec2(),
                radius: radius as f32,
                earlier,
            });
        }
    }

    /// What `undo` can go back to.
    pub fn mark(&self) -> usize {
        self.entries.len()
    }

    /// Takes out the bodies that came after a mark.
    pub fn undo(&mut self, kept: usize) {
        for head in &mut self.heads {
            while *head != EMPTY && *head as usize >= kept {
                *head = self.entries[*head as usize].earlier;
            }
        }
        self.entries.truncate(kept);
    }
}
