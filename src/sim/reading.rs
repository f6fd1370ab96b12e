//! What comes back from the GPU: the agents, the counters, and a fingerprint of the state.

use glam::{DVec2, Vec2};
use rayon::prelude::*;

use super::{
    Simulation,
    ground_map::COVERED,
    measure::{CENSUS_GAUGES, FIXED_GAUGES},
    records::{Motion, Progress, Traits, is_present, unpack_fractions},
};
use crate::{
    Result,
    gpu::{Pending, Readback},
    random::digest,
    scenario::placement::RADIUS_STEP,
};

/// Words of `tallies` before the groups' blocks, and in each block.
pub const TALLY_WORDS: usize = 8;
/// Past the blocks of as many groups as there can be, so that groups can be added during a run.
pub const HISTOGRAMS: usize = TALLY_WORDS * (1 + crate::input::limits::GROUPS);
pub const TRAVEL_BINS: usize = 2688;

/// One agent at one moment, in the scenario's own coordinates.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Agent {
    /// Counts up in the order of the groups, and is never used again.
    pub id: u32,
    /// The index of its group in the scenario.
    pub group: usize,
    /// Metres east and north.
    pub position: [f64; 2],
    /// Metres a second, over the last step.
    pub velocity: [f64; 2],
    /// A unit vector.
    pub heading: [f64; 2],
    /// Metres.
    pub radius: f64,
    /// The speed that it would like, in metres a second.
    pub desired_speed: f64,
}

/// How many agents are where. `entered` is always `present + left + removed`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counts {
    /// All who have entered so far.
    pub entered: u64,
    /// Those who are in the world now.
    pub present: u64,
    /// Those who have reached their goal, whether they then left or not.
    pub arrived: u64,
    /// Those who left on arrival.
    pub left: u64,
    /// Those whom an event removed.
    pub removed: u64,
    /// Those who are due from a source but have found no room yet.
    pub backlog: u64,
}

/// All counters at one moment.
#[derive(Clone, Debug, Default)]
pub struct Snapshot {
    pub steps: u64,
    pub ticks: u64,
    pub time: f64,
    pub counts: Counts,
    /// The step after which nobody was left or still to come.
    pub emptied_at: Option<u64>,
    pub groups: Vec<GroupTally>,
    pub mean_speed: f64,
    pub polarisation: f64,
    pub stuck: u64,
    /// Metres.
    pub closest: Option<f64>,
    /// Crossings forward and back.
    pub lines: Vec<[u64; 2]>,
    /// Agent-ticks spent inside, and the sum of their speeds in mm/s.
    pub areas: Vec<[u64; 2]>,
    /// The share of the ground that has been scanned.
    pub covered: Option<f64>,
}

/// Times are in seconds.
#[derive(Clone, Copy, Debug, Default)]
pub struct GroupTally {
    pub entered: u64,
    pub arrived: u64,
    pub backlog: u64,
    pub travel_sum: f64,
    pub shortest: f64,
    pub longest: f64,
}

impl Agent {
    pub(crate) fn decode(position: Vec2, motion: Motion, traits: Traits, origin: DVec2) -> Self {
        Self {
            id: traits.id,
            group: (traits.body >> 16) as usize,
            position: (position.as_dvec2() + origin).to_array(),
            velocity: [motion.vx.into(), motion.vy.into()],
            heading: unpack_fractions(motion.heading).to_array(),
            radius: f64::from(traits.body & 0xffff) * RADIUS_STEP,
            desired_speed: traits.speed.into(),
        }
    }
}

impl Simulation {
    /// The agents who are present, in the order of their ids. Waits for the GPU.
    pub fn agents(&self) -> Result<Vec<Agent>> {
        self.request_agents().wait()
    }

    /// Waits for the GPU.
    pub fn counts(&self) -> Result<Counts> {
        Ok(self.request_snapshot().wait()?.counts)
    }

    /// A fingerprint of every bit of the agents' state, and of when and where the departed went.
    /// The same scenario and seed give the same one on the same adapter. Waits for the GPU.
    pub fn state_hash(&self) -> Result<u64> {
        let slots = 0..self.population.slots() as usize;
        let readback =
            self.read_bodies().items::<Progress>(&self.buffers["progress"], slots.clone());
        let readback =
            readback.items::<u32>(&self.buffers["tallies"], 0..TALLY_WORDS).send(move |parts| {
                let (positions, motions, traits, progress) = (
                    parts.get::<Vec2>(0),
                    parts.get::<Motion>(1),
                    parts.get::<Traits>(2),
                    parts.get::<Progress>(3),
                );
                let of_agent = |slot: usize| {
                    let (Vec2 { x, y }, Motion { vx, vy, heading }) =
                        (positions[slot], motions[slot]);
                    let words = [
                        [x.to_bits(), y.to_bits()],
                        [vx.to_bits(), vy.to_bits()],
                        [heading, traits[slot].id],
                        [progress[slot].state, 0],
                    ];
                    digest(words.map(bytemuck::cast))
                };
                let agents = slots
                    .into_par_iter()
                    .filter(|&slot| is_present(positions[slot]))
                    .map(of_agent)
                    .reduce(|| 0, u64::wrapping_add);
                digest(parts.get::<u32>(4).iter().map(|&word| word.into()).chain([agents]))
            });
        readback.wait()
    }

    fn read_bodies(&self) -> Readback {
        let (buffers, slots) = (&self.buffers, 0..self.population.slots() as usize);
        let readback = Readback::new(&self.gpu).items::<Vec2>(&buffers["positions"], slots.clone());
        readback
            .items::<Motion>(&buffers["motions"], slots.clone())
            .items::<Traits>(&buffers["traits"], slots)
    }

