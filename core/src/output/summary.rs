//! What a run came to. The keys of the JSON are a promise to programs.

use serde::Serialize;
use serde_json::{Value, json};

use super::{
    summary_carriers::{CarrierSummary, of_carriers},
    summary_places::{ExitSummary, FloorSummary, of_exits},
};
use crate::{
    Result, Simulation,
    sim::{Snapshot, behaviour::describe_faults},
    values::rounded,
};

const FORMAT_VERSION: u32 = 1;

/// Enough to run it again. Every result file carries this.
pub fn provenance(simulation: &Simulation) -> Result<Value> {
    let scenario = simulation.scenario();
    let mut provenance = json!({
        "version": FORMAT_VERSION,
        "throng": env!("CARGO_PKG_VERSION"),
        "model": scenario.model.name,
        "seed": scenario.seed,
        "adapter": simulation.view().gpu().name(),
        "parameters": scenario.resolved_parameters(),
        "scenario": scenario.to_portable_toml(true)?,
    });
    if let Some(anchor) = scenario.world.map().anchor {
        provenance["origin_lon_lat"] = json!(anchor.to_array());
    }
    Ok(provenance)
}

/// Why a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Ending {
    /// Nobody was left or still to come.
    Empty,
    /// The duration was up.
    Duration,
    /// It had taken the steps that it was asked for.
    Steps,
    /// It was told to stop.
    Interrupted,
}

/// What a run came to. It is displayed as `throng run` prints it, and serialised as with `--json`,
/// which adds what ran.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Summary {
    /// All who entered.
    pub agents: u64,
    /// Those who reached their goal.
    pub arrived: u64,
    /// Those who are still there.
    pub present: u64,
    /// Those whom an event or a program removed.
    pub removed: u64,
    /// Those who are due from a source but found no room.
    pub backlog: u64,
    /// How far it went.
    pub steps: u64,
    /// The same in simulated seconds.
    pub time: f64,
    /// Why it went no further.
    pub ended: Ending,
    /// The time until all had left.
    pub cleared_at: Option<f64>,
    /// [`Simulation::state_hash`], in hexadecimal.
    pub state_hash: String,
    /// The real time that it took.
    pub wall_seconds: f64,
    /// Of those who are still there.
    pub mean_speed: Option<f64>,
    /// The length of their mean heading.
    pub polarisation: Option<f64>,
    /// The smallest gap between two bodies, if that is measured and was ever under 2 m.
    pub closest_gap: Option<f64>,
    /// The agents who were stuck at the last check, if that is measured.
    pub stuck: Option<u64>,
    /// The share of the ground that a formation has scanned.
    pub covered: Option<f64>,
    /// In the scenario's order.
    pub groups: Vec<GroupSummary>,
    /// In the scenario's order.
    pub lines: Vec<LineSummary>,
    /// In the scenario's order.
    pub areas: Vec<AreaSummary>,
    /// In the order of the groups' goals.
    pub exits: Vec<ExitSummary>,
    /// In a building: its floors, and then its flights.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub floors: Vec<FloorSummary>,
    /// In the scenario's order.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub services: Vec<ServiceSummary>,
    /// In the scenario's order.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub lifts: Vec<CarrierSummary>,
    /// In the scenario's order.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub trains: Vec<CarrierSummary>,
    /// What went wrong in the calls of the scenario's behaviour, such as a loop that was cut short.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub behaviour_warnings: Vec<String>,
    #[serde(flatten)]
    pub(super) provenance: Value,
}

/// How a group fared.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct GroupSummary {
    /// As the scenario has it.
    pub name: String,
    /// Those of it who entered.
    pub agents: u64,
    /// Those who reached their goal.
    pub arrived: u64,
    /// Those who are due from its source but found no room.
    pub backlog: u64,
    /// Of those who arrived.
    pub travel_time: Option<TravelTime>,
}

/// Seconds from entering to arriving. The percentiles are good to 0.4 %.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the names of statistics say it all")]
pub struct TravelTime {
    pub mean: f64,
    pub min: f64,
    pub p5: f64,
    pub p50: f64,
    pub p95: f64,
    pub max: f64,
}

/// What a line counted.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct LineSummary {
    /// As the scenario has it.
    pub name: String,
    /// Crossings from its left to its right.
    pub forward: u64,
    /// Crossings the other way.
    pub back: u64,
    /// Net crossings a second, over the time for which the line has been there.
    pub flow: Option<f64>,
    /// The same while the middle 60 % of all crossings were made.
    pub steady_flow: Option<f64>,
    /// Crossings forward a second, while the middle 60 % of those were made.
    pub steady_flow_forward: Option<f64>,
    /// The same for those back.
    pub steady_flow_back: Option<f64>,
}

/// The means in an area, over every step.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct AreaSummary {
    /// As the scenario has it.
    pub name: String,
    /// Persons/m².
    pub density: Option<f64>,
    /// Of those within.
    pub speed: Option<f64>,
    /// Fruin's level at that density, from `A` to `F`, or `crush`.
    pub level_of_service: Option<&'static str>,
    /// The time from which nobody was in it, unless someone still is.
    pub cleared_at: Option<f64>,
}

