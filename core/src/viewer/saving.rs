//! Saving the scenario and the state, each with the camera and the look that are in use.

use serde_json::Value;

use super::{aim::Aim, app::App, camera_path, edits::number, session::Changes};
use crate::{
    Result, Scenario,
    render::{Effects, Layer, Look},
    scenario::staging::Shot,
    sim::State,
};

impl App {
    pub(super) fn save(&mut self) -> Result<()> {
        let scenario = self.session.scenario();
        let (text, warning) = self.with_view(scenario)?.to_saved_toml()?;
        let mut lines = vec![format!("Saved {}", self.host.save(scenario, &text)?)];
        if self.saves_camera() && scenario.staging.shots.len() > 1 {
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

    fn saves_camera(&self) -> bool {
        self.aim != Aim::Opening && !self.has_own_path()
    }

    /// With the keys of `[view]` that make it open as it is shown now.
    pub(super) fn with_view(&self, scenario: &Scenario) -> Result<Scenario> {
        scenario.changed(&self.view_changes(scenario, self.saves_camera(), self.chosen_effects()))
    }

    /// The same, with the camera and the effects of the present frame, however they came about.
    pub(super) fn as_shown(&self, scenario: &Scenario) -> Result<Scenario> {
        scenario.changed(&self.view_changes(scenario, true, Some(self.look.effects)))
    }

    fn view_changes(
        &self,
        scenario: &Scenario,
        has_camera: bool,
        effects: Option<Effects>,
    ) -> Changes {
        let keys = |look: &Look| -> [(&str, Value); 5] {
            let layers = Layer::under(self.session.simulation.view().model());
            [
                ("colour", look.colouring.name().into()),
                (
                    "layers",
                    layers.filter(|&layer| look.layers.has(layer)).map(Layer::name).collect(),
                ),
                ("light", look.light.name().into()),
                (
                    "floor",
                    look.floor.map(|floor| &scenario.world.atlas.charts[floor].name[..]).into(),
                ),
                ("lift", number(look.lift)),
            ]
        };
        let pairs = keys(&self.look).into_iter().zip(keys(&Look::suited_to(scenario)));
        let changed = pairs.filter(|(now, usual)| now != usual).map(|(now, _)| now);
        let effects = effects.map(|effects| ("effects", effects.names().into()));
        let mut changes: Changes =
            changed.chain(effects).map(|(key, value)| (format!("view.{key}"), value)).collect();
        if has_camera {
            let shot = self.camera.shot(self.look.lift);
            let shot = Shot { yaw: shot.yaw % std::f64::consts::TAU, ..shot };
            changes.extend(camera_path::setting(&[shot], scenario));
        }
        changes
    }
}
