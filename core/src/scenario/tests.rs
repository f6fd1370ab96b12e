use std::fmt::Write;

use glam::DVec2;
use proptest::prelude::*;

use super::{GENERAL, Param, Scenario, Terrain, builtin, keys, placement::Placement};
use crate::{input::limits, map::shape::nearest_on_segment, models::catalogue};

const ROOM: &str = "version = 1\n[world]\nsize = [20, 10]\nobstacles = [{ rect = [10, 0, 11, 6] }]\n[[groups]]\nname = 'east'\ncount = 50\nstart = { rect = [1, 1, 6, 9] }\ngoal = { rect = [19, 0, 20, 10] }\n";

fn place(text: &str) -> crate::Result<(Scenario, Placement)> {
    let scenario = Scenario::from_toml(text)?;
    Placement::new(&scenario, &Terrain::open(&scenario)).map(|placement| (scenario, placement))
}

#[test]
fn bad_input_is_named_with_its_place_and_cause() {
    let cases = [
        (
            "count",
            "cuont",
            "scenario.toml:7:1: groups[0].cuont: unknown key; did you mean `count`?",
        ),
        ("count = 50", "count = -5", ":7:1: groups[0].count: -5 is not between 0"),
        ("count = 50", "count = 50\nspeed = nan", ":8:9: NaN is not a finite number"),
        ("count = 50", "count = 50\nspeed = 1,34", "a decimal takes a point"),
        ("count = 50", "count = 50\nseed = 4", "belongs at the top"),
        ("count = 50", "count = 500", "500 agents do not fit in 40 m² (at most 160)"),
        ("count = 50", "count = 50\nspeed = { min = 2, max = 1 }", "groups[0].speed.max"),
        (
            "rect = [1, 1, 6, 9]",
            "rect = [10.1, 1, 10.9, 5]",
            "groups[0].start: `east`: the start lies in a wall",
        ),
        ("rect = [1, 1, 6, 9]", "points = [[10.5, 2]]", "the start (10.5, 2) lies in a wall"),
        (
            "count = 50\nstart = { rect = [1, 1, 6, 9] }",
            "source.rate = 1\nstart = { rect = [10.1, 1, 10.9, 5] }",
            "lies in a wall",
        ),
        (
            "rect = [10, 0, 11, 6]",
            "wkt = 'POLYGON ((1 1, 2 2'",
            ":4:16: world.obstacles[0].wkt: broken WKT",
        ),
        (
            "rect = [10, 0, 11, 6]",
            "rect = [10, 0, 11, 9.7]",
            "groups[0].goal: unreachable for `east`: no way 0.42 m wide",
        ),
        (
            "count = 50",
            "count = 50\nvia = [{ point = [2, 2] }, { rect = [10.2, 1, 10.8, 2] }]",
            "groups[0].via[1]: unreachable for `east`",
        ),
        ("rect = [19, 0, 20, 10]", "offset = [30, 0]", "unreachable for `east`: for the agent at"),
        (
            "rect = [19, 0, 20, 10]",
            "tour = [[1, 1], [2, 2]], visits = 3",
            "3 distinct visits do not fit 2 targets",
        ),
        ("{ rect = [19, 0, 20, 10] }", "[19, 5]", "write { point = [19, 5] }"),
        ("{ rect = [1, 1, 6, 9] }", "[1, 1, 6, 9]", "write { rect = [1, 1, 6, 9] }"),
        ("{ rect = [1, 1, 6, 9] }", "[[1, 1], [6, 9]]", "write { points = [[1, 1], [6, 9]] }"),
        ("{ rect = [10, 0, 11, 6] }", "[10, 5, 1]", "write { circle = [10, 5, 1] }"),
        ("count = 50", "count = 50\nvia = [[3, 4]]", "via[0]: a bare list does not say what it is"),
        ("count = 50", "count = 50\nspeed = [1.0, 1.5]", "write { min = 1.0, max = 1.5 }"),
        ("count = 50", "count = 50\nsource = 3", "expected a table with keys from: rate, batch"),
        ("version = 1", "version = 2", "this throng reads version 1"),
        ("version = 1", "version = 1\nmodel = 'biocrowd'", "did you mean `biocrowds`?"),
        ("version = 1", "version = 1\nsteering.radius = -1", "steering.radius: -1 is not between"),
        ("size = [20, 10]", "size = [90000, 10]", "over the limit of 32000 m"),
    ];
    for (from, to, expected) in cases {
        let message = place(&ROOM.replace(from, to))
            .err()
            .unwrap_or_else(|| panic!("`{to}` was accepted"))
            .to_string();
        assert!(message.contains(expected), "expected `{expected}` in: {message}");
    }
}

