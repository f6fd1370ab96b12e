//! What the viewer does in each frame as time goes on: steps, figures and the camera.

use std::time::Duration;

use web_time::Instant;

use super::{
    app::{App, Request},
    pace::work_of,
    probe::Question,
    readings::Readings,
};
use crate::{Result, gpu::Laps, render::Effects};

/// Frames that take longer than the first, in seconds, for as long as the second, lose their effects.
const SLOW_FRAME: f64 = 0.05;
const PATIENCE: f64 = 3.0;
/// Seconds between two steps whose passes are timed. It divides no interval, so each pass has its turn.
const PROFILE_INTERVAL: f64 = 0.35;

/// When things were last done, and how long steps take.
pub struct Clocks {
    timing: Question<Laps>,
    /// The work that `timing` is of, in mean steps, and how long it took to submit.
    timed: (f64, Duration),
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
            timed: (0.0, Duration::ZERO),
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
            let ((work, encoding), running) =
                (self.clocks.timed, laps.iter().map(|(_, time)| time).sum());
            self.pace.note_steps(work, encoding.max(running).as_secs_f64());
        }
        self.session.keep_up()?;
        if let Some(seconds) = self.capture.fixed_frame() {
            let steps = self.pace.all_steps_due(seconds, time_step);
            self.take_steps(steps)?;
        } else {
            let costs = self.session.simulation.view().coming_costs();
            let steps = self.pace.steps_due(elapsed, time_step, &costs);
            if steps > 0 {
                // A door may call for new shaders. The run then falls behind, and the frame does not wait.
                let unchanged = self.session.simulation.apply_events()?;
                if !self.session.simulation.view().gpu().compiler.is_busy() {
                    self.take_steps(steps.min(unchanged))?;
                }
            }
        }
        self.look.lag = self.pace.lag(time_step);
        self.watch_figures()?;
        self.drop_slow_effects(elapsed);
        self.follow_selection()
    }

    fn watch_figures(&mut self) -> Result<()> {
        let simulation = &self.session.simulation;
        let emptied_at = |readings: &Readings| readings.counters.as_ref()?.emptied_at;
        let was_empty = emptied_at(&self.readings).is_some();
        self.readings.collect(simulation)?;
        if self.clocks.last_figures.elapsed().as_secs_f64() > 0.2
            || self.readings.counters.is_none()
        {
            self.readings.request_counters(simulation);
            if self.shows_plots {
                self.readings.request_speeds(simulation, &mut self.probe_buffers)?;
            }
            self.clocks.last_figures = Instant::now();
        }
        let emptied = emptied_at(&self.readings);
        match emptied.filter(|_| simulation.scenario().agent_count() > 0 && !self.pace.paused) {
            Some(step) if self.repeats && simulation.time() > simulation.time_at(step) + 2.0 => {
                self.requests.push(Request::Repeat)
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
            && self.capture.recorded().is_none()
            && self.look.effects != Effects::NONE
        {
            self.look.effects = Effects::NONE;
            self.say("The effects were slow, and are now off. E turns them on.".into(), false);
        }
    }

    pub(super) fn take_steps(&mut self, steps: u64) -> Result<()> {
        self.session.simulation.push_from_pointer(self.push_radius);
        let Self { session, clocks, pace, readings, shows_plots, .. } = self;
        let mut is_timed = false;
        session.advance(steps, |simulation, mut stretch| {
            if *shows_plots
                && simulation.view().gpu().can_time_passes()
                && pace.step_time > 0.0
                && clocks.last_profile.elapsed().as_secs_f64() > PROFILE_INTERVAL
                && !readings.profile.is_open()
            {
                readings.profile.ask(simulation.profile_step()?);
                (clocks.last_profile, stretch) = (Instant::now(), stretch - 1);
            }
            // The first step may include compiling the shaders.
            if stretch == 0 || simulation.steps() == 0 || clocks.timing.is_open() || is_timed {
                return simulation.advance(stretch);
            }
            let (began, costs) = (Instant::now(), simulation.view().coming_costs());
            match simulation.advance_timed(stretch)? {
                Some(laps) => {
                    clocks.timing.ask(laps);
                    clocks.timed = (work_of(stretch, &costs), began.elapsed());
                }
                None => pace.note_untimed_steps(work_of(steps, &costs)),
            }
            is_timed = true;
            Ok(())
        })
    }
}
