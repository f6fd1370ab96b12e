//! A scenario's own `[behaviour]`: what its code is given, and what comes of it.

use proptest::prelude::*;
use throng::{Agent, PictureOptions, Scenario, Simulation, State};

use crate::support::{Folder, built_in, csv_rows, distance, gpu, run_for, seeded, start};

const ALL_MODELS: [&str; 6] =
    ["biocrowds", "social-force", "steering", "formation", "tangent", "custom"];
const CROWD: &str = "world = { size = [20, 12], obstacles = [{ rect = [9, 0, 9.05, 9] }] }
    groups = [{ count = 60, start.rect = [0, 0, 8, 12], goal.rect = [19, 0, 20, 12] }]\n";

fn table(keys: &str, code: &str) -> String {
    format!("[behaviour]\n{keys}\nwgsl = \"\"\"\n{code}\"\"\"")
}

fn steer(body: &str) -> String {
    format!("fn steer(agent: Agent, proposed: vec2f) -> vec2f {{ {body} }}\n")
}

fn update(body: &str) -> String {
    format!("fn update(agent: Agent) -> vec4f {{ {body} }}\n")
}

fn state_of(agent: &Agent) -> [f64; 4] {
    agent.state.map(f64::from)
}

#[test]
fn the_neighbours_are_the_nearest_in_sight_with_their_states_of_the_last_call() {
    // A sum in which each neighbour's place counts, of all that can be read of it.
    let code = update(
        "var sum = 0.0;
         for (var i = 0u; i < neighbour_count(agent); i++) {
             let other = neighbour(agent, i);
             sum += f32(i + 1u) * length(other.offset);
             sum += other.offset.x + other.velocity.y + 10.0 * other.radius + f32(other.group) + other.state.x;
         }
         let beyond = neighbour(agent, neighbour_count(agent));
         return vec4f(random(agent, 0u), f32(neighbour_count(agent)), sum, beyond.radius);",
    );
    let groups = "groups = [{ count = 120, start = 'anywhere', goal.direction = [1, 0.3], radius = { min = 0.15, max = 0.22 } },
        { count = 60, start = 'anywhere', goal.direction = [0, -1] }]\n";
    let wall = "obstacles = [{ rect = [5.99, -1, 6.01, 11] }]";
    for (top, world, radius, steps) in [
        // The last call is in the third step after a sorting.
        ("model = 'biocrowds'", wall, 2.0, 6),
        ("model = 'custom'", "wrap = true", 3.0, 8),
        ("model = 'steering'", "wrap = true", 1.5, 5),
    ] {
        let behaviour = table(&format!("radius = {radius}"), &code);
        let mut simulation =
            start(&format!("{top}\nworld = {{ size = [12, 10], {world} }}\n{groups}{behaviour}"));
        let before = simulation.advance(steps).and_then(|()| simulation.agents()).unwrap();
        let after = simulation.step().and_then(|()| simulation.agents()).unwrap();
        let mut fullest = 0;
        for (own, now) in before.iter().zip(&after) {
            let offset = |other: &Agent| {
                [0, 1].map(|axis| {
                    match (other.position[axis] - own.position[axis], [12.0, 10.0][axis]) {
                        (apart, side) if world != wall => apart - side * (apart / side).round(),
                        (apart, _) => apart,
                    }
                })
            };
            let apart = |other: &Agent| distance(offset(other), [0.0; 2]);
            let is_hidden = |other: &Agent| {
                world == wall && (other.position[0] < 6.0) != (own.position[0] < 6.0)
            };
            let mut seen: Vec<_> = before
                .iter()
                .filter(|it| it.id != own.id && apart(it) <= radius && !is_hidden(it))
                .collect();
            seen.sort_by(|a, b| apart(a).total_cmp(&apart(b)));
            fullest = fullest.max(seen.len());
            seen.truncate(32);
            let term = |(place, other): (u32, &&Agent)| {
                f64::from(place) * apart(other)
                    + offset(other)[0]
                    + other.velocity[1]
                    + 10.0 * other.radius
                    + other.group as f64
                    + state_of(other)[0]
            };
            let (sum, [_, count, found, beyond]) =
                ((1..).zip(&seen).map(term).sum::<f64>(), state_of(now));
            assert!(
                count == seen.len() as f64 && (found - sum).abs() < 0.01 && beyond == 0.0,
                "{top}: {now:?}, {sum}"
            );
        }
        assert_eq!(fullest > 32, radius == 3.0, "{top}: {fullest}");
    }
}

