//! Sources, waypoints, doors and routes, under both pedestrian models.

use std::collections::BTreeSet;

use crate::support::{MODELS, built_in, distance, run_for, start, time_until_all_arrive};

#[test]
fn a_source_keeps_its_rate_and_its_times_and_never_uses_an_id_twice() {
    let mut simulation = start(
        "world.size = [8, 4]
         [[groups]]\nsource = { rate = 2, from = 5, until = 605 }\nstart.rect = [0, 0, 3, 4]\ngoal.rect = [7, 0, 8, 4]
         [[groups]]\nsource = { batch = 5, every = 100, until = 250 }\nstart.rect = [0, 0, 3, 4]\ngoal.rect = [7, 0, 8, 4]",
    );
    let (mut seen, mut entered) = (BTreeSet::new(), vec![simulation.counts().unwrap().entered]);
    while simulation.time() < 620.0 {
        seen.extend(run_for(&mut simulation, 2.0).iter().map(|agent| (agent.id, agent.group)));
        entered.push(simulation.counts().unwrap().entered);
    }
    assert_eq!((entered[0], entered[2], entered[entered.len() - 1]), (5, 5, 1215));
    assert!(entered[75].abs_diff(10 + 291) <= 1, "{}", entered[75]);
    assert!(seen.into_iter().eq((0..1215).map(|id| (id, usize::from(id >= 1200)))));
    // More have entered than the source has slots, so arrivals have freed theirs.
    assert_eq!(simulation.counts().unwrap().arrived, 1215);
}

#[test]
fn a_blocked_source_waits_and_reports_its_backlog() {
    let mut simulation = start(
        "world.size = [10, 2]\ndoors = [{ rect = [3, 0, 3.2, 2], opens = 30 }]
         [[groups]]\nsource = { rate = 3, until = 20 }\nstart.rect = [0, 0, 2, 2]\ngoal.rect = [9, 0, 10, 2]",
    );
    assert!(run_for(&mut simulation, 29.0).iter().all(|agent| agent.position[0] < 2.81));
    let counts = simulation.counts().unwrap();
    assert!(counts.backlog > 20 && counts.entered + counts.backlog == 60, "{counts:?}");
    time_until_all_arrive(&mut simulation, 120.0);
}

#[test]
fn waypoints_are_taken_in_order_with_their_waits() {
    let mut simulation = start(
        "world.size = [20, 20]\n[[groups]]\nstart.points = [[2, 2]]\nspeed = 1\ndelay = 3
         via = [{ point = [2, 12], wait = 10 }, { rect = [12, 0, 14, 20] }]\ngoal.point = [12, 2]",
    );
    let mut position_at = |time: f64| {
        let seconds = time - simulation.time();
        run_for(&mut simulation, seconds)[0].position
    };
    assert_eq!(position_at(2.9), [2.0, 2.0]);
    assert!(
        distance(position_at(14.0), [2.0, 11.6]) < 0.3
            && distance(position_at(22.0), [2.0, 11.6]) < 0.3
    );
    assert!(distance(position_at(33.0), [12.0, 11.6]) < 0.7);
    assert!((41.0..43.5).contains(&time_until_all_arrive(&mut simulation, 60.0)));
}

#[test]
fn a_choice_of_goals_follows_its_weights() {
    let mut simulation = start(
        "world.size = [200, 200]\n[[groups]]\ncount = 4000\nstart.rect = [60, 0, 140, 200]
         goal.choice = [{ rect = [0, 0, 1, 200], weight = 3 }, { rect = [199, 0, 200, 200] }, { point = [100, 100], weight = 0 }]",
    );
    let westward =
        run_for(&mut simulation, 1.5).iter().filter(|agent| agent.velocity[0] < 0.0).count();
    assert!(westward.abs_diff(3000) < 120, "{westward}");
}

#[test]
fn those_who_stand_in_a_passage_give_way() {
    for model in MODELS {
        let mut simulation = start(&format!(
            "{model}world.size = [20, 1.8]
             [[groups]]\ncount = 5\nstart.rect = [0, 0, 4, 1.8]\ngoal.rect = [19, 0, 20, 1.8]
             [[groups]]\nstart.points = [[10, 0.3], [10, 0.9], [10, 1.5], [11, 0.6], [11, 1.2]]\ngoal.point = [1, 1]\ndelay = 1000"
        ));
        let left = run_for(&mut simulation, 50.0);
        assert!(
            left.len() == 5
                && left
                    .iter()
                    .all(|agent| agent.group == 1 && (7.0..15.0).contains(&agent.position[0])),
            "{model}{left:?}"
        );
    }
}

#[test]
fn someone_who_has_stepped_aside_walks_back_to_their_goal() {
    for model in MODELS {
        let mut simulation = start(&format!(
            "{model}arrival_radius = 0.1\nworld.size = [30, 1.2]
             [[groups]]\nstart.points = [[20, 0.6]]\ngoal.point = [21, 0.6]\non_arrival = 'stay'
             [[groups]]\ncount = 4\nstart.rect = [0, 0, 5, 1.2]\ngoal.rect = [29, 0, 30, 1.2]"
        ));
        run_for(&mut simulation, 8.0);
        let from_goal = |_| distance(run_for(&mut simulation, 0.2)[0].position, [21.0, 0.6]);
        let distances: Vec<_> = (0..150).map(from_goal).collect();
        assert!(distances.iter().any(|&far| far > 0.11), "{model}{distances:?}");
        assert!(distances[149] <= 0.1, "{model}{distances:?}");
    }
}

