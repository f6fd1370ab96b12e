//! Everything that the viewer knows between frames, and what it does in one. No window.

use std::path::PathBuf;

use glam::DVec2;
use web_time::Instant;

use super::{
    advance::Clocks,
    aim::Aim,
    benchmark::Benchmark,
    capture::Capture,
    editor::Editor,
    host::Host,
    items::Item,
    overlay::TouchFilter,
    pace::Pace,
    pins::{Pins, Record},
    probe::Question,
    readings::Readings,
    route_tool::RouteTool,
    selection::Selection,
    session::{Changes, Origin, Session},
    tools::{Gesture, Tool},
    undo::Outcome,
};
use crate::{
    Error, PictureOptions, Result, Scenario,
    gpu::Buffers,
    render::{Camera, Colouring, Effects, Layer, Look, Renderer, camera::OBLIQUE},
    scenario::builtin,
    sim::{Inspection, State},
};

/// What the overlay and the keys ask for. It is carried out after they have all had their say.
pub enum Request {
    Set(Changes),
    /// The behaviour's code, from the editor.
    Code(String),
    /// The selected item.
    Delete,
    Undo,
    Redo,
    Open(PathBuf),
    #[cfg(target_arch = "wasm32")]
    OpenBytes(crate::input::Source),
    /// The system has no file dialog to show.
    AskForPath,
    Reset,
    Repeat,
    Reload,
    Step,
    /// To some time.
    Rewind(f64),
    Pin,
    PinPrevious,
    Unpin(usize),
    Save,
    SaveState,
    Copy(String),
    /// Starts or stops a recording.
    Record,
    AddView,
    /// Times the scene as it is shown.
    BenchmarkScene,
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
    pub readings: Readings,
    pub pins: Pins,
    pub benchmark: Benchmark,
    pub capture: Capture,
    pub editor: Editor,
    pub requests: Vec<Request>,
    pub notice: Option<Notice>,
    pub tool: Tool,
    pub gesture: Option<Gesture>,
    /// What the tool Select has taken hold of.
    pub item: Option<Item>,
    pub route_tool: RouteTool,
    pub touch: TouchFilter,
    /// The group that the tools work on.
    pub group: usize,
    /// The brush's radius in points.
    pub brush: f64,
    /// Metres round the pointer within which the tool in use pushes agents, or if it is negative, pulls them.
    pub push_radius: f64,
    pub inspected: Option<Inspection>,
    pub follows: bool,
    /// Start again once nobody is left.
    pub repeats: bool,
    pub shows_help: bool,
    pub shows_overlay: bool,
    pub shows_plots: bool,
    /// `None` leaves it to the window's width.
    pub shows_panel: Option<bool>,
    /// The figures that are plotted over time.
    pub plotted: [String; 3],
    /// What has been typed so far, while a path is asked for.
    pub typed_path: Option<String>,
    pub has_chosen_effects: bool,
    pub aim: Aim,
    /// For `Aim::Placed`.
    pub(super) placement: PictureOptions,
    /// The size of the frame that the camera was last aimed for.
    pub(super) fitted_to: Option<DVec2>,
    pub(super) selection: Selection,
    pub(super) clocks: Clocks,
    pub(super) probe_buffers: Buffers,
    state_to_save: Question<State>,
    state_to_time: Question<State>,
}

/// In one notice.
const MOST_WARNINGS: usize = 4;
pub const SCENE_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8Unorm;