#[test]
fn keys_and_names_may_be_in_any_case() {
    let loud = Scenario::from_toml(&format!(
        "Model = 'Social_Force'\n{}[SOCIAL_FORCE]\nKeep-Right = 0.1",
        ROOM.to_uppercase()
    ))
    .unwrap();
    assert_eq!(
        (loud.model(), loud.parameter("social-force.keep_right"), loud.agent_count()),
        ("social-force", Some(0.1), 50)
    );
}

#[test]
fn set_reaches_any_key_and_a_refused_value_changes_nothing() {
    let mut scenario = Scenario::from_toml(ROOM).unwrap();
    scenario.set("groups.east.count", "1k").unwrap();
    scenario.set("preset", "published").unwrap();
    assert!(
        scenario
            .set("biocrowds.radius", 99)
            .unwrap_err()
            .to_string()
            .contains("biocrowds.radius: 99 is not between")
    );
    assert!(
        scenario.set("groups[3].count", 1).is_err() && scenario.set("biocrowds.radus", 1).is_err()
    );
    assert_eq!(
        (
            scenario.agent_count(),
            scenario.parameter("biocrowds.radius"),
            scenario.parameter("give_way")
        ),
        (1000, Some(1.0), Some(0.0))
    );
}

#[test]
fn every_built_in_scenario_places_under_every_model_and_survives_being_written() {
    for (name, model) in
        builtin::names().flat_map(|name| catalogue().iter().map(move |model| (name, model.name)))
    {
        let mut scenario = Scenario::load(name).unwrap();
        scenario.set("model", model).unwrap();
        scenario.set("agents", scenario.agent_count().min(2000)).unwrap();
        let (reread, _) = place(&scenario.to_portable_toml(true).unwrap())
            .unwrap_or_else(|error| panic!("{name} under {model}: {error}"));
        assert_eq!(
            (&reread.groups, &reread.params.values),
            (&scenario.groups, &scenario.params.values)
        );
    }
}

#[test]
fn an_elastic_scenario_keeps_its_density_at_any_count() {
    for (name, agents) in
        [("crossing", 1000), ("crossing", 1_000_003), ("city", 77_777), ("flock", 333)]
    {
        let mut scenario = Scenario::load(name).unwrap();
        let density = |scenario: &Scenario| {
            scenario.agent_count() as f64 / scenario.world.bounds.size().element_product()
        };
        let before = density(&scenario);
        scenario.set("agents", agents).unwrap();
        assert!(
            scenario.agent_count() == agents && (density(&scenario) / before - 1.0).abs() < 1e-6
        );
    }
}

#[test]
fn lines_rings_and_points_are_placed_as_written() {
    let starts = |start: &str, count: u32| {
        let (scenario, mut placement) =
            place(&ROOM.replace("rect = [1, 1, 6, 9]", start).replace("50", &count.to_string()))
                .unwrap();
        (
            placement
                .groups
                .remove(0)
                .positions
                .into_iter()
                .map(|point| point + scenario.world.frame.origin)
                .collect::<Vec<_>>(),
            placement.warnings,
        )
    };
    assert_eq!(
        starts("line = [2, 1, 2, 9]", 3).0,
        [[2.0, 1.0], [2.0, 5.0], [2.0, 9.0]].map(DVec2::from)
    );
    assert!(starts("ring = [5, 5, 3]", 4).0[1].distance(DVec2::new(5.0, 8.0)) < 1e-9);
    assert_eq!(starts("line = [2, 4, 2, 6]", 40).0.len(), 40);
    let (apart, warnings) = starts("points = [[5, 5]]", 5);
    assert!(
        warnings[0].contains("moved 4")
            && apart.iter().all(|point| point.distance(DVec2::splat(5.0)) < 1.0)
    );
}

