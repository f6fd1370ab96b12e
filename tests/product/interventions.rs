//! A program adds, removes and redirects agents while a run goes on.

use proptest::prelude::*;
use throng::{Agent, GoalOptions, SharedGoal, Simulation, State};

use crate::support::{Folder, MODELS, built_in, distance, gpu, run_for, seeded, start};

/// Two rooms, with a door at the top of the wall between them.
const ROOMS: &str = "world = { size = [24, 12], obstacles = [{ rect = [11, 0, 12, 9] }] }\n";
const TWO_FLOORS: &str = "world.size = [20, 10]
    floors = [{ name = 'upper', height = 3, walkable.rect = [0, 0, 26, 10], obstacles = [{ rect = [8, 4, 9, 10] }] }]
    stairs = [{ from = { floor = 'ground', line = [14, 0, 14, 2] }, to = { floor = 'upper', line = [20, 0, 20, 2] } }]\n";

fn staying(floor: Option<&str>) -> GoalOptions<'_> {
    let mut options = GoalOptions::default();
    (options.floor, options.stay) = (floor, Some(true));
    options
}

fn ids(agents: &[Agent]) -> Vec<u32> {
    agents.iter().map(|agent| agent.id).collect()
}

/// Points a metre and a half apart, in rows of six from a corner.
fn lattice([x, y]: [f64; 2], count: usize) -> Vec<[f64; 2]> {
    (0..count).map(|k| [x + 1.5 * (k / 6) as f64, y + 1.5 * (k % 6) as f64]).collect()
}

#[track_caller]
fn assert_there(agents: &[Agent], goals: &[[f64; 2]], what: &str) {
    assert_eq!(agents.len(), goals.len(), "{what}");
    for (agent, &goal) in agents.iter().zip(goals) {
        assert!(distance(agent.position, goal) < 1.2, "{what}: {agent:?} is not at {goal:?}");
    }
}

#[test]
fn the_redirected_go_round_a_wall_to_their_goals_with_or_without_a_journey_of_their_own() {
    let models = MODELS.into_iter().chain(["model = 'tangent'\n"]);
    for (model, journey) in models.zip([", goal.point = [1, 1]", "", ""]) {
        let mut simulation = start(&format!(
            "{model}{ROOMS}groups = [{{ count = 18, start.rect = [4, 1, 10, 8]{journey} }}]"
        ));
        let (everyone, goals) = (ids(&simulation.agents().unwrap()), lattice([15.0, 1.5], 18));
        simulation.set_goal(&everyone, &goals, staying(None)).unwrap();
        assert_there(&run_for(&mut simulation, 45.0), &goals, model);

        simulation.set_goal(&everyone, &[[2.0, 2.0]; 18], GoalOptions::default()).unwrap();
        assert!(run_for(&mut simulation, 50.0).is_empty(), "{model}");
        assert_eq!(simulation.counts().unwrap().arrived, 18);
    }
}

#[test]
fn hundreds_with_goals_of_their_own_get_through_a_city_and_leave() {
    let mut simulation = built_in("city", &[("agents", "400")]);
    let agents = simulation.agents().unwrap();
    let goals: Vec<_> = agents.iter().rev().map(|agent| agent.position).collect();
    simulation.set_goal(&ids(&agents), &goals, staying(None)).unwrap();
    assert_there(&run_for(&mut simulation, 200.0), &goals, "city");
}

#[test]
fn the_redirected_take_the_stairs_and_one_added_upstairs_comes_down_and_goes_home() {
    let mut simulation = start(&format!(
        "{TWO_FLOORS}groups = [{{ name = 'a', count = 6, start.rect = [1, 1, 6, 9], goal.point = [1, 9], on_arrival = 'return' }}]"
    ));
    let goals = lattice([3.0, 1.0], 6);
    simulation.set_goal(&[0, 1, 2, 3, 4, 5], &goals, staying(Some("upper"))).unwrap();
    assert_eq!(simulation.add("a", &[[24.0, 8.0]], Some("upper")).unwrap(), [6]);
    let agents = run_for(&mut simulation, 55.0);
    assert_there(&agents[..6], &goals, "upstairs");
    assert!(
        agents[..6].iter().all(|agent| agent.floor == 1)
            && simulation.counts().unwrap().arrived == 7
    );
    let is_home = |_| {
        let added = run_for(&mut simulation, 0.5)[6];
        added.floor == 1 && distance(added.position, [24.0, 8.0]) < 1.0
    };
    assert!((0..120).any(is_home));
}

