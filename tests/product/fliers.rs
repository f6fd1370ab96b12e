//! Flocks, formations and tours, judged by numbers.

use std::collections::BTreeSet;

use throng::{Agent, Simulation};

use crate::support::{built_in, distance, run_for, start, time_until_all_arrive};

fn flock([separation, cohesion, alignment]: [f64; 3]) -> Simulation {
    start(&format!(
        "model = 'steering'\nworld = {{ size = [40, 40], wrap = true }}
         steering = {{ separation = {separation}, cohesion = {cohesion}, alignment = {alignment} }}
         [[groups]]\ncount = 500\nstart = 'anywhere'"
    ))
}

fn polarisation(agents: &[Agent]) -> f64 {
    let sum = |axis: usize| agents.iter().map(|agent| agent.heading[axis]).sum::<f64>();
    sum(0).hypot(sum(1)) / agents.len() as f64
}

fn mean_distance_to_nearest(agents: &[Agent]) -> f64 {
    let nearest = |own: &Agent| {
        agents
            .iter()
            .filter(|other| other.id != own.id)
            .map(|other| distance(own.position, other.position))
            .fold(f64::INFINITY, f64::min)
    };
    agents.iter().map(nearest).sum::<f64>() / agents.len() as f64
}

#[test]
fn alignment_takes_polarisation_from_under_a_fifth_to_over_nine_tenths() {
    let mut simulation = flock([0.0; 3]);
    assert!(polarisation(&run_for(&mut simulation, 10.0)) < 0.2);
    simulation.set("steering.alignment", 3).unwrap();
    assert!(polarisation(&run_for(&mut simulation, 90.0)) > 0.9);
}

#[test]
fn cohesion_lowers_and_separation_raises_the_distance_to_the_nearest() {
    let [loose, drawn, spread] = [[0.0; 3], [0.0, 1.0, 0.0], [2.0, 0.0, 0.0]]
        .map(|weights| mean_distance_to_nearest(&run_for(&mut flock(weights), 20.0)));
    assert!(drawn < 0.5 * loose && spread > 1.15 * loose, "{drawn}, {loose}, {spread}");
}

/// The share of the agents in the largest cluster, whose members hang together by links of 3 m.
fn largest_cluster(agents: &[Agent], size: [f64; 2]) -> f64 {
    let is_linked = |a: &Agent, b: &Agent| {
        let [x, y] = [0, 1].map(|axis| (a.position[axis] - b.position[axis]).abs());
        x.min(size[0] - x).hypot(y.min(size[1] - y)) < 3.0
    };
    let (mut others, mut largest) = (agents.to_vec(), 0);
    while let Some(first) = others.pop() {
        let (mut cluster, mut next) = (vec![first], 0);
        while let Some(&member) = cluster.get(next) {
            cluster.extend(others.extract_if(.., |other| is_linked(&member, other)));
            next += 1;
        }
        largest = largest.max(cluster.len());
    }
    largest as f64 / agents.len() as f64
}

#[test]
fn each_preset_makes_the_pattern_that_it_is_named_after() {
    // Polarisation; metres to the nearest, which start at 1.3; and the share in the largest cluster.
    let patterns = [
        ("clumps", 0.0..0.2, 0.0..0.3, 0.0..0.1),
        ("dispersal", 0.0..0.2, 1.7..3.0, 0.0..1.1),
        ("streams", 0.8..1.1, 0.0..1.0, 0.3..1.1),
        ("milling", 0.0..0.2, 0.6..1.2, 0.05..0.5),
        ("one-flock", 0.8..1.1, 0.3..1.2, 1.0..1.1),
        ("spread-streams", 0.9..1.1, 2.0..3.0, 0.0..1.1),
    ];
    for (preset, aligned, apart, joined) in patterns {
        let agents =
            run_for(&mut built_in("flock", &[("agents", "800"), ("preset", preset)]), 60.0);
        let found = [
            polarisation(&agents),
            mean_distance_to_nearest(&agents),
            largest_cluster(&agents, [96.0, 60.0]),
        ];
        let holds = [aligned, apart, joined]
            .iter()
            .zip(found)
            .all(|(range, figure)| range.contains(&figure));
        assert!(holds, "{preset}: {found:.2?}");
    }
}

