//! The bodies placed so far, in a hashed grid.

use glam::{DVec2, Vec2};

/// Bodies start at least this far apart, in metres, which outlasts rounding to `f32`.
pub const GAP: f64 = 0.004;
const EMPTY: u32 = u32::MAX;

pub struct Occupancy {
    cell: f64,
    /// The newest body in each bucket.
    heads: Vec<u32>,
    bodies: Vec<Body>,
}

struct Body {
    position: Vec2,
    radius: f32,
    earlier: u32,
}

impl Occupancy {
    pub fn new(expected: usize, largest_radius: f64) -> Self {
        // In cells twice as wide as any two bodies, all that can touch lie in the four nearest.
        let cell = 2.0 * (2.0 * largest_radius + GAP);
        Self {
            cell,
            heads: vec![EMPTY; (2 * expected).max(1024).next_power_of_two()],
            bodies: Vec::with_capacity(expected),
        }
    }

    fn bucket(&self, cell: DVec2) -> usize {
        let stride = (self.heads.len() as f64 * 0.618_034) as i64 | 1;
        (cell.y as i64 * stride + cell.x as i64) as usize & (self.heads.len() - 1)
    }

    pub fn is_free(&self, position: DVec2, radius: f64) -> bool {
        let first = (position / self.cell - 0.5).floor();
        let (position, reach) = (position.as_vec2(), (radius + GAP) as f32);
        [DVec2::ZERO, DVec2::X, DVec2::Y, DVec2::ONE].into_iter().all(|step| {
            let mut next = self.heads[self.bucket(first + step)];
            while let Some(body) = self.bodies.get(next as usize) {
                if body.position.distance_squared(position) < (body.radius + reach).powi(2) {
                    return false;
                }
                next = body.earlier;
            }
            true
        })
    }

    pub fn insert(&mut self, position: DVec2, radius: f64) {
        let bucket = self.bucket((position / self.cell).floor());
        self.bodies.push(Body {
            position: position.as_vec2(),
            radius: radius as f32,
            earlier: self.heads[bucket],
        });
        self.heads[bucket] = self.bodies.len() as u32 - 1;
    }

    /// Takes the newest bodies out again.
    pub fn undo(&mut self, count: usize) {
        let kept = self.bodies.len() - count;
        for head in &mut self.heads {
            while *head != EMPTY && *head as usize >= kept {
                *head = self.bodies[*head as usize].earlier;
            }
        }
        self.bodies.truncate(kept);
    }
}
