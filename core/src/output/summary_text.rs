//! The summary as `throng run` prints it.

use std::fmt::{self, Display};

use super::{
    summary::{Ending, LineSummary, ServiceSummary, Summary},
    summary_carriers::CarrierSummary,
};
use crate::values::rounded;

/// Of the groups, of the exits and of the floors. The JSON has them all.
const MOST_ROWS: usize = 20;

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
        let cleared = |time: Option<f64>| {
            time.map_or("not cleared".into(), |time| format!("cleared at {time:.1} s"))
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
            self.groups.iter().filter_map(|group| Some((group, group.travel_time?))).take(MOST_ROWS)
        {
            let spread = format!(
                "5 % {:.1}, median {:.1}, 95 % {:.1}, longest {:.1}",
                travel.p5, travel.p50, travel.p95, travel.max
            );
            row("travel time", format!("{}: mean {:.1} s ({spread})", group.name, travel.mean))?;
        }
        for exit in self.exits.iter().filter(|_| self.exits.len() > 1).take(MOST_ROWS) {
            let times = exit
                .first
                .zip(exit.last)
                .map(|(first, last)| format!(", from {first:.1} to {last:.1} s"));
            row(
                "exit",
                format!("{}: {} arrived{}", exit.name, exit.arrived, times.unwrap_or_default()),
            )?;
        }
        for floor in self
            .floors
            .iter()
            .filter(|floor| floor.cleared_at.is_some_and(|time| time > 0.0))
            .take(MOST_ROWS)
        {
            row("floor", format!("{}: {}", floor.name, cleared(floor.cleared_at)))?;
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
                    "{}: density {} (level {}), speed {}, {}",
                    area.name,
                    shown(area.density, " /m²"),
                    area.level_of_service.unwrap_or("none"),
                    shown(area.speed, " m/s"),
                    cleared(area.cleared_at)
                ),
            )?;
        }
        for service in &self.services {
            let ServiceSummary { name, served, longest_queue, peak_queuing, .. } = service;
            let [mean, longest] =
                [service.mean_wait, service.longest_wait].map(|wait| shown(wait, " s"));
            row(
                "service",
                format!(
                    "{name}: {served} served; mean wait {mean}, longest {longest}; longest queue {longest_queue} in one lane, {peak_queuing} in all"
                ),
            )?;
        }
        for (kind, carriers) in [("lift", &self.lifts), ("train", &self.trains)] {
            for CarrierSummary {
                name, stops, boarded, left_behind, peak_waiting, mean_wait, ..
            } in carriers
            {
                let (left, wait) = (part(*left_behind, "left behind"), shown(*mean_wait, " s"));
                row(
                    kind,
                    format!(
                        "{name}: {boarded} boarded in {stops} stops{left}; mean wait {wait}; at most {peak_waiting} waiting"
                    ),
                )?;
            }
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