#[test]
fn code_that_returns_the_proposal_changes_no_model_and_sees_each_agent_as_it_is() {
    let note = update("return vec4f(agent.velocity, agent.state.z + agent.dt, agent.time);");
    // With a loop, the code has a pass of its own under every model.
    let bodies = ["return proposed;", "while agent.dt < 0.0 {} return proposed;"];
    for (model, body) in ALL_MODELS.into_iter().flat_map(|model| bodies.map(|body| (model, body))) {
        let behaviour = table("speed_limit = 0", &(steer(body) + &note));
        let [mut plain, mut with] =
            ["", &behaviour].map(|more| start(&format!("model = '{model}'\ntime_step = 0.05\n{CROWD}{more}")));
        let [plain, before] = [&mut plain, &mut with].map(|simulation| run_for(simulation, 0.3));
        let after = run_for(&mut with, 0.05);
        for ((plain, before), after) in plain.iter().zip(&before).zip(&after) {
            assert!(
                distance(plain.position, before.position) < 1e-3,
                "{model}: {plain:?} {before:?}"
            );
            let [vx, vy, elapsed, time] = state_of(after);
            assert!(distance([vx, vy], before.velocity) < 1e-6, "{model}: {before:?} {after:?}");
            assert!(
                (time - 0.3).abs() < 1e-5 && (0.2999..0.3501).contains(&elapsed),
                "{model}: {after:?}"
            );
        }
    }
}

#[test]
fn a_behaviour_moves_agents_under_every_model_as_its_parameter_says() {
    for model in ALL_MODELS {
        let wind = table(
            "parameters.wind = { value = 0.5, min = -2, max = 2 }",
            &steer("return vec2f(0.0, params.wind);"),
        );
        // A dense block, in which everyone has someone in front, and none gets nearer to the goal.
        let mut simulation = start(&format!(
            "model = '{model}'\nworld.size = [20, 40]
             groups = [{{ count = 30, start.rect = [2, 2, 5, 5], goal.rect = [19, 0, 20, 40] }}]\n{wind}"
        ));
        for wind in [0.5, 2.0] {
            simulation.set("behaviour.wind", wind).unwrap();
            let agents = run_for(&mut simulation, 6.0);
            let slowest = agents.iter().map(|agent| agent.velocity[1]).fold(f64::MAX, f64::min);
            assert!(
                slowest > 0.85 * wind && agents.iter().all(|it| it.position[0] < 7.0),
                "{model}: {slowest}"
            );
        }
        assert_eq!(simulation.time(), 12.0);
    }
}

#[test]
fn on_floors_and_far_from_zero_the_code_sees_the_scenarios_coordinates() {
    let code = update(
        "return vec4f(agent.position - pointer(), f32(agent.floor), f32(agent.group) + agent.desired_speed);",
    );
    let mut simulation = start(&format!(
        "pace = 2\nworld.walkable.rect = [1000, 0, 1012, 4]
         floors = [{{ name = 'upper', height = 3, walkable.rect = [1010, 0, 1030, 4] }}]
         stairs = [{{ from.line = [1005, 0, 1005, 2], to = {{ floor = 'upper', line = [1010, 0, 1010, 2] }} }}]
         groups = [{{ count = 30, start.rect = [1000, 0, 1004, 4], goal = {{ floor = 'upper', point = [1029, 2] }}, speed = 0.7 }}]
         {}",
        table("", &code)
    ));
    simulation.set_pointer([1002.0, 1.0]).unwrap();
    let (before, after) = (run_for(&mut simulation, 14.0), run_for(&mut simulation, 0.05));
    assert!((0..3).all(|floor| before.iter().any(|agent| agent.floor == floor)));
    for (before, after) in before.iter().zip(&after) {
        let [x, y, floor, speed] = state_of(after);
        assert!(distance([x + 1002.0, y + 1.0], before.position) < 1e-3, "{before:?} {after:?}");
        assert!(floor == before.floor as f64 && (speed - 1.4).abs() < 1e-6, "{before:?} {after:?}");
    }
}

