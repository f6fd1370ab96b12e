//! Saving the scenario and the state, each with the camera, the colouring and the layers in use.

use serde_json::{Value, json};

use super::{aim::Aim, app::App, session::Changes};
use crate::{
    Result, Scenario,
    input::limits,
    render::{Layer, Look},
    sim::State,
    values::rounded,
};

impl App {
    pub(super) fn save(&mut self) -> Result<()> {
        let scenario = self.session.scenario();
        let (text, warning) = self.with_view(scenario)?.to_saved_toml()?;
        let mut lines = vec![format!("Saved {}", self.host.save(scenario, &text)?)];
        if self.aim != Aim::Opening && scenario.staging.shots.len() > 1 {
            lines.push("It has your camera in place of the path. To keep the path, press V and save again.".into());
        }
        lines.extend(warning);
        self.say(lines.join("\n"), false);
        Ok(())
    }

    pub(super) fn save_state(&mut self, mut state: State) -> Result<()> {
        state.scenario = self.with_view(&state.scenario)?;
        self.host.save_state(&state).map(|name| self.say(format!("Saved {name}"), false))
    }

    /// With the keys of `[view]` that make it open as it is shown now.
    pub(super) fn with_view(&self, scenario: &Scenario) -> Result<Scenario> {
        let (usual, mut changes) = (Look::suited_to(scenario), Changes::new());
        let mut set = |key: &str, value: Value| changes.push((format!("view.{key}"), value));
        if self.look.colouring != usual.colouring {
            set("colour", self.look.colouring.name().into());
        }
        let names = |look: &Look| -> Value {
            let layers = Layer::under(self.session.simulation.view().model());
            layers.filter(|&layer| look.layers.has(layer)).map(Layer::name).collect()
        };
        if names(&self.look) != names(&usual) {
            set("layers", names(&self.look));
        }
        if self.aim != Aim::Opening {
            let (shot, frame) = (self.camera.shot(self.look.lift), scenario.world.frame);
            set("look_at", json!(frame.written(shot.target.truncate())));
            set("height", rounded(shot.target.z / frame.rise(), 3).into());
            set("distance", rounded(shot.distance.clamp(1.0, 4.0 * limits::WORLD_SIDE), 3).into());
            set("yaw", rounded(shot.yaw.to_degrees() % 360.0, 3).into());
            set("pitch", rounded(shot.pitch.to_degrees(), 3).into());
            ["span", "path"].into_iter().for_each(|key| set(key, Value::Null));
        }
        scenario.changed(&changes)
    }
}
