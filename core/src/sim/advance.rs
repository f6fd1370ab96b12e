//! Taking steps: many to a submission, with doors and events between them.

use super::{records::Clock, scene::doors_at, schedule::Tick, simulation::Simulation};
use crate::{
    Result,
    gpu::{Stopwatch, Timeline},
    random::digest,
};

/// Agent-ticks in one submission. Windows resets a GPU that stays busy for two seconds.
const SUBMISSION_WORK: u32 = 2_000_000;
/// Ticks that one call records into another program's encoder, which holds them all in memory.
const MOST_RECORDED: u32 = 1 << 16;

fn clocks_of(ticks: &[Tick]) -> Vec<Clock> {
    ticks.iter().map(|tick| tick.clock).collect()
}

impl Simulation {
    /// Takes one step.
    pub fn step(&mut self) -> Result<()> {
        self.advance(1)
    }

    /// Takes some steps, which is quicker than one at a time and gives the same bits.
    pub fn advance(&mut self, steps: u64) -> Result<()> {
        self.advance_by(steps, |simulation, ticks| {
            simulation.submit(ticks, 0..simulation.pipeline.passes.len(), None)
        })
    }

    /// Records up to some steps into the caller's encoder, and gives their number. Nothing is waited for, and the
    /// encoder is not submitted. The steps give the same bits as those of [`advance`](Self::advance).
    ///
    /// It stops early at a step in which a door moves or an event is due, and after 65,536 ticks. The next call
    /// carries that out and takes at least one step, so call it again in the next frame for the rest.
    ///
    /// Submit the encoder before you call this again, or anything else that reads or changes the simulation. Only
    /// [`InstanceBuffer::record`](crate::InstanceBuffer::record) and
    /// [`SceneRenderer::record`](crate::SceneRenderer::record) may come between. The simulation counts the steps as
    /// taken, so the encoder must not be dropped.
    pub fn record(&mut self, encoder: &mut wgpu::CommandEncoder, steps: u64) -> Result<u64> {
        if steps == 0 {
            return Ok(0);
        }
        let unchanged = self.apply_events()?;
        let steps = steps.min(unchanged).min((MOST_RECORDED / self.pipeline.timing.ticks).into());
        for ticks in self.next_ticks(steps).chunks(Timeline::LENGTH as usize) {
            Timeline::record(&self.buffers, &clocks_of(ticks), encoder);
            let compute = &mut encoder.begin_compute_pass(&Default::default());
            self.dispatch(ticks, 0..self.pipeline.passes.len(), compute);
        }
        self.gpu.check().map(|()| steps)
    }

    /// Waits until the GPU has taken the steps that it was given.
    pub fn wait(&self) -> Result<()> {
        self.gpu.wait(None)
    }

    /// `submit` runs the passes for some ticks.
    pub(super) fn advance_by(
        &mut self,
        steps: u64,
        mut submit: impl FnMut(&mut Self, &[Tick]) -> Result<()>,
    ) -> Result<()> {
        let end = self.elapsed.steps.saturating_add(steps);
        while self.elapsed.steps < end {
            let unchanged = self.apply_events()?;
            let room =
                (SUBMISSION_WORK / self.population.slots().max(1)).clamp(1, Timeline::LENGTH);
            let count = (end - self.elapsed.steps)
                .min(unchanged)
                .min((room / self.pipeline.timing.ticks).max(1).into());
            let ticks = self.next_ticks(count);
            for ticks in ticks.chunks(room as usize) {
                submit(self, ticks)?;
            }
        }
        Ok(())
    }

    /// Carries out the events and moves the doors that are due. Gives the steps until the next.
    pub(crate) fn apply_events(&mut self) -> Result<u64> {
        self.carry_out_due_events()?;
        if doors_at(&self.scenario, self.time()) != self.scene.basis.doors_open {
            self.refresh()?;
            self.elapsed.cycle.interrupt();
        }
        let now = self.time();
        let doors =
            self.scenario.doors.iter().filter_map(|door| door.next_change_after(now + 1e-6));
        let next = doors
            .chain(self.scenario.events.get(self.elapsed.events_done).map(|event| event.time))
            .fold(f64::INFINITY, f64::min);
        Ok((((next - now - 1e-6) / self.time_step()).ceil() as u64).max(1))
    }

