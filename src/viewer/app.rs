//! Everything that the viewer knows between frames, and what it does in one. No window.

use std::{path::PathBuf, time::Duration};

use glam::DVec2;
use web_time::Instant;

use super::{
    history::History,
    host::Host,
    pace::Pace,
    probe::{self, Question},
    session::{Changes, Session},
    tools::{self, Gesture, Tool},
};
use crate::{
    Error, Result,
    gpu::Laps,
    render::{
        Camera, Colouring, Frame, Layer, Look, Renderer,
        camera::{self, OBLIQUE},
    },
    sim::Inspection,
};

/// What the overlay and the keys ask for. It is carried out after they have all had their say.
pub enum Request {
    Set(Changes),
    Open(PathBuf),
    #[cfg(target_arch = "wasm32")]
    OpenBytes(crate::input::Source),
    Restart,
    Reload,
    Step,
    Save,
    ClearMaps,
    Pick(DVec2),
}

pub struct Notice {
    pub text: String,
    pub is_error: bool,
    pub since: Instant,
}

pub struct App {
    pub session: Session,
    pub host: Host,
    pub renderer: Renderer,
    pub camera: Camera,
    pub look: Look,
    pub pace: Pace,
    pub history: History,
    pub requests: Vec<Request>,
    pub notice: Option<Notice>,
    pub tool: Tool,
    pub gesture: Option<Gesture>,
    /// The group that painting copies, and the brush's radius in points.
    pub paint_group: usize,
    pub brush: f64,
    pub inspected: Option<Inspection>,
    pub follows: bool,
    /// Start again once nobody is left.
    pub repeats: bool,
    pub shows_help: bool,
    pub shows_overlay: bool,
    pub shows_plots: bool,
    pub anti_aliasing: bool,
    /// The camera is fitted again once the frame's size is known.
    pub needs_fit: bool,
    picked: Question<Option<u32>>,
    inspection: Question<Option<Inspection>>,
    /// The simulated time of which `inspection` tells.
    inspection_time: f64,
    route: Question<Vec<DVec2>>,
    timing: Question<Laps>,
    /// The steps that `timing` is of, and how long it took to submit them.
    timed: (u64, Duration),
    last_advance: Instant,
    last_figures: Instant,
    last_profile: Instant,
}

pub const SCENE_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8Unorm;

impl App {
    pub fn new(session: Session, host: Host, paused: bool) -> Self {
        let (gpu, now) = (session.simulation.view().gpu(), Instant::now());
        let anti_aliasing = !gpu.is_software();
        let mut app = Self {
            renderer: Renderer::new(gpu),
            camera: Camera::new(DVec2::new(1000.0, 800.0), OBLIQUE),
            look: Look::suited_to(session.scenario()),
            pace: Pace::new(paused),
            history: History::default(),
            requests: Vec::new(),
            notice: None,
            tool: Tool::Inspect,
            gesture: None,
            paint_group: 0,
            brush: 24.0,
            inspected: None,
            follows: false,
            repeats: true,
            shows_help: false,
            shows_overlay: true,
            shows_plots: false,
            anti_aliasing,
            needs_fit: true,
            picked: Question::default(),
            inspection: Question::default(),
            inspection_time: 0.0,
            route: Question::default(),
            timing: Question::default(),
            timed: (0, Duration::ZERO),
            last_advance: now,
            last_figures: now,
            last_profile: now,
            session,
            host,
        };
        app.greet();
        app
    }

    pub fn title(&self) -> String {
        let (scenario, state) =
            (self.session.scenario(), if self.pace.paused { ", paused" } else { "" });
        format!(
            "throng: {}, {}, {} agents{state}",
            self.session.name(),
            scenario.model(),
            scenario.agent_count()
        )
    }

    pub fn say(&mut self, text: String, is_error: bool) {
        self.notice = Some(Notice { text, is_error, since: Instant::now() });
    }

    pub fn set(&mut self, key: impl Into<String>, value: impl Into<serde_json::Value>) {
        self.requests.push(Request::Set(vec![(key.into(), value.into())]));
    }

    pub fn select(&mut self, slot: Option<u32>) {
        (self.look.selected, self.inspected, self.inspection) = (slot, None, Question::default());
        self.route = Question::default();
        self.look.highlight.clear();
        self.follows &= slot.is_some();
    }