impl App {
    pub fn new(session: Session, host: Host, paused: bool, effects: Option<Effects>) -> Self {
        let gpu = session.simulation.view().gpu();
        let usual = if gpu.is_software() { Effects::NONE } else { Effects::USUAL };
        let mut app = Self {
            renderer: Renderer::new(gpu),
            camera: Camera::new(DVec2::new(1000.0, 800.0), OBLIQUE),
            look: Look { effects: effects.unwrap_or(usual), ..Look::suited_to(session.scenario()) },
            pace: Pace::new(paused),
            readings: Readings::default(),
            pins: Pins::default(),
            benchmark: Benchmark::default(),
            capture: Capture::default(),
            editor: Editor::default(),
            requests: Vec::new(),
            notice: None,
            tool: Tool::Inspect,
            gesture: None,
            touch: TouchFilter::default(),
            item: None,
            route_tool: RouteTool::default(),
            group: 0,
            brush: 24.0,
            push_radius: 0.0,
            inspected: None,
            follows: false,
            repeats: true,
            shows_help: false,
            shows_overlay: true,
            shows_plots: false,
            shows_panel: None,
            plotted: Default::default(),
            typed_path: None,
            has_chosen_effects: effects.is_some(),
            aim: Aim::Opening,
            placement: PictureOptions::default(),
            fitted_to: None,
            selection: Selection::default(),
            clocks: Clocks::default(),
            probe_buffers: Buffers::new(gpu),
            state_to_save: Question::default(),
            state_to_time: Question::default(),
            session,
            host,
        };
        app.host.show(&app.session, effects);
        app.greet();
        app
    }

    pub fn title(&self) -> String {
        let (scenario, time) = (self.session.scenario(), self.session.simulation.time());
        let state = match self.benchmark.timing() {
            Some(agents) => format!(", timing {agents} agents"),
            None if self.capture.recorded().is_some() => ", recording".into(),
            None if self.pace.paused => format!(", at {time:.2} s, paused"),
            None => String::new(),
        };
        format!(
            "throng: {}, {}, {} agents{state}",
            self.session.name(),
            scenario.model(),
            scenario.agent_count()
        )
    }

    /// Whether the scenario began as the empty one.
    pub fn is_building(&self) -> bool {
        self.session.name() == builtin::EMPTY.0
    }

    pub fn say(&mut self, text: String, is_error: bool) {
        self.notice = Some(Notice { text, is_error, since: Instant::now() });
    }

    pub fn set(&mut self, key: impl Into<String>, value: impl Into<serde_json::Value>) {
        self.requests.push(Request::Set(vec![(key.into(), value.into())]));
    }

    /// One that could do nothing here is not taken up, and a notice says why.
    pub fn choose_tool(&mut self, tool: Tool) {
        let reason = tool.why_useless(self.session.scenario());
        self.tool = if reason.is_some() { Tool::Inspect } else { tool };
        reason.into_iter().for_each(|reason| self.say(reason.into(), false));
        (self.gesture, self.item) = (None, None);
        self.select(None);
    }

    pub fn choose_effects(&mut self, effects: Effects) {
        (self.look.effects, self.has_chosen_effects) = (effects, true);
        self.host.show(&self.session, self.chosen_effects());
    }

    /// `None` while they are those that suit the adapter.
    pub fn chosen_effects(&self) -> Option<Effects> {
        self.has_chosen_effects.then_some(self.look.effects)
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
        self.take_camera();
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
            .take(MOST_WARNINGS)
            .cloned()
            .collect();
        let (scenario, measure) = (simulation.scenario(), &simulation.scenario().measure);
        let asked = Effects::asked_by(scenario).filter(|_| !self.has_chosen_effects);
        self.look =
            Look { effects: asked.unwrap_or(self.look.effects), ..Look::suited_to(scenario) };
        let flow = measure.lines.first().map(|(name, _)| format!("{name}.flow"));
        let density = measure.areas.first().map(|(name, _)| format!("{name}.density"));
        self.plotted = [
            "mean_speed".into(),
            "arrived".into(),
            flow.or(density).unwrap_or("polarisation".into()),
        ];
        self.host.watch(&self.session);
        self.editor.forget_text();
        (self.notice, self.group, self.gesture, self.item) = (None, 0, None, None);
        self.route_tool = RouteTool::default();
        if self.tool.why_useless(scenario).is_some() {
            self.tool = Tool::Inspect;
        }
        if self.is_building() && scenario.groups.is_empty() {
            (self.tool, self.pace.paused) = (Tool::Wall, true);
        }
        if !warnings.is_empty() {
            self.say(warnings.join("\n"), false);
        }
        self.set_aim(Aim::Opening);
        self.forget_run();
    }

