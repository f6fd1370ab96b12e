//! Flocking and BioCrowds in plain Rust on one thread, over a grid, as one would first write them.
//!
//! They are the baseline for the GPU's steps, and do less: no walls, goals, right of way or
//! constraint. Everyone walks east on a square of one agent a square metre.

use glam::{IVec2, Vec2};

const DT: f32 = 0.05;
const SPEED: f32 = 1.34;
/// Flocking's radius, and twice that of BioCrowds.
const CELL: f32 = 2.0;
const MARKERS_A_SQUARE_METRE: f32 = 22.0;

#[derive(Clone, Copy, Default)]
struct Agent {
    position: Vec2,
    velocity: Vec2,
}

pub struct Crowd {
    side: f32,
    columns: i32,
    /// In the order of the cells, which `starts` indexes.
    agents: Vec<Agent>,
    starts: Vec<usize>,
    markers: Vec<Vec2>,
}

impl Crowd {
    pub fn new(count: usize) -> Self {
        let (side, mut state) = ((count as f32).sqrt(), 1_u64);
        let mut random = || {
            state = state
                .wrapping_mul(6_364_136_223_846_793_005)
                .wrapping_add(1_442_695_040_888_963_407);
            (state >> 40) as f32 / (1 << 24) as f32
        };
        let mut scattered = |count: usize| {
            let across = (count as f32).sqrt().ceil() as usize;
            let place = |k: usize| {
                (Vec2::new((k % across) as f32, (k / across) as f32)
                    + Vec2::new(random(), random()))
                    * side
                    / across as f32
            };
            (0..count).map(place).collect::<Vec<_>>()
        };
        let agents = scattered(count)
            .into_iter()
            .map(|position| Agent { position, velocity: Vec2::X * SPEED })
            .collect();
        let markers = scattered((count as f32 * MARKERS_A_SQUARE_METRE) as usize);
        Self { side, columns: (side / CELL).ceil() as i32, agents, starts: Vec::new(), markers }
    }

    fn cell(&self, position: Vec2) -> IVec2 {
        (position / CELL).as_ivec2().clamp(IVec2::ZERO, IVec2::splat(self.columns - 1))
    }

    fn bin(&mut self) {
        let index =
            |agent: &Agent| self.cell(agent.position).dot(IVec2::new(1, self.columns)) as usize;
        let mut starts = vec![0; (self.columns * self.columns) as usize + 1];
        self.agents.iter().for_each(|agent| starts[index(agent)] += 1);
        (1..starts.len()).for_each(|cell| starts[cell] += starts[cell - 1]);
        let mut sorted = vec![Agent::default(); self.agents.len()];
        for agent in &self.agents {
            starts[index(agent)] -= 1;
            sorted[starts[index(agent)]] = *agent;
        }
        (self.agents, self.starts) = (sorted, starts);
    }

    /// The indices of the agents in the cells within `reach`.
    fn near(&self, centre: Vec2, reach: f32) -> impl Iterator<Item = usize> {
        let (low, high) = (self.cell(centre - reach), self.cell(centre + reach));
        (low.y..=high.y).flat_map(move |row| {
            self.starts[(row * self.columns + low.x) as usize]
                ..self.starts[(row * self.columns + high.x) as usize + 1]
        })
    }

    fn walk(&mut self, velocities: Vec<Vec2>) {
        for (agent, velocity) in self.agents.iter_mut().zip(velocities) {
            *agent = Agent {
                position: (agent.position + velocity * DT).rem_euclid(Vec2::splat(self.side)),
                velocity,
            };
        }
    }

    pub fn flock(&mut self) {
        self.bin();
        let steer = |own: &Agent| {
            let (mut count, mut centre, mut heading, mut apart) =
                (0.0, Vec2::ZERO, Vec2::ZERO, Vec2::ZERO);
            for other in self.near(own.position, CELL).map(|index| &self.agents[index]) {
                let offset = other.position - own.position;
                let squared = offset.length_squared();
                if squared > 0.0 && squared < CELL * CELL {
                    (count, centre, heading, apart) = (
                        count + 1.0,
                        centre + offset,
                        heading + other.velocity,
                        apart - offset / squared,
                    );
                }
            }
            let cohesion = centre.normalize_or_zero() * SPEED - own.velocity;
            let force = 0.4 * apart
                + 0.06 * cohesion
                + 1.5 * (heading / f32::max(count, 1.0) - own.velocity) / SPEED;
            (own.velocity + (8.0 * force).clamp_length_max(20.0) * DT).clamp_length_max(SPEED)
        };
        self.walk(self.agents.iter().map(steer).collect());
    }

    pub fn biocrowds(&mut self) {
        self.bin();
        let mut sums = vec![(Vec2::ZERO, 0.0); self.agents.len()];
        for &marker in &self.markers {
            let distances = self
                .near(marker, 1.0)
                .map(|index| (index, self.agents[index].position.distance_squared(marker)));
            let (owner, _) = distances
                .fold((usize::MAX, 1.0), |best, other| if other.1 < best.1 { other } else { best });
            if let Some((sum, weights)) = sums.get_mut(owner) {
                let offset = marker - self.agents[owner].position;
                let weight = (1.0 + offset.normalize_or_zero().x).powi(2) / (1.0 + offset.length());
                (*sum, *weights) = (*sum + weight * offset, *weights + weight);
            }
        }
        self.walk(
            sums.into_iter()
                .map(|(sum, weights)| {
                    (sum / f32::max(weights, 1e-9) / 0.21).clamp_length_max(SPEED)
                })
                .collect(),
        );
    }
}