    pub fn show_layer(&mut self, layer: Layer, on: bool) {
        self.look.layers.set(layer, on);
        if layer.has_dots() {
            let usual = Look::suited_to(self.session.scenario()).colouring;
            self.look.colouring = if on { Colouring::Agent } else { usual };
        }
    }

    /// Hides the floors above it; `None` shows them all. The tools work on it, or else on the ground.
    pub fn show_floor(&mut self, floor: Option<usize>) {
        (self.look.floor, self.gesture) = (floor, None);
        self.camera.level_with(&self.session.scenario().world, &self.look);
    }

    /// The point under a pixel of the floor that the tools work on, in the atlas.
    pub fn floor_at(&self, pixel: DVec2) -> Option<DVec2> {
        let chart = &self.session.scenario().world.atlas.charts[self.look.floor.unwrap_or(0)];
        let point = self.camera.ground_at(pixel)? + chart.shift;
        Some(chart.room.map_or(point, |room| point.clamp(room.low, room.high)))
    }

    /// For a scenario that has just been opened.
    fn greet(&mut self) {
        let simulation = &self.session.simulation;
        let warnings: Vec<_> = simulation
            .scenario()
            .warnings()
            .iter()
            .chain(simulation.warnings())
            .take(4)
            .cloned()
            .collect();
        self.look = Look::suited_to(simulation.scenario());
        (self.camera.pitch, self.camera.yaw) =
            (camera::slant_for(&simulation.scenario().world), 0.0);
        self.host.watch(&self.session);
        (self.notice, self.needs_fit, self.paint_group, self.gesture) = (None, true, 0, None);
        if !warnings.is_empty() {
            self.say(warnings.join("\n"), false);
        }
        self.forget_run();
    }

    pub fn forget_run(&mut self) {
        (self.history, self.picked) = (History::default(), Question::default());
        (self.pace.step_time, self.pace.achieved, self.last_advance) =
            (0.0, self.pace.wanted, Instant::now());
        self.timing = Question::default();
        self.select(None);
    }

    /// Bad input becomes a notice, and the last good scene goes on. A failing GPU is passed up.
    pub fn carry_out_requests(&mut self) -> Result<bool> {
        self.requests.extend(self.host.requests());
        let requests = std::mem::take(&mut self.requests);
        let any = !requests.is_empty();
        for request in requests {
            match self.carry_out(request) {
                Err(error @ Error::Gpu(_)) => return Err(error),
                Err(error) => self.say(error.to_string(), true),
                Ok(()) => {}
            }
        }
        if any {
            self.host.show(&self.session);
        }
        self.session.simulation.set_extras(self.look.extras())?;
        Ok(any)
    }

    fn carry_out(&mut self, request: Request) -> Result<()> {
        let simulation = &self.session.simulation;
        let (gpu, run, bounds, model) = (
            simulation.view().gpu().clone(),
            simulation.view().run(),
            simulation.scenario().world.plan,
            simulation.scenario().model.name,
        );
        match request {
            Request::Set(edits) if edits.is_empty() => {}
            Request::Set(edits) => self.session.set(edits)?,
            Request::Restart => self.session.restart()?,
            Request::Reload => {
                self.session.reload()?;
                self.host.watch(&self.session);
                self.say(format!("Reloaded {}", self.session.name()), false);
            }
            Request::Open(origin) => {
                return self.replace(Session::open(&gpu, origin, Changes::new()));
            }
            #[cfg(target_arch = "wasm32")]
            Request::OpenBytes(source) => return self.replace(Session::open_bytes(&gpu, source)),
            Request::Step => {
                self.pace.paused = true;
                self.take_steps(1)?;
            }
            Request::Save => self
                .host
                .save(self.session.scenario())
                .map(|name| self.say(format!("Saved {name}"), false))?,
            Request::ClearMaps => self.session.simulation.clear_maps()?,
            Request::Pick(pixel) => {
                let frame = Frame { view: simulation.view(), look: &self.look };
                if !self.picked.try_to_ask(|| probe::pick(frame, &self.renderer, pixel))? {
                    self.requests.push(Request::Pick(pixel));
                }
            }
        }
        let simulation = &self.session.simulation;
        self.needs_fit |= simulation.scenario().world.plan != bounds;
        self.look.floor.take_if(|floor| *floor >= simulation.scenario().world.floors.len());
        if simulation.scenario().model.name != model {
            self.look.colouring = Look::suited_to(simulation.scenario()).colouring;
        }
        if simulation.view().run() != run {
            self.forget_run();
        }
        Ok(())
    }

