//! Steering and flocking (Reynolds 1987 and 1999; Buckland 2005).

use std::f64::consts::TAU;

use glam::DVec2;

use super::common::{AVOIDANCE, AVOIDANCE_RANGE};
use crate::{
    Result, Scenario,
    gpu::{buffer_names, image_names, records, shared_constants},
    scenario::{
        Condition, Distribution, Group, ModelInfo, Param, Preset, Routing, Setting, SettingKind,
        SettingValue, Settings, Setup, Target, World,
    },
    shaders::shader,
    sim::{
        Builder, Model, Needs,
        presentation::{Mark, Presentation, Reasoning, Shape, Shortcut, Symbol, Term},
    },
};

records! {
    PathProgress { who: u32, point: u32 }
}

buffer_names! {
    /// Where on its circle each agent's wander target is.
    WANDER_TARGETS: u32;
    /// How far along its path each agent is.
    PATH_PROGRESS: PathProgress;
}

image_names! {
    /// For each slot, what its agent has learnt from its neighbours.
    FORCES;
}

/// In the order of the keys 1 to 9.
const MODES: [&str; 9] = [
    "seek",
    "arrive-slow",
    "arrive-normal",
    "arrive-fast",
    "flee",
    "pursuit",
    "follow-path",
    "wander",
    "neighbourhood",
];

shared_constants! {
    CONSTANTS;
    /// Heads for the target at full speed. This and the next are indices into `MODES`.
    SEEK: usize = 0;
    /// The last of the three that slow down before the target.
    ARRIVE_FAST: usize = 3;
    /// Runs from the target.
    FLEE: usize = 4;
    /// Heads for where the target will be.
    PURSUIT: usize = 5;
    /// Heads for each point of a path in turn.
    FOLLOW_PATH: usize = 6;
    /// Heads for a wander target.
    WANDER: usize = 7;
    /// Flocks.
    NEIGHBOURHOOD: usize = 8;
}

const MODE: Setting = Setting {
    name: "mode",
    kind: SettingKind::Word { words: &MODES, default: NEIGHBOURHOOD },
    condition: None,
    help: "One of the nine modes; `neighbourhood` by default",
};
const TARGET: Setting = Setting {
    name: "target",
    kind: SettingKind::Target,
    condition: Some(Condition {
        holds: |settings| !matches!(mode(settings), WANDER | FOLLOW_PATH),
        otherwise: "the group's mode has no target",
    }),
    help: "`{ point = [x, y] }`, `{ group = \"name\" }` or `\"mouse\"`; the goal by default",
};
const PATH: Setting = Setting {
    name: "path",
    kind: SettingKind::Points,
    condition: Some(FOLLOWS_A_PATH),
    help: "The waypoints of `follow-path`",
};
const LOOPED: Setting = Setting {
    name: "looped",
    kind: SettingKind::Flag,
    condition: Some(FOLLOWS_A_PATH),
    help: "The path begins again after its last point",
};

const FOLLOWS_A_PATH: Condition<Settings> = Condition {
    holds: |settings| mode(settings) == FOLLOW_PATH,
    otherwise: "the group's mode is not `follow-path`",
};
const FLOCKS: Condition<dyn Setup> = Condition {
    holds: |scenario| {
        has_mode(scenario, NEIGHBOURHOOD)
            || (has_mode(scenario, FLEE) && scenario.params().is_on("flock_when_calm"))
    },
    otherwise: "no group flocks",
};
const FLOCKS_TO_A_GOAL: Condition<dyn Setup> = Condition {
    holds: |scenario| {
        let mut flocks =
            scenario.groups().iter().filter(|group| mode(&group.settings) == NEIGHBOURHOOD);
        flocks.any(|group| target(group).is_some() || !group.journey.stages.is_empty())
    },
    otherwise: "no flock has a goal or a target",
};
const FLEES: Condition<dyn Setup> =
    Condition { holds: |scenario| has_mode(scenario, FLEE), otherwise: "no group flees" };
/// An agent also wanders when it has no goal left, or nobody to pursue.
const WANDERS: Condition<dyn Setup> = Condition {
    holds: |scenario| {
        let may_wander = |group: &Group| match mode(&group.settings) {
            FOLLOW_PATH => false,
            FLEE | WANDER | NEIGHBOURHOOD => true,
            _ => target(group).is_none() || hunts(group),
        };
        scenario.groups().iter().any(may_wander)
    },
    otherwise: "no group wanders",
};
const WALLS: Condition<dyn Setup> = Condition {
    holds: |scenario| {
        scenario.world().wrap != [true; 2]
            || !scenario.world().is_rectangle()
            || scenario.has_doors()
    },
    otherwise: "the world has no walls",
};

const fn regime(
    name: &'static str,
    help: &'static str,
    values: &'static [(&'static str, f64)],
) -> Preset {
    Preset { name, help, values, body: None, routing: Routing::Shortest }
}