#[test]
fn one_flock_ends_as_one_however_far_apart_it_begins() {
    for wrap in [true, false] {
        let mut simulation = start(&format!(
            "model = 'steering'\nsteering.preset = 'one-flock'\nworld = {{ size = [480, 300], wrap = {wrap} }}
             [[groups]]\ncount = 600\nstart = 'anywhere'"
        ));
        assert_eq!(
            largest_cluster(&run_for(&mut simulation, 240.0), [480.0, 300.0]),
            1.0,
            "{wrap}"
        );
    }
}

#[test]
fn pursuit_catches_sooner_than_seek() {
    let time_to_catch = |mode: &str| {
        let mut simulation = start(&format!(
            "model = 'steering'\nworld.size = [400, 200]
             [[groups]]\nstart.points = [[60, 20]]\nspeed = 4\nmode = '{mode}'\ntarget.group = 'hare'
             [[groups]]\nname = 'hare'\nstart.points = [[20, 60]]\nspeed = 3\nmode = 'seek'\ntarget.point = [390, 60]"
        ));
        (1..600).find(|_| matches!(run_for(&mut simulation, 0.1)[..], [hound, hare] if distance(hound.position, hare.position) < 0.6)).unwrap()
    };
    let (pursuit, seek) = (time_to_catch("pursuit"), time_to_catch("seek"));
    assert!(f64::from(pursuit) < 0.9 * f64::from(seek), "{pursuit} against {seek}");
}

#[test]
fn arrive_stops_on_the_target_behind_an_obstacle_and_the_faster_the_sooner() {
    let times = ["arrive-fast", "arrive-normal", "arrive-slow"].map(|mode| {
        let mut simulation = start(&format!(
            "model = 'steering'\nworld = {{ size = [50, 30], obstacles = [{{ rect = [20, 10, 23, 20] }}] }}
             [[groups]]\nstart.points = [[5, 14]]\nmode = '{mode}'\ntarget.point = [40, 15]"
        ));
        let time = (1..600).find(|_| distance(run_for(&mut simulation, 0.1)[0].position, [40.0, 15.0]) < 0.05).unwrap();
        let agent = run_for(&mut simulation, 10.0)[0];
        assert!(distance(agent.position, [40.0, 15.0]) < 0.01 && distance(agent.velocity, [0.0; 2]) < 0.01, "{agent:?}");
        time
    });
    assert!(times.is_sorted_by(|a, b| a < b), "{times:?}");
}

#[test]
fn a_path_is_followed_in_turn_and_an_open_one_ends_at_its_last_point() {
    let path = [[10.0, 10.0], [30.0, 10.0], [30.0, 30.0]];
    for (looped, expected) in [(false, vec![0, 1, 2]), (true, vec![0, 1, 2, 0, 1, 2])] {
        let mut simulation = start(&format!(
            "model = 'steering'\nworld.size = [40, 40]\n[[groups]]\nstart.points = [[5, 5]]\nmode = 'follow-path'\npath = {path:?}\nlooped = {looped}"
        ));
        let positions: Vec<_> =
            (0..320).map(|_| run_for(&mut simulation, 0.1)[0].position).collect();
        let mut visited: Vec<_> = positions
            .iter()
            .filter_map(|&position| path.iter().position(|&point| distance(point, position) < 1.5))
            .collect();
        visited.dedup();
        assert_eq!(visited, expected);
        assert_eq!(distance(positions[319], path[2]) < 0.05, !looped);
    }
}

#[test]
fn wanderers_keep_moving_among_walls() {
    let mut simulation = built_in(
        "obstacles",
        &[
            ("model", "steering"),
            ("agents", "100"),
            ("groups.0.mode", "wander"),
            ("groups.1.mode", "wander"),
        ],
    );
    let agents = run_for(&mut simulation, 20.0);
    assert!(
        agents.iter().filter(|agent| distance(agent.velocity, [0.0; 2]) > 2.0).count() * 10
            > agents.len() * 9
    );
}

/// How far the agents lie from the line through the lowest id, along or across its heading, at most.
fn largest_offset(agents: &[Agent], across: bool) -> f64 {
    let ([east, north], leader) = (agents[0].heading, agents[0].position);
    let offset = |agent: &Agent| {
        let [x, y] =
            [0, 1].map(|axis| (agent.position[axis] - leader[axis] + 35.5).rem_euclid(71.0) - 35.5);
        if across { x * north - y * east } else { x * east + y * north }.abs()
    };
    agents.iter().map(offset).fold(0.0, f64::max)
}