proptest! {
    #![proptest_config(crate::tests::seeded(20))]

    #[test]
    fn up_to_four_a_square_metre_start_apart_and_clear_of_walls(density in prop_oneof![Just(4.0), 0.1..4.0_f64], width in 4.0..12.0_f64, seed in 0..1000) {
        let count = (density * (width * 8.0 - 4.0)) as usize;
        let (scenario, placement) = place(&format!(
            "version = 1\nseed = {seed}\nworld = {{ size = [{width}, 8], obstacles = [{{ rect = [1, 3, 3, 5] }}] }}\n[[groups]]\ncount = {count}\nstart = 'anywhere'"
        )).unwrap();
        let positions = &placement.groups[0].positions;
        prop_assert_eq!(positions.len(), count);
        for (index, &a) in positions.iter().enumerate() {
            prop_assert!(positions[..index].iter().all(|b| a.distance(*b) >= 0.4) && scenario.world.walkable.contains(a));
            prop_assert!(scenario.world.walkable.edges().all(|edge| nearest_on_segment(a, edge).distance(a) >= 0.2));
        }
    }
}

fn key_table(keys: &[keys::Key]) -> String {
    keys.iter().fold("| Key | Meaning |\n|---|---|\n".into(), |table, keys::Key(name, _, help)| {
        table + &format!("| `{name}` | {help} |\n")
    })
}

fn param_table(params: &[Param]) -> String {
    params.iter().fold(
        "| Parameter | Default | Range | Meaning |\n|---|---|---|---|\n".into(),
        |table, param| {
            let range = if param.is_switch {
                String::new()
            } else {
                format!("{} to {}", param.low, param.high)
            };
            let default = if param.is_switch {
                (param.default != 0.0).to_string()
            } else {
                format!("{} {}", param.default, param.unit)
            };
            table
                + &format!("| `{}` | {} | {range} | {} |\n", param.name, default.trim(), param.help)
        },
    )
}

