//! Pinned runs: their curves and key figures stay, to be set beside those of the next run.

use serde_json::Value;

use super::{
    samples::{Figures, Sample, Series},
    session::Session,
};
use crate::sim::Snapshot;

pub const MOST_PINS: usize = 3;
/// The figures of lines, areas and services that are key figures, by how their names end.
const KEY_ENDINGS: [&str; 5] = [".flow", ".density", ".wait", "stuck", "closest_gap"];

/// Names with their values, in order.
type Named<T> = Vec<(String, T)>;

/// A run so far.
#[derive(Clone)]
pub struct Record {
    pub series: Series,
    settings: Named<String>,
}

impl Record {
    /// `None` until the run has a sample.
    pub fn of(session: &Session) -> Option<Self> {
        let series = &session.sampler.series;
        series
            .samples()
            .first()
            .map(|_| Self { series: series.clone(), settings: settings(session) })
    }
}

#[derive(Default)]
pub struct Pins {
    pub records: Vec<Record>,
    /// The run before this one, which a restart would otherwise have lost.
    pub previous: Option<Record>,
    /// For each setting that differs, its value in each pinned run and then in this one.
    pub differences: Named<Vec<String>>,
}

impl Pins {
    /// In the place of the oldest, if there are too many.
    pub fn add(&mut self, record: Record) {
        self.records.push(record);
        self.records.drain(..self.records.len().saturating_sub(MOST_PINS));
    }

    /// The latest time that all the runs have reached, and the key figures up to then of each pinned
    /// run and of the present one. A run that nobody is left in has reached any time.
    pub fn figures(&self, session: &Session) -> (f64, Vec<Figures>) {
        let runs =
            || self.records.iter().map(|record| &record.series).chain([&session.sampler.series]);
        let mut lasts: Vec<_> =
            self.records.iter().map(|record| record.series.samples().last()).collect();
        lasts.push(session.sampler.series.at(session.simulation.time()));
        let lasts = || lasts.iter().flatten().map(|sample| &sample.counters);
        let latest = lasts().map(|last| last.time).fold(0.0, f64::max);
        let time = lasts()
            .filter(|last| last.emptied_at.is_none())
            .map(|last| last.time)
            .fold(latest, f64::min);
        (time, runs().map(|series| key_figures(series, time).unwrap_or_default()).collect())
    }

    /// To be called when the pins or the scenario have changed.
    pub fn compare_with(&mut self, session: &Session) {
        self.differences.clear();
        if self.records.is_empty() {
            return;
        }
        let present = settings(session);
        let mut runs: Vec<_> = self.records.iter().map(|record| &record.settings[..]).collect();
        runs.push(&present);
        // Of two scenarios, nearly every key would differ.
        let is_one_scenario = runs.iter().all(|run| run[0] == present[0]);
        let own = |run: &[(String, String)]| run.iter().position(|(key, _)| key == "version");
        let runs: Vec<_> = (runs.into_iter())
            .map(|run| &run[..own(run).filter(|_| !is_one_scenario).unwrap_or(run.len())])
            .collect();
        let maps: Vec<std::collections::HashMap<_, _>> =
            runs.iter().map(|run| run.iter().map(|(key, value)| (key, value)).collect()).collect();
        let mut seen = std::collections::HashSet::new();
        for (key, _) in runs.iter().rev().copied().flatten().filter(|(key, _)| seen.insert(key)) {
            let values: Vec<_> =
                maps.iter().map(|map| map.get(key).map_or("-", |value| value)).collect();
            if values.iter().any(|value| *value != values[0]) {
                self.differences.push((key.clone(), values.into_iter().map(Into::into).collect()));
            }
        }
    }
}

/// From the start of a run up to some time. `None` if it has no sample that early.
fn key_figures(series: &Series, time: f64) -> Option<Figures> {
    let Sample { counters: latest, scenario } = series.at(time)?;
    let last = &series.samples().last()?.counters;
    let arrived = latest.counts.arrived as f64;
    let travelled: f64 = latest.groups.iter().map(|group| group.travel_sum).sum();
    let speeds = series.curve("mean_speed").windows(2).filter(|pair| pair[1][0] <= latest.time);
    let [seconds, metres] = speeds.fold([0.0; 2], |[seconds, metres], pair| {
        let span = pair[1][0] - pair[0][0];
        [seconds + span, metres + 0.5 * span * (pair[0][1] + pair[1][1])]
    });
    let general = [
        ("emptied_after", last.emptied_at.map(|_| last.time)),
        ("arrived", Some(arrived)),
        ("mean_travel_time", (arrived > 0.0).then(|| travelled / arrived)),
        ("mean_speed", (seconds > 0.0).then(|| metres / seconds)),
    ];
    let measured = latest.figures(&Snapshot::default(), scenario).into_iter();
    let measured = measured.filter(|(name, _)| KEY_ENDINGS.iter().any(|end| name.ends_with(end)));
    Some(
        general
            .map(|(name, value)| (name.into(), value))
            .into_iter()
            .chain(measured.take(8))
            .collect(),
    )
}

/// The scenario's name and its parameters; then, from `version` on, every other key of its file.
fn settings(session: &Session) -> Named<String> {
    fn flatten(key: String, value: &Value, into: &mut Named<String>) {
        match value {
            Value::Object(table) => {
                table.iter().for_each(|(name, own)| flatten(format!("{key}.{name}"), own, into))
            }
            Value::Array(list) if list.iter().any(Value::is_object) => (0..)
                .zip(list)
                .for_each(|(index, own)| flatten(format!("{key}.{index}"), own, into)),
            Value::String(text) => into.push((key, text.clone())),
            // 1 and 1.0 are the same.
            _ => into
                .push((key, value.as_f64().map_or_else(|| value.to_string(), |it| it.to_string()))),
        }
    }
    let scenario = session.scenario();
    let mut known = serde_json::json!({
        "scenario": session.name(), "model": scenario.model(), "agents": scenario.agent_count(), "seed": scenario.seed,
    });
    scenario.resolved_parameters().into_iter().for_each(|(key, value)| known[key] = value);
    known["version"] = 1.into();
    if scenario.behaviour.is_some() {
        let fingerprint = crate::random::digest(scenario.code().bytes().map(u64::from)) as u16;
        known["behaviour"] = format!("code {fingerprint:04x}").into();
    }
    let is_model = |key: &str| {
        scenario.catalogue.iter().any(|model| crate::scenario::document::plain(model.name) == key)
    };
    let others = scenario.document.root.as_object().into_iter().flatten();
    let others = others.filter(|(key, _)| known.get(key).is_none() && !is_model(key));
    let mut all = Vec::new();
    for (key, value) in known.as_object().into_iter().flatten().chain(others) {
        flatten(key.clone(), value, &mut all);
    }
    all
}
