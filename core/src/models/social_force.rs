//! Social forces, as in the multi-agent system of PALM, with a wanted speed that falls with density.

use super::common::{
    ALL_NEIGHBOURS, KEEP_RIGHT, MAX_ACCELERATION, SQUEEZE, TIME_GAP, keep_up, own_side,
};
use crate::{
    Result, Scenario,
    gpu::shared_constants,
    scenario::{Condition, Distribution, ModelInfo, Param, Preset, Routing, Setup},
    shaders::shader,
    sim::{
        Builder, Model, Needs,
        presentation::{Presentation, Reasoning, Symbol, Term},
    },
};

shared_constants! {
    CONSTANTS;
    /// In m/s. `haste` multiplies at least this, so that those who stand can still be pushed aside.
    LEAST_TOP_SPEED: f64 = 0.5;
}

const SOFT_BODIES: Condition<dyn Setup> =
    Condition { holds: |scenario| !scenario.is_solid(), otherwise: "solid bodies never overlap" };
const REPULSION: Condition<dyn Setup> = Condition {
    holds: |scenario| scenario.params().is_on("repulsion"),
    otherwise: "`repulsion` is 0",
};

static INFO: ModelInfo = ModelInfo {
    name: "social-force",
    params: &[
        Param::number("radius", 2.0, [0.5, 10.0], "m", "How far neighbours and walls are felt"),
        Param::number(
            "relaxation",
            0.24,
            [0.05, 5.0],
            "s",
            "τ: the time constant of the drive toward the wanted velocity",
        )
        .key(),
        Param::number(
            "anticipation",
            0.2,
            [0.0, 10.0],
            "m²",
            "k: the strength of the push that puts off a collision",
        )
        .key(),
        Param::number(
            "horizon",
            3.0,
            [0.1, 20.0],
            "s",
            "t0: collisions farther off than this hardly count",
        ),
        Param::number(
            "touch_strength",
            1.5,
            [0.0, 50.0],
            "m²/s²",
            "A: the push between bodies that overlap, which solid ones never do",
        )
        .only_if(SOFT_BODIES),
        Param::number("touch_range", 0.3, [0.02, 2.0], "m", "σ: its range").only_if(SOFT_BODIES),
        Param::number(
            "wall_strength",
            3.5,
            [0.0, 50.0],
            "m²/s²",
            "A wall pushes with this over its range, fading with distance from the centre",
        ),
        Param::number(
            "wall_range",
            0.1,
            [0.02, 2.0],
            "m",
            "The distance over which that push falls to 1/e",
        ),
        Param::number("max_force", 20.0, [0.5, 100.0], "m/s²", "The limit of all forces together"),
        Param::number("max_speed", 100.0, [0.1, 100.0], "m/s", "The limit of anyone's speed"),
        Param::number(
            "haste",
            1.2,
            [1.0, 10.0],
            "",
            "The limit of an agent's speed, as a multiple of its own",
        ),
        Param::number(
            "crowding",
            0.77,
            [0.0, 3.0],
            "",
            "Multiplies the density ahead, which lowers the wanted speed by Weidmann's curve; 0 turns that off",
        ),
        Param::number(
            "view",
            1.0,
            [0.3, 3.0],
            "m",
            "The radius of the disc ahead in which that density is taken; at most half of `radius`",
        ),
        Param::number(
            "creep",
            0.15,
            [0.0, 1.0],
            "",
            "The share of its own speed that an agent wants in any density",
        ),
        Param::number(
            "sidestep",
            0.05,
            [0.0, 2.0],
            "rad",
            "How strongly an agent turns toward the emptier side of that disc",
        ),
        Param::number(
            "repulsion",
            2.5,
            [0.0, 20.0],
            "m/s²",
            "The push between bodies that just touch, which keeps a crowd evenly spread",
        ),
        Param::number(
            "repulsion_range",
            0.2,
            [0.02, 1.0],
            "m",
            "The gap over which that push falls to 1/e",
        )
        .only_if(REPULSION),
        Param::number(
            "braking",
            0.2,
            [0.0, 2.0],
            "s",
            "A foreseen collision pushes no harder than stops the approach in this time; 0 sets no limit",
        ),
        Param::number(
            "daring",
            0.8,
            [0.0, 1.0],
            "",
            "The share of that push which an agent ignores while it squeezes past others",
        ),
        Param::number(
            "firmness",
            1.0,
            [0.0, 1.0],
            "",
            "How far an agent resists being pushed on by others, or held back by the walls that it passes",
        ),
        KEEP_RIGHT,
        own_side(0.44),
        TIME_GAP,
        keep_up(0.72),
        SQUEEZE,
        MAX_ACCELERATION,
        ALL_NEIGHBOURS,
    ],
    settings: &[],
    defaults: Preset {
        name: "default",
        help: "People are driven to their goal and pushed by foreseen collisions and by walls",
        values: &[],
        body: None,
        routing: Routing::Quickest,
    },
    presets: &[Preset {
        name: "palm",
        help: "PALM's forces and values: soft bodies, and no slowing with density",
        values: &[
            ("radius", 3.0),
            ("anticipation", 1.5),
            ("relaxation", 0.5),
            ("wall_strength", 7.0),
            ("max_speed", 1.3),
            ("haste", 10.0),
            ("crowding", 0.0),
            ("creep", 1.0),
            ("sidestep", 0.0),
            ("repulsion", 0.0),
            ("braking", 0.0),
            ("daring", 0.0),
            ("firmness", 0.0),
            ("keep_right", 0.0),
            ("time_gap", 0.0),
            ("keep_up", 0.0),
            ("squeeze", 0.0),
            ("max_acceleration", 0.0),
            ("all_neighbours", 1.0),
            ("decision_interval", 0.0),
            ("planning_interval", 0.0),
            ("solid", 0.0),
            ("time_step", 0.02),
            ("arrival_radius", 2.0),
        ],
        body: Some((Distribution::Normal { mean: 1.2, sd: 0.2, floor: 0.12 }, 0.25)),
        routing: Routing::Shortest,
    }],
    routed: true,
    needs_goals: true,
    uses_intervals: |_| true,
};

