//! A scenario's own `[behaviour]`: what its code is given, and what comes of it.

use throng::{Agent, PictureOptions, Scenario, Simulation, State};

use crate::support::{Folder, distance, gpu, run_for, start};

pub const ALL_MODELS: [&str; 6] =
    ["biocrowds", "social-force", "steering", "formation", "tangent", "custom"];
pub const CROWD: &str = "world = { size = [20, 12], obstacles = [{ rect = [9, 0, 9.05, 9] }] }
    groups = [{ count = 60, start.rect = [0, 0, 8, 12], goal.rect = [19, 0, 20, 12] }]\n";

pub fn table(keys: &str, code: &str) -> String {
    format!("[behaviour]\n{keys}\nwgsl = \"\"\"\n{code}\"\"\"")
}

pub fn steer(body: &str) -> String {
    format!("fn steer(agent: Agent, proposed: vec2f) -> vec2f {{ {body} }}\n")
}

pub fn update(body: &str) -> String {
    format!("fn update(agent: Agent) -> vec4f {{ {body} }}\n")
}

pub fn state_of(agent: &Agent) -> [f64; 4] {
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
        let [mut plain, mut with] = ["", &behaviour]
            .map(|more| start(&format!("model = '{model}'\ntime_step = 0.05\n{CROWD}{more}")));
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
