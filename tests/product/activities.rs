//! The state machine: each activity, in the order of a journey that has them all.

use throng::Activity::{
    self, AtBarrier, BeingServed, Called, Premovement, Queuing, Riding, Staying, Waiting, Walking,
};

use crate::support::{MODELS, distance, run_for, start, time_until_all_arrive};

#[test]
fn an_agent_reports_each_activity_of_its_journey_in_turn() {
    let mut simulation = start(
        "world.size = [24, 4]
         floors = [{ name = 'upper', height = 2, walkable.rect = [24, 0, 32, 4] }]
         stairs = [{ kind = 'escalator', from.line = [20, 1, 20, 3], to = { floor = 'upper', line = [24, 1, 24, 3] } }]
         signals = [{ rect = [6, 0, 9, 4], cycle = 100, green = 50, offset = 14 }]
         services = [{ name = 'desk', points = [[16, 2]], time = 2, queue = [[14, 2], [12, 2]] }]
         [[groups]]
         start.points = [[1, 2]]\ndelay = 1\non_arrival = 'stay'
         via = [{ point = [3, 2], wait = 2 }, { service = 'desk' }]
         goal = { point = [28, 2], floor = 'upper' }",
    );
    let mut seen: Vec<Activity> =
        (0..1000).map(|_| run_for(&mut simulation, 0.05)[0].activity).collect();
    seen.dedup();
    let expected = [
        Premovement,
        Walking,
        Waiting,
        Walking,
        AtBarrier,
        Walking,
        Queuing,
        Called,
        BeingServed,
        Walking,
        Riding,
        Walking,
        Staying,
    ];
    assert_eq!(seen, expected);
}

#[test]
fn a_crowd_gathers_round_a_point_whether_or_not_people_give_way() {
    for give_way in [0.0, 0.3] {
        let mut simulation = start(&format!(
            "give_way = {give_way}\nworld.size = [16, 16]
             groups = [{{ count = 25, start.rect = [0, 0, 16, 3], goal.point = [8, 11], on_arrival = 'stay' }}]"
        ));
        time_until_all_arrive(&mut simulation, 70.0);
        for agent in run_for(&mut simulation, 1.0) {
            assert!(
                agent.activity == Staying && distance(agent.position, [8.0, 11.0]) < 3.0,
                "{agent:?}"
            );
        }
    }
}

#[test]
fn one_who_is_pushed_out_of_the_room_that_it_stays_in_walks_back_through_the_door() {
    for model in MODELS {
        let mut simulation = start(&format!(
            "{model}world = {{ size = [12, 8], obstacles = [{{ rect = [5, 0, 5.2, 3.3] }}, {{ rect = [5, 4.7, 5.2, 8] }}] }}
             [[groups]]\ncount = 25\nstart.rect = [6, 1, 11, 7]\ngoal.rect = [0, 0, 4.9, 8]\non_arrival = 'stay'
             [[groups]]\ncount = 40\nstart.rect = [0, 0, 5, 8]\ngoal.rect = [11, 0, 12, 8]\ndelay = 3"
        ));
        time_until_all_arrive(&mut simulation, 120.0);
        let agents = run_for(&mut simulation, 15.0);
        assert!(
            agents.len() == 25 && agents.iter().all(|it| it.position[0] < 5.0),
            "{model}{agents:?}"
        );
    }
}

#[test]
fn zones_that_nobody_enters_leave_a_model_that_goes_by_sight_as_it_was() {
    let end_with = |zones: &str| {
        let mut simulation = start(&format!(
            "model = 'tangent'\n{zones}\nworld = {{ size = [30, 20], obstacles = [{{ rect = [14, 4, 15, 16] }}] }}
             groups = [{{ count = 6, start.rect = [1, 8, 4, 12], goal.point = [27, 10] }}]"
        ));
        run_for(&mut simulation, 5.0)
    };
    let plain = end_with("");
    assert_eq!(end_with("zones = [{ rect = [5, 0, 12, 20], pace = 1 }]"), plain);
    assert_eq!(end_with("zones = [{ rect = [28, 18, 30, 20], pace = 0.5 }]"), plain);
    assert_ne!(end_with("zones = [{ rect = [5, 0, 12, 20], pace = 0.5 }]"), plain);
}

#[test]
fn sources_that_share_a_region_spawn_no_overlapping_bodies() {
    let source = |radius: f64| {
        format!(
            "[[groups]]\ncount = 6\nradius = {radius}\nsource = {{ batch = 6, every = 9 }}\nstart.rect = [0, 0, 4, 4]\ngoal.point = [19, 2]\n"
        )
    };
    let agents =
        start(&format!("world.size = [20, 4]\n{}{}", source(0.4), source(0.15))).agents().unwrap();
    assert!(
        agents.iter().any(|agent| agent.group == 0) && agents.iter().any(|agent| agent.group == 1)
    );
    for (index, a) in agents.iter().enumerate() {
        let overlaps = |b: &&throng::Agent| distance(a.position, b.position) < a.radius + b.radius;
        assert_eq!(agents[..index].iter().find(overlaps), None, "{a:?}");
    }
}