const HOSTILE: [&str; 6] = [
    "return 1e30 * vec2f(random(agent, 0u) - 0.3, random(agent, 1u) - 0.5);",
    "return 99.0 * (neighbour(agent, 0u).offset + vec2f(0.1, -0.02));",
    "let zero = agent.dt - agent.dt; return select(vec2f(80.0, 0.0), vec2f(zero, 1.0) / zero, agent.id % 3u == 0u);",
    "return bitcast<vec2f>(vec2u(u32(random(agent, 0u) * 4e9), ~agent.id << 22u));",
    "var v = vec2f(1.0, -0.1); loop { loop { v *= 1.001; } } return v;",
    "return 50.0 * (vec2f(9.0, 2.0) - agent.position);",
];

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn no_code_makes_bodies_overlap_or_pass_a_wall_or_a_run_differ(
        model in prop::sample::select(&ALL_MODELS[..]),
        code in prop::sample::select(&HOSTILE[..]),
        limit in prop::sample::select(&[2.4, 30.0][..]),
        seed in 0..1000,
    ) {
        let text = format!(
            "model = '{model}'\nsolid = true\nseed = {seed}\nmeasure.closest = true\n{}{}",
            CROWD.replace("9.05, 9]", "9.05, 12]").replace("[19, 0, 20, 12]", "[0, 0, 1, 1], on_arrival = 'stay'"),
            table(&format!("speed_limit = {limit}"), &(steer(code) + &update("return vec4f(steer(agent, vec2f()), 0.0, 0.0);"))),
        );
        let [mut first, mut second] = [(); 2].map(|()| start(&text));
        for _ in 0..20 {
            for agent in run_for(&mut first, 0.1) {
                let [x, y] = agent.position;
                prop_assert!((0.197..8.803).contains(&x) && (0.197..11.803).contains(&y), "{agent:?}");
                prop_assert!(agent.velocity.iter().chain(&agent.heading).chain(&state_of(&agent)).all(|it| it.is_finite()));
            }
        }
        second.advance(first.steps()).unwrap();
        prop_assert!(first.summary().unwrap().closest_gap.unwrap() > -0.002);
        prop_assert_eq!(first.state_hash().unwrap(), second.state_hash().unwrap());
    }
}

#[test]
fn loops_end_at_the_stated_limit_and_the_summary_says_what_was_cut() {
    for (code, state, warning) in [
        (
            update("var n = 0.0; for (var i = 0; i < 4000; i++) { n += 1.0; } return vec4f(n);"),
            4000.0,
            None,
        ),
        (
            update("var n = 0.0; loop { n += 1.0; } return vec4f(n);"),
            4096.0,
            Some("limit of 4096 iterations"),
        ),
        (
            update("var n = 0.0; loop { n += count(); } return vec4f(n);")
                + "fn count() -> f32 { var n = 0.0; while true { n += 1.0; } return n; }",
            4095.0,
            Some("iterations"),
        ),
        (update("return vec4f(log(agent.dt - 1.0));"), 0.0, Some("NaN")),
        (steer("return vec2f(9.0, 0.0);"), 0.0, Some("behaviour.speed_limit")),
    ] {
        let mut simulation = start(&format!("model = 'custom'\n{CROWD}{}", table("", &code)));
        assert_eq!(run_for(&mut simulation, 0.1)[7].state, [state; 4], "{code}");
        let said = simulation.summary().unwrap().behaviour_warnings;
        assert!(
            warning.map_or(said.is_empty(), |words| said.len() == 1 && said[0].contains(words)),
            "{code}: {said:?}"
        );
        simulation.set("behaviour.wgsl", update("return agent.state;")).unwrap();
        assert!(
            simulation
                .step()
                .and_then(|()| simulation.summary())
                .unwrap()
                .behaviour_warnings
                .is_empty()
        );
    }
}

