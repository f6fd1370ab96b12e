//! Those who wait at a door or a signal leave a way open, and let others out first.

use throng::Activity;

use crate::support::{MODELS, built_in, run_for, start, time_until_all_arrive};

/// A carriage east of a platform, with a door from y = 7.3 to 8.7.
const CARRIAGE: &str = "world = { size = [10, 16], obstacles = [{ rect = [7, 0, 7.2, 7.3] }, { rect = [7, 8.7, 7.2, 16] }] }
    doors = [{ rect = [7, 7.3, 7.2, 8.7], opens = 20 }]
    [[groups]]\ncount = 16\nstart.rect = [0, 2, 6, 14]\ngoal.rect = [9, 4, 10, 12]\n";

#[test]
fn boarders_wait_beside_the_door_until_the_others_are_out() {
    for model in MODELS {
        let mut simulation = start(&format!(
            "{model}{CARRIAGE}[[groups]]\ncount = 20\nstart.rect = [7.2, 3, 10, 13]\ngoal.rect = [0, 0, 0.5, 16]"
        ));
        for boarder in run_for(&mut simulation, 19.0).iter().filter(|agent| agent.group == 0) {
            let is_aside = (boarder.position[1] - 8.0).abs() >= 0.7;
            assert!(is_aside && boarder.activity == Activity::AtBarrier, "{model}{boarder:?}");
        }
        loop {
            let agents = run_for(&mut simulation, 0.5);
            let inside = |group| {
                agents.iter().filter(|it| it.group == group && it.position[0] > 7.2).count()
            };
            if inside(1) <= 1 {
                break;
            }
            assert!(inside(0) == 0 && simulation.time() < 45.0, "{model}{}", simulation.time());
        }
        time_until_all_arrive(&mut simulation, 60.0);
    }
}

#[test]
fn boarders_go_in_at_once_if_nobody_comes_out_and_after_a_minute_if_the_stream_never_ends() {
    time_until_all_arrive(&mut start(CARRIAGE), 34.0);
    let mut simulation = start(&format!(
        "duration = 200\n{CARRIAGE}[[groups]]\nsource = {{ rate = 0.6, from = 10 }}
        start.rect = [7.5, 13, 10, 16]\ngoal.rect = [0, 0, 0.5, 16]"
    ));
    assert!(run_for(&mut simulation, 125.0).iter().all(|agent| agent.group == 1));
}

#[test]
fn those_who_wait_at_a_kerb_keep_to_their_side() {
    for (keep_right, side) in [(0.45, -1.0), (-0.45, 1.0)] {
        let mut simulation = start(&format!(
            "biocrowds.keep_right = {keep_right}\nworld.size = [40, 5]
            signals = [{{ rect = [25, 0, 32, 5], cycle = 200, green = 20, offset = 100 }}]
            [[groups]]\ncount = 25\nstart.rect = [8, 0, 22, 5]\ngoal.rect = [39, 0, 40, 5]"
        ));
        for agent in run_for(&mut simulation, 45.0).iter().filter(|agent| agent.position[0] > 18.6)
        {
            // Within 6 m of the front, no body reaches into the last 1.5 m of the width.
            assert!(side * (agent.position[1] - 2.5) > -0.8, "{keep_right}: {agent:?}");
        }
    }
}

#[test]
fn on_red_a_party_hurries_on_though_the_far_kerb_is_out_of_sight_and_a_member_is_left_behind() {
    let mut simulation = start(
        "world.size = [100, 4]\nsignals = [{ rect = [10, 0, 70, 4], cycle = 200, green = 1 }]
        groups = [{ party = 2, speed = 1, start.points = [[9.8, 2], [3, 2]], goal.rect = [99, 0, 100, 4] },
                  { speed = 2, start.points = [[95, 2]], goal.rect = [99, 0, 100, 4] }]",
    );
    let on_road = &run_for(&mut simulation, 8.0)[0];
    assert!(on_road.position[0] > 15.0 && on_road.velocity[0] > 1.1, "{on_road:?}");
    // It waits for the other only when it is out of the way.
    let beyond = &run_for(&mut simulation, 90.0)[0];
    assert!((89.0..93.0).contains(&beyond.position[0]), "{beyond:?}");
}

#[test]
fn the_road_of_the_scramble_is_clear_before_the_next_green() {
    let agents = run_for(&mut built_in("scramble", &[]), 92.5);
    // Each pavement is a quarter of the plane from (12, 12), with its corner cut off.
    let depth = |[x, y]: [f64; 2]| (12.0 - x).max(12.0 - y).max((28.0 - x - y) / 2_f64.sqrt());
    let in_road = agents.iter().filter(|agent| depth(agent.position.map(f64::abs)) > 1.0).count();
    assert!(in_road <= 15, "{in_road}");
}