    fn replace(&mut self, session: Result<Session>) -> Result<()> {
        self.session = session?;
        self.greet();
        Ok(())
    }

    /// Takes the steps that are due, and brings the figures and the inspected agent up to date.
    pub fn advance(&mut self) -> Result<()> {
        let elapsed =
            std::mem::replace(&mut self.last_advance, Instant::now()).elapsed().as_secs_f64();
        let time_step = self.session.simulation.time_step();
        if let Some(laps) = self.timing.answer()? {
            let ((steps, encoding), running) =
                (self.timed, laps.iter().map(|(_, time)| time).sum());
            self.pace.note_steps(steps, encoding.max(running).as_secs_f64());
        }
        let steps = self.pace.steps_due(elapsed, time_step);
        if steps > 0 {
            // A door may call for new shaders. The run then falls behind, and the frame does not wait.
            let unchanged = self.session.simulation.apply_events()?;
            if !self.session.simulation.view().gpu().compiler.is_busy() {
                self.take_steps(steps.min(unchanged))?;
            }
        }
        self.look.lag = self.pace.lag(time_step);
        self.history.collect()?;
        if self.last_figures.elapsed().as_secs_f64() > 0.2 || self.history.latest().is_none() {
            self.history.request(&self.session.simulation, self.shows_plots)?;
            self.last_figures = Instant::now();
        }
        let emptied = self
            .history
            .latest()
            .and_then(|latest| latest.emptied_at)
            .filter(|_| self.repeats && self.session.scenario().agent_count() > 0);
        if emptied.is_some_and(|step| {
            self.session.simulation.time() > self.session.simulation.time_at(step) + 2.0
        }) {
            self.requests.push(Request::Restart);
        }
        self.follow_selection()
    }

    /// A browser cannot wait for each pass, and so needs timestamps.
    pub fn can_time_passes(&self) -> bool {
        cfg!(not(target_arch = "wasm32")) || self.session.simulation.view().gpu().has_timestamps()
    }

    fn take_steps(&mut self, mut steps: u64) -> Result<()> {
        if self.shows_plots
            && self.can_time_passes()
            && self.pace.step_time > 0.0
            && self.last_profile.elapsed().as_secs_f64() > 1.0
        {
            self.history.profile.ask(self.session.simulation.profile_step()?);
            (self.last_profile, steps) = (Instant::now(), steps - 1);
        }
        let simulation = &mut self.session.simulation;
        // The first step may include compiling the shaders.
        if steps == 0 || simulation.steps() == 0 || self.timing.is_open() {
            return simulation.advance(steps);
        }
        let began = Instant::now();
        match simulation.advance_timed(steps)? {
            Some(laps) => {
                self.timing.ask(laps);
                self.timed = (steps, began.elapsed());
            }
            None => self.pace.note_untimed_steps(steps),
        }
        Ok(())
    }

    fn follow_selection(&mut self) -> Result<()> {
        if let Some(slot) = self.picked.answer()? {
            self.select(slot);
        }
        let simulation = &self.session.simulation;
        if !self.follows {
            self.camera.level_with(&simulation.scenario().world, &self.look);
        }
        if let Some(bends) = self.route.answer()? {
            self.look.highlight = bends;
        }
        match self.inspection.answer()? {
            Some(Some(seen)) if self.tool == Tool::Erase => {
                self.requests.push(Request::Set(tools::remove(simulation, seen.agent.id.into())));
                self.select(None);
            }
            // The slot may have passed to another agent.
            Some(Some(seen))
                if self.inspected.is_none_or(|last| last.agent.id == seen.agent.id) =>
            {
                self.inspected = Some(seen);
                if self.follows {
                    let position = simulation.scenario().world.atlas.in_plan(seen.position);
                    let since = simulation.time() - self.look.lag - self.inspection_time;
                    self.camera.target = position + DVec2::from(seen.agent.velocity) * since;
                    self.camera.height = seen.agent.height * self.look.lift;
                }
            }
            Some(_) => self.select(None),
            None => {}
        }
        let simulation = &self.session.simulation;
        if let Some(slot) = self.look.selected.filter(|_| !self.inspection.is_open()) {
            self.inspection.ask(simulation.inspect(slot));
            self.inspection_time = simulation.time();
        }
        if let Some(slot) = self.look.selected.filter(|_| !self.route.is_open()) {
            self.route.try_to_ask(|| probe::route(simulation.view(), slot))?;
        }
        Ok(())
    }
}