#[test]
fn the_users_names_may_be_any_that_the_engine_has() {
    let code = "struct World { dt: f32 } struct Member { slot: World } const FAR = 3.0; var<private> positions = 2.0;
        fn main() -> f32 { let contract_pointer = 1.0; let user_params = modf(1.5).fract; return contract_pointer + user_params; }
        fn user_steer_() -> f32 { return Member(World(FAR)).slot.dt; }\n"
        .to_owned()
        + &update("return vec4f(main(), user_steer_(), positions, params.radius);")
        + &steer("return proposed;");
    let mut simulation = start(&format!("model = 'steering'\n{CROWD}{}", table("", &code)));
    assert_eq!(run_for(&mut simulation, 0.05)[0].state, [1.5, 3.0, 2.0, 2.0]);
}

#[test]
fn an_agent_who_enters_in_a_used_slot_starts_with_zeros() {
    let code = update(
        "return vec4f(agent.state.x + 1.0, select(agent.state.y, f32(agent.id), agent.state.x == 0.0), 0.0, 0.0);",
    );
    let mut simulation = start(&format!(
        "model = 'custom'\nworld.size = [3, 12]
         groups = [{{ name = 'a', count = 1200, source.rate = 20, start.rect = [0, 0, 1, 12], goal.rect = [2, 0, 3, 12], speed = 2 }}]\n{}",
        table("", &code)
    ));
    for _ in 0..2 {
        let added = simulation.add("a", &[[1.2, 6.0]], None).unwrap();
        assert_eq!(simulation.agents().unwrap().last().unwrap().state, [0.0; 4]);
        simulation.advance(2).and_then(|()| simulation.remove(&added)).unwrap();
    }
    // The source has 1,024 slots.
    let agents = run_for(&mut simulation, 56.05);
    assert!(
        agents.len() > 3
            && agents.iter().all(|agent| agent.id > 1024 && agent.state[1] == agent.id as f32),
        "{agents:?}"
    );
}

#[test]
fn a_saved_state_holds_the_code_and_the_states_and_goes_on_bit_for_bit() {
    let folder = Folder::new();
    let code =
        steer("return proposed + params.gain * (agent.state.xy + neighbour(agent, 0u).state.xy);")
            + &update("return 0.9 * agent.state + agent.dt * (random(agent, 0u) - 0.5);");
    for top in ["model = 'biocrowds'", "model = 'custom'\nsolid = false", "model = 'steering'"] {
        folder.write("rule.wgsl", &code);
        folder.write("a.toml", format!(
            "version = 1\n{top}\n{CROWD}[behaviour]\nfile = 'rule.wgsl'\nparameters.gain = {{ value = 1, min = 0, max = 9 }}"
        ));
        let mut simulation =
            Simulation::new(gpu(), &Scenario::load(folder.path("a.toml")).unwrap()).unwrap();
        simulation.set("behaviour.gain", 5).and_then(|()| simulation.advance(21)).unwrap();
        simulation.save().unwrap().write(folder.path("a.state")).unwrap();
        std::fs::remove_file(folder.path("rule.wgsl")).unwrap();
        let mut resumed = start(CROWD);
        resumed.restore(&State::read(folder.path("a.state")).unwrap()).unwrap();
        assert_eq!(resumed.scenario().parameter("behaviour.gain"), Some(5.0));
        assert_eq!(run_for(&mut resumed, 1.0), run_for(&mut simulation, 1.0), "{top}");
    }
}