    fn forget_run(&mut self) {
        (self.readings, self.clocks) = Default::default();
        (self.pace.step_time, self.pace.achieved) = (0.0, self.pace.wanted);
        self.select(None);
    }

    /// Bad input becomes a notice, and the last good scene goes on. A failing GPU is passed up.
    pub fn carry_out_requests(&mut self) -> Result<()> {
        self.requests.extend(self.host.requests());
        self.requests.extend(self.editor.poll(&self.session.simulation).map(Request::Code));
        let requests = std::mem::take(&mut self.requests);
        let any = !requests.is_empty();
        for request in requests {
            let outcome = self.carry_out(request);
            self.tell_of(outcome)?;
        }
        if any {
            self.host.show(&self.session, self.chosen_effects());
            self.pins.compare_with(&self.session);
            let scenario = self.session.scenario();
            self.item = self.item.as_ref().and_then(|item| item.again(scenario));
            self.group = self.group.min(scenario.groups.len().saturating_sub(1));
        }
        let (view, floor) = (self.session.simulation.view(), self.look.floor.unwrap_or(0));
        self.look.search =
            (self.tool == Tool::Route).then(|| self.route_tool.trace(view, floor, self.group));
        if let Some(state) = self.state_to_save.answer()? {
            let saved = self.save_state(state);
            self.tell_of(saved)?;
        }
        if let Some(state) = self.state_to_time.answer()? {
            let started = self.time_scene(state);
            self.tell_of(started)?;
        }
        let collected = self.collect_frame();
        self.tell_of(collected)?;
        self.benchmark.collect();
        self.session.simulation.set_extras(self.look.extras())
    }

    fn tell_of(&mut self, outcome: Result<()>) -> Result<()> {
        match outcome {
            Err(error @ Error::Gpu(_)) => return Err(error),
            Err(error) => self.say(error.to_string(), true),
            Ok(()) => {}
        }
        Ok(())
    }

    /// Also keeps the rest of the viewer in step with what the request has changed.
    fn carry_out(&mut self, request: Request) -> Result<()> {
        let (simulation, before) = (&self.session.simulation, self.session.scenario());
        let (run, steps, world, model, measure) = (
            simulation.view().run(),
            simulation.steps(),
            before.world.clone(),
            before.model.name,
            before.measure.clone(),
        );
        let (warnings, path) = (before.warnings().to_vec(), self.session.origin.path.clone());
        let has_colour = |scenario: &Scenario| scenario.function(|code| code.colour).is_some();
        let (had_colour, is_code) = (has_colour(before), matches!(request, Request::Code(_)));
        let is_jump = matches!(request, Request::Rewind(_));
        let may_end_run = !is_jump && simulation.time() > 1.0;
        let record = may_end_run.then(|| Record::of(&self.session)).flatten();
        self.act_on(request, record.as_ref())?;

        let (simulation, scenario) = (&self.session.simulation, self.session.scenario());
        if scenario.world.plan != world.plan {
            (self.aim, self.fitted_to) = (Aim::Opening, None);
        }
        self.look.floor.take_if(|floor| *floor >= scenario.world.floors.len());
        if has_colour(scenario) && !had_colour {
            self.look.colouring = Colouring::Behaviour;
        } else if scenario.model.name != model || has_colour(scenario) != had_colour {
            self.look.colouring = Look::suited_to(scenario).colouring;
        }
        if simulation.view().run() != run {
            self.pins.previous = record.or(self.pins.previous.take());
            self.forget_run();
        } else if simulation.steps() < steps
            || scenario.measure != measure
            || (is_jump && simulation.steps() != steps)
        {
            self.readings.forget_counters();
        }
        let new = self.session.scenario().warnings().iter().filter(|it| !warnings.contains(it));
        let new: Vec<_> = new.take(MOST_WARNINGS).cloned().collect();
        if !new.is_empty() && self.session.origin.path == path && !is_code {
            self.say(new.join("\n"), false);
        }
        Ok(())
    }

