//! Linear formation flight. The defaults are the original's, with its tick taken as 0.1 s.

use super::{Model, Needs};
use crate::{
    Result, Scenario,
    gpu::{Shader, Threads},
    scenario::{ModelInfo, Param, Preset},
    shaders::shader,
    sim::assembly::Assembly,
};

/// Up to this many, each agent looks at every other. Larger fleets use sums over cells.
const SMALL_FLEET: u32 = 512;
const WALL_RANGE: f64 = 3.0;

pub static MODEL: Model = Model {
    info: ModelInfo {
        name: "formation",
        params: &[
            Param::number("vision", 50.0, [0.0, 1000.0], "m", "How far neighbours count"),
            Param::number(
                "min_distance",
                3.0,
                [0.0, 20.0],
                "m",
                "R1 acts when the nearest neighbour is nearer than this",
            ),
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
            ),
            Param::number(
                "leader_turn",
                0.0,
                [-90.0, 90.0],
                "°/s",
                "How fast the leader turns left",
            ),
            Param::number("leader_speed", 1.0, [0.0, 30.0], "m/s", "The leader's speed"),
            Param::number("apart", 0.9, [0.0, 1.0], "", "The weight of R1: away from the nearest"),
            Param::number(
                "align",
                0.0,
                [0.0, 1.0],
                "",
                "The weight of R2: along the neighbours' heading",
            ),
            Param::number(
                "gather",
                0.1,
                [0.0, 1.0],
                "",
                "The weight of R3: to the neighbours' centre",
            ),
            Param::number(
                "line",
                1.0,
                [0.0, 1.0],
                "",
                "The weight of R4: to the line through the leader",
            ),
            Param::switch("normalise_apart", true, "R1 has length 1"),
            Param::switch("normalise_align", true, "R2 has length 1"),
            Param::switch("normalise_gather", true, "R3 has length 1"),
            Param::switch("normalise_line", false, "R4 has length 1"),
            Param::switch("single_file", false, "The line runs behind the leader, and not abreast"),
            Param::switch("scan", true, "Agents sample the ground"),
            Param::number("scan_radius", 3.0, [0.5, 10.0], "m", "How far they sample"),
            Param::number("scan_interval", 1.2, [0.1, 60.0], "s", "How often they sample"),
        ],
        defaults: Preset {
            name: "default",
            help: "The lowest id leads, and four rules line the others up with it",
            values: &[("solid", 0.0), ("time_step", 0.1)],
            body: None,
        },
        presets: &[Preset {
            name: "single-file",
            help: "One behind the other",
            values: &[("single_file", 1.0), ("max_turn", 180.0), ("min_speed", 0.5)],
            body: None,
        }],
        routed: true,
        needs_goals: false,
    },
    needs,
    propose,
};

fn needs(scenario: &Scenario) -> Needs {
    let params = &scenario.params;
    Needs {
        wall_reach: params["min_distance"].max(WALL_RANGE),
        top_speed: scenario.general["pace"] * params["max_speed"].max(params["leader_speed"]),
        shows_heading: true,
        scan_cell: Some(0.5),
        ..Needs::within(params["min_distance"], scenario)
    }
}

fn propose(step: &mut Assembly) -> Result<()> {
    let (params, is_large) = (&step.scenario.params, step.world.slots > SMALL_FLEET);
    let side =
        if is_large { step.world.slots.isqrt().next_power_of_two().clamp(128, 1024) } else { 1 };
    let sized = |shader: Shader| shader.with("LARGE_FLEET", is_large).with("FLEET_SIDE", side);
    step.buffers.ensure("fleet", 4 * u64::from(1 + 5 * side * side))?;
    step.buffers.ensure("leader", 24)?;
    step.add("muster", sized(shader!("sim/models/fleet_clear")), Threads::Exactly(side * side))?;
    step.for_slots("muster", sized(shader!("sim/models/muster")))?;
    step.for_slots("lead", sized(shader!("sim/models/lead")))?;
    step.for_slots("follow", sized(shader!("sim/models/follow")))?;
    if params.is_on("scan") {
        step.for_slots("ground scan", shader!("sim/models/scan_ground"))?;
        step.only_every(params["scan_interval"]);
    }
    Ok(())
}
