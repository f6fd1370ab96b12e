//! BioCrowds (Bicho, Rodrigues, Musse, Jung, Paravisi and Magalhães 2012).

use glam::{DVec2, Vec2};

use super::common::{
    ALL_NEIGHBOURS, KEEP_RIGHT, MAX_ACCELERATION, SQUEEZE, TIME_GAP, keep_up, own_side,
};
use crate::{
    Result, Scenario,
    gpu::{Shader, buffer_names, constant_names, records},
    scenario::{ModelInfo, Param, Preset, Routing},
    shaders::shader,
    sim::{
        Builder, Model, Needs,
        presentation::{ModelLayer, Presentation, Reasoning, Symbol, Term},
    },
};

records! {
    Lattice { spacing: Vec2, counts: Vec2, radius: f32, moves: u32 }
}

buffer_names! {
    /// Where the markers lie.
    LATTICE: Lattice;
}

constant_names! {
    /// How many bands of eight rows of markers span an agent's circle.
    BANDS: i32;
    /// `focus` where it is 1 or 2, which are multiplications; 0 for any other power.
    FOCUS: i32;
}

/// The paper's values, with all of our additions turned off.
const PUBLISHED: &[(&str, f64)] = &[
    ("markers", 12.0),
    ("fixed_markers", 1.0),
    ("focus", 1.0),
    ("margin", 0.0),
    ("response", 0.21),
    ("relaxation", 0.0),
    ("keep_right", 0.0),
    ("time_gap", 0.0),
    ("keep_up", 0.0),
    ("squeeze", 0.0),
    ("max_acceleration", 0.0),
    ("all_neighbours", 1.0),
    ("decision_interval", 0.0),
    ("planning_interval", 0.0),
    ("give_way", 0.0),
];

static INFO: ModelInfo = ModelInfo {
    name: "biocrowds",
    params: &[
        Param::number("radius", 1.0, [0.3, 3.0], "m", "How far an agent claims markers").key(),
        Param::number("markers", 22.0, [2.0, 60.0], "1/m²", "How densely the markers lie").key(),
        Param::switch(
            "fixed_markers",
            false,
            "The markers stay put, and are not scattered again at each decision",
        ),
        Param::number(
            "focus",
            2.0,
            [0.25, 8.0],
            "",
            "The power p of (1 + cos θ): higher favours the markers toward the goal",
        ),
        Param::number(
            "margin",
            0.156,
            [0.0, 0.5],
            "m",
            "Taken from the length of the markers' mean before it sets the speed",
        ),
        Param::number(
            "creep",
            0.06,
            [0.0, 1.0],
            "",
            "The share of that length which counts however short it is",
        ),
        Param::number(
            "response",
            0.05,
            [0.01, 1.0],
            "s",
            "Speed is the length over this time, up to the agent's own",
        ),
        Param::number(
            "relaxation",
            0.18,
            [0.0, 2.0],
            "s",
            "The time constant with which velocity follows",
        ),
        KEEP_RIGHT,
        own_side(0.49),
        TIME_GAP,
        keep_up(1.0),
        SQUEEZE,
        MAX_ACCELERATION,
        ALL_NEIGHBOURS,
    ],
    settings: &[],
    defaults: Preset {
        name: "default",
        help: "People compete for markers on the ground, and walk toward those they win",
        values: &[],
        body: None,
        routing: Routing::Quickest,
    },
    presets: &[
        Preset {
            name: "published",
            help: "As in the paper, with solid bodies. It jams in doors and counterflow",
            values: PUBLISHED,
            body: None,
            routing: Routing::Shortest,
        },
        Preset {
            name: "classic",
            help: "The paper's fixed markers and weights, with routes that go round a crowd. Open crossings then clear",
            values: PUBLISHED,
            body: None,
            routing: Routing::Quickest,
        },
    ],
    routed: true,
    needs_goals: true,
    uses_intervals: |_| true,
};

