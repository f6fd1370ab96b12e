//! The counters of a run at fixed simulated times, and the curves that follow from them.
//!
//! The times do not depend on the frames, so a run that is rewound and played again, or repeated,
//! has the same curves. A long run keeps every other sample, and takes later ones half as often.

use std::{collections::VecDeque, sync::Arc};

use super::probe::Question;
use crate::{Result, Scenario, Simulation, sim::Snapshot};

/// Seconds over which flows, and the means in areas, are taken.
pub const WINDOW: f64 = 5.0;
/// Over less time than this, a single crossing would be a spike in the curve of a flow.
const SHORTEST_FLOW_WINDOW: f64 = 2.0;
/// Simulated seconds between two samples, at first.
const INTERVAL: f64 = 0.5;
const MOST_SAMPLES: usize = 1000;
const MOST_FIGURES: usize = 200;

/// Each figure by its name, if it has a value.
pub type Figures = Vec<(String, Option<f64>)>;

/// The counters at one moment, with the scenario that names them.
#[derive(Clone)]
pub struct Sample {
    pub counters: Snapshot,
    pub scenario: Arc<Scenario>,
}

/// The samples of a run so far, oldest first, and each figure as pairs of time and value.
#[derive(Clone, Default)]
pub struct Series {
    samples: Vec<Sample>,
    curves: Vec<(String, Vec<[f64; 2]>)>,
}

impl Series {
    pub fn samples(&self) -> &[Sample] {
        &self.samples
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.curves.iter().map(|(name, _)| &name[..])
    }

    pub fn curve(&self, name: &str) -> &[[f64; 2]] {
        self.curves.iter().find(|(own, _)| own == name).map_or(&[], |(_, points)| points)
    }

    /// The last sample that is not after a time.
    pub fn at(&self, time: f64) -> Option<&Sample> {
        self.samples[..self.samples.partition_point(|it| it.counters.time <= time + 1e-6)].last()
    }

    /// The figures of some moment, with flows and means over the `WINDOW` before it.
    pub fn figures(&self, counters: &Snapshot, scenario: &Scenario) -> Figures {
        let earlier = self.at(counters.time - WINDOW).or(self.samples.first()).map_or_else(
            || counters.clone(),
            |sample| sample.counters.rearranged(&sample.scenario.measure, &scenario.measure),
        );
        let mut figures = counters.figures(&earlier, scenario);
        figures.truncate(MOST_FIGURES);
        for ((line, _), drawn) in scenario.measure.lines.iter().zip(&counters.lines_since) {
            if counters.time - earlier.time.max(*drawn) < SHORTEST_FLOW_WINDOW - 1e-6 {
                let flow = format!("{line}.flow");
                figures.iter_mut().filter(|(name, _)| *name == flow).for_each(|it| it.1 = None);
            }
        }
        figures
    }

    fn push(&mut self, sample: Sample) {
        let (time, figures) =
            (sample.counters.time, self.figures(&sample.counters, &sample.scenario));
        let mut old = std::mem::take(&mut self.curves);
        for (name, value) in figures.into_iter().filter(|(name, _)| name != "time") {
            let known = old.iter_mut().find(|(own, _)| *own == name);
            let mut points = known.map(|(_, points)| std::mem::take(points)).unwrap_or_default();
            points.extend(value.map(|value| [time, value]));
            self.curves.push((name, points));
        }
        self.samples.push(sample);
    }

    /// Keeps some of the samples, and works out the curves from those.
    fn retain(&mut self, mut is_kept: impl FnMut(&Snapshot) -> bool) {
        let samples = std::mem::take(self).samples.into_iter();
        samples.filter(|sample| is_kept(&sample.counters)).for_each(|sample| self.push(sample));
    }
}

/// Takes the samples of a run that is under way.
pub struct Sampler {
    pub series: Series,
    /// Those that were asked for and have not come back, each with its step.
    coming: VecDeque<(u64, Question<Snapshot>, Arc<Scenario>)>,
    /// The step and the time of the last one that was asked for.
    last: Option<(u64, f64)>,
    interval: f64,
    /// What the samples since the last change share.
    scenario: Option<Arc<Scenario>>,
}

impl Default for Sampler {
    fn default() -> Self {
        Self {
            series: Series::default(),
            coming: VecDeque::new(),
            last: None,
            interval: INTERVAL,
            scenario: None,
        }
    }
}

/// The number of the interval that a time lies in.
fn interval_number(time: f64, interval: f64) -> f64 {
    (time / interval + 1e-6).floor()
}

impl Sampler {
    /// Asks for a sample if one is due. Gives the steps until the next.
    pub fn take_if_due(&mut self, simulation: &Simulation) -> u64 {
        let (step, time) = (simulation.steps(), simulation.time());
        let number = interval_number(time, self.interval);
        if self.last.is_none_or(|(_, last)| interval_number(last, self.interval) < number) {
            let mut question = Question::default();
            question.ask(simulation.request_snapshot());
            let scenario =
                self.scenario.get_or_insert_with(|| simulation.scenario().clone().into());
            self.coming.push_back((step, question, scenario.clone()));
            self.last = Some((step, time));
        }
        simulation.step_at((number + 1.0) * self.interval).saturating_sub(step).max(1)
    }

    /// Takes in those that have come back.
    pub fn collect(&mut self, simulation: &Simulation) -> Result<()> {
        while let Some((_, question, scenario)) = self.coming.front_mut()
            && let Some(mut counters) = question.answer()?
        {
            if let Some(step) = counters.emptied_at {
                counters.end_at(step, simulation);
            }
            // Once nobody is left, the time of the counters stands still.
            if self.series.samples.last().is_none_or(|last| {
                (last.counters.steps, last.counters.emptied_at)
                    < (counters.steps, counters.emptied_at)
            }) {
                self.series.push(Sample { counters, scenario: scenario.clone() });
            }
            self.coming.pop_front();
        }
        if self.series.samples.len() > MOST_SAMPLES {
            self.interval *= 2.0;
            let mut last = None;
            self.series.retain(|counters| {
                let number = Some(interval_number(counters.time, self.interval));
                std::mem::replace(&mut last, number) != number || counters.emptied_at.is_some()
            });
        }
        Ok(())
    }

    pub fn note_change(&mut self) {
        self.scenario = None;
    }

    /// The run goes on from here, so what was sampled later no longer holds.
    pub fn forget_after(&mut self, simulation: &Simulation) {
        let step = simulation.steps();
        if self.last.is_some_and(|(last, _)| last > step) {
            self.coming.retain(|(own, ..)| *own <= step);
            self.series.retain(|counters| counters.steps <= step);
            self.last = Some((step, simulation.time()));
        }
    }
}