static INFO: ModelInfo = ModelInfo {
    name: "steering",
    params: &[
        Param::number(
            "radius",
            3.0,
            [0.0, 400.0],
            "m",
            "How far neighbours count; 0 is none, and more than the world is all",
        ).only_if(FLOCKS)
        .key(),
        Param::number("separation", 0.4, [0.0, 5.0], "", "The weight of keeping apart").only_if(FLOCKS).key(),
        Param::number(
            "tolerance",
            0.0,
            [0.0, 1.0],
            "",
            "Separation is divided by the number of neighbours to this power; at 0.5 a flock's density owes nothing to its size",
        ).only_if(FLOCKS),
        Param::number(
            "cohesion",
            0.06,
            [0.0, 5.0],
            "",
            "The weight of seeking the neighbours' centre",
        ).only_if(FLOCKS)
        .key(),
        Param::number(
            "alignment",
            1.5,
            [0.0, 5.0],
            "",
            "The weight of taking the neighbours' heading",
        ).only_if(FLOCKS)
        .key(),
        Param::number("wander", 0.5, [0.0, 5.0], "", "The weight of wandering").only_if(FLOCKS),
        Param::number(
            "goal",
            0.5,
            [0.0, 5.0],
            "",
            "The weight of seeking the group's goal or target while flocking",
        ).only_if(FLOCKS_TO_A_GOAL),
        Param::switch(
            "flee_centre",
            false,
            "Separation flees the neighbours' centre, and not each of them",
        ).only_if(FLOCKS),
        Param::number(
            "agility",
            8.0,
            [0.1, 50.0],
            "1/s",
            "Turns a difference in velocity into a force; Buckland's is 1, at which arriving overshoots",
        ),
        Param::number("max_force", 20.0, [0.1, 200.0], "m/s²", "The limit of the steering force"),
        Param::number(
            "panic_distance",
            8.0,
            [0.0, 200.0],
            "m",
            "How near the target must be for `flee` to act",
        ).only_if(FLEES),
        Param::switch(
            "flock_when_calm",
            false,
            "Beyond that distance, those who flee flock and do not coast",
        ).only_if(FLEES),
        Param::number(
            "wander_radius",
            1.0,
            [0.0, 10.0],
            "m",
            "The radius of the circle on which the wander point drifts",
        ).only_if(WANDERS),
        Param::number("wander_distance", 6.0, [0.0, 20.0], "m", "How far ahead that circle is").only_if(WANDERS),
        Param::number("wander_jitter", 3.0, [0.0, 50.0], "m/√s", "How fast the point drifts").only_if(WANDERS),
        AVOIDANCE_RANGE.only_if(WALLS),
        AVOIDANCE.only_if(WALLS),
        Param::number("side_push", 3.0, [0.0, 50.0], "m/s", "The push along its edge").only_if(WALLS),
    ],
    settings: &[MODE, TARGET, PATH, LOOPED],
    defaults: Preset {
        name: "default",
        help: "A limited force steers each agent: to flock, seek, flee, pursue, follow a path or wander",
        values: &[("solid", 0.0)],
        body: Some((Distribution::fixed(4.0), 0.2)),
        routing: Routing::Shortest,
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
            "Alignment with cohesion, among all within 300 m",
            &[
                ("separation", 2.5),
                ("tolerance", 0.5),
                ("cohesion", 1.0),
                ("alignment", 2.5),
                ("radius", 300.0),
                // So strong a separation overshoots if it is held for two steps.
                ("decision_interval", 0.0),
            ],
        ),
        regime(
            "spread-streams",
            "Separation with alignment",
            &[("separation", 1.5), ("cohesion", 0.0), ("alignment", 4.0)],
        ),
    ],
    routed: true,
    needs_goals: false,
    uses_intervals: only_flocks,
};

const FORCE: Symbol = Symbol::Arrow("m/s", 3.0);

static PRESENTATION: Presentation = Presentation {
    shape: Shape::Dart,
    reasoning: Some(Reasoning {
        terms: &[
            Term::new("SEPARATION_TERM", "separation", Term::RED, FORCE),
            Term::new("COHESION_TERM", "cohesion", Term::GREEN, FORCE),
            Term::new("ALIGNMENT_TERM", "alignment", Term::BLUE, FORCE),
            Term::new("WANDER_TERM", "wander", Term::YELLOW, FORCE),
            Term::new("TARGET_TERM", "target", Term::CYAN, FORCE),
            Term::new("WALLS_TERM", "walls", Term::PINK, FORCE),
            Term::new("SUM_TERM", "sum", Term::WHITE, FORCE),
        ],
        reach: 1.2,
        shader: |_| shader!("models/steering/reasoning").sharing(CONSTANTS),
    }),
    marks,
    shortcuts: &[
        Shortcut::Digits(&MODE),
        Shortcut::PlusMinus {
            usual: "cohesion",
            held: &[('Z', "radius"), ('X', "separation"), ('Q', "alignment")],
        },
    ],
    ..Presentation::PLAIN
};