#[test]
fn the_redirected_wait_at_a_closed_door_and_take_another_when_that_opens() {
    let mut simulation = start(
        "world = { size = [20, 12], obstacles = [{ rect = [9, 2, 10, 10] }] }
         doors = [{ name = 'south', rect = [9, 0, 10, 2], open = false }, { name = 'north', rect = [9, 10, 10, 12], open = false }]
         groups = [{ count = 6, start.rect = [1, 1, 6, 5] }]",
    );
    let goals = lattice([15.0, 1.0], 6);
    simulation.set_goal(&[0, 1, 2, 3, 4, 5], &goals, staying(None)).unwrap();
    assert!(
        run_for(&mut simulation, 15.0).iter().all(|agent| (7.0..9.0).contains(&agent.position[0]))
    );
    simulation.set_door("north", true).unwrap();
    assert_there(&run_for(&mut simulation, 30.0), &goals, "by the north door");
}

#[test]
fn agents_are_sent_to_a_region_upstairs_or_to_another_groups_goal_and_report_their_target() {
    let mut simulation = start(&format!(
        "{TWO_FLOORS}groups = [{{ name = 'a', count = 12, start.rect = [1, 1, 6, 9] }},
            {{ name = 'b', count = 0, start = 'anywhere', goal.choice = [{{ rect = [0, 9, 1, 10] }}, {{ point = [12, 9] }}] }}]"
    ));
    let everyone: Vec<_> = (0..12).collect();
    assert!(simulation.agents().unwrap().iter().all(|agent| agent.target.is_none()));
    let room = SharedGoal::Written("{ wkt = 'POLYGON ((1 5, 7 5, 7 10, 1 10, 1 5))' }");
    simulation.set_shared_goal(&everyone, room, staying(Some("upper"))).unwrap();
    for agent in simulation.agents().unwrap() {
        let nearest = [agent.position[0], agent.position[1].max(5.0)];
        assert!(
            agent.target_floor == Some(1) && distance(agent.target.unwrap(), nearest) < 1e-3,
            "{agent:?}"
        );
    }
    let is_inside = |Agent { position: [x, y], floor, .. }: &Agent| {
        *floor == 1 && (1.0..7.0).contains(x) && *y > 5.0
    };
    assert_eq!(run_for(&mut simulation, 65.0).iter().filter(|agent| is_inside(agent)).count(), 12);

    simulation
        .set_shared_goal(&everyone, SharedGoal::OfGroup("b"), GoalOptions::default())
        .unwrap();
    let to_point = simulation
        .agents()
        .unwrap()
        .into_iter()
        .filter(|agent| distance(agent.target.unwrap(), [12.0, 9.0]) < 1e-3);
    assert!((1..12).contains(&to_point.count()));
    assert_eq!(run_for(&mut simulation, 70.0), []);
}

#[test]
fn those_who_are_sent_to_a_goal_take_the_quicker_door() {
    for points in [0, 1, 200] {
        let mut simulation = start(
            "world = { size = [42, 28], obstacles = [{ rect = [20, 0, 21, 5.6] }, { rect = [20, 6.4, 21, 22] }] }
             groups = [{ count = 200, start.rect = [6, 1, 18, 11] }]",
        );
        let (everyone, usual) = ((0..200).collect::<Vec<_>>(), GoalOptions::default());
        let point = |k: u32| {
            [31.0 + 0.5 * f64::from(k % points / 10), 2.0 + 0.5 * f64::from(k % points % 10)]
        };
        match points {
            0 => simulation.set_shared_goal(
                &everyone,
                SharedGoal::Written("{ rect = [40, 0, 42, 8] }"),
                usual,
            ),
            _ => simulation.set_goal(&everyone, &(0..200).map(point).collect::<Vec<_>>(), usual),
        }
        .unwrap();
        let north = run_for(&mut simulation, 25.0)
            .into_iter()
            .filter(|agent| agent.position[1] > 15.0)
            .count();
        assert!(north > 25, "{north} with {points} points");
    }
}