/// The tables that stand in the docs between `<!-- NAME -->` and `<!-- end -->`.
fn generated_tables() -> Vec<(&'static str, &'static str, String)> {
    let keys = [
        ("top", keys::TOP),
        ("world", &[keys::WORLD, keys::WRAP].concat()[..]),
        ("region", keys::REGION),
        ("group", &[keys::GROUP, keys::TEMPER].concat()[..]),
        ("waypoint", keys::WAYPOINT),
        ("repetition", keys::REPETITION),
        ("send", keys::SEND),
        ("demand", keys::DEMAND),
        ("start", keys::START),
        ("place", keys::PLACE),
        ("goal", keys::GOAL),
        ("distribution", keys::DISTRIBUTION),
        ("source", keys::SOURCE),
        ("door", keys::DOOR),
        ("signal", keys::SIGNAL),
        ("obstacle", &[keys::OBSTACLE, keys::PROP].concat()[..]),
        ("surface", keys::SURFACE),
        ("view", &[keys::SHOT, keys::VIEW].concat()[..]),
        ("event", keys::EVENT),
        ("measure", keys::MEASURE),
    ];
    let limits = [
        ("A saved state", format!("{} GiB", limits::STATE_BYTES >> 30)),
        ("A scenario file", format!("{} MiB", limits::SCENARIO_BYTES >> 20)),
        (
            "A map, a namelist or a query file, packed or unpacked",
            format!("{} MiB", limits::FILE_BYTES >> 20),
        ),
        ("Brackets, or DXF blocks, within each other", limits::NESTING.to_string()),
        ("Corners of a map, and crossings of its edges", limits::VERTICES.to_string()),
        ("Elements, references and tags of an OpenStreetMap file", limits::OSM_ITEMS.to_string()),
        ("Cells of a raster", limits::RASTER_CELLS.to_string()),
        ("A world's side", format!("{} m", limits::WORLD_SIDE)),
        ("A coordinate", format!("±{:e} m", limits::COORDINATE)),
        ("Agents in all; `throng adapters` tells how many fit at once", limits::AGENTS.to_string()),
        ("Groups", limits::GROUPS.to_string()),
        (
            "Waypoints of a journey, goals of a choice, targets of a tour",
            limits::STAGES_AND_GOALS.to_string(),
        ),
        ("Floors besides the ground", limits::FLOORS.to_string()),
        ("Stairs, ramps and escalators", limits::FLIGHTS.to_string()),
        ("Lifts", limits::LIFTS.to_string()),
        ("Persons in a lift", limits::LIFT_CAPACITY.to_string()),
        ("Trains", limits::TRAINS.to_string()),
        (
            "The floors of all lifts together, and the doors of all trains",
            limits::LANDINGS.to_string(),
        ),
        ("Zones", limits::ZONES.to_string()),
        ("Queues", limits::QUEUES.to_string()),
        ("Points that one queue leads to", limits::DESKS.to_string()),
        ("Doors", limits::DOORS.to_string()),
        ("Different lists that groups `avoid`", limits::AVOIDED_SETS.to_string()),
        ("Signals", limits::SIGNALS.to_string()),
        ("Members of a party", limits::PARTY.to_string()),
        ("Events", limits::EVENTS.to_string()),
        ("Times of one timetable, with its repetitions", limits::TIMES.to_string()),
        ("Rows of a table of rates, and values of a draw", limits::TABLE_ROWS.to_string()),
        ("Places", limits::PLACES.to_string()),
        ("A demand table", format!("{} MiB", limits::DEMAND_BYTES >> 20)),
        ("Points of a camera path", limits::SHOTS.to_string()),
        ("Lines, and areas, to measure", limits::PROBES.to_string()),
        ("A behaviour's code", format!("{} KiB", limits::CODE_BYTES >> 10)),
        ("Its parameters", limits::BEHAVIOUR_PARAMETERS.to_string()),
        ("The neighbours that it sees", limits::BEHAVIOUR_NEIGHBOURS.to_string()),
        ("An array or a struct in it", format!("{} bytes", limits::CODE_TYPE_BYTES)),
        (
            "Operations of one of its functions, with each call written out",
            limits::CODE_OPERATIONS.to_string(),
        ),
        (
            "Iterations of all loops in one call of such a function",
            format!(
                "{}, of up to {} operations each",
                limits::LOOP_ITERATIONS,
                limits::OPERATIONS_AN_ITERATION
            ),
        ),
        ("Duration", format!("{} s", limits::DURATION)),
    ];
    let mut tables: Vec<_> =
        keys.into_iter().map(|(name, keys)| ("scenario", name, key_table(keys))).collect();
    let building = [
        ("floor", keys::FLOOR),
        ("flight", keys::FLIGHT),
        ("lift", keys::LIFT),
        ("train", keys::TRAIN),
        ("zone", keys::ZONE),
        ("service", keys::SERVICE),
    ];
    tables.extend(building.map(|(name, keys)| ("buildings", name, key_table(keys))));
    let behaviour = key_table(keys::BEHAVIOUR) + "\n" + &param_table(&super::behaviour::BUILT_IN);
    tables.push(("behaviour", "behaviour", behaviour));
    tables.push(("behaviour", "parameter", key_table(keys::PARAMETER)));
    tables.push(("scenario", "general", param_table(&GENERAL)));
    tables.push((
        "scenario",
        "limits",
        limits.iter().fold("| What | At most |\n|---|---|\n".into(), |table, (what, most)| {
            table + &format!("| {what} | {most} |\n")
        }),
    ));
    for model in catalogue() {
        if model.params.is_empty() {
            continue;
        }
        let mut text = param_table(model.params) + "\n| Preset | Meaning | Sets |\n|---|---|---|\n";
        for preset in std::iter::once(&model.defaults).chain(model.presets) {
            let values: Vec<_> =
                preset.values.iter().map(|(key, value)| format!("`{key}` {value}")).collect();
            writeln!(text, "| `{}` | {} | {} |", preset.name, preset.help, values.join(", "))
                .unwrap();
        }
        if !model.settings.is_empty() {
            let settings: Vec<_> = model.settings.iter().map(keys::of_setting).collect();
            text += &format!("\n{}", key_table(&settings).replacen("Key", "Key of a group", 1));
        }
        tables.push(("models", model.name, text));
    }
    tables
}