const FORCE: Symbol = Symbol::Arrow("m/s²", 0.2);

static PRESENTATION: Presentation = Presentation {
    reasoning: Some(Reasoning {
        terms: &[
            Term::new("DRIVE_TERM", "drive", Term::GREEN, FORCE),
            Term::new("ANTICIPATION_TERM", "anticipation", Term::YELLOW, FORCE),
            Term::new("REPULSION_TERM", "repulsion", Term::RED, FORCE),
            Term::new("WALLS_TERM", "walls", Term::PINK, FORCE),
            Term::new("FIRMNESS_TERM", "firmness", Term::BLUE, FORCE),
            Term::new("SUM_TERM", "sum", Term::WHITE, FORCE),
        ],
        reach: 1.0,
        shader: |_| shader!("models/social_force/reasoning").sharing(CONSTANTS),
    }),
    ..Presentation::PLAIN
};

pub struct SocialForce;

impl Model for SocialForce {
    fn info(&self) -> &'static ModelInfo {
        &INFO
    }

    fn needs(&self, scenario: &Scenario) -> Needs {
        let params = &scenario.params;
        Needs {
            top_speed: params["max_speed"]
                .min(params["haste"] * scenario.top_speed().max(LEAST_TOP_SPEED)),
            // The drive overshoots beyond τ, and a force held longer than 0.05 s misses collisions.
            longest_tick: (params["relaxation"] / 2.0).min(0.05),
            clumps: false,
            keep_right: params[KEEP_RIGHT.name],
            own_side: params["own_side"],
            shows_velocity: true,
            relaxation: Some(params["relaxation"]),
            max_acceleration: scenario.params[MAX_ACCELERATION.name],
            nearest_only: !params.is_on(ALL_NEIGHBOURS.name),
            ..Needs::within(params["radius"], scenario)
        }
    }

    fn propose(&self, step: &mut Builder) -> Result<()> {
        step.decide("social-force", shader!("models/social_force/propose").sharing(CONSTANTS))
    }

    fn presentation(&self) -> &'static Presentation {
        &PRESENTATION
    }
}
