//! The states that the timeline can go back to. They take a bounded amount of memory: when they
//! would take more, every other one goes, and later ones come half as often.

use super::probe::Question;
use crate::{Result, Simulation, sim::State};

/// Bytes, and states.
const MOST_BYTES: usize = if cfg!(target_arch = "wasm32") { 256 << 20 } else { 1 << 30 };
const MOST_STATES: usize = 240;
/// Simulated seconds between two states at first; a large crowd gets one for each so many bytes.
const SHORTEST_INTERVAL: f64 = 0.5;
const BYTES_A_SECOND: f64 = 8e6;

pub struct Checkpoints {
    /// Oldest first, each at a step of its own.
    states: Vec<State>,
    coming: Vec<Question<State>>,
    /// The step and the time of the last one that was asked for.
    last: Option<(u64, f64)>,
    thinning: f64,
    most_bytes: usize,
}

impl Default for Checkpoints {
    fn default() -> Self {
        Self::within(MOST_BYTES)
    }
}

impl Checkpoints {
    pub fn within(most_bytes: usize) -> Self {
        Self { states: Vec::new(), coming: Vec::new(), last: None, thinning: 1.0, most_bytes }
    }

    pub fn states(&self) -> &[State] {
        &self.states
    }

    fn bytes(&self) -> usize {
        self.states.iter().map(State::bytes).sum()
    }

    /// Whether two states of this run fit, and one more on its way.
    pub fn can_hold(&self, simulation: &Simulation) -> bool {
        3 * simulation.state_bytes() <= self.most_bytes
    }

    /// Asks for the present state, unless it has one that is as late.
    pub fn take(&mut self, simulation: &Simulation) {
        if self.can_hold(simulation) && self.last.is_none_or(|(step, _)| step < simulation.steps())
        {
            let mut question = Question::default();
            question.ask(simulation.request_state());
            self.coming.push(question);
            self.last = Some((simulation.steps(), simulation.time()));
        }
    }

    /// Collects those that have come, and takes one if it is due.
    pub fn keep_up(&mut self, simulation: &Simulation) -> Result<()> {
        while let Some(state) = self.coming.first_mut().map_or(Ok(None), Question::answer)? {
            self.coming.remove(0);
            self.states.push(state);
            while self.states.len() > 2
                && (self.states.len() > MOST_STATES
                    || self.bytes() + simulation.state_bytes() > self.most_bytes)
            {
                let (last, mut index) = (self.states.len(), 0);
                self.states.retain(|_| {
                    index += 1;
                    index % 2 == 1 || index == last
                });
                self.thinning *= 2.0;
            }
        }
        let interval = (simulation.state_bytes() as f64 / BYTES_A_SECOND).max(SHORTEST_INTERVAL);
        let is_due = |(_, time)| simulation.time() + 1e-6 >= time + interval * self.thinning;
        if self.coming.is_empty() && self.last.is_none_or(is_due) {
            self.take(simulation);
        }
        Ok(())
    }

    pub fn is_waiting(&self) -> bool {
        !self.coming.is_empty()
    }

    /// The time up to which the run has been.
    pub fn end(&self) -> f64 {
        self.last.map_or(0.0, |(_, time)| time)
    }

    /// What came after a step will now be otherwise.
    pub fn forget_after(&mut self, step: u64) {
        if self.last.is_some_and(|(last, _)| last > step) {
            self.coming.clear();
            self.states.retain(|state| state.steps() <= step);
            self.last = self.states.last().map(|state| (state.steps(), state.time()));
        }
    }
}
