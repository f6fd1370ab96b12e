//! The present figures that the overlay shows, fetched a few times a second.

use super::probe::{self, Question};
use crate::{
    Result, Simulation,
    gpu::{Buffers, Laps},
    sim::Snapshot,
};

#[derive(Default)]
pub struct Readings {
    pub counters: Option<Snapshot>,
    /// Pairs of density and speed, for a sample of the agents.
    pub speeds: Vec<[f64; 2]>,
    /// Milliseconds for each pass, in a mean step.
    pub passes: Vec<(&'static str, f64)>,
    pub profile: Question<Laps>,
    next_counters: Question<Snapshot>,
    next_speeds: Question<Vec<[f64; 2]>>,
}

impl Readings {
    /// After a jump in time, or with other lines and areas, the counters are out of date.
    pub fn forget_counters(&mut self) {
        (self.counters, self.next_counters) = Default::default();
    }

    pub fn request_counters(&mut self, simulation: &Simulation) {
        if !self.next_counters.is_open() {
            self.next_counters.ask(simulation.request_snapshot());
        }
    }

    pub fn request_speeds(&mut self, simulation: &Simulation, buffers: &mut Buffers) -> Result<()> {
        if !self.next_speeds.is_open() {
            self.next_speeds.try_to_ask(|| probe::sample(simulation.view(), buffers))?;
        }
        Ok(())
    }

    pub fn collect(&mut self, simulation: &Simulation) -> Result<()> {
        if let Some(mut counters) = self.next_counters.answer()? {
            if let Some(step) = counters.emptied_at {
                counters.end_at(step, simulation);
            }
            self.counters = Some(counters);
        }
        if let Some(laps) = self.profile.answer()? {
            let mean = |&(name, time): &(&'static str, std::time::Duration)| {
                let earlier = self.passes.iter().find(|(other, _)| *other == name);
                let ms = time.as_secs_f64() * 1e3 * simulation.view().share_of_steps(name);
                (name, earlier.filter(|_| time.is_zero()).map_or(ms, |earlier| earlier.1))
            };
            self.passes = laps.iter().map(mean).collect();
        }
        if let Some(speeds) = self.next_speeds.answer()? {
            self.speeds = speeds;
        }
        Ok(())
    }
}