#[test]
fn a_crowd_that_stays_fills_its_goal_and_one_that_returns_goes_to_and_fro() {
    for model in MODELS {
        let room = format!(
            "{model}world.size = [16, 6]\n[[groups]]\nstart.rect = [0, 0, 5, 6]\ngoal.rect = [10, 0, 16, 6]\n"
        );
        let mut staying = start(&format!("{room}count = 60\non_arrival = 'stay'"));
        time_until_all_arrive(&mut staying, 120.0);
        assert_eq!(staying.counts().unwrap().present, 60);

        let mut returning = start(&format!("{room}count = 1\nspeed = 1.5\non_arrival = 'return'"));
        let eastward: Vec<_> =
            (0..40).map(|_| run_for(&mut returning, 1.0)[0].velocity[0] > 0.0).collect();
        assert!(
            eastward.chunk_by(|a, b| a == b).count() >= 5
                && returning.counts().unwrap().arrived == 1
        );
    }
}

#[test]
fn routes_follow_a_door_that_closes_even_on_someone() {
    for model in MODELS {
        let mut simulation = start(&format!(
            "{model}world = {{ size = [20, 16], obstacles = [{{ rect = [10, 0, 10.6, 2] }}, {{ rect = [10, 3.5, 10.6, 14] }}] }}
             doors = [{{ rect = [10, 2, 10.6, 3.5], closes = 9 }}]
             [[groups]]\ncount = 60\nstart.rect = [1, 0, 8, 6]\ngoal.rect = [19, 0, 20, 5]"
        ));
        assert!(
            run_for(&mut simulation, 9.0)
                .iter()
                .any(|agent| (10.0..10.6).contains(&agent.position[0]))
        );
        assert!(run_for(&mut simulation, 14.0).iter().any(|agent| agent.position[1] > 13.0));
        time_until_all_arrive(&mut simulation, 120.0);
    }
}

#[test]
fn a_crowd_uses_the_width_of_a_bend() {
    for model in MODELS {
        let mut simulation = start(&format!(
            "{model}world = {{ size = [20, 20], obstacles = [{{ rect = [0, 5, 15, 20] }}] }}
             [[groups]]\ncount = 160\nstart.rect = [0, 0, 13, 5]\ngoal.rect = [15, 19, 20, 20]"
        ));
        let mut nearest = [f64::INFINITY; 160];
        for _ in 0..150 {
            for agent in run_for(&mut simulation, 0.3) {
                let own = &mut nearest[agent.id as usize];
                *own = own.min(distance(agent.position, [15.0, 5.0]));
            }
        }
        nearest.sort_by(f64::total_cmp);
        assert!(nearest[80] > 1.0 && nearest[145] > 2.0, "{model}{nearest:.2?}");
    }
}

#[test]
fn goals_of_their_own_are_reached_through_a_door_and_across_a_district() {
    let room = "world = { size = [30, 14], obstacles = [{ rect = [15, 0, 15.2, 9] }, { rect = [15, 10.2, 15.2, 14] }] }";
    for model in MODELS {
        time_until_all_arrive(
            &mut start(&format!(
                "{model}{room}\n[[groups]]\ncount = 80\nstart.rect = [2, 1, 12, 13]\ngoal.offset = [16, 0]"
            )),
            130.0,
        );
    }
    // Too many goals for a map each, so these share them.
    let mut simulation = start(
        "pace = 2\nworld = { size = [420, 420], district = 3 }
         [[groups]]\ncount = 900\nstart.rect = [1, 100, 8, 320]\ngoal.opposite = [210, 210]",
    );
    time_until_all_arrive(&mut simulation, 500.0);
}

#[test]
fn an_arch_of_three_bodies_in_a_door_gives_way() {
    for model in ["biocrowds", "social-force"] {
        let mut simulation = start(&format!(
            "model = '{model}'
             world = {{ size = [9, 8], obstacles = [{{ rect = [0, 3.8, 4, 4] }}, {{ rect = [5, 3.8, 9, 4] }}] }}
             [[groups]]\nstart.points = [[4.102, 4.173], [4.5, 4.22], [4.898, 4.173]]\ngoal.rect = [0, 0, 9, 2]"
        ));
        time_until_all_arrive(&mut simulation, 6.0);
    }
}

#[test]
fn two_dense_crowds_get_past_each_other_round_a_hairpin() {
    for model in MODELS {
        let mut simulation = start(&format!(
            "{model}world = {{ size = [9.5, 30], obstacles = [{{ rect = [4.5, 0, 5, 25.5] }}] }}
             [[groups]]\ncount = 200\nstart.rect = [0, 4, 4.5, 20]\ngoal.rect = [5, 0, 9.5, 1]
             [[groups]]\ncount = 200\nstart.rect = [5, 4, 9.5, 20]\ngoal.rect = [0, 0, 4.5, 1]"
        ));
        time_until_all_arrive(&mut simulation, 400.0);
    }
}

#[test]
fn every_built_in_crowd_arrives() {
    for name in [
        "lines",
        "circle",
        "obstacles",
        "maze",
        "bottleneck",
        "counterflow",
        "evacuation",
        "station",
    ] {
        let mut simulation = built_in(name, &[]);
        let limit = simulation.scenario().duration();
        time_until_all_arrive(&mut simulation, limit);
    }
    time_until_all_arrive(&mut built_in("city", &[("agents", "1000")]), 400.0);
    time_until_all_arrive(&mut built_in("crossing", &[("agents", "1000")]), 150.0);
}

#[test]
fn flocks_and_formations_follow_routes_too() {
    for model in ["steering", "formation"] {
        time_until_all_arrive(&mut built_in("maze", &[("model", model), ("agents", "4")]), 900.0);
    }
}