#[test]
fn one_who_is_sent_out_of_a_queue_holds_nobody_up() {
    let mut simulation = start(
        "world.size = [20, 10]
         services = [{ name = 'desk', points = [[16, 5]], time = 4, queue = [[14, 5], [8, 5]] }]
         groups = [{ count = 6, start.rect = [1, 3, 5, 7], via = [{ service = 'desk' }], goal.point = [19, 9] }]",
    );
    let mut agents = run_for(&mut simulation, 11.0);
    agents.sort_by(|a, b| b.position[0].total_cmp(&a.position[0]));
    simulation.set_goal(&ids(&agents[..3]), &[[2.0, 1.0]; 3], GoalOptions::default()).unwrap();
    assert!(run_for(&mut simulation, 32.0).is_empty());
    assert_eq!(simulation.summary().unwrap().services[0].served, 3);
}

#[test]
fn a_goal_that_is_given_again_in_every_step_changes_nothing() {
    let [once, always] = [false, true].map(|repeats| {
        let mut simulation = start(&format!(
            "{ROOMS}groups = [{{ count = 30, start.rect = [4, 1, 10, 8], goal.point = [1, 1] }}]"
        ));
        let everyone: Vec<_> = (0..30).collect();
        for step in 0..300 {
            if step == 0 || repeats {
                simulation.set_goal(&everyone, &[[20.0, 2.0]; 30], staying(None)).unwrap();
            }
            simulation.step().unwrap();
        }
        simulation.agents().unwrap()
    });
    assert_eq!(once, always);
}

#[test]
fn routes_that_nobody_follows_any_more_are_dropped() {
    let mut simulation = built_in("maze", &[("agents", "20")]);
    let (agents, folder) = (simulation.agents().unwrap(), Folder::new());
    let mut sizes = Vec::new();
    for round in 0..200 {
        let nudged =
            |agent: &Agent| [agent.position[0] + 1e-4 * f64::from(round), agent.position[1]];
        simulation
            .set_goal(
                &ids(&agents),
                &agents.iter().rev().map(nudged).collect::<Vec<_>>(),
                staying(None),
            )
            .unwrap();
        if round % 25 == 0 {
            simulation.save().unwrap().write(folder.path("a.state")).unwrap();
            sizes.push(folder.path("a.state").metadata().unwrap().len());
        }
    }
    assert!(!sizes.is_sorted(), "{sizes:?}");
    let goals: Vec<_> = agents.iter().rev().map(|agent| agent.position).collect();
    assert_there(&run_for(&mut simulation, 200.0), &goals, "maze");
}

#[test]
fn a_speed_is_kept_to_though_it_is_above_everyone_elses_or_zero() {
    for model in MODELS {
        let mut simulation = start(&format!(
            "{model}world.size = [90, 20]\ngroups = [{{ start.points = [[2, 3], [2, 10], [2, 17]], speed = 0.5, goal.direction = [1, 0] }}]"
        ));
        simulation.set_speed(&[2, 0], &[2.0, 0.0]).unwrap();
        let agents = run_for(&mut simulation, 8.0);
        for (agent, speed) in agents.iter().zip([0.0, 0.5, 2.0]) {
            assert!(
                agent.desired_speed == speed
                    && (agent.velocity[0] - speed).abs() < 0.05 + 0.1 * speed,
                "{model}{agent:?}"
            );
        }
    }
}

#[test]
fn a_hunter_sees_prey_that_was_added() {
    let mut simulation = start(
        "model = 'steering'\nworld.size = [80, 80]
         groups = [{ name = 'prey', count = 0, start = 'anywhere', speed = 0 },
                   { start.points = [[5, 5]], mode = 'arrive-normal', target.group = 'prey' }]",
    );
    simulation.add("prey", &[[60.0, 30.0]], None).unwrap();
    assert_there(&run_for(&mut simulation, 25.0), &[[60.0, 30.0]; 2], "the hunter");
    let refusal = simulation.set_goal(&[0], &[[9.0, 9.0]], GoalOptions::default()).unwrap_err();
    assert!(refusal.to_string().contains("by its own keys"), "{refusal}");
}

