//! Linear formation flight. The defaults are the original's, with its tick taken as 0.1 s.

use glam::Vec2;

use crate::{
    Result, Scenario,
    gpu::{Shader, Threads, buffer_names, constant_names, records, shared_constants},
    scenario::{Condition, ModelInfo, Param, Preset, Routing, Setup},
    shaders::shader,
    sim::{
        Builder, Model, Needs,
        presentation::{Action, Button, ModelLayer, Presentation, Reasoning, Shape, Symbol, Term},
    },
};

records! {
    Leader { position: Vec2, heading: Vec2, slot: u32, commanded: f32 }
}

buffer_names! {
    /// The lowest living id, inverted so that zero means none; then sums over a coarse grid.
    FLEET: u32;
    /// Where the leader is, and its course.
    LEADER: Leader;
}

constant_names! {
    /// Followers read the sums over cells, and not each other.
    LARGE_FLEET: bool;
    /// The most cells that the coarse grid has along a side.
    FLEET_SIDE: i32;
}

shared_constants! {
    CONSTANTS;
    /// Where the sums begin in `FLEET`.
    SUMS: u32 = 1;
    /// The agents in a cell, their offsets within it, and their headings.
    SUMS_A_CELL: u32 = 5;
    /// Metres from a wall at which the leader begins to turn along it. Chosen as three times its
    /// turning radius.
    WALL_RANGE: f64 = 3.0;
}

/// Up to this many, each agent looks at every other. Larger fleets use sums over cells.
const SMALL_FLEET: u32 = 512;
/// Metres a cell of the ground scan.
const SCAN_CELL: f64 = 0.5;

const SCANS: Condition<dyn Setup> =
    Condition { holds: |scenario| scenario.params().is_on("scan"), otherwise: "`scan` is off" };
const FREE_LEADER: Condition<dyn Setup> = Condition {
    holds: |scenario| scenario.groups().iter().any(|group| !group.journey.ends()),
    otherwise: "the leader heads for its goal",
};

/// The condition that a rule has some weight.
macro_rules! weighted {
    ($rule:literal) => {
        Condition {
            holds: |scenario| scenario.params().is_on($rule),
            otherwise: concat!("`", $rule, "` is 0"),
        }
    };
}

static INFO: ModelInfo = ModelInfo {
    name: "formation",
    params: &[
        Param::number("vision", 50.0, [0.0, 1000.0], "m", "How far neighbours count").key(),
        Param::number(
            "min_distance",
            3.0,
            [0.0, 20.0],
            "m",
            "R1 acts when the nearest neighbour is nearer than this",
        )
        .only_if(weighted!("apart"))
        .key(),
        Param::number("max_turn", 50.0, [0.0, 1800.0], "°/s", "How fast a follower can turn"),
        Param::number(
            "min_speed",
            0.0,
            [0.0, 50.0],
            "m/s",
            "A follower's speed when no rule pulls",
        ),
        Param::number("max_speed", 30.0, [0.0, 50.0], "m/s", "A follower's highest speed"),
        Param::number(
            "gain",
            3.0,
            [0.0, 20.0],
            "1/s",
            "Speed added for each metre of the rules' mean",
        ),
        Param::number(
            "leader_heading",
            90.0,
            [0.0, 360.0],
            "°",
            "Anticlockwise from east; a leader whose group has a goal heads there instead",
        )
        .only_if(FREE_LEADER),
        Param::number("leader_turn", 0.0, [-90.0, 90.0], "°/s", "How fast the leader turns left")
            .only_if(FREE_LEADER)
            .key(),
        Param::number("leader_speed", 1.0, [0.0, 30.0], "m/s", "The leader's speed").key(),
        Param::number("apart", 0.9, [0.0, 1.0], "", "The weight of R1: away from the nearest")
            .key(),
        Param::number(
            "align",
            0.0,
            [0.0, 1.0],
            "",
            "The weight of R2: along the neighbours' heading",
        )
        .key(),
        Param::number("gather", 0.1, [0.0, 1.0], "", "The weight of R3: to the neighbours' centre")
            .key(),
        Param::number(
            "line",
            1.0,
            [0.0, 1.0],
            "",
            "The weight of R4: to the line through the leader",
        )
        .key(),
        Param::switch("normalise_apart", true, "R1 has length 1").only_if(weighted!("apart")),
        Param::switch("normalise_align", true, "R2 has length 1").only_if(weighted!("align")),
        Param::switch("normalise_gather", true, "R3 has length 1").only_if(weighted!("gather")),
        Param::switch("normalise_line", false, "R4 has length 1").only_if(weighted!("line")),
        Param::switch(
            "turn_first",
            true,
            "A follower gains speed only from the part of the rules' mean that lies ahead of it",
        ),
        Param::switch("single_file", false, "The line runs behind the leader, and not abreast")
            .only_if(weighted!("line")),
        Param::switch("scan", true, "Agents sample the ground"),
        Param::number("scan_radius", 3.0, [0.5, 10.0], "m", "How far they sample").only_if(SCANS),
        Param::number("scan_interval", 1.2, [0.1, 60.0], "s", "How often they sample")
            .only_if(SCANS),
    ],
    settings: &[],
    defaults: Preset {
        name: "default",
        help: "The lowest id leads, and four rules line the others up with it",
        values: &[("solid", 0.0), ("time_step", 0.1)],
        body: None,
        routing: Routing::Shortest,
    },
    presets: &[
        Preset {
            name: "original",
            help: "Followers fly on while they turn, so now and then one loops out of the line",
            values: &[("turn_first", 0.0)],
            body: None,
            routing: Routing::Shortest,
        },
        Preset {
            name: "single-file",
            help: "One behind the other",
            values: &[("single_file", 1.0), ("max_turn", 180.0), ("min_speed", 0.5)],
            body: None,
            routing: Routing::Shortest,
        },
    ],
    routed: true,
    needs_goals: false,
    uses_intervals: |_| false,
};

