//! Target tours with obstacle skirting. The defaults are the original's, with its step taken as 1 s.

use super::common::{AVOIDANCE, AVOIDANCE_RANGE};
use crate::{
    Result, Scenario,
    gpu::shared_constants,
    scenario::{Distribution, ModelInfo, Param, Preset, Routing},
    shaders::shader,
    sim::{
        Builder, Model, Needs,
        presentation::{Presentation, Reasoning, Symbol, Term},
    },
};

shared_constants! {
    CONSTANTS;
    /// The original's top speed in m/s, at which its pushes hold.
    USUAL_SPEED: f64 = 2.6;
}

/// Metres a tick. Longer ones would jump past the turns of an obstacle's outline.
const LONGEST_STRIDE: f64 = 0.2;

static INFO: ModelInfo = ModelInfo {
    name: "tangent",
    params: &[
        Param::number(
            "min_speed",
            0.1,
            [0.0, 10.0],
            "m/s",
            "An agent is never slower, unless its own speed is",
        ),
        Param::number(
            "slow_radius",
            2.0,
            [0.0, 20.0],
            "m",
            "Within this of its target an agent slows in proportion",
        )
        .key(),
        AVOIDANCE_RANGE,
        Param::number(
            "forget_range",
            1.2,
            [1.0, 5.0],
            "",
            "An agent forgets its side once it is this many times `avoidance_range` from all obstacles",
        ),
        AVOIDANCE,
        Param::number("side_push", 10.0, [0.0, 50.0], "m/s", "The push along its edge").key(),
        Param::number("boost", 0.2, [0.0, 5.0], "m/s", "The push forward while skirting"),
        Param::switch(
            "follow_edges",
            true,
            "Only an obstacle that is in the way pushes, and its wall is followed until the way is better",
        ),
    ],
    settings: &[],
    defaults: Preset {
        name: "default",
        help: "Each agent heads for its targets and skirts obstacles by sight, without a route",
        values: &[("solid", 0.0), ("arrival_radius", 1.0)],
        body: Some((Distribution::fixed(USUAL_SPEED), 0.2)),
        routing: Routing::Shortest,
    },
    presets: &[Preset {
        name: "original",
        help: "Every obstacle in range pushes. Agents can circle for ever",
        values: &[("follow_edges", 0.0)],
        body: None,
        routing: Routing::Shortest,
    }],
    routed: false,
    needs_goals: true,
    uses_intervals: |_| false,
};

const VELOCITY: Symbol = Symbol::Arrow("m/s", 1.0);

static PRESENTATION: Presentation = Presentation {
    reasoning: Some(Reasoning {
        terms: &[
            Term::new("TARGET_TERM", "targets in order", Term::YELLOW, Symbol::Number),
            Term::new("HOME_TERM", "home", Term::CYAN, Symbol::Ring(13.0)),
            Term::new("LEG_TERM", "legs", Term::WHITE, Symbol::Line),
            Term::new("SEEK_TERM", "seek", Term::GREEN, VELOCITY),
            Term::new("PUSH_TERM", "push", Term::RED, VELOCITY),
            Term::new("SIDE_TERM", "side taken", Term::PINK, Symbol::Arrow("m", 1.0)),
        ],
        reach: 5.0,
        shader: |_| shader!("models/tangent/reasoning").sharing(CONSTANTS),
    }),
    ..Presentation::PLAIN
};

pub struct Tangent;

impl Model for Tangent {
    fn info(&self) -> &'static ModelInfo {
        &INFO
    }

    fn needs(&self, scenario: &Scenario) -> Needs {
        let range = scenario.params["avoidance_range"];
        Needs {
            wall_reach: scenario.params["forget_range"] * range + scenario.largest_radius(),
            longest_tick: LONGEST_STRIDE / scenario.top_speed().max(0.1),
            follows_walls: scenario.params.is_on("follow_edges"),
            lookahead: range,
            draws_sides: true,
            ..Needs::within(2.0, scenario)
        }
    }

    fn propose(&self, step: &mut Builder) -> Result<()> {
        step.for_slots("tangent", shader!("models/tangent/propose").sharing(CONSTANTS))
    }

    fn presentation(&self) -> &'static Presentation {
        &PRESENTATION
    }
}