pub struct Steering;

impl Model for Steering {
    fn info(&self) -> &'static ModelInfo {
        &INFO
    }

    fn needs(&self, scenario: &Scenario) -> Needs {
        let (params, any_hunts) = (&scenario.params, scenario.groups.iter().any(hunts));
        let weights = params["wander"] + params["cohesion"] + params["goal"];
        Needs {
            wall_reach: params["radius"].max(params["avoidance_range"] + scenario.largest_radius()),
            // Beyond this the velocity would overshoot the one that is sought.
            longest_tick: (1.0 / (params["agility"] * weights.max(1.0))).clamp(0.01, 0.1),
            lookahead: params["avoidance_range"],
            shows_heading: true,
            shows_velocity: any_hunts,
            tags_group: any_hunts,
            ..Needs::within(params["radius"], scenario)
        }
    }

    fn propose(&self, step: &mut Builder) -> Result<()> {
        step.buffers.ensure_image(FORCES, step.world.slots)?;
        step.per_slot(WANDER_TARGETS)?;
        let groups = &step.scenario.groups;
        if groups.iter().any(hunts) {
            step.for_slots("quarry", shader!("models/steering/pursuit").sharing(CONSTANTS))?;
            step.searches_grid();
        }
        if groups.iter().any(|group| matches!(mode(&group.settings), NEIGHBOURHOOD | FLEE)) {
            step.for_agents("flock", shader!("models/steering/flock"))?;
            step.only_when_deciding();
        }
        step.propose_while_moving("steer", shader!("models/steering/steer").sharing(CONSTANTS));
        Ok(())
    }

    fn settings(&self, scenario: &Scenario, group: &Group) -> Settings {
        let mut settings = group.settings.clone();
        settings.set(&TARGET, SettingValue::Target(target(group)));
        if mode(&settings) == FOLLOW_PATH && settings.points(&PATH).is_empty() {
            settings.set(&PATH, SettingValue::Points(loop_round(&scenario.world)));
            settings.set(&LOOPED, SettingValue::Flag(true));
        }
        settings
    }

    fn steers(&self, group: &Group) -> bool {
        mode(&group.settings) == FOLLOW_PATH || target(group).is_some()
    }

    fn steer(&self, step: &mut Builder) -> Result<()> {
        step.per_slot(PATH_PROGRESS)?;
        step.for_slots("aim", shader!("models/steering/target").sharing(CONSTANTS))
    }

    fn presentation(&self) -> &'static Presentation {
        &PRESENTATION
    }
}

fn mode(settings: &Settings) -> usize {
    settings.word(&MODE).unwrap_or(NEIGHBOURHOOD)
}

fn has_mode(scenario: &dyn Setup, wanted: usize) -> bool {
    scenario.groups().iter().any(|group| mode(&group.settings) == wanted)
}

/// Those who steer for a target need its direction in every tick, or they would circle it.
fn only_flocks(scenario: &dyn Setup) -> bool {
    let flocks = |group: &Group| matches!(mode(&group.settings), WANDER | NEIGHBOURHOOD);
    scenario.groups().iter().all(|group| flocks(group) && target(group).is_none())
}

/// A mode that needs a target, in a group that has neither one nor a goal, takes the mouse.
fn target(group: &Group) -> Option<Target> {
    let needs_target = !matches!(mode(&group.settings), WANDER | NEIGHBOURHOOD);
    let fallback = (needs_target && group.journey.stages.is_empty()).then_some(Target::Mouse);
    group.settings.target(&TARGET).or(fallback)
}

fn hunts(group: &Group) -> bool {
    matches!(target(group), Some(Target::Group(_)))
}

/// The path of a group that gives none.
fn loop_round(world: &World) -> Vec<DVec2> {
    let round = (0..12).map(|k| {
        world.floors[0].bounds.centre()
            + 0.33 * world.floors[0].bounds.size() * DVec2::from_angle(TAU * f64::from(k) / 12.0)
    });
    let path: Vec<_> = round.filter(|&point| world.walkable.contains(point)).collect();
    if path.is_empty() { vec![world.floors[0].bounds.centre()] } else { path }
}

fn marks(settings: &Settings) -> Vec<Mark> {
    let path = settings.points(&PATH);
    let again = path.first().filter(|_| settings.is_on(&LOOPED));
    match (mode(settings), settings.target(&TARGET)) {
        (FOLLOW_PATH, _) => vec![Mark::Line(path.iter().chain(again).copied().collect())],
        (_, Some(Target::Point(point))) => vec![Mark::Point(point)],
        _ => Vec::new(),
    }
}
