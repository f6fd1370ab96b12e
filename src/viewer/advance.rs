//! What the viewer does in each frame as time goes on: steps, figures and the camera.

use std::time::Duration;

use web_time::Instant;

use super::{
    app::{App, Request},
    probe::Question,
};
use crate::{Result, gpu::Laps, render::Effects};

/// Frames that take longer than the first, in seconds, for as long as the second, lose their effects.
const SLOW_FRAME: f64 = 0.05;
const PATIENCE: f64 = 3.0;

/// When things were last done, and how long steps take.
pub struct Clocks {
    timing: Question<Laps>,
    /// The steps that `timing` is of, and how long it took to submit them.
    timed: (u64, Duration),
    last_advance: Instant,
    last_figures: Instant,
    last_profile: Instant,
    last_quick_frame: Instant,
}

impl Default for Clocks {
    fn default() -> Self {
        let now = Instant::now();
        Self {
            timing: Question::default(),
            timed: (0, Duration::ZERO),
            last_advance: now,
            last_figures: now,
            last_profile: now,
            last_quick_frame: now,
        }
    }
}

impl App {
    /// Takes the steps that are due, and brings the figures and the inspected agent up to date.
    pub fn advance(&mut self) -> Result<()> {
        let elapsed = std::mem::replace(&mut self.clocks.last_advance, Instant::now())
            .elapsed()
            .as_secs_f64();
        let time_step = self.session.simulation.time_step();
        if let Some(laps) = self.clocks.timing.answer()?.filter(|laps| !laps.is_empty()) {
            let ((steps, encoding), running) =
                (self.clocks.timed, laps.iter().map(|(_, time)| time).sum());
            self.pace.note_steps(steps, encoding.max(running).as_secs_f64());
        }
        self.session.checkpoints.keep_up(&self.session.simulation)?;
        let steps = self.pace.steps_due(elapsed, time_step);
        if steps > 0 {
            // A door may call for new shaders. The run then falls behind, and the frame does not wait.
            let unchanged = self.session.simulation.apply_events()?;
            if !self.session.simulation.view().gpu().compiler.is_busy() {
                self.take_steps(steps.min(unchanged))?;
            }
        }
        self.look.lag = self.pace.lag(time_step);
        self.watch_figures()?;
        self.drop_slow_effects(elapsed);
        self.follow_selection()
    }

    fn watch_figures(&mut self) -> Result<()> {
        let simulation = &self.session.simulation;
        let was_empty = self.history.latest().is_some_and(|latest| latest.emptied_at.is_some());
        self.history.collect(simulation, self.session.checkpoints.end() > simulation.time())?;
        // However fast it runs, the curves get a point for each simulated second.
        let latest = self.history.latest();
        if self.clocks.last_figures.elapsed().as_secs_f64() > 0.2
            || latest.is_none_or(|latest| simulation.time() > latest.time + 1.0)
        {
            self.history.request(simulation, self.shows_plots)?;
            self.clocks.last_figures = Instant::now();
        }
        let emptied = self.history.latest().and_then(|latest| latest.emptied_at);
        match emptied.filter(|_| simulation.scenario().agent_count() > 0 && !self.pace.paused) {
            Some(step) if self.repeats && simulation.time() > simulation.time_at(step) + 2.0 => {
                self.requests.push(Request::Restart)
            }
            Some(_) if !self.repeats && !was_empty => self.pace.paused = true,
            _ => {}
        }
        Ok(())
    }

    /// Unless the user chose them. One long frame, as when shaders compile, is no slow adapter.
    fn drop_slow_effects(&mut self, elapsed: f64) {
        let drawing = self.pace.frame_time - self.pace.step_time;
        if drawing < SLOW_FRAME || !(SLOW_FRAME..PATIENCE / 2.0).contains(&elapsed) {
            self.clocks.last_quick_frame = Instant::now();
        } else if self.clocks.last_quick_frame.elapsed().as_secs_f64() > PATIENCE
            && !self.has_chosen_effects
            && self.look.effects != Effects::NONE
        {
            self.look.effects = Effects::NONE;
            self.say("The effects were slow, and are now off. E turns them on.".into(), false);
        }
    }

    pub(super) fn take_steps(&mut self, mut steps: u64) -> Result<()> {
        self.session.checkpoints.forget_after(self.session.simulation.steps());
        if self.shows_plots
            && self.session.simulation.view().gpu().can_time_passes()
            && self.pace.step_time > 0.0
            && self.clocks.last_profile.elapsed().as_secs_f64() > 1.0
        {
            self.history.profile.ask(self.session.simulation.profile_step()?);
            (self.clocks.last_profile, steps) = (Instant::now(), steps - 1);
        }
        let simulation = &mut self.session.simulation;
        // The first step may include compiling the shaders.
        if steps == 0 || simulation.steps() == 0 || self.clocks.timing.is_open() {
            return simulation.advance(steps);
        }
        let began = Instant::now();
        match simulation.advance_timed(steps)? {
            Some(laps) => {
                self.clocks.timing.ask(laps);
                self.clocks.timed = (steps, began.elapsed());
            }
            None => self.pace.note_untimed_steps(steps),
        }
        Ok(())
    }
}