    pub(crate) fn request_agents(&self) -> Pending<Vec<Agent>> {
        let (origin, slots) = (self.scenario.world.frame.origin, self.population.slots() as usize);
        self.read_bodies().send(move |parts| {
            let (positions, motions, traits) =
                (parts.get::<Vec2>(0), parts.get::<Motion>(1), parts.get::<Traits>(2));
            let present = (0..slots).filter(|&slot| is_present(positions[slot]));
            let mut agents: Vec<_> = present
                .map(|slot| Agent::decode(positions[slot], motions[slot], traits[slot], origin))
                .collect();
            agents.sort_unstable_by_key(|agent| agent.id);
            agents
        })
    }

    pub(crate) fn request_snapshot(&self) -> Pending<Snapshot> {
        let (measure, buffers) = (&self.scenario.measure, &self.buffers);
        let (lines, probes) = (measure.lines.len(), measure.lines.len() + measure.areas.len());
        let mut readback = Readback::new(&self.gpu);
        readback.encoder.clear_buffer(&buffers["gauges"], 0, Some(8 * CENSUS_GAUGES as u64));
        self.step.census.run(&mut readback.encoder);
        let mut readback = (readback
            .items::<u32>(&buffers["tallies"], 0..TALLY_WORDS * (1 + self.scenario.groups.len())))
        .items::<u64>(&buffers["gauges"], 0..FIXED_GAUGES + 2 * probes);
        let scan = self.maps.scan;
        if scan.is_some() {
            readback = readback.items::<u32>(&buffers["scanned"], COVERED..COVERED + 1);
        }
        let (steps, ticks, time, total) =
            (self.steps, self.ticks, self.time(), self.scenario.agent_count());
        let due: Vec<_> = self
            .scenario
            .groups
            .iter()
            .map(|group| (group.entry.source.is_some(), u64::from(group.entry.due_at(time))))
            .collect();
        readback.send(move |parts| {
            let (tallies, gauges) = (parts.get::<[u32; TALLY_WORDS]>(0), parts.get::<u64>(1));
            let group = |(&(has_source, due), block): (&(bool, u64), &[u32; TALLY_WORDS])| {
                let [admitted, arrived, sum_low, sum_high, longest, shortest, ..] = *block;
                let entered = if has_source { admitted.into() } else { due };
                let [travel_sum, shortest, longest] = [
                    f64::from(sum_high) * 4_294_967_296.0 + f64::from(sum_low),
                    (!shortest).into(),
                    longest.into(),
                ]
                .map(|hundredths| hundredths / 100.0);
                GroupTally {
                    entered,
                    arrived: arrived.into(),
                    backlog: due.saturating_sub(entered),
                    travel_sum,
                    shortest,
                    longest,
                }
            };
            let groups: Vec<_> = due.iter().zip(&tallies[1..]).map(group).collect();
            let sum = |field: fn(&GroupTally) -> u64| groups.iter().map(field).sum();
            let [left, removed, last_step, ..] = tallies[0].map(u64::from);
            let present = gauges[0];
            let mean =
                |gauge: usize, unit: f64| gauges[gauge] as f64 / unit / present.max(1) as f64;
            let pairs = gauges[FIXED_GAUGES..].as_chunks::<2>().0;
            Snapshot {
                steps,
                ticks,
                time,
                counts: Counts {
                    entered: sum(|g| g.entered),
                    present,
                    arrived: sum(|g| g.arrived),
                    left,
                    removed,
                    backlog: sum(|g| g.backlog),
                },
                emptied_at: (left + removed == total).then_some(last_step),
                mean_speed: mean(1, 1000.0),
                polarisation: if present == 0 {
                    0.0
                } else {
                    (mean(2, 4096.0) - 1.0).hypot(mean(3, 4096.0) - 1.0).min(1.0)
                },
                stuck: gauges[4],
                closest: (gauges[5] > 0).then(|| (20_000.0 - gauges[5] as f64) * RADIUS_STEP),
                lines: pairs[..lines].to_vec(),
                areas: pairs[lines..probes].to_vec(),
                covered: scan.map(|scan| {
                    f64::from(parts.get::<u32>(2)[0]) / f64::from(scan.walkable_cells.max(1))
                }),
                groups,
            }
        })
    }

    /// For each group, the travel times in seconds below which the given shares of its arrivals
    /// lie. They come from a histogram, and are good to 0.4 %.
    pub(crate) fn travel_percentiles<const N: usize>(
        &self,
        shares: [f64; N],
    ) -> Result<Vec<[f64; N]>> {
        let groups = self.scenario.groups.len();
        let percentiles = move |bins: &[u32]| {
            let total: f64 = bins.iter().map(|&count| f64::from(count)).sum();
            shares.map(|share| {
                let mut below = 0.0;
                let bin = bins.iter().position(|&count| {
                    below += f64::from(count);
                    below >= share * total
                });
                let bin = bin.unwrap_or_default();
                let shift = (bin / 128).saturating_sub(1);
                (((bin - 128 * shift) << shift) + (1 << shift) / 2) as f64 / 100.0
            })
        };
        let readback = Readback::new(&self.gpu)
            .items::<u32>(&self.buffers["tallies"], HISTOGRAMS..HISTOGRAMS + groups * TRAVEL_BINS);
        readback
            .send(move |parts| {
                parts.get::<u32>(0).chunks_exact(TRAVEL_BINS).map(percentiles).collect()
            })
            .wait()
    }
}
