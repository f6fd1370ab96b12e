//! The counters of a run at one moment.

use super::services::ServiceTally;
use crate::{
    Result,
    gpu::{Pending, Readback},
    sim::{
        buffers::{BEHAVIOUR_FAULTS, COVERAGE, GAUGES, TALLIES},
        constants::{
            ARRIVED, CLOSEST, FARTHEST, HEADING_UNITS, HEADINGS_X, HEADINGS_Y, LAST_STEP, LEFT,
            LONGEST, MAP_COVERED, PRESENT, PROBES, QUEUE_COUNTERS, QUEUE_WORDS, RADIUS_STEP,
            REMOVED, SHORTEST, SPAWNED, SPEED_UNITS, SPEEDS, STUCK, TALLIES_A_BLOCK, TRAVEL_SUM,
            TRAVEL_TIME_UNITS,
        },
        simulation::Simulation,
    },
};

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
    /// Those whom an event or a program removed.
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
    pub services: Vec<ServiceTally>,
    pub mean_speed: f64,
    pub polarisation: f64,
    pub stuck: u64,
    /// Metres.
    pub closest: Option<f64>,
    /// Crossings forward and back, since a time.
    pub lines: Vec<[u64; 2]>,
    pub lines_since: Vec<f64>,
    /// Agent-ticks spent inside, and the sum of their speeds in mm/s, since a tick.
    pub areas: Vec<[u64; 2]>,
    pub areas_since: Vec<u64>,
    /// The share of the ground that the model has covered.
    pub covered: Option<f64>,
    /// For `behaviour::describe_faults`.
    pub behaviour_faults: u32,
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

impl Snapshot {
    /// As of the step after which nobody was left. The later ones changed nothing.
    pub fn end_at(&mut self, step: u64, simulation: &Simulation) {
        (self.steps, self.time) = (step, simulation.time_at(step));
        self.ticks = step * u64::from(simulation.view().ticks_a_step());
    }
}

impl Simulation {
    /// Waits for the GPU.
    pub fn counts(&self) -> Result<Counts> {
        Ok(self.request_snapshot().wait()?.counts)
    }

    pub(crate) fn request_snapshot(&self) -> Pending<Snapshot> {
        let (measure, buffers) = (&self.scenario.measure, &self.buffers);
        let (lines, probes) = (measure.lines.len(), measure.lines.len() + measure.areas.len());
        let (mut readback, queues) = (Readback::new(&self.gpu), self.scenario.queue_layouts.len());
        readback.encoder.clear_buffer(&buffers[GAUGES], 0, Some(8 * CLOSEST as u64));
        self.pipeline.census.run(&mut readback.encoder);
        let mut readback = (readback.items(
            buffers,
            TALLIES,
            0..TALLIES_A_BLOCK * (1 + self.scenario.groups.len()),
        ))
        .items(buffers, GAUGES, 0..PROBES + 2 * probes)
        .items(buffers, TALLIES, QUEUE_COUNTERS..QUEUE_COUNTERS + QUEUE_WORDS * queues.max(1))
        .items(buffers, BEHAVIOUR_FAULTS, 0..1);
        let queue_counts: Vec<_> =
            self.scenario.services.iter().map(|service| service.queues.len()).collect();
        let (coverage, areas_since) = (self.maps.coverage, self.elapsed.areas_since.clone());
        let lines_since = self.elapsed.lines_since.clone();
        if coverage.is_some() {
            readback = readback.items(buffers, COVERAGE, MAP_COVERED..MAP_COVERED + 1);
        }
        let (steps, ticks, time, total) = (
            self.elapsed.steps,
            self.elapsed.ticks,
            self.time(),
            u64::from(self.population.next_id(&self.scenario)),
        );
        let added = |group: usize| self.population.interventions.added.get(&group).copied();
        let due: Vec<_> = (self.scenario.groups.iter().enumerate())
            .map(|(index, group)| {
                let counts = [group.entry.due_at(time), added(index).unwrap_or(0)];
                (group.entry.source.is_some(), counts.map(u64::from))
            })
            .collect();
        readback.send(move |parts| {
            let (tallies, gauges) = (parts.get::<[u32; TALLIES_A_BLOCK]>(0), parts.get::<u64>(1));
            let group = |(&(has_source, [due, added]), block): (
                &(bool, [u64; 2]),
                &[u32; TALLIES_A_BLOCK],
            )| {
                let [spawned, arrived, sum_low, sum_high, longest, shortest] =
                    [SPAWNED, ARRIVED, TRAVEL_SUM, TRAVEL_SUM + 1, LONGEST, SHORTEST]
                        .map(|at| block[at]);
                let entered = if has_source { spawned.into() } else { due };
                let [travel_sum, shortest, longest] = [
                    f64::from(sum_high) * 4_294_967_296.0 + f64::from(sum_low),
                    (!shortest).into(),
                    longest.into(),
                ]
                .map(|time| time / TRAVEL_TIME_UNITS);
                GroupTally {
                    entered: entered + added,
                    arrived: arrived.into(),
                    backlog: due.saturating_sub(entered),
                    travel_sum,
                    shortest,
                    longest,
                }
            };
            let groups: Vec<_> = due.iter().zip(&tallies[1..]).map(group).collect();
            let sum = |field: fn(&GroupTally) -> u64| groups.iter().map(field).sum();
            let [left, removed, last_step] =
                [LEFT, REMOVED, LAST_STEP].map(|at| u64::from(tallies[0][at]));
            let present = gauges[PRESENT];
            let mean =
                |gauge: usize, unit: f64| gauges[gauge] as f64 / unit / present.max(1) as f64;
            let pairs = gauges[PROBES..].as_chunks::<2>().0;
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
                mean_speed: mean(SPEEDS, SPEED_UNITS),
                polarisation: if present == 0 {
                    0.0
                } else {
                    (mean(HEADINGS_X, HEADING_UNITS) - 1.0)
                        .hypot(mean(HEADINGS_Y, HEADING_UNITS) - 1.0)
                        .min(1.0)
                },
                stuck: gauges[STUCK],
                closest: (gauges[CLOSEST] > 0)
                    .then(|| (FARTHEST - gauges[CLOSEST] as f64) * RADIUS_STEP),
                lines: pairs[..lines].to_vec(),
                areas: pairs[lines..probes].to_vec(),
                lines_since,
                areas_since,
                covered: coverage.map(|coverage| {
                    f64::from(parts.get::<u32>(4)[0]) / f64::from(coverage.walkable_cells.max(1))
                }),
                behaviour_faults: parts.get::<u32>(3)[0],
                groups,
                services: ServiceTally::of_each(&parts.get(2), &queue_counts),
            }
        })
    }
}
