//! The model with no rules of its own, for a scenario's `[behaviour]` to build on.

use crate::{
    Result, Scenario,
    scenario::{ModelInfo, Preset, Routing},
    shaders::shader,
    sim::{
        Builder, Model, Needs,
        presentation::{Presentation, Reasoning, Symbol, Term},
    },
};

/// Metres. The model searches for nobody, so this only sets the size of the grid's cells.
const REACH: f64 = 2.0;

static INFO: ModelInfo = ModelInfo {
    name: "custom",
    params: &[],
    settings: &[],
    defaults: Preset {
        name: "default",
        help: "Each agent follows its route at its desired speed. All else is up to the `[behaviour]`",
        values: &[],
        body: None,
        routing: Routing::Shortest,
    },
    presets: &[],
    routed: true,
    needs_goals: false,
    uses_intervals: |_| true,
};

const VELOCITY: Symbol = Symbol::Arrow("m/s", 0.5);

static PRESENTATION: Presentation = Presentation {
    reasoning: Some(Reasoning {
        terms: &[
            Term::new("PROPOSED_TERM", "proposed", Term::GREEN, VELOCITY),
            Term::new("VELOCITY_TERM", "velocity", Term::WHITE, VELOCITY),
        ],
        reach: 1.0,
        shader: |_| shader!("models/custom/reasoning"),
    }),
    ..Presentation::PLAIN
};

pub struct Custom;

impl Model for Custom {
    fn info(&self) -> &'static ModelInfo {
        &INFO
    }

    fn needs(&self, scenario: &Scenario) -> Needs {
        let reach = scenario.behaviour.as_ref().map_or(REACH, |behaviour| behaviour.radius());
        Needs { relaxation: Some(0.0), shows_velocity: true, ..Needs::within(reach, scenario) }
    }

    fn propose(&self, step: &mut Builder) -> Result<()> {
        step.decide("custom", shader!("models/custom/propose"))
    }

    fn presentation(&self) -> &'static Presentation {
        &PRESENTATION
    }
}