#[test]
fn fliers_stay_in_a_formed_line() {
    for seed in ["1", "2", "3"] {
        let mut simulation = built_in("formation", &[("events", "[]"), ("seed", seed)]);
        run_for(&mut simulation, 60.0);
        assert!(
            (0..140).all(|_| largest_offset(&run_for(&mut simulation, 1.0), false) < 1.0),
            "{seed}"
        );
    }
}

#[test]
fn a_formation_forms_its_line_and_again_after_losing_its_leader() {
    let mut simulation = built_in("formation", &[]);
    assert!(largest_offset(&simulation.agents().unwrap(), false) > 15.0);
    let formed = run_for(&mut simulation, 99.0);
    assert!(
        largest_offset(&formed, false) < 2.0 && mean_distance_to_nearest(&formed) > 2.0,
        "{}",
        largest_offset(&formed, false)
    );
    simulation.set("formation.leader_heading", 180).unwrap();
    let again = run_for(&mut simulation, 90.0);
    assert_eq!((again[0].id, again.len(), simulation.counts().unwrap().removed), (1, 9, 1));
    assert!(largest_offset(&again, false) < 2.0 && distance(again[0].velocity, [-1.0, 0.0]) < 1e-3);
}

#[test]
fn a_single_file_forms_behind_the_leader() {
    let agents = run_for(&mut built_in("formation", &[("preset", "single-file")]), 90.0);
    assert!(
        largest_offset(&agents, true) < 2.5 && largest_offset(&agents, false) > 12.0,
        "{}",
        largest_offset(&agents, true)
    );
}

#[test]
fn removing_the_last_agent_leaves_an_empty_world() {
    let events = "[{ time = 1, remove = 1 }, { time = 2, remove = 'leader' }, { time = 3, remove = 'leader' }]";
    let mut simulation = built_in("formation", &[("agents", "2"), ("events", events)]);
    assert!(run_for(&mut simulation, 1.5).iter().map(|agent| agent.id).eq([0]));
    assert!(run_for(&mut simulation, 5.0).is_empty() && simulation.counts().unwrap().removed == 2);
}

#[test]
fn a_tour_visits_distinct_targets_and_ends_at_home_under_every_walking_model() {
    let targets = [[10.0, 30.0], [20.0, 37.0], [32.0, 30.0], [36.0, 15.0], [25.0, 6.0]];
    for model in ["tangent", "biocrowds", "social-force", "steering"] {
        let mut simulation = start(&format!(
            "model = '{model}'\narrival_radius = 0.5\nworld.size = [40, 40]
             [[groups]]\ncount = 6\nstart.line = [3, 10, 3, 20]\nspeed = 2\ngoal = {{ tour = {targets:?}, visits = 3 }}"
        ));
        let (homes, mut last, mut visited) =
            (simulation.agents().unwrap(), [[0.0; 2]; 6], vec![Vec::new(); 6]);
        while simulation.counts().unwrap().present > 0 {
            assert!(simulation.time() < 150.0, "{model}");
            for agent in run_for(&mut simulation, 0.05) {
                last[agent.id as usize] = agent.position;
                visited[agent.id as usize].extend(
                    targets.iter().position(|&target| distance(target, agent.position) <= 0.5),
                );
            }
        }
        visited.iter_mut().for_each(Vec::dedup);
        assert!(
            visited.iter().all(|order| order.len() == 3 && BTreeSet::from_iter(order).len() == 3),
            "{model}: {visited:?}"
        );
        assert!(
            BTreeSet::from_iter(&visited).len() > 3
                && homes.iter().zip(last).all(|(home, end)| distance(home.position, end) < 0.51)
        );
    }
}

#[test]
fn tours_finish_among_concave_and_freeform_obstacles_at_any_speed() {
    for (pace, time_step) in [(0.1, "0.5"), (1.0, "0.05"), (10.0, "0.05")] {
        time_until_all_arrive(
            &mut built_in(
                "tour",
                &[("pace", &pace.to_string()), ("time_step", time_step), ("agents", "60")],
            ),
            600.0 / pace,
        );
    }
    time_until_all_arrive(&mut built_in("maze", &[("model", "tangent"), ("agents", "20")]), 900.0);
}
