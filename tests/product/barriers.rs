//! Doors, signals and one-way zones, together with goals, services and sources.

use throng::{Activity, Agent, Simulation};

use crate::support::{MODELS, run_for, start, time_until_all_arrive};

/// Checks every agent five times a second.
#[track_caller]
fn watch(simulation: &mut Simulation, seconds: u32, is_lawful: impl Fn(&Agent) -> bool) {
    for _ in 0..5 * seconds {
        let agents = run_for(simulation, 0.2);
        assert_eq!(
            agents.iter().find(|agent| !is_lawful(agent)),
            None,
            "at {} s",
            simulation.time()
        );
    }
}

#[test]
fn a_closed_door_over_a_goal_of_any_shape_lets_nobody_arrive_until_it_opens() {
    let goals = ["rect = [4, 7.8, 6, 8]", "point = [5, 7.9]", "circle = [5, 7.9, 0.1]"];
    for (goal, model) in goals
        .into_iter()
        .zip(["biocrowds", "social-force", "biocrowds"])
        .chain([(goals[0], "tangent")])
    {
        let door = if goal.starts_with("circle") { "4, 7, 6, 8" } else { "4, 7.8, 6, 8" };
        let goal = goal.replace("7.9, 0.1", "7.5, 0.4");
        let mut simulation = start(&format!(
            "model = '{model}'\narrival_radius = 0.5\nworld.size = [10, 8]\ndoors = [{{ rect = [{door}], opens = [15] }}]
             groups = [{{ count = 6, start.rect = [2, 1, 8, 4], goal.{goal} }}]"
        ));
        assert_eq!(run_for(&mut simulation, 14.5).len(), 6, "{goal} {model}");
        time_until_all_arrive(&mut simulation, 40.0);
    }
}

#[test]
fn a_source_spawns_nobody_inside_a_closed_door() {
    let mut simulation = start(
        "world.size = [12, 6]\ndoors = [{ circle = [2, 3, 1.5], open = false }]
         groups = [{ count = 30, source.rate = 5, start.rect = [0, 0, 5, 6], goal.rect = [11, 0, 12, 6] }]",
    );
    watch(&mut simulation, 6, |agent| {
        (agent.position[0] - 2.0).hypot(agent.position[1] - 3.0) > 1.68
    });
    assert!(simulation.counts().unwrap().entered > 20);
}

#[test]
fn nobody_enters_a_road_on_red_under_any_model_or_on_the_way_to_a_desk() {
    for model in ["biocrowds", "social-force", "steering", "tangent"] {
        let mode = if model == "steering" { "mode = 'arrive-normal'," } else { "" };
        let mut simulation = start(&format!(
            "model = '{model}'\narrival_radius = 0.5\nworld.size = [6, 24]
             signals = [{{ rect = [0, 8, 6, 12], cycle = 90, green = 70, offset = 20 }}]
             services = [{{ name = 'desk', points = [[3, 19]], time = 0.5, queue = [[3, 18], [3, 15]] }}]
             groups = [{{ {mode} count = 8, speed = 1.4, start.rect = [0, 0, 6, 4], via = [{{ service = 'desk' }}], goal.rect = [0, 23, 6, 24] }}]"
        ));
        watch(&mut simulation, 19, |agent| agent.position[1] < 8.0);
        let agents = simulation.agents().unwrap();
        let waiting = agents.iter().filter(|agent| agent.activity == Activity::AtBarrier).count();
        assert!(waiting >= 7, "{model}: {agents:?}");
        time_until_all_arrive(&mut simulation, 90.0);
    }
}

#[test]
fn a_crowd_at_one_kerb_sets_off_on_its_own_green_although_the_next_signal_is_red() {
    for model in MODELS {
        let mut simulation = start(&format!(
            "{model}world.size = [26, 3]
             signals = [{{ rect = [8, 0, 11, 3], cycle = 200, green = 100, offset = 15 }},
                        {{ rect = [17, 0, 20, 3], cycle = 200, green = 100, offset = 60 }}]
             groups = [{{ count = 16, start.rect = [0, 0, 6, 3], goal.rect = [25, 0, 26, 3] }}]"
        ));
        let agents = run_for(&mut simulation, 35.0);
        let is_on_island = |agent: &Agent| (11.0..17.0).contains(&agent.position[0]);
        assert!(agents.len() == 16 && agents.iter().all(is_on_island), "{model}{agents:?}");
    }
}

#[test]
fn people_go_round_a_road_whose_red_would_cost_more_and_never_stray_into_it() {
    for model in MODELS {
        let mut simulation = start(&format!(
            "{model}world.size = [20, 10]\nsignals = [{{ rect = [7, 0, 13, 7], cycle = 300, green = 10, offset = 200 }}]
             groups = [{{ count = 25, start.rect = [0, 2, 5, 10], goal.rect = [19, 0, 20, 10] }}]"
        ));
        watch(&mut simulation, 20, |agent| {
            !(7.0..13.0).contains(&agent.position[0]) || agent.position[1] > 7.0
        });
        time_until_all_arrive(&mut simulation, 45.0);
    }
}

#[test]
fn a_crowd_pushes_nobody_the_wrong_way_into_a_one_way_gate() {
    for model in MODELS {
        let mut simulation = start(&format!(
            "{model}zones = [{{ rect = [8, 3.9, 10, 5.6], one_way = [-1, 0] }}]
             world = {{ size = [16, 8], obstacles = [{{ rect = [8, 0, 10, 2.8] }}, {{ rect = [8, 3.8, 10, 4] }}, {{ rect = [8, 5.5, 10, 8] }}] }}
             groups = [{{ count = 50, start.rect = [2, 0, 7.5, 8], goal.rect = [15, 0, 16, 8] }}]"
        ));
        watch(&mut simulation, 25, |agent| {
            !(8.0..10.0).contains(&agent.position[0]) || agent.position[1] < 3.9
        });
        assert!(simulation.counts().unwrap().arrived > 10, "{model}");
    }
}

#[test]
fn nobody_slips_backward_through_a_wide_and_shallow_one_way_gate() {
    for (model, overhang) in MODELS.into_iter().zip([0.3, 0.4]) {
        let mut simulation = start(&format!(
            "{model}world = {{ size = [24, 10], obstacles = [{{ rect = [2, 5, 12, 5.1] }}, {{ rect = [18, 5, 24, 5.1] }}] }}
             zones = [{{ rect = [11.7, {}, 18.3, {}], one_way = [0, 1] }}]
             groups = [{{ count = 8, start.rect = [17, 6, 23, 9], goal.rect = [8, 0, 10, 2] }}]",
            5.0 - overhang,
            5.1 + overhang
        ));
        while simulation.counts().unwrap().present > 0 {
            let is_in_gate = |[x, y]: [f64; 2]| x > 12.0 && y < 5.1;
            let agents = run_for(&mut simulation, 0.5);
            assert!(
                simulation.time() < 45.0 && !agents.iter().any(|agent| is_in_gate(agent.position)),
                "{model}"
            );
        }
    }
}