    /// `record` is that of the run so far.
    fn act_on(&mut self, request: Request, record: Option<&Record>) -> Result<()> {
        match request {
            Request::Set(edits) if edits.is_empty() => {}
            Request::Set(edits) => self.session.set(edits)?,
            Request::Code(code) => {
                self.session.set(Editor::changes(&code))?;
                self.editor.note_running(code);
            }
            Request::Delete => {
                let edits = self.item.as_ref().map(|item| item.deleted(self.session.scenario()));
                self.session.undo.part();
                edits.map_or(Ok(()), |edits| self.session.set(edits))?;
                self.item = None;
            }
            Request::Undo => self.session.undo().map(|outcome| self.after_undo(outcome))?,
            Request::Redo => self.session.redo().map(|outcome| self.after_undo(outcome))?,
            Request::Reset => self.session.reset()?,
            Request::Repeat => self.session.repeat()?,
            Request::Reload => self.reload()?,
            Request::Open(path) => self.open(Origin::load(path, Changes::new())?)?,
            #[cfg(target_arch = "wasm32")]
            Request::OpenBytes(source) => self.open(Origin::read(source)?)?,
            Request::AskForPath => self.typed_path = Some(String::new()),
            Request::Step => {
                self.pace.paused = true;
                self.take_steps(1)?;
            }
            Request::Rewind(time) => {
                self.pace.paused = true;
                if !self.session.rewind(time)? {
                    self.requests.push(Request::Rewind(time));
                }
            }
            Request::Pin => self.pin(record.cloned()),
            Request::PinPrevious => {
                let previous = self.pins.previous.take();
                self.pin(previous)
            }
            Request::Unpin(index) => _ = self.pins.records.drain(index..=index),
            Request::Save => self.save()?,
            Request::SaveState => self.state_to_save.ask(self.session.simulation.request_state()),
            Request::Copy(text) => {
                self.host.copy(text).map(|()| self.say("Copied".into(), false))?
            }
            Request::Record => self.start_or_stop_recording()?,
            Request::AddView => self.add_view_to_path()?,
            Request::BenchmarkScene => {
                self.state_to_time.ask(self.session.simulation.request_state())
            }
            Request::ClearMaps => self.session.simulation.clear_maps()?,
            Request::Pick(pixel) => self.pick(pixel)?,
        }
        Ok(())
    }

    fn reload(&mut self) -> Result<()> {
        if let Err(error) = self.session.reload() {
            if let Some(code) = self.session.origin.code_in_files() {
                self.editor.show_broken_file(code, &self.session.simulation);
            }
            return Err(error);
        }
        self.editor.note_reload();
        self.host.watch(&self.session);
        self.say(format!("Reloaded {}", self.session.name()), false);
        Ok(())
    }

    fn pin(&mut self, record: Option<Record>) {
        match record {
            Some(record) => {
                self.pins.add(record);
                self.shows_plots = true;
            }
            None => self.say("There is no run to pin yet".into(), false),
        }
    }

    fn open(&mut self, origin: Origin) -> Result<()> {
        let name = self.session.name();
        let had_edits = self.session.open(origin)?;
        self.greet();
        if had_edits {
            let warnings = self.notice.take().map(|notice| notice.text + "\n").unwrap_or_default();
            self.say(format!("{warnings}Undo (Ctrl+Z) brings back {name} with your edits."), false);
        }
        Ok(())
    }

    fn after_undo(&mut self, outcome: Outcome) {
        match outcome {
            Outcome::WentOn => {}
            Outcome::WentBack(time) => self.say(
                format!(
                    "The run went back to {time:.1} s, before those agents were painted or removed."
                ),
                false,
            ),
            Outcome::Restarted => self
                .say("The run started again, since that change decides who enters.".into(), false),
            Outcome::OpenedAnother => self.greet(),
        }
    }
}
