//! The figures that the overlay shows and plots, fetched a few times a second.

use std::collections::VecDeque;

use super::probe::{self, Question};
use crate::{Result, Simulation, gpu::Laps, sim::Snapshot};

const LONGEST: usize = 600;

#[derive(Default)]
pub struct History {
    /// Oldest first.
    pub snapshots: VecDeque<Snapshot>,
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
        self.snapshots.back()
    }

    /// The newest snapshot that is some seconds older than the latest, or else the oldest.
    pub fn earlier(&self, seconds: f64) -> Option<&Snapshot> {
        let until = self.latest()?.time - seconds;
        self.snapshots
            .iter()
            .rev()
            .find(|snapshot| snapshot.time <= until)
            .or(self.snapshots.front())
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

    pub fn collect(&mut self) -> Result<()> {
        if let Some(snapshot) = self.counters.answer()? {
            self.snapshots.pop_back_if(|last| last.steps == snapshot.steps);
            self.snapshots.push_back(snapshot);
            if self.snapshots.len() > LONGEST {
                self.snapshots.pop_front();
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