static PRESENTATION: Presentation = Presentation {
    layers: &[ModelLayer {
        name: "markers",
        help: "BioCrowds' markers in their owners' colours; zoom in to see them",
        is_on_by_default: false,
        key: Some('M'),
        paint: Some(|| shader!("models/biocrowds/layer")),
        dots: Some(|scenario| with_bands(shader!("models/biocrowds/owned_markers"), scenario)),
    }],
    reasoning: Some(Reasoning {
        terms: &[
            Term::new("MARKER_TERM", "its markers, by weight", Term::YELLOW, Symbol::Line),
            Term::new("MEAN_TERM", "their mean", Term::RED, Symbol::Arrow("m", 1.0)),
            Term::new("VELOCITY_TERM", "velocity", Term::WHITE, Symbol::Arrow("m/s", 0.8)),
        ],
        reach: 1.0,
        shader: |view| weighing(shader!("models/biocrowds/reasoning"), view.scenario()),
    }),
    ..Presentation::PLAIN
};

pub struct BioCrowds;

impl Model for BioCrowds {
    fn info(&self) -> &'static ModelInfo {
        &INFO
    }

    fn needs(&self, scenario: &Scenario) -> Needs {
        Needs {
            shows_velocity: true,
            relaxation: Some(scenario.params["relaxation"]),
            max_acceleration: scenario.params[MAX_ACCELERATION.name],
            nearest_only: !scenario.params.is_on(ALL_NEIGHBOURS.name),
            // An agent's circle of markers shrinks by this, so that it claims none of an unlisted rival's.
            most_drift: 0.25 * radius(scenario),
            keep_right: scenario.params[KEEP_RIGHT.name],
            own_side: scenario.params["own_side"],
            ..Needs::within(2.0 * radius(scenario), scenario)
        }
    }

    fn propose(&self, step: &mut Builder) -> Result<()> {
        let scenario = step.scenario;
        step.buffers.upload(LATTICE, &[lattice(scenario)])?;
        step.decide("biocrowds", weighing(shader!("models/biocrowds/propose"), scenario))
    }

    fn presentation(&self) -> &'static Presentation {
        &PRESENTATION
    }
}

/// On a wrapped world, an agent's circle must not meet itself.
fn radius(scenario: &Scenario) -> f64 {
    let (wrap, size) = (scenario.world.wrap, scenario.world.bounds.size());
    (0..2)
        .filter(|&axis| wrap[axis])
        .map(|axis| size[axis] / 2.0)
        .fold(scenario.params["radius"], f64::min)
}

pub fn lattice(scenario: &Scenario) -> Lattice {
    let (radius, density, fixed) =
        (radius(scenario), scenario.params["markers"], scenario.params.is_on("fixed_markers"));
    // Moving markers lie in few rows, so that one band of eight spans the usual circle. Fixed ones
    // lie in many thin rows, so that no row shows. A row has at most 29 columns in the circle.
    let between_rows =
        (if fixed { 0.3 / density.sqrt() } else { 0.2875 }).min(12.0 / (radius * density));
    let wanted = DVec2::new(1.0 / (density * between_rows), between_rows);
    let size = scenario.world.bounds.size();
    let counts = (size / wanted).floor().max(DVec2::ONE);
    let spacing = DVec2::select(scenario.world.wrap.into(), size / counts, wanted);
    Lattice {
        spacing: spacing.as_vec2(),
        counts: counts.as_vec2(),
        radius: radius as f32,
        moves: (!fixed).into(),
    }
}

fn with_bands(shader: Shader, scenario: &Scenario) -> Shader {
    let lattice = lattice(scenario);
    let rows = (2.0 * lattice.radius / lattice.spacing.y).ceil() as u32 + 1;
    shader.with(BANDS, rows.div_ceil(8) as i32)
}

/// For a shader that also weighs the markers.
fn weighing(shader: Shader, scenario: &Scenario) -> Shader {
    let focus = [1, 2].into_iter().find(|&power| f64::from(power) == scenario.params["focus"]);
    with_bands(shader, scenario).with(FOCUS, focus.unwrap_or(0))
}
