//! Steering and flocking (Reynolds 1987 and 1999; Buckland 2005).

use super::{Model, Needs};
use crate::{
    Result, Scenario,
    scenario::{Distribution, Group, MODES, ModelInfo, Param, Preset, Target},
    shaders::shader,
    sim::{assembly::Assembly, records::RECORD_BYTES},
};

const fn regime(
    name: &'static str,
    help: &'static str,
    values: &'static [(&'static str, f64)],
) -> Preset {
    Preset { name, help, values, body: None }
}

pub static MODEL: Model = Model {
    info: ModelInfo {
        name: "steering",
        params: &[
            Param::number(
                "radius",
                3.0,
                [0.0, 200.0],
                "m",
                "How far neighbours count; 0 is none, and more than the world is all",
            ),
            Param::number("separation", 0.4, [0.0, 5.0], "", "The weight of keeping apart"),
            Param::number(
                "cohesion",
                0.06,
                [0.0, 5.0],
                "",
                "The weight of seeking the neighbours' centre",
            ),
            Param::number(
                "alignment",
                1.5,
                [0.0, 5.0],
                "",
                "The weight of taking the neighbours' heading",
            ),
            Param::number("wander", 0.5, [0.0, 5.0], "", "The weight of wandering"),
            Param::number(
                "goal",
                0.5,
                [0.0, 5.0],
                "",
                "The weight of seeking the group's goal or target while flocking",
            ),
            Param::switch(
                "flee_centre",
                false,
                "Separation flees the neighbours' centre, and not each of them",
            ),
            Param::number(
                "agility",
                8.0,
                [0.1, 50.0],
                "1/s",
                "Turns a difference in velocity into a force; Buckland's is 1, at which arriving overshoots",
            ),
            Param::number(
                "max_force",
                20.0,
                [0.1, 200.0],
                "m/s²",
                "The limit of the steering force",
            ),
            Param::number(
                "panic_distance",
                8.0,
                [0.0, 200.0],
                "m",
                "How near the target must be for `flee` to act",
            ),
            Param::switch(
                "flock_when_calm",
                false,
                "Beyond that distance, those who flee flock and do not coast",
            ),
            Param::number(
                "wander_radius",
                1.0,
                [0.0, 10.0],
                "m",
                "The radius of the circle on which the wander point drifts",
            ),
            Param::number("wander_distance", 6.0, [0.0, 20.0], "m", "How far ahead that circle is"),
            Param::number("wander_jitter", 3.0, [0.0, 50.0], "m/√s", "How fast the point drifts"),
            super::AVOIDANCE_RANGE,
            super::AVOIDANCE,
            Param::number("side_push", 3.0, [0.0, 50.0], "m/s", "The push along its edge"),
        ],
        defaults: Preset {
            name: "default",
            help: "A limited force steers each agent: to flock, seek, flee, pursue, follow a path or wander",
            values: &[("solid", 0.0)],
            body: Some((Distribution::fixed(4.0), 0.2)),
        },
        presets: &[
            regime(
                "clumps",
                "High cohesion",
                &[("separation", 0.05), ("cohesion", 1.0), ("alignment", 0.0)],
            ),
            regime(
                "dispersal",
                "High separation",
                &[("separation", 3.0), ("cohesion", 0.0), ("alignment", 0.0)],
            ),
            regime(
                "streams",
                "High alignment",
                &[("separation", 0.0), ("cohesion", 0.0), ("alignment", 4.0)],
            ),
            regime(
                "milling",
                "Separation with cohesion",
                &[
                    ("separation", 0.3),
                    ("cohesion", 0.4),
                    ("alignment", 0.0),
                    ("radius", 6.0),
                    ("wander", 1.0),
                ],
            ),
            regime(
                "one-flock",
                "Alignment with cohesion",
                &[("separation", 0.02), ("cohesion", 0.15), ("alignment", 2.0), ("radius", 25.0)],
            ),
            regime(
                "spread-streams",
                "Separation with alignment",
                &[("separation", 1.5), ("cohesion", 0.0), ("alignment", 4.0)],
            ),
        ],
        routed: true,
        needs_goals: false,
    },
    needs,
    propose,
};

fn hunts(group: &Group) -> bool {
    matches!(group.steering.target, Some(Target::Group(_)))
}

fn needs(scenario: &Scenario) -> Needs {
    let params = &scenario.params;
    let has_own_target = |group: &Group| {
        let mode = MODES[group.steering.mode];
        let is_aimless = mode == "wander" || mode == "neighbourhood";
        group.steering.target.is_some()
            || mode == "follow-path"
            || (!is_aimless && group.journey.legs.is_empty())
    };
    let weights = params["wander"] + params["cohesion"] + params["goal"];
    Needs {
        wall_reach: params["radius"].max(params["avoidance_range"] + scenario.largest_radius()),
        // Beyond this the velocity would overshoot the one that is sought.
        longest_tick: (1.0 / (params["agility"] * weights.max(1.0))).clamp(0.01, 0.1),
        lookahead: params["avoidance_range"],
        has_own_targets: scenario.groups.iter().any(has_own_target),
        shows_heading: true,
        tags_group: true,
        shows_velocity: scenario.groups.iter().any(hunts),
        ..Needs::within(params["radius"], scenario)
    }
}

fn propose(step: &mut Assembly) -> Result<()> {
    step.state("forces", RECORD_BYTES)?;
    step.state("whims", 4)?;
    let groups = &step.scenario.groups;
    if groups.iter().any(hunts) {
        step.for_slots("quarry", shader!("sim/models/quarry"))?;
    }
    if groups.iter().any(|group| matches!(MODES[group.steering.mode], "neighbourhood" | "flee")) {
        step.for_agents("flock", shader!("sim/models/flock"))?;
    }
    step.for_slots("steer", shader!("sim/models/steer"))
}
