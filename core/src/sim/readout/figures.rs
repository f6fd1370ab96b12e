//! The counters of two moments, turned into the figures that people read.

use super::snapshot::Snapshot;
use crate::{
    Error, Result, Scenario, Simulation,
    scenario::Measure,
    sim::{constants::SPEED_UNITS, measure::matched_by_name},
};

/// What a run had measured up to one moment.
#[derive(Clone, Debug)]
pub struct Measurements {
    snapshot: Snapshot,
    scenario: Scenario,
    run: u64,
}

impl Simulation {
    /// Waits for the GPU.
    pub fn measurements(&self) -> Result<Measurements> {
        let (scenario, run) = (self.scenario.clone(), self.run);
        Ok(Measurements { snapshot: self.request_snapshot().wait()?, scenario, run })
    }
}

impl Measurements {
    /// The columns of `throng run --series`, each with its value if it has one. Flows, and the means
    /// in areas and at services, are over the whole run.
    pub fn figures(&self) -> Vec<(String, Option<f64>)> {
        self.snapshot.figures(&Snapshot::default(), &self.scenario)
    }

    /// The same, with those flows and means taken since an earlier moment of the same run.
    pub fn since(&self, earlier: &Self) -> Result<Vec<(String, Option<f64>)>> {
        let (now, then) = (&self.snapshot, &earlier.snapshot);
        let is_later = now.steps >= then.steps
            && now.areas.as_flattened().iter().zip(then.areas.as_flattened()).all(|(a, b)| a >= b)
            && now.services.iter().zip(&then.services).all(|(a, b)| a.called >= b.called);
        match is_later
            && self.run == earlier.run
            && self.scenario.measure == earlier.scenario.measure
        {
            true => Ok(now.figures(then, &self.scenario)),
            false => Err(Error::input(
                "since",
                "it must be an earlier moment of this run, with the same lines and areas",
            )),
        }
    }
}

impl Snapshot {
    /// Net crossings of a line so far.
    pub fn crossings(&self, line: usize) -> f64 {
        self.lines.get(line).map_or(0.0, |&[forward, back]| forward as f64 - back as f64)
    }

    /// A line's net crossings a second since an earlier moment, or since it was drawn.
    pub fn flow(&self, earlier: &Self, line: usize) -> Option<f64> {
        let drawn = self.lines_since[line];
        let before = if drawn < earlier.time { earlier.crossings(line) } else { 0.0 };
        let seconds = self.time - earlier.time.max(drawn);
        (seconds > 0.0).then(|| (self.crossings(line) - before) / seconds)
    }

    /// With the counters of its lines and areas in the order of a later `[measure]` table.
    pub fn rearranged(&self, own: &Measure, later: &Measure) -> Self {
        let moved = |counters: &[[u64; 2]], places: Vec<Option<usize>>| {
            places.into_iter().map(|place| place.map_or([0; 2], |k| counters[k])).collect()
        };
        Self {
            lines: moved(&self.lines, matched_by_name(&own.lines, &later.lines)),
            areas: moved(&self.areas, matched_by_name(&own.areas, &later.areas)),
            ..self.clone()
        }
    }

    /// An area's mean density and the mean speed within it, since an earlier moment.
    pub fn area_means(&self, earlier: &Self, area: usize, scenario: &Scenario) -> [Option<f64>; 2] {
        let sums = |snapshot: &Self| snapshot.areas.get(area).copied().unwrap_or_default();
        let before = if self.areas_since[area] < earlier.ticks { sums(earlier) } else { [0; 2] };
        let [agent_ticks, speeds] = [0, 1].map(|k| sums(self)[k].saturating_sub(before[k]) as f64);
        let ticks = self.ticks.saturating_sub(earlier.ticks.max(self.areas_since[area])) as f64;
        let density = agent_ticks / ticks / scenario.measure.areas[area].1.square_metres();
        [
            (ticks > 0.0).then_some(density),
            (agent_ticks > 0.0).then(|| speeds / SPEED_UNITS / agent_ticks),
        ]
    }

    /// Every figure by its column's name. Flows and means are those since the earlier moment.
    pub fn figures(&self, earlier: &Self, scenario: &Scenario) -> Vec<(String, Option<f64>)> {
        let (counts, measure) = (self.counts, &scenario.measure);
        let whole = [
            ("entered", counts.entered),
            ("present", counts.present),
            ("arrived", counts.arrived),
            ("backlog", counts.backlog),
        ];
        let of_crowd = |value: f64| (counts.present > 0).then_some(value);
        let mut figures = vec![("time".to_owned(), Some(self.time))];
        let mut add = |name: &str, value| figures.push((name.to_owned(), value));
        whole.into_iter().for_each(|(name, count)| add(name, Some(count as f64)));
        add("mean_speed", of_crowd(self.mean_speed));
        add("polarisation", of_crowd(self.polarisation));
        let optional = [
            ("stuck", measure.stuck.is_some(), Some(self.stuck as f64)),
            ("closest_gap", measure.closest, self.closest),
            ("covered", self.covered.is_some(), self.covered),
        ];
        optional
            .into_iter()
            .filter(|(_, is_kept, _)| *is_kept)
            .for_each(|(name, _, value)| add(name, value));
        for (index, (name, _)) in measure.lines.iter().enumerate() {
            add(&format!("{name}.crossings"), Some(self.crossings(index)));
            add(&format!("{name}.flow"), self.flow(earlier, index));
        }
        for (index, (name, _)) in measure.areas.iter().enumerate() {
            let [density, speed] = self.area_means(earlier, index, scenario);
            add(&format!("{name}.density"), density);
            add(&format!("{name}.speed"), speed);
        }
        for (index, (service, tally)) in scenario.services.iter().zip(&self.services).enumerate() {
            let (name, before) =
                (&service.name, earlier.services.get(index).copied().unwrap_or_default());
            add(&format!("{name}.queuing"), Some(tally.queuing as f64));
            add(&format!("{name}.served"), Some(tally.served as f64));
            add(&format!("{name}.wait"), tally.mean_wait_since(&before));
        }
        for (group, tally) in scenario.groups.iter().zip(&self.groups) {
            add(&format!("{}.arrived", group.name), Some(tally.arrived as f64));
            add(
                &format!("{}.mean_travel_time", group.name),
                (tally.arrived > 0).then(|| tally.travel_sum / tally.arrived as f64),
            );
        }
        figures
    }
}
