//! The figures that the overlay shows and plots, fetched a few times a second.

use std::collections::VecDeque;

use super::probe::{self, Question};
use crate::{Result, Scenario, Simulation, gpu::Laps, sim::Snapshot};

/// Seconds over which flows, and the means in areas, are taken.
pub const WINDOW: f64 = 5.0;
const MOST_FIGURES: usize = 200;
const MOST_POINTS: usize = 1000;

/// Each figure by its name, as pairs of time and value over the whole run.
#[derive(Clone, Default)]
pub struct Curves {
    named: Vec<(String, Vec<[f64; 2]>)>,
    /// The least seconds between two points. It grows as the curves are thinned.
    spacing: f64,
}

impl Curves {
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.named.iter().map(|(name, _)| &name[..])
    }

    pub fn of(&self, name: &str) -> &[[f64; 2]] {
        self.named.iter().find(|(own, _)| own == name).map_or(&[], |(_, points)| points)
    }

    /// What lay at that time or later is replaced.
    fn add(&mut self, time: f64, figures: Vec<(String, Option<f64>)>) {
        let mut old = std::mem::take(&mut self.named);
        for (name, value) in figures.into_iter().filter(|(name, _)| name != "time") {
            let known = old.iter_mut().find(|(own, _)| *own == name);
            let mut points = known.map(|(_, points)| std::mem::take(points)).unwrap_or_default();
            points.truncate(points.partition_point(|point| point[0] < time));
            // The last point is always the newest, and stays only if it is far enough from the one before.
            if points.last_chunk().is_some_and(|[before, last]| last[0] - before[0] < self.spacing)
            {
                points.pop();
            }
            points.extend(value.map(|value| [time, value]));
            if points.len() > MOST_POINTS {
                self.spacing = self.spacing.max(2.0 * (time - points[0][0]) / MOST_POINTS as f64);
                points = points.into_iter().step_by(2).collect();
            }
            self.named.push((name, points));
        }
    }
}

#[derive(Default)]
pub struct History {
    /// Those of the last `WINDOW`, and one before; oldest first.
    recent: VecDeque<Snapshot>,
    pub curves: Curves,
    /// Pairs of density and speed.
    pub samples: Vec<[f64; 2]>,
    /// Milliseconds for each pass.
    pub passes: Vec<(&'static str, f64)>,
    pub profile: Question<Laps>,
    counters: Question<Snapshot>,
    sample: Question<Vec<[f64; 2]>>,
}

impl History {
    pub fn latest(&self) -> Option<&Snapshot> {
        self.recent.back()
    }

    pub fn figures(&self, scenario: &Scenario) -> Vec<(String, Option<f64>)> {
        let both = self.recent.back().zip(self.recent.front());
        let mut all =
            both.map_or(Vec::new(), |(latest, earlier)| latest.figures(earlier, scenario));
        all.truncate(MOST_FIGURES);
        all
    }

    /// After a jump in time, or with other lines and areas, the counters no longer follow the old ones.
    pub fn forget_counters(&mut self) {
        (self.recent, self.counters) = Default::default();
    }

    pub fn request(&mut self, simulation: &Simulation, with_samples: bool) -> Result<()> {
        if !self.counters.is_open() {
            self.counters.ask(simulation.request_snapshot());
        }
        if with_samples && !self.sample.is_open() {
            self.sample.try_to_ask(|| probe::sample(simulation.view()))?;
        }
        Ok(())
    }

    /// The curves keep their later part until the run goes on from an earlier moment.
    pub fn collect(&mut self, simulation: &Simulation, is_rewound: bool) -> Result<()> {
        if let Some(mut snapshot) = self.counters.answer()? {
            if let Some(step) = snapshot.emptied_at {
                snapshot.end_at(step, simulation);
            }
            self.recent.pop_back_if(|last| last.steps == snapshot.steps);
            let time = snapshot.time;
            self.recent.push_back(snapshot);
            while self.recent.get(1).is_some_and(|second| second.time <= time - WINDOW) {
                self.recent.pop_front();
            }
            if !is_rewound {
                self.curves.add(time, self.figures(simulation.scenario()));
            }
        }
        if let Some(laps) = self.profile.answer()? {
            self.passes =
                laps.iter().map(|(name, time)| (*name, time.as_secs_f64() * 1e3)).collect();
        }
        if let Some(samples) = self.sample.answer()? {
            self.samples = samples;
        }
        Ok(())
    }
}

#[test]
fn a_curve_of_any_length_keeps_its_whole_span_and_is_cut_where_the_run_goes_on_anew() {
    let mut curves = Curves::default();
    let mut add = |time: f64| {
        curves.add(time, vec![("twice".into(), Some(2.0 * time))]);
        curves.of("twice").to_vec()
    };
    let points = (0..20_000).map(|time| add(time.into())).fold(Vec::new(), |_, last| last);
    assert!((MOST_POINTS / 3..=MOST_POINTS).contains(&points.len()));
    assert_eq!((points[0], points[points.len() - 1]), ([0.0; 2], [19_999.0, 39_998.0]));
    assert!(points.windows(2).all(|pair| (0.5..200.0).contains(&(pair[1][0] - pair[0][0]))));
    assert!(add(5000.5).iter().all(|point| point[0] <= 5000.5));
}
