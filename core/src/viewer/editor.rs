//! The text of the behaviour's editor, and its way into the running scenario.
//!
//! Soon after each edit the text is checked, first by naga and then by the device. Only code that passes both
//! becomes a change of the scenario, so the last good version keeps running.

use std::{
    sync::{Arc, OnceLock},
    time::Duration,
};

use serde_json::Value;
use web_time::Instant;

use super::{host, session::Changes};
use crate::{Simulation, scenario::behaviour::Diagnostic};

/// The pause in the typing after which the text is checked.
const PAUSE: Duration = Duration::from_millis(300);

/// What the editor offers in a scenario that has no behaviour.
const FIRST_LINES: &str = "\
// The velocity that the agent wants, in m/s.
// `proposed` is that of the model.
fn steer(agent: Agent, proposed: vec2f) -> vec2f {
    return proposed;
}
";

#[derive(Default)]
pub struct Editor {
    pub is_shown: bool,
    pub text: String,
    /// Why the text is not running.
    pub error: Option<Diagnostic>,
    /// The slider that is being declared: its name, and its range.
    pub new_slider: (String, [f64; 2]),
    /// The scenario's code as of the last look at it. With `None`, the text is replaced at the next.
    running: Option<String>,
    parameters: Vec<&'static str>,
    edited_at: Option<Instant>,
    /// Code that the device is checking, and then its objection if it has one.
    on_trial: Option<(String, Arc<OnceLock<Option<String>>>)>,
    /// The text is that of a file which could not be loaded.
    shows_broken_file: bool,
}

impl Editor {
    pub fn note_edit(&mut self) {
        (self.edited_at, self.on_trial, self.shows_broken_file) =
            (Some(Instant::now()), None, false);
    }

    /// Whether the text has changed since it was last judged.
    pub fn is_checking(&self) -> bool {
        self.edited_at.is_some() || self.on_trial.is_some()
    }

    /// Gives the code that is ready to run, if there is new code. The scenario's own takes the place of the text
    /// when it changes in another way, as by an undo.
    pub fn poll(&mut self, simulation: &Simulation) -> Option<String> {
        let scenario = simulation.scenario();
        if self.running.as_deref() != Some(scenario.code()) {
            let text = if scenario.code().is_empty() { FIRST_LINES } else { scenario.code() };
            let (is_shown, running) = (self.is_shown, Some(scenario.code().into()));
            *self = Self { is_shown, running, text: text.into(), ..Self::default() };
            self.new_slider.1 = [0.0, 1.0];
        }
        // A new slider may be all that broken code lacks.
        let parameters = scenario.behaviour_parameters();
        if std::mem::replace(&mut self.parameters, parameters) != self.parameters
            && self.error.is_some()
        {
            self.note_edit();
        }
        if self.edited_at.take_if(|when| when.elapsed() > PAUSE).is_some() {
            self.check(simulation);
        }
        let (code, verdict) = self.on_trial.take_if(|(_, verdict)| verdict.get().is_some())?;
        self.error =
            verdict.get()?.as_deref().map(|objection| Diagnostic::new(0, brief(objection)));
        (self.error.is_none() && code != scenario.code()).then_some(code)
    }

    fn check(&mut self, simulation: &Simulation) {
        match simulation.scenario().translate(&self.text) {
            Err(error) => self.error = Some(error),
            Ok(translation) => {
                let objection = simulation.view().gpu().objection_to(&translation.as_shader());
                let verdict = Arc::new(OnceLock::new());
                self.on_trial = Some((self.text.clone(), verdict.clone()));
                host::spawn(async move { _ = verdict.set(objection.await) });
            }
        }
    }

    /// The changes that make a scenario run some code.
    pub fn changes(code: &str) -> Changes {
        vec![("behaviour.file".into(), Value::Null), ("behaviour.wgsl".into(), code.into())]
    }

    /// The scenario has taken the code that `poll` gave.
    pub fn note_running(&mut self, code: String) {
        self.running = Some(code);
    }

    /// The next look takes the scenario's code, whatever has been typed.
    pub fn forget_text(&mut self) {
        self.running = None;
    }

    /// Shows the code of a file that could not be loaded, if the fault lies in that code.
    pub fn show_broken_file(&mut self, code: String, simulation: &Simulation) {
        let Err(error) = simulation.scenario().translate(&code) else { return };
        (self.text, self.error, self.edited_at, self.on_trial) = (code, Some(error), None, None);
        (self.is_shown, self.shows_broken_file) = (true, true);
    }

    /// The files have been loaded again.
    pub fn note_reload(&mut self) {
        if self.shows_broken_file {
            self.forget_text();
        }
    }
}

/// The device cites lines of the translation, which would mean nothing to the user.
fn brief(objection: &str) -> String {
    let cause = objection.split_once("error: ").map_or(objection, |(_, cause)| cause);
    format!("the device refuses this code: {}", cause.lines().next().unwrap_or_default())
}