#[test]
fn new_code_acts_on_the_next_step_keeps_the_states_and_wakes_those_who_sleep() {
    let mut simulation = start(
        "world.size = [20, 20]\ngroups = [{ count = 20, start.rect = [5, 5, 15, 15], speed = 0 }]",
    );
    let first = run_for(&mut simulation, 1.05);
    let count = update("return agent.state + 1.0;");
    simulation.set("behaviour.wgsl", &count).unwrap();
    assert_eq!(run_for(&mut simulation, 0.05)[3].state, [1.0; 4]);
    assert!(simulation.set("behaviour.wgsl", "fn update(").is_err());
    simulation.set("behaviour.wgsl", count + &steer("return vec2f(0.2, 0.0);")).unwrap();
    let later = run_for(&mut simulation, 2.0);
    assert!(
        first
            .iter()
            .zip(&later)
            .all(|(a, b)| b.position[0] > a.position[0] + 0.3 && b.state == [21.0; 4]),
        "{later:?}"
    );
    simulation.set("behaviour.wgsl", "").unwrap();
    assert!(
        run_for(&mut simulation, 3.0)
            .iter()
            .all(|agent| agent.state == [0.0; 4] && agent.velocity == [0.0; 2])
    );
}

#[test]
fn doors_signals_and_services_still_hold_a_crowd_that_is_driven_at_them() {
    for model in ["biocrowds", "custom"] {
        let mut simulation = start(&format!(
            "model = '{model}'\nworld.size = [30, 6]\ndoors = [{{ rect = [8, 0, 8.2, 6], opens = 10 }}]
             signals = [{{ rect = [14, 0, 18, 6], cycle = 100, green = 70, offset = 20 }}]
             services = [{{ name = 'desk', queue = [[26, 3], [20, 3]], points = [[27, 3]], time = 1 }}]
             groups = [{{ count = 8, start.rect = [0, 0, 6, 6], via = [{{ service = 'desk' }}], goal.rect = [29, 0, 30, 6] }}]\n{}",
            table("", &steer("return proposed + select(vec2f(0.0), vec2f(1.0, 0.0), agent.time < 20.0);"))
        ));
        assert!(
            run_for(&mut simulation, 9.9)
                .iter()
                .all(|agent| (6.0..7.81).contains(&agent.position[0])),
            "{model}"
        );
        assert!(
            run_for(&mut simulation, 10.0)
                .iter()
                .all(|agent| (12.0..14.01).contains(&agent.position[0])),
            "{model}"
        );
        assert!(
            run_for(&mut simulation, 60.0).is_empty()
                && simulation.summary().unwrap().services[0].served == 8
        );
    }
}

#[test]
fn pictures_have_the_colours_that_the_code_gives_and_leave_the_run_as_it_is() {
    let code = "fn colour(agent: Agent) -> vec3f { return select(vec3f(1.0, 0.0, 1.0), vec3f(0.0, 9.0, 0.0), neighbour_count(agent) == 0u); }";
    let text = format!(
        "world.size = [12, 8]\ngroups = [{{ start.points = [[2, 2], [3, 2], [10, 6]], speed = 0.1 }}]\n{}",
        table("", code)
    );
    let (mut simulation, mut unseen, mut options) =
        (start(&text), start(&text), PictureOptions::default());
    (options.size, options.from_top, options.effects) =
        ([240, 160], Some(true), Some(vec!["none".into()]));
    for _ in 0..2 {
        let picture = simulation.picture(&options).unwrap();
        let count = |wanted: [bool; 3]| {
            let is_so = |pixel: &&[u8]| {
                (0..3).all(|k| if wanted[k] { pixel[k] > 130 } else { pixel[k] < 60 })
            };
            picture.pixels.chunks(4).filter(is_so).count()
        };
        let (near, alone) = (count([true, false, true]), count([false, true, false]));
        assert!(alone > 5 && near > alone * 3 / 2, "{near} {alone}");
        simulation.step().and_then(|()| unseen.step()).unwrap();
    }
    assert_eq!(simulation.state_hash().unwrap(), unseen.state_hash().unwrap());
}