const RULE: Symbol = Symbol::Arrow("m", 10.0);

static PRESENTATION: Presentation = Presentation {
    shape: Shape::Dart,
    colours_by_heading: false,
    layers: &[ModelLayer {
        name: "scan",
        help: "How often a formation has sampled the ground",
        is_on_by_default: true,
        key: None,
        paint: Some(|| shader!("models/formation/layer")),
        dots: None,
    }],
    reasoning: Some(Reasoning {
        terms: &[
            Term::new("APART_TERM", "R1 apart", Term::RED, RULE),
            Term::new("ALIGN_TERM", "R2 align", Term::BLUE, RULE),
            Term::new("GATHER_TERM", "R3 gather", Term::GREEN, RULE),
            Term::new("JOIN_TERM", "R4 line", Term::PINK, RULE),
            Term::new("MEAN_TERM", "mean", Term::WHITE, RULE),
            Term::new("LEADER_TERM", "leader", Term::YELLOW, Symbol::Ring(15.0)),
            Term::new("LINE_TERM", "its line", Term::YELLOW, Symbol::Line),
        ],
        reach: 4.0,
        shader: |view| for_fleet(shader!("models/formation/reasoning"), view.slots()),
    }),
    buttons: &[
        Button {
            label: "Remove leader",
            help: "The next id leads (L). The Erase tool removes any other",
            action: Action::RemoveLeader,
        },
        Button { label: "Clear scan", help: "Forgets what was sampled", action: Action::ClearMaps },
    ],
    ..Presentation::PLAIN
};

pub struct Formation;

impl Model for Formation {
    fn info(&self) -> &'static ModelInfo {
        &INFO
    }

    fn needs(&self, scenario: &Scenario) -> Needs {
        let params = &scenario.params;
        Needs {
            wall_reach: params["min_distance"].max(WALL_RANGE),
            top_speed: scenario.general["pace"] * params["max_speed"].max(params["leader_speed"]),
            shows_heading: true,
            coverage_cell: Some(SCAN_CELL),
            ..Needs::within(params["min_distance"], scenario)
        }
    }

    fn propose(&self, step: &mut Builder) -> Result<()> {
        let (params, slots) = (&step.scenario.params, step.world.slots);
        let (side, sized) = (fleet_side(slots), |shader| for_fleet(shader, slots));
        step.buffers.ensure(FLEET, SUMS + SUMS_A_CELL * side * side)?;
        step.buffers.ensure(LEADER, 1)?;
        step.add(
            "muster",
            sized(shader!("models/formation/clear")),
            Threads::Exactly(side * side),
        )?;
        step.for_slots("muster", sized(shader!("models/formation/reduce")))?;
        step.for_slots("lead", sized(shader!("models/formation/lead")))?;
        step.for_slots("follow", sized(shader!("models/formation/follow")))?;
        step.searches_grid();
        if params.is_on("scan") {
            step.for_slots("ground scan", shader!("models/formation/scan_ground"))?;
            step.only_every(params["scan_interval"]);
        }
        Ok(())
    }

    fn presentation(&self) -> &'static Presentation {
        &PRESENTATION
    }
}

/// The most cells along a side of the coarse grid.
fn fleet_side(slots: u32) -> u32 {
    if slots > SMALL_FLEET { slots.isqrt().next_power_of_two().clamp(128, 1024) } else { 1 }
}

fn for_fleet(shader: Shader, slots: u32) -> Shader {
    (shader.sharing(CONSTANTS))
        .with(LARGE_FLEET, slots > SMALL_FLEET)
        .with(FLEET_SIDE, fleet_side(slots) as i32)
}
