//! What the engine asks of a model. docs/new-model.md shows how to write one.

use super::{builder::Builder, needs::Needs, presentation::Presentation};
use crate::{
    Result, Scenario,
    scenario::{Group, ModelInfo, Settings},
};

/// The models that a simulation can switch between. The first is the default.
pub type Models = &'static [&'static dyn Model];

pub trait Model: Sync {
    /// Its name, parameters, group settings and presets.
    fn info(&self) -> &'static ModelInfo;

    fn needs(&self, scenario: &Scenario) -> Needs;

    /// Adds the passes that leave a proposed velocity and a heading in each agent's `MOTIONS`. They
    /// run after the binning, and so can read neighbours. `Builder::decide` and
    /// `Builder::propose_while_moving` are quicker ways to propose.
    fn propose(&self, step: &mut Builder) -> Result<()>;

    /// A group's settings as its shaders get them, with whatever the model fills in.
    fn settings(&self, _scenario: &Scenario, group: &Group) -> Settings {
        group.settings.clone()
    }

    /// Whether the model gives this group its direction. The engine then finds it no way, but still
    /// counts its arrivals.
    fn steers(&self, _group: &Group) -> bool {
        false
    }

    /// Adds the passes that fill `MODEL_COURSES` for the groups that it steers. They run before the
    /// planner, which turns each course into an intent.
    fn steer(&self, _step: &mut Builder) -> Result<()> {
        Ok(())
    }

    fn presentation(&self) -> &'static Presentation {
        &Presentation::PLAIN
    }
}

/// The model that a scenario names.
pub fn chosen(models: Models, scenario: &Scenario) -> &'static dyn Model {
    *models.iter().find(|model| model.info().name == scenario.model.name).unwrap_or(&models[0])
}