/// How the queues of a service went.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ServiceSummary {
    /// As the scenario has it.
    pub name: String,
    /// Those who are done there.
    pub served: u64,
    /// Those who stood in all its queues together at the end.
    pub queuing: u64,
    /// The most who ever did.
    pub peak_queuing: u64,
    /// The most who ever stood in a single one of its queues.
    pub longest_queue: u64,
    /// Seconds from joining a queue until being called to a point.
    pub mean_wait: Option<f64>,
    /// The longest such wait.
    pub longest_wait: Option<f64>,
}

impl Simulation {
    /// Of the run so far, as if it ended here; its real time is that since it was made. Waits for
    /// the GPU.
    pub fn summary(&self) -> Result<Summary> {
        let mut last = self.request_snapshot().wait()?;
        let ended = match last.emptied_at {
            Some(step) => {
                last.end_at(step, self);
                Ending::Empty
            }
            None if self.steps() >= self.step_at(self.scenario().duration) => Ending::Duration,
            None => Ending::Steps,
        };
        Summary::new(self, &last, ended, self.began.elapsed().as_secs_f64())
    }
}

impl Summary {
    pub(super) fn new(
        simulation: &Simulation,
        last: &Snapshot,
        ended: Ending,
        wall_seconds: f64,
    ) -> Result<Self> {
        let (scenario, counts) = (simulation.scenario(), last.counts);
        let round = |value: Option<f64>| value.map(|value| rounded(value, 6));
        let percentiles = simulation.travel_percentiles([0.05, 0.5, 0.95])?;
        let groups = scenario.groups.iter().zip(&last.groups).zip(percentiles).map(
            |((group, tally), percentiles)| {
                let travel_time = (tally.arrived > 0).then(|| {
                    let [p5, p50, p95] =
                        percentiles.map(|time| time.max(tally.shortest).min(tally.longest));
                    TravelTime {
                        mean: rounded(tally.travel_sum / tally.arrived as f64, 3),
                        min: tally.shortest,
                        p5,
                        p50,
                        p95,
                        max: tally.longest,
                    }
                });
                GroupSummary {
                    name: group.name.clone(),
                    agents: tally.entered,
                    arrived: tally.arrived,
                    backlog: tally.backlog,
                    travel_time,
                }
            },
        );
        let steady_flows = simulation.steady_flows(last)?;
        let lines = scenario.measure.lines.iter().zip(&last.lines).enumerate().map(
            |(index, ((name, _), &[forward, back]))| {
                let [steady_flow, steady_flow_forward, steady_flow_back] =
                    steady_flows[index].map(round);
                LineSummary {
                    name: name.clone(),
                    forward,
                    back,
                    flow: round(last.flow(&Snapshot::default(), index)),
                    steady_flow,
                    steady_flow_forward,
                    steady_flow_back,
                }
            },
        );
        let clearances = simulation.clearances()?;
        let at_most_now = |time: Option<f64>| time.map(|time| rounded(time.min(last.time), 3));
        let floors = (scenario
            .floors()
            .zip(&clearances.charts)
            .filter(|_| scenario.world.has_floors()))
        .map(|(name, &time)| FloorSummary { name: name.into(), cleared_at: at_most_now(time) });
        let areas = scenario.measure.areas.iter().enumerate().map(|(index, (name, _))| {
            let [density, speed] =
                last.area_means(&Snapshot::default(), index, scenario).map(round);
            AreaSummary {
                name: name.clone(),
                density,
                speed,
                level_of_service: density
                    .map(|density| scenario.measure.scales[index].level_at(density)),
                cleared_at: at_most_now(clearances.areas[index]),
            }
        });
        let services =
            scenario.services.iter().zip(&last.services).map(|(service, tally)| ServiceSummary {
                name: service.name.clone(),
                served: tally.served,
                queuing: tally.queuing,
                peak_queuing: tally.peak_queuing,
                longest_queue: tally.longest_queue,
                mean_wait: tally.mean_wait_since(&Default::default()).map(|wait| rounded(wait, 3)),
                longest_wait: (tally.called > 0).then_some(tally.longest_wait),
            });
        let [lifts, trains] = of_carriers(simulation)?;
        Ok(Self {
            agents: counts.entered,
            arrived: counts.arrived,
            present: counts.present,
            removed: counts.removed,
            backlog: counts.backlog,
            steps: last.steps,
            time: rounded(last.time, 6),
            ended,
            cleared_at: round((ended == Ending::Empty).then_some(last.time)),
            state_hash: format!("{:016x}", simulation.state_hash()?),
            wall_seconds: rounded(wall_seconds, 3),
            mean_speed: round((counts.present > 0).then_some(last.mean_speed)),
            polarisation: round((counts.present > 0).then_some(last.polarisation)),
            closest_gap: round(last.closest),
            stuck: scenario.measure.stuck.map(|_| last.stuck),
            covered: round(last.covered),
            groups: groups.collect(),
            lines: lines.collect(),
            areas: areas.collect(),
            exits: of_exits(simulation)?,
            floors: floors.collect(),
            services: services.collect(),
            lifts,
            trains,
            behaviour_warnings: describe_faults(last.behaviour_faults),
            provenance: provenance(simulation)?,
        })
    }
}