#[test]
fn what_is_wrong_is_named_and_nothing_changes() {
    let text = "world = { size = [24, 12], obstacles = [{ rect = [11, 0, 12, 12] }] }
        groups = [{ name = 'a', count = 9, start.rect = [4, 1, 10, 8], goal.point = [1, 1] }]";
    let (mut simulation, mut untouched, usual) = (start(text), start(text), GoalOptions::default());
    [&mut simulation, &mut untouched].into_iter().for_each(|run| run.remove(&[8]).unwrap());
    let (free, wall, beyond) = ([3.0, 3.0], [11.5, 3.0], [20.0, 3.0]);
    let refusals = [
        (simulation.remove(&[0, 9]), "ids[1]: there is no agent 9"),
        (simulation.remove(&[0, 8]), "agent 8 has gone"),
        (simulation.remove(&[1, 1]), "agent 1 stands twice"),
        (simulation.set_speed(&[0, 1], &[9.0, f64::NAN]), "speeds[1]: NaN"),
        (simulation.set_speed(&[0, 1], &[9.0]), "1 for 2 ids"),
        (simulation.set_goal(&[0, 1], &[free, wall], usual), "goals[1]: (11.5, 3) lies in a wall"),
        (simulation.set_goal(&[0, 1], &[free, beyond], usual), "leads agent 1 from"),
        (simulation.set_goal(&[0], &[[1.0, f64::INFINITY]], usual), "finite"),
        (simulation.set_goal(&[0], &[free], staying(Some("roof"))), "`roof` is unknown"),
        (
            simulation.set_shared_goal(
                &[0],
                SharedGoal::Written("{ rect = [11.2, 1, 11.8, 2] }"),
                usual,
            ),
            "lies in a wall",
        ),
        (
            simulation.set_shared_goal(
                &[0, 1],
                SharedGoal::Written("{ rect = [20, 1, 22, 2] }"),
                usual,
            ),
            "leads agent 0 from",
        ),
        (
            simulation.set_shared_goal(
                &[0],
                SharedGoal::Written("{ rectangle = [1, 1, 2, 2] }"),
                usual,
            ),
            "goal.rectangle: unknown key",
        ),
        (
            simulation.set_shared_goal(&[0], SharedGoal::Written("{ offset = [1, 1] }"), usual),
            "give points instead",
        ),
        (
            simulation.set_shared_goal(&[0], SharedGoal::OfGroup("b"), usual),
            "group: `b` is unknown",
        ),
        (simulation.add("a", &[free, wall], None).map(drop), "positions[1]: (11.5, 3)"),
        (simulation.add("a", &[free, [1e300, 0.0]], None).map(drop), "outside the world"),
        (simulation.add("a", &[free, beyond], None).map(drop), "unreachable for `a`"),
        (simulation.add("b", &[free], None).map(drop), "group: `b` is unknown"),
        (simulation.set_door("gate", true), "door: `gate` is unknown"),
        (simulation.set_all([("pace", "2"), ("give_way", "7")]), "give_way"),
    ];
    for (outcome, words) in refusals {
        let message = outcome.unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
    assert_eq!(run_for(&mut simulation, 3.0), run_for(&mut untouched, 3.0));
}

/// A kind of thing to do, and numbers to do it with.
type Move = (u8, u32, Vec<[f64; 2]>);

fn play(simulation: &mut Simulation, (kind, number, points): &Move) {
    let present = ids(&simulation.agents().unwrap());
    let some: Vec<_> =
        present.into_iter().skip(*number as usize % 3).step_by(3).take(points.len()).collect();
    match kind {
        0 => _ = simulation.add(["placed", "source"][*number as usize % 2], points, None).unwrap(),
        1 => simulation.remove(&some).unwrap(),
        2 => simulation.set_goal(&some, &points[..some.len()], GoalOptions::default()).unwrap(),
        3 => simulation.set_speed(&some, &vec![f64::from(number % 3); some.len()]).unwrap(),
        4 => {
            let region = format!("{{ circle = [{}, {}, 1.5] }}", points[0][0], points[0][1]);
            let goal = if number % 2 == 0 {
                SharedGoal::Written(&region)
            } else {
                SharedGoal::OfGroup("source")
            };
            simulation.set_shared_goal(&some, goal, GoalOptions::default()).unwrap()
        }
        _ => simulation.set_door("gate", number % 2 == 0).unwrap(),
    }
    simulation.advance((number % 30).into()).unwrap();
}

fn moves() -> impl Strategy<Value = Vec<Move>> {
    let point = (0.0..11.0, 0.0..12.0, any::<bool>())
        .prop_map(|(x, y, is_east)| [x + if is_east { 12.5 } else { 0.0 }, y]);
    prop::collection::vec((0..6_u8, 0..1000_u32, prop::collection::vec(point, 1..50)), 12)
}

proptest! {
    #![proptest_config(seeded(4))]

    #[test]
    fn whatever_is_done_bodies_stay_apart_the_counts_add_up_and_a_state_repeats_it(moves in moves(), cut in 2..10_usize) {
        let mut simulation = start(&format!(
            "{ROOMS}measure.closest = true\ndoors = [{{ name = 'gate', rect = [11, 9, 12, 10.5] }}]
             groups = [{{ name = 'source', start.rect = [1, 1, 3, 3], source.rate = 3, count = 40, goal.point = [22, 2] }},
                       {{ name = 'placed', count = 30, start.rect = [4, 1, 10, 8], goal.point = [20, 9], on_arrival = 'return' }}]"
        ));
        let folder = Folder::new();
        for (index, next) in moves.iter().enumerate() {
            if index == cut {
                simulation.save().unwrap().write(folder.path("cut.state")).unwrap();
            }
            play(&mut simulation, next);
            let (agents, counts) = (simulation.agents().unwrap(), simulation.counts().unwrap());
            prop_assert!(agents.is_sorted_by(|a, b| a.id < b.id));
            prop_assert_eq!([counts.present, counts.entered], [agents.len() as u64, counts.present + counts.left + counts.removed]);
        }
        let summary = simulation.summary().unwrap();
        prop_assert!(summary.closest_gap > Some(-1e-3), "{:?}", summary.closest_gap);

        simulation.restore(&State::read(folder.path("cut.state")).unwrap()).unwrap();
        for mut again in [simulation, Simulation::open(gpu(), folder.path("cut.state"), [("pace", 1)]).unwrap()] {
            moves[cut..].iter().for_each(|next| play(&mut again, next));
            prop_assert_eq!(again.summary().unwrap().state_hash, summary.state_hash.clone());
        }
    }
}

#[test]
fn those_who_are_jostled_off_their_routes_among_benches_all_get_there() {
    let bench = |row| [2.0, 2.0 + 1.3 * f64::from(row), 13.0, 2.3 + 1.3 * f64::from(row)];
    let walls = [[15.0, 0.0, 15.1, 14.0], [15.0, 13.9, 18.0, 14.0], [15.0, 13.0, 18.0, 13.1]];
    let obstacles: String =
        (0..10).map(bench).chain(walls).map(|it| format!("{{ rect = {it:?} }}, ")).collect();
    for model in MODELS {
        let mut simulation = start(&format!(
            "{model}seed = 3\nworld = {{ size = [30, 16], obstacles = [{obstacles}] }}
             groups = [{{ count = 200, start = 'anywhere' }}]"
        ));
        let agents = simulation.agents().unwrap();
        let goals: Vec<_> = (0..200).map(|k| agents[k * 77 % 200].position).collect();
        simulation.set_goal(&ids(&agents), &goals, GoalOptions::default()).unwrap();
        assert_eq!(run_for(&mut simulation, 200.0), [], "{model}");
    }
}

#[test]
fn the_flow_through_a_line_that_is_drawn_mid_run_is_over_the_time_since_then() {
    let mut simulation = crate::support::built_in("bottleneck", &[]);
    simulation.advance(400).unwrap();
    simulation.set("measure.lines", "[{ name = 'late', line = [14, 0, 14, 12] }]").unwrap();
    simulation.advance(200).unwrap();
    let line = &simulation.summary().unwrap().lines[0];
    let flow = (line.forward as f64 - line.back as f64) / 10.0;
    assert!(flow.abs() > 1.5 && (line.flow.unwrap() - flow).abs() < 1e-6, "{line:?}");
    assert!(
        simulation.measurements().unwrap().figures().contains(&("late.flow".into(), Some(flow)))
    );
}
