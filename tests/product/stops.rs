//! Passing waypoints, waiting, gathering and reaching thin goals, under both pedestrian models.

use crate::support::{MODELS, distance, run_for, start, time_until_all_arrive};

#[test]
fn a_crowd_passes_a_small_waypoint_without_circling_it() {
    let hall = "world.size = [24, 24]\n[[groups]]\ncount = 120\nstart.rect = [0, 0, 7, 8]\n";
    // Straight on, round a corner, and back; a lone walker needs under 25 s for each.
    let journeys = [
        "via = [{ point = [12, 4] }]\ngoal.rect = [23, 0, 24, 8]",
        "via = [{ rect = [14, 4, 14.5, 4.5] }]\ngoal.rect = [10, 22, 24, 24]",
        "via = [{ point = [16, 6] }]\ngoal.rect = [0, 10, 1, 24]",
    ];
    for (model, journey) in MODELS.iter().flat_map(|model| journeys.map(|journey| (model, journey)))
    {
        time_until_all_arrive(&mut start(&format!("{model}{hall}{journey}")), 65.0);
    }
}

#[test]
fn a_lone_walker_passes_within_reach_of_a_waypoint_and_on_the_side_of_its_next_leg() {
    for model in MODELS {
        let mut simulation = start(&format!(
            "{model}arrival_radius = 1\nworld.size = [20, 20]
             [[groups]]\nstart.points = [[2, 2]]\nvia = [{{ point = [12, 2] }}]\ngoal.point = [12, 18]"
        ));
        let way: Vec<_> = (0..100).map(|_| run_for(&mut simulation, 0.1)[0].position).collect();
        let nearest = way.iter().map(|&point| distance(point, [12.0, 2.0])).fold(9.0, f64::min);
        assert!(nearest < 1.0 && way.iter().any(|&[x, y]| x < 10.0 && y > 2.4), "{model}{nearest}");
    }
}

#[test]
fn those_who_wait_spread_over_their_room_and_leave_its_door_free() {
    for model in MODELS {
        let mut simulation = start(&format!(
            "{model}world = {{ size = [12, 24], obstacles = [{{ rect = [0, 8, 2, 8.3] }}, {{ rect = [3.2, 8, 12, 8.3] }}] }}
             [[groups]]\ncount = 90\nstart.rect = [0, 0, 12, 7]\ngoal.rect = [0, 23, 12, 24]
             via = [{{ wkt = 'POLYGON ((0 8.3, 12 8.3, 12 13, 6 13, 6 18, 0 18, 0 8.3))', wait = 90 }}]"
        ));
        let waiting = run_for(&mut simulation, 70.0);
        let count = |test: fn([f64; 2]) -> bool| {
            waiting.iter().filter(|agent| test(agent.position)).count()
        };
        assert_eq!(
            count(|place| place[1] < 8.3 || distance(place, [2.6, 8.3]) < 1.5),
            0,
            "{model}"
        );
        assert!(count(|[x, _]| x > 6.0) > 20 && count(|[_, y]| y > 13.0) > 20, "{model}");
        assert!((130.0..165.0).contains(&time_until_all_arrive(&mut simulation, 165.0)));
    }
}

#[test]
fn those_who_wait_in_the_open_stay_within_their_region() {
    for model in MODELS {
        let mut simulation = start(&format!(
            "{model}world.size = [24, 14]
             [[groups]]\ncount = 110\nstart.rect = [0, 0, 6, 14]\ngoal.rect = [23, 0, 24, 14]
             via = [{{ rect = [10, 2, 20, 12], wait = 90 }}]"
        ));
        for agent in run_for(&mut simulation, 50.0) {
            let [x, y] = agent.position;
            assert!((10.0..20.0).contains(&x) && (2.0..12.0).contains(&y), "{model}{agent:?}");
        }
    }
}

#[test]
fn those_who_gather_at_a_point_arrive_when_the_crowd_stops_them_and_not_at_a_door_on_the_way() {
    let rooms = "world = { size = [24, 12], obstacles = [{ rect = [10, 0, 10.3, 5.5] }, { rect = [10, 6.5, 10.3, 12] }] }
                 [[groups]]\ncount = 80\nstart.rect = [0, 0, 9, 12]\n";
    for model in MODELS {
        let mut staying =
            start(&format!("{model}{rooms}goal.point = [23, 6]\non_arrival = 'stay'"));
        time_until_all_arrive(&mut staying, 90.0);
        let (before, after) = (run_for(&mut staying, 10.0), run_for(&mut staying, 10.0));
        for (before, after) in before.iter().zip(after) {
            assert!(distance(after.position, [23.0, 6.0]) < 5.0, "{model}{after:?}");
            assert!(distance(before.position, after.position) < 0.05, "{model}{after:?}");
        }
        let journey = "via = [{ point = [17, 6], wait = 60 }]\ngoal.rect = [23, 0, 24, 12]";
        time_until_all_arrive(&mut start(&format!("{model}{rooms}{journey}")), 160.0);
    }
}

