//! What a run came to, as JSON and as text. The keys of the JSON are a promise to programs.

use std::fmt::{self, Display};

use serde::Serialize;
use serde_json::{Value, json};

use crate::{Result, Simulation, sim::Snapshot, values::rounded};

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

#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Ending {
    /// Nobody was left or still to come.
    Empty,
    Duration,
    Steps,
    Interrupted,
}

#[derive(Serialize)]
pub struct Summary {
    pub agents: u64,
    pub arrived: u64,
    pub present: u64,
    pub removed: u64,
    pub backlog: u64,
    pub steps: u64,
    pub time: f64,
    pub ended: Ending,
    /// The time until all had left.
    pub cleared_at: Option<f64>,
    pub state_hash: String,
    pub wall_seconds: f64,
    pub mean_speed: Option<f64>,
    pub polarisation: Option<f64>,
    pub closest_gap: Option<f64>,
    pub stuck: Option<u64>,
    pub covered: Option<f64>,
    pub groups: Vec<GroupSummary>,
    pub lines: Vec<LineSummary>,
    pub areas: Vec<AreaSummary>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub services: Vec<ServiceSummary>,
    #[serde(flatten)]
    pub provenance: Value,
}

#[derive(Serialize)]
pub struct GroupSummary {
    pub name: String,
    pub agents: u64,
    pub arrived: u64,
    pub backlog: u64,
    pub travel_time: Option<TravelTime>,
}

#[derive(Clone, Copy, Serialize)]
pub struct TravelTime {
    pub mean: f64,
    pub min: f64,
    pub p5: f64,
    pub p50: f64,
    pub p95: f64,
    pub max: f64,
}

#[derive(Serialize)]
pub struct LineSummary {
    pub name: String,
    pub forward: u64,
    pub back: u64,
    /// Net crossings a second over the whole run.
    pub flow: Option<f64>,
    /// The same while the middle 60 % of all crossings were made.
    pub steady_flow: Option<f64>,
    /// Crossings a second in one direction, while the middle 60 % of those were made.
    pub steady_flow_forward: Option<f64>,
    pub steady_flow_back: Option<f64>,
}

#[derive(Serialize)]
pub struct AreaSummary {
    pub name: String,
    pub density: Option<f64>,
    pub speed: Option<f64>,
}

#[derive(Serialize)]
pub struct ServiceSummary {
    pub name: String,
    pub served: u64,
    /// Those who stood in its queues at the end, and the most who ever stood in one.
    pub queuing: u64,
    pub longest_queue: u64,
    /// From joining a queue until being called to a point.
    pub mean_wait: Option<f64>,
    pub longest_wait: Option<f64>,
}

impl Summary {
    pub fn new(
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
                let net = last.crossings(index);
                let [steady_flow, steady_flow_forward, steady_flow_back] =
                    steady_flows[index].map(round);
                LineSummary {
                    name: name.clone(),
                    forward,
                    back,
                    flow: round((last.time > 0.0).then(|| net / last.time)),
                    steady_flow,
                    steady_flow_forward,
                    steady_flow_back,
                }
            },
        );
        let areas = scenario.measure.areas.iter().enumerate().map(|(index, (name, _))| {
            let [density, speed] =
                last.area_means(&Snapshot::default(), index, scenario).map(round);
            AreaSummary { name: name.clone(), density, speed }
        });
        let services =
            scenario.services.iter().zip(&last.services).map(|(service, tally)| ServiceSummary {
                name: service.name.clone(),
                served: tally.served,
                queuing: tally.queuing,
                longest_queue: tally.longest_queue,
                mean_wait: tally.mean_wait_since(&Default::default()).map(|wait| rounded(wait, 3)),
                longest_wait: (tally.called > 0).then_some(tally.longest_wait),
            });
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
            services: services.collect(),
            provenance: provenance(simulation)?,
        })
    }
}

impl Display for Summary {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let text = |key: &str| self.provenance[key].as_str().unwrap_or_default();
        let mut row = |label: &str, value: String| writeln!(out, "{label:<13}{value}");
        let part = |count: u64, what: &str| {
            if count > 0 { format!(", {count} {what}") } else { String::new() }
        };
        let shown = |value: Option<f64>, unit: &str| {
            value.map_or("none".into(), |value| format!("{value:.2}{unit}"))
        };
        let why = match self.ended {
            Ending::Empty => "nobody is left",
            Ending::Duration => "the duration is up",
            Ending::Steps => "the steps are done",
            Ending::Interrupted => "interrupted",
        };
        row("model", format!("{}, seed {}", text("model"), self.provenance["seed"]))?;
        row(
            "agents",
            format!(
                "{} entered, {} arrived{}{}{}",
                self.agents,
                self.arrived,
                part(self.present, "still present"),
                part(self.removed, "removed"),
                part(self.backlog, "waiting at a source")
            ),
        )?;
        row("time", format!("{} s in {} steps; {why}", rounded(self.time, 3), self.steps))?;
        if self.present > 0 {
            row(
                "at the end",
                format!(
                    "mean speed {}, polarisation {}",
                    shown(self.mean_speed, " m/s"),
                    shown(self.polarisation, "")
                ),
            )?;
        }
        for (group, travel) in
            self.groups.iter().filter_map(|group| Some((group, group.travel_time?))).take(20)
        {
            let spread = format!(
                "5 % {:.1}, median {:.1}, 95 % {:.1}, longest {:.1}",
                travel.p5, travel.p50, travel.p95, travel.max
            );
            row("travel time", format!("{}: mean {:.1} s ({spread})", group.name, travel.mean))?;
        }
        for line in &self.lines {
            let steady = match (line.steady_flow_forward, line.steady_flow_back) {
                (Some(forward), Some(back)) => format!("{forward:.2} and {back:.2} a second"),
                _ => shown(line.steady_flow, " a second"),
            };
            let LineSummary { name, forward, back, .. } = line;
            row("line", format!("{name}: {forward} forward, {back} back; steady flow {steady}"))?;
        }
        for area in &self.areas {
            row(
                "area",
                format!(
                    "{}: density {}, speed {}",
                    area.name,
                    shown(area.density, " /m²"),
                    shown(area.speed, " m/s")
                ),
            )?;
        }
        for service in &self.services {
            let ServiceSummary { name, served, longest_queue, .. } = service;
            let [mean, longest] =
                [service.mean_wait, service.longest_wait].map(|wait| shown(wait, " s"));
            row(
                "service",
                format!(
                    "{name}: {served} served; mean wait {mean}, longest {longest}; longest queue {longest_queue}"
                ),
            )?;
        }
        let extras = [
            ("closest gap", self.closest_gap.map(|gap| format!("{gap:.4} m"))),
            ("stuck", self.stuck.map(|count| format!("{count} agents"))),
            ("scanned", self.covered.map(|share| format!("{:.1} % of the ground", 100.0 * share))),
        ];
        extras
            .into_iter()
            .try_for_each(|(label, value)| value.map_or(Ok(()), |value| row(label, value)))?;
        row("took", format!("{:.2} s on {}", self.wall_seconds, text("adapter")))?;
        row("state hash", self.state_hash.clone())
    }
}