#[test]
fn the_reference_pages_match_the_declarations() {
    for (page, name, table) in generated_tables() {
        let path = format!("{}/../docs/{page}.md", env!("CARGO_MANIFEST_DIR"));
        let (text, opening) = (
            std::fs::read_to_string(&path).unwrap().replace('\r', ""),
            format!("<!-- {name} -->\n"),
        );
        let start = text.find(&opening).unwrap_or_else(|| panic!("{path} has no {opening}"))
            + opening.len();
        let end = start + text[start..].find("<!-- end -->").unwrap();
        match std::env::var_os("THRONG_UPDATE_DOCS") {
            Some(_) => {
                std::fs::write(&path, [&text[..start], &table, &text[end..]].concat()).unwrap()
            }
            None => assert_eq!(
                text[start..end],
                table,
                "{path} is out of date; run this test with THRONG_UPDATE_DOCS=1"
            ),
        }
    }
}

#[test]
fn narrow_rows_beside_a_hall_are_filled_as_densely_as_the_hall() {
    // Ten rows of 0.5 x 10 m, between benches; and a hall of 5 x 10 m.
    let benches: Vec<_> =
        (0..10).map(|k| format!("{{ rect = [{k}.5, 0, {}, 10] }}", k + 1)).collect();
    for (count, seed) in [(40, 1), (120, 2), (240, 3), (360, 4)] {
        let (scenario, placement) = place(&format!(
            "version = 1\nseed = {seed}\nworld = {{ size = [15, 10], obstacles = [{}] }}
             [[groups]]\ncount = {count}\nstart = 'anywhere'",
            benches.join(", ")
        ))
        .unwrap();
        let mut rows = [0.0; 10];
        for position in &placement.groups[0].positions {
            if let Some(row) = rows.get_mut((position.x + scenario.world.frame.origin.x) as usize) {
                *row += 20.0 / f64::from(count);
            }
        }
        let mean = rows.iter().sum::<f64>() / 10.0;
        assert!(
            (mean - 1.0).abs() < 0.15 && rows.iter().all(|&row| row > 0.45),
            "{count}: {rows:?}"
        );
    }
}

#[test]
fn the_targets_of_a_tour_are_scattered_over_a_region_clear_of_its_walls() {
    let targets = |seed: u32| {
        let tour = "tour = { count = 40, rect = [5, 0, 15, 10] }";
        let text = format!("seed = {seed}\n{}", ROOM.replace("rect = [19, 0, 20, 10]", tour));
        let (scenario, _) = place(&text).unwrap();
        let point = |goal: &super::Goal| match goal.place {
            super::Place::Point(point) => point + scenario.world.frame.origin,
            _ => panic!("{goal:?}"),
        };
        scenario.groups[0].journey.stages[0].goals.iter().map(point).collect::<Vec<_>>()
    };
    let points = targets(1);
    let is_free = |point: &DVec2| point.y > 6.0 || !(9.8..11.2).contains(&point.x);
    assert!(points.iter().all(|point| is_free(point) && (5.0..=15.0).contains(&point.x)));
    assert!(points.len() == 40 && points == targets(1) && points != targets(2));
    assert!((16..=26).contains(&points.iter().filter(|point| point.x < 10.0).count()));
}

#[test]
fn a_door_or_a_line_that_does_nothing_draws_a_warning() {
    let cases = [
        ("[[doors]]\nrect = [10, 2, 11, 4]", "lies on a wall"),
        ("[[doors]]\nrect = [9.8, 2, 11.2, 4]", "lies on a wall"),
        ("[[doors]]\nrect = [19.9, 2, 20.1, 4]", "lies on a wall"),
        ("[[doors]]\nrect = [10, 6, 11, 10]", ""),
        ("[[doors]]\nrect = [10.2, 5, 10.4, 11]", ""),
        ("[[doors]]\ncircle = [15, 5, 1]", ""),
        ("[[measure.lines]]\nline = [19.5, -1, 19.5, 11]", "inside the goal of `east`"),
        ("[[measure.lines]]\nline = [10.5, 1, 10.5, 5]", "lies in a wall"),
        ("[[measure.lines]]\nline = [19, 0, 19, 10]", ""),
        ("[[measure.lines]]\nline = [18, 0, 20, 10]", ""),
    ];
    for (more, expected) in cases {
        let said = Scenario::from_toml(&format!("{ROOM}{more}")).unwrap().warnings().join("; ");
        assert!(
            said.contains(expected) && said.is_empty() == expected.is_empty(),
            "{more}: {said}"
        );
    }
}