#[test]
fn the_commands_take_a_file_of_code_and_its_parameters() {
    let (folder, code) = (
        Folder::new(),
        "// Größe\nfn steer(agent: Agent, proposed: vec2f) -> vec2f {\n\treturn params.gain * proposed;\n}\n",
    );
    folder.write("a.toml", format!(
        "version = 1\n{CROWD}[behaviour]\nfile = 'rule.wgsl'\nparameters.gain = {{ value = 1, min = 0, max = 9 }}"
    ));
    let utf16 = |text: &str| {
        format!("\u{feff}{}", text.replace('\n', "\r\n"))
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect::<Vec<_>>()
    };
    folder.write("rule.wgsl", utf16(code));
    let summary = folder.json("run a.toml --steps 20 --set behaviour.gain=0.5");
    assert_eq!(summary["parameters"]["behaviour.gain"], 0.5);
    assert!(summary["scenario"].as_str().unwrap().contains("return params.gain * proposed;\n"));
    let rows = csv_rows(&folder.run("sweep a.toml --steps 20 --vary behaviour.gain=0.5,1"));
    let hashes = rows[0].iter().position(|name| name == "state_hash").unwrap();
    assert!(summary["state_hash"] == rows[1][hashes] && rows[1][hashes] != rows[2][hashes]);
    assert!(
        folder
            .try_run("run a.toml --steps 20 --set behaviour.gain=9")
            .stderr
            .contains("behaviour.speed_limit")
    );
    folder.assert_refused("run a.toml --steps 1 --series rule.wgsl", "it is an input");

    folder.write("rule.wgsl", utf16(&code.replace("params.gain", "params.gian")));
    let checked = crate::support::outcome(
        folder.command("check a.toml").env("WGPU_ADAPTER_NAME", "none at all"),
    );
    assert!(
        checked.code == Some(2) && checked.stderr.contains("rule.wgsl:3:16: "),
        "{}",
        checked.stderr
    );
    folder.write("again.toml", summary["scenario"].as_str().unwrap());
    assert_eq!(folder.json("run again.toml --steps 20")["state_hash"], summary["state_hash"]);
}

#[test]
fn the_demos_show_what_they_promise() {
    let order = |noise| {
        let mut simulation = built_in("vicsek", &[("agents", "400"), ("behaviour.noise", noise)]);
        simulation.advance(1200).and_then(|()| simulation.summary()).unwrap().polarisation.unwrap()
    };
    assert!(order("0.1") > 0.7 && order("0.9") < 0.2);

    let told = |eagerness| {
        let mut simulation =
            built_in("rumour", &[("agents", "300"), ("behaviour.eagerness", eagerness)]);
        run_for(&mut simulation, 40.0).iter().filter(|agent| agent.state[0] > 0.0).count()
    };
    assert!((1..80).contains(&told("0")) && told("0.4") > 250);

    let mut wave = built_in("wave", &[("agents", "3000")]);
    for [east, north] in [[0.0, -1.0], [-1.0, 0.0]] {
        let up: Vec<_> =
            run_for(&mut wave, 5.0).into_iter().filter(|agent| agent.state[0] > 0.5).collect();
        assert!(
            up.len() > 50
                && up.iter().all(|it| it.position[0] * east + it.position[1] * north > 9.0),
            "{up:?}"
        );
    }
}

#[test]
fn each_scenario_of_the_tutorial_runs() {
    let page = include_str!("../../docs/behaviour.md");
    let blocks = |language: &'static str| {
        page.split(language).skip(1).map(|rest| rest.split("```").next().unwrap())
    };
    let (mut scenario, mut count) = (String::new(), 0);
    for block in blocks("```toml\n") {
        scenario += block;
    }
    let folder = Folder::new();
    folder.write("mine.toml", scenario);
    for code in blocks("```wgsl\n") {
        folder.write("mine.wgsl", code);
        let outcome = folder.try_run("run mine.toml --duration 2");
        assert!(
            outcome.code == Some(0) && !outcome.stderr.contains("behaviour's"),
            "{code}: {}",
            outcome.stderr
        );
        count += 1;
    }
    assert!(count >= 4);
}