    /// Moves the clock on by some steps, and gives their ticks.
    pub(super) fn next_ticks(&mut self, steps: u64) -> Vec<Tick> {
        let (mut ticks, timing) = (Vec::new(), self.pipeline.timing);
        for _ in 0..steps {
            for within_step in 0..timing.ticks {
                let tick = self.elapsed.cycle.enter(self.elapsed.ticks, &timing);
                ticks.push(self.timed(tick, within_step));
                self.elapsed.ticks += 1;
            }
            self.elapsed.steps += 1;
        }
        ticks
    }

    /// The next tick, with the rest of its clock. It is so many ticks into its step.
    pub(super) fn timed(&self, mut tick: Tick, within_step: u32) -> Tick {
        tick.clock = Clock {
            tick: self.elapsed.ticks as u32,
            step: self.elapsed.steps as u32,
            time: (self.time() + f64::from(within_step) * self.pipeline.timing.dt) as f32,
            salt: self.salt(self.elapsed.ticks),
            ..tick.clock
        };
        if !self.scenario.is_solid() {
            (tick.sorts, tick.clock.drift) = (self.pipeline.needs_grid_in(&tick), 0.0);
        }
        tick
    }

    /// Whether the next tick relies on the grid as it is now.
    pub(super) fn keeps_grid(&self) -> bool {
        self.scenario.is_solid()
            && !self.elapsed.cycle.sorts_at(self.elapsed.ticks, &self.pipeline.timing)
    }

    pub(super) fn salt(&self, tick: u64) -> u32 {
        digest([self.scenario.seed, tick]) as u32
    }

    /// Runs some of the passes for each of the ticks.
    pub(super) fn submit(
        &mut self,
        ticks: &[Tick],
        passes: impl Iterator<Item = usize> + Clone,
        stopwatch: Option<&mut Stopwatch>,
    ) -> Result<()> {
        let mut encoder = self.gpu.encoder("step");
        let descriptor = stopwatch.map(|stopwatch| stopwatch.lap("steps")).unwrap_or_default();
        self.dispatch(ticks, passes, &mut encoder.begin_compute_pass(&descriptor));
        self.send(ticks, encoder)
    }

    fn dispatch(
        &self,
        ticks: &[Tick],
        passes: impl Iterator<Item = usize> + Clone,
        compute: &mut wgpu::ComputePass,
    ) {
        for (moment, tick) in (0..).zip(ticks) {
            let listed = passes.clone().map(|index| &self.pipeline.passes[index]);
            for pass in listed.filter(|pass| tick.runs(pass.when)) {
                pass.kernel.dispatch(compute, moment);
            }
        }
    }

    /// At most two submissions are ever under way.
    pub(super) fn send(&mut self, ticks: &[Tick], encoder: wgpu::CommandEncoder) -> Result<()> {
        Timeline::write(&self.buffers, &clocks_of(ticks));
        match self.in_flight.replace(self.gpu.submit(encoder)) {
            Some(earlier) => self.gpu.wait(Some(earlier)),
            None => self.gpu.check(),
        }
    }

    /// Lets in those who are due at time 0.
    pub(super) fn prime(&mut self) -> Result<()> {
        let (time, period) = (-self.pipeline.world.dt, self.pipeline.timing.sorting_ticks);
        let tick = |turn: u32| Tick {
            clock: Clock { tick: turn * period, time, ..Clock::default() },
            sorts: true,
            is_before_sorting: true,
            ..Tick::default()
        };
        let ticks: Vec<_> =
            (0..self.scene.plans.sources.turns.min(Timeline::LENGTH)).map(tick).collect();
        if !self.pipeline.spawning.is_empty() {
            self.submit(
                &ticks,
                self.pipeline.binning.clone().chain(self.pipeline.spawning.clone()),
                None,
            )?;
        }
        Ok(())
    }
}
