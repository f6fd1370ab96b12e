//! The model that docs/new-model.md builds, so that its recipe is known to work. Agents head for
//! their goal, and shy away from those within their group's personal space.

use glam::DVec2;

use crate::{
    Result, Scenario, Simulation,
    input::Source,
    render::{Layer, tests::pixels_changed_by},
    scenario::{ModelInfo, Param, Preset, Routing, Setting, SettingKind},
    shaders::shader,
    sim::{
        Builder, Extras, Model, Needs,
        presentation::{ModelLayer, Presentation},
        tests::{Ground, Tick, assert_near, gpu},
    },
};

const WIDEST_SPACE: f64 = 2.0;

static INFO: ModelInfo = ModelInfo {
    name: "shy",
    params: &[Param::number("push", 1.0, [0.0, 5.0], "m/s", "How fast one shies from another")],
    settings: &[Setting {
        name: "space",
        kind: SettingKind::Number { default: 1.0, low: 0.1, high: WIDEST_SPACE },
        condition: None,
        help: "Metres within which others are too near",
    }],
    defaults: Preset {
        name: "default",
        help: "Agents keep their distance",
        values: &[],
        body: None,
        routing: Routing::Quickest,
    },
    presets: &[],
    routed: true,
    needs_goals: true,
    uses_intervals: |_| false,
};

static PRESENTATION: Presentation = Presentation {
    layers: &[ModelLayer {
        name: "space",
        help: "Each agent's personal space",
        is_on_by_default: false,
        key: Some('P'),
        paint: None,
        dots: Some(|_| shader!("models/example/ring")),
    }],
    ..Presentation::PLAIN
};

struct Shy;

impl Model for Shy {
    fn info(&self) -> &'static ModelInfo {
        &INFO
    }

    fn needs(&self, scenario: &Scenario) -> Needs {
        Needs::within(WIDEST_SPACE, scenario)
    }

    fn propose(&self, step: &mut Builder) -> Result<()> {
        step.for_agents("shy", shader!("models/example/propose"))
    }

    fn presentation(&self) -> &'static Presentation {
        &PRESENTATION
    }
}

fn start() -> Simulation {
    static CATALOGUE: [&ModelInfo; 1] = [&INFO];
    let group = |space| {
        format!(
            "[[groups]]\ncount = 40\nstart = 'anywhere'\ngoal.direction = [1, 0]\nspace = {space}\n"
        )
    };
    let world = "world = { size = [16, 9], obstacles = [{ rect = [8, 0, 8.1, 6] }] }";
    let text = format!("version = 1\nshy.push = 0.7\n{world}\n{}{}", group(0.8), group(1.9));
    let scenario = Scenario::open(Source::new("shy.toml", text).unwrap(), false, &[], &CATALOGUE);
    Simulation::start(gpu(), &scenario.unwrap(), &[&Shy], Extras::default()).unwrap()
}

#[test]
fn a_new_model_reads_its_parameters_its_group_settings_and_its_neighbours() {
    let mut simulation = start();
    let ground = Ground::of(&simulation);
    let mut tick = Tick::begin(&mut simulation);
    let (before, after) = (tick.through("arrange"), tick.through("shy"));
    for (slot, (own, proposed)) in before.iter().zip(after).enumerate() {
        let space = [0.8, 1.9][slot / 40];
        let near = ground.neighbours(&before, own, space).into_iter();
        let away: DVec2 = near.map(|(x, _)| -x.normalize() * (1.0 - x.length() / space)).sum();
        let expected = (own.aim * own.speed + 0.7 * away).clamp_length_max(own.speed);
        assert_near(proposed.velocity, expected, 1e-3);
    }
}

#[test]
fn a_new_model_shows_its_layer() {
    assert!(pixels_changed_by(Layer::Model(&PRESENTATION.layers[0]), &start()) > 200);
}

#[test]
fn the_manual_shows_this_model_as_it_is() {
    let page = include_str!("../../../../docs/new-model.md");
    let sources = [
        include_str!("example.rs"),
        include_str!("../../../shaders/models/example/propose.wgsl"),
        include_str!("../../../shaders/models/example/ring.wgsl"),
    ];
    let blocks: Vec<_> = page.split("```").skip(1).step_by(2).collect();
    assert!(blocks.len() >= sources.len());
    for (_, code) in blocks.iter().filter_map(|block| block.split_once('\n')) {
        assert!(sources.iter().any(|source| source.contains(code)), "out of date:\n{code}");
    }
}