#[test]
fn a_crowd_at_a_red_signal_has_not_gathered_at_the_point_beyond_it() {
    for model in MODELS {
        let mut simulation = start(&format!(
            "{model}world.size = [30, 2]\n[[signals]]\nrect = [10, 0, 14, 2]\ncycle = 60\ngreen = 30\noffset = 30
             [[groups]]\ncount = 30\nstart.rect = [0, 0, 9, 2]\ngoal.point = [25, 1]\non_arrival = 'stay'"
        ));
        assert!(run_for(&mut simulation, 29.0).iter().all(|agent| agent.position[0] < 10.0));
        assert_eq!(simulation.counts().unwrap().arrived, 0, "{model}");
    }
}

#[test]
fn a_latecomer_walks_straight_to_a_gathering_at_its_goal() {
    for model in MODELS {
        let gathers = "goal.point = [32, 14]\non_arrival = 'stay'";
        let mut simulation = start(&format!(
            "{model}world = {{ size = [40, 26], obstacles = [{{ rect = [14, 16, 15, 18] }}, {{ rect = [20, 3, 22, 4] }}] }}
             [[groups]]\nstart.points = [[2, 6]]\nspeed = 1.3\ndelay = 20\n{gathers}
             [[groups]]\ncount = 40\nstart.rect = [28, 10, 36, 18]\n{gathers}"
        ));
        for _ in 0..40 {
            let [x, y] = run_for(&mut simulation, 1.0)[0].position;
            assert!((y - 6.0 - (x - 2.0) * 8.0 / 30.0).abs() < 1.0, "{model}{x}, {y}");
        }
        assert!(simulation.agents().unwrap()[0].position[0] > 25.0);
    }
}

#[test]
fn what_lies_beyond_a_door_hardly_changes_its_flow() {
    let (near, far) = ("goal.rect = [20, 0, 30, 10]", "goal.rect = [29, 0, 30, 10]");
    let others = [
        [near, far].map(str::to_owned),
        [0; 2].map(|_| format!("via = [{{ point = [10.1, 5] }}]\n{far}")),
        [0; 2].map(|_| "goal.rect = [10.2, 0, 30, 10]\non_arrival = 'stay'".to_owned()),
    ];
    for model in MODELS {
        let seconds_for_100 = |journeys: [String; 2]| {
            let groups = journeys.map(|journey| {
                format!("[[groups]]\ncount = 60\nstart.rect = [0, 0, 9, 10]\n{journey}\n")
            });
            let mut simulation = start(&format!(
                "{model}world = {{ size = [30, 10], obstacles = [{{ rect = [10, 0, 10.2, 4.4] }}, {{ rect = [10, 5.6, 10.2, 10] }}] }}\n{}",
                groups.concat()
            ));
            while run_for(&mut simulation, 0.5)
                .iter()
                .filter(|agent| agent.position[0] < 10.0)
                .count()
                > 20
            {
                assert!(simulation.time() < 200.0);
            }
            simulation.time()
        };
        let plain = seconds_for_100([far; 2].map(str::to_owned));
        let times = others.clone().map(seconds_for_100);
        assert!(times.iter().all(|time| *time < 1.12 * plain), "{model}{times:?} against {plain}");
    }
}

#[test]
fn a_goal_thinner_than_a_step_is_not_stepped_over() {
    let goals = [
        "rect = [10, 0, 10.004, 6]",
        "wkt = 'POLYGON ((9 0, 9.004 0, 11 6, 10.996 6, 9 0))'",
        "circle = [10, 3, 0.01]",
    ];
    for (model, goal) in MODELS.iter().flat_map(|model| goals.map(|goal| (model, goal))) {
        let mut simulation = start(&format!(
            "{model}world.size = [20, 6]\n[[groups]]\nstart.points = [[1, 3], [3.03, 3]]\nspeed = 3\ngoal.{goal}"
        ));
        for _ in 0..90 {
            assert!(
                run_for(&mut simulation, 0.05).iter().all(|agent| agent.position[0] < 10.6),
                "{model}{goal}"
            );
        }
        assert_eq!(simulation.counts().unwrap().arrived, 2, "{model}{goal}");
    }
}

#[test]
fn a_shallow_exit_along_a_wall_is_reached_from_its_own_side() {
    for (model, depth) in
        MODELS.iter().flat_map(|model| [0.05, 0.2, 0.28].map(|depth| (model, depth)))
    {
        let mut simulation = start(&format!(
            "{model}world = {{ size = [12, 8], obstacles = [{{ rect = [5.95, 0, 6, 6] }}] }}
             [[groups]]\nstart.points = [[5.7, 2], [9, 2]]\nspeed = 0.6\ngoal.rect = [6, 1, {}, 3]",
            6.0 + depth
        ));
        assert!(
            run_for(&mut simulation, 8.0).iter().map(|agent| agent.id).eq([0]),
            "{model}{depth}"
        );
        time_until_all_arrive(&mut simulation, 25.0);
    }
}

#[test]
fn one_who_waited_at_the_jamb_goes_through_when_that_door_opens_and_another_stays_closed() {
    for model in MODELS {
        let mut simulation = start(&format!(
            "{model}world = {{ size = [20, 12], obstacles = [{{ rect = [9, 2, 10, 10] }}] }}
             doors = [{{ rect = [9, 0, 10, 2], open = false }}, {{ rect = [9, 10, 10, 12], opens = 20 }}]
             groups = [{{ start.points = [[4, 6]], goal.point = [15, 8.5] }}]"
        ));
        assert!(time_until_all_arrive(&mut simulation, 30.0) > 20.0);
    }
}
