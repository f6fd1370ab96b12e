//! Taking steps: many to a submission, with doors and removals between them.

use std::{ops::Range, time::Duration};

use web_time::Instant;

use super::{records::Clock, scene::doors_at, simulation::Simulation};
use crate::{Result, gpu::Timeline, random::digest};

/// Agent-ticks in one submission. Windows resets a GPU that stays busy for two seconds.
const SUBMISSION_WORK: u32 = 2_000_000;

impl Simulation {
    /// Takes one step.
    pub fn step(&mut self) -> Result<()> {
        self.advance(1)
    }

    /// Takes some steps, which is quicker than one at a time and gives the same bits.
    pub fn advance(&mut self, steps: u64) -> Result<()> {
        let end = self.steps.saturating_add(steps);
        while self.steps < end {
            self.remove_due()?;
            if doors_at(&self.scenario, self.time()) != self.scene.doors_open {
                self.refresh()?;
            }
            let room =
                (SUBMISSION_WORK / self.population.slots().max(1)).clamp(1, Timeline::LENGTH);
            let count = (end - self.steps)
                .min(self.steps_until_change())
                .min((room / self.pipeline.timing.ticks).max(1).into());
            let clocks = self.next_clocks(count);
            for clocks in clocks.chunks(room as usize) {
                self.submit(clocks, 0..self.pipeline.passes.len())?;
            }
        }
        Ok(())
    }

    fn steps_until_change(&self) -> u64 {
        let now = self.time();
        let doors = self.scenario.doors.iter().filter_map(|door| {
            door.changes.iter().map(|(time, _)| *time).find(|&time| time > now + 1e-6)
        });
        let next = doors
            .chain(self.scenario.events.get(self.events_done).map(|event| event.time))
            .fold(f64::INFINITY, f64::min);
        (((next - now - 1e-6) / self.time_step()).ceil() as u64).max(1)
    }

    /// Moves the clock on by some steps, and gives its reading at each of their ticks.
    pub(super) fn next_clocks(&mut self, steps: u64) -> Vec<Clock> {
        let mut clocks = Vec::new();
        for _ in 0..steps {
            for tick in 0..self.pipeline.timing.ticks {
                clocks.push(Clock {
                    tick: self.ticks as u32,
                    step: self.steps as u32,
                    time: (self.time() + f64::from(tick) * self.pipeline.timing.dt) as f32,
                    salt: self.salt(self.ticks),
                });
                self.ticks += 1;
            }
            self.steps += 1;
        }
        clocks
    }

    pub(super) fn salt(&self, tick: u64) -> u32 {
        digest([self.scenario.seed, tick]) as u32
    }

    /// Runs some of the passes for each of the clocks. At most two submissions are ever under way.
    pub(super) fn submit(
        &mut self,
        clocks: &[Clock],
        passes: impl Iterator<Item = usize> + Clone,
    ) -> Result<()> {
        Timeline::write(&self.buffers, clocks);
        let mut encoder = self.gpu.encoder("step");
        let mut compute = encoder.begin_compute_pass(&Default::default());
        for (moment, clock) in (0..).zip(clocks) {
            for pass in passes
                .clone()
                .map(|index| &self.pipeline.passes[index])
                .filter(|pass| pass.is_due(clock.tick))
            {
                pass.kernel.dispatch(&mut compute, moment);
            }
        }
        drop(compute);
        match self.in_flight.replace(self.gpu.submit(encoder)) {
            Some(earlier) => self.gpu.wait(Some(earlier)),
            None => self.gpu.check(),
        }
    }

    /// Lets in those who are due at time 0.
    pub(super) fn prime(&mut self) -> Result<()> {
        let clock = |tick| Clock { tick, time: -self.pipeline.world.dt, ..Clock::default() };
        let clocks: Vec<_> =
            (0..self.scene.plans.sources.turns.min(Timeline::LENGTH)).map(clock).collect();
        if !self.pipeline.spawning.is_empty() {
            self.submit(
                &clocks,
                self.pipeline.binning.clone().chain(self.pipeline.spawning.clone()),
            )?;
        }
        Ok(())
    }

    /// Takes one step with a wait after each pass, and gives the wall time of each. The waits add
    /// some tens of microseconds a pass; timestamp queries would not, but not every driver has them.
    pub(crate) fn timed_step(&mut self) -> Result<Vec<(&'static str, Duration)>> {
        if self.steps_until_change() == 1
            || doors_at(&self.scenario, self.time()) != self.scene.doors_open
        {
            return self.step().map(|()| Vec::new());
        }
        self.gpu.wait(None)?;
        let mut times: Vec<(&'static str, Duration)> = Vec::new();
        for clock in self.next_clocks(1) {
            for span in self.named_spans() {
                let (name, began) = (self.pipeline.passes[span.start].name, Instant::now());
                if self.pipeline.passes[span.clone()].iter().any(|pass| pass.is_due(clock.tick)) {
                    self.submit(&[clock], span)?;
                    self.gpu.wait(None)?;
                }
                match times.iter_mut().find(|(known, _)| *known == name) {
                    Some((_, time)) => *time += began.elapsed(),
                    None => times.push((name, began.elapsed())),
                }
            }
        }
        Ok(times)
    }

    /// The runs of passes that share a name.
    fn named_spans(&self) -> Vec<Range<usize>> {
        let runs = self.pipeline.passes.chunk_by(|a, b| a.name == b.name);
        runs.scan(0, |first, run| Some(std::mem::replace(first, *first + run.len())..*first))
            .collect()
    }
}
