//! Quickest routing: crowds spread over doors and streets, keep to their sides, and never lock.

use std::collections::BTreeMap;

use proptest::prelude::*;
use throng::{Scenario, Simulation};

use crate::support::{distance, run_for, seeded, start, time_until_all_arrive};

const MODELS: [&str; 2] = ["model = 'biocrowds'\n", "model = 'social-force'\n"];

/// A wall at x = 20, with a narrow door at y = 6 and a wide one from y = 22.
const TWO_DOORS: &str = "{ rect = [20, 0, 21, 5.6] }, { rect = [20, 6.4, 21, 22] }";

/// The y at which each agent first passes some x, in so many seconds.
fn passages(simulation: &mut Simulation, x: f64, seconds: f64) -> Vec<f64> {
    let mut passed = BTreeMap::new();
    while simulation.time() < seconds {
        for agent in run_for(simulation, 0.5) {
            if (agent.position[0] - x).abs() < 0.5 {
                passed.entry(agent.id).or_insert(agent.position[1]);
            }
        }
    }
    passed.into_values().collect()
}

fn through_the_wide_door(text: &str) -> usize {
    passages(&mut start(text), 20.5, 40.0).into_iter().filter(|&y| y > 15.0).count()
}

#[test]
fn a_thin_crowd_walks_the_very_same_way_as_under_shortest_routing() {
    for model in MODELS {
        let [quickest, shortest] = ["quickest", "shortest"].map(|routing| {
            let mut simulation = start(&format!(
                "{model}routing = '{routing}'\nworld = {{ size = [90, 90], district = 1 }}
                 [[groups]]\ncount = 25\nstart = 'anywhere'\ngoal.rect = [86, 30, 90, 60]"
            ));
            run_for(&mut simulation, 30.0)
        });
        assert!(quickest.len() > 5 && quickest == shortest, "{model}");
    }
}

#[test]
fn a_lone_walker_takes_the_length_of_the_shortest_path() {
    let mut simulation = start(
        "world = { size = [30, 30], obstacles = [{ rect = [0, 15, 15, 30] }] }\narrival_radius = 0.1
         [[groups]]\nstart.points = [[2, 12]]\ngoal.point = [18, 28]\nspeed = 1\nradius = 0.05",
    );
    let length = distance([2.0, 12.0], [15.0, 15.0]) + distance([15.0, 15.0], [18.0, 28.0]);
    assert!((time_until_all_arrive(&mut simulation, 40.0) - length).abs() < 1.5);
}

#[test]
fn a_queue_spills_over_to_the_farther_door_for_every_kind_of_goal() {
    let crowd = |top: &str, world: &str, group: &str| {
        through_the_wide_door(&format!(
            "{top}\nworld = {{ size = [42, 28], obstacles = [{TWO_DOORS}]{world} }}
             [[groups]]\ncount = 200\nstart.rect = [6, 1, 18, 11]\n{group}"
        ))
    };
    let region = "goal.rect = [40, 0, 42, 8]";
    for (top, world, group) in [
        (MODELS[0], "", region),
        (MODELS[1], "", region),
        ("", "", "goal.offset = [22, 0]"),
        ("", "", "goal.direction = [1, 0]"),
        ("", ", wrap = 'x'", "goal.direction = [1, 0]"),
        // The wide door opens only when the run is under way.
        ("doors = [{ rect = [20, 22, 21, 28], opens = 8 }]", "", region),
    ] {
        let count = crowd(top, world, group);
        assert!(count > 30, "{count} with {top}{world} {group}");
    }
    for (top, group) in [
        ("routing = 'shortest'", ""),
        ("", "routing = 'shortest'"),
        ("biocrowds.preset = 'published'", ""),
        ("crowd_aversion = 0", ""),
    ] {
        assert_eq!(crowd(top, "", &format!("{region}\n{group}")), 0, "{top}{group}");
    }
}

#[test]
fn those_who_share_maps_take_the_farther_door_too_and_find_their_goals() {
    // So many corners leave no room for a map to each goal.
    let pillars: String = (0..40)
        .map(|k| format!(", {{ circle = [{}, {}, 0.6] }}", 45 + k % 8 * 3, 3 + k / 8 * 5))
        .collect();
    let text = format!(
        "world = {{ size = [70, 28], obstacles = [{TWO_DOORS}{pillars}, {{ rect = [26, 3, 27, 28] }}] }}
         [[groups]]\ncount = 320\nstart.rect = [6, 1, 18, 11]\ngoal.offset = [23, 6]"
    );
    let mut simulation = start(&text);
    let wide = passages(&mut simulation, 20.5, 40.0).into_iter().filter(|&y| y > 15.0).count();
    assert!(wide > 30, "{wide}");
    time_until_all_arrive(&mut simulation, 200.0);
}

#[test]
fn a_crowd_uses_both_exits_of_a_bare_room() {
    let mut simulation = start(
        "world.size = [24, 12]\n[[groups]]\ncount = 300\nstart.rect = [0, 0, 10, 12]
         goal.wkt = 'MULTIPOLYGON (((11 11.5, 11.6 11.5, 11.6 12, 11 12, 11 11.5)), ((23.5 0, 24 0, 24 4, 23.5 4, 23.5 0)))'",
    );
    assert!(passages(&mut simulation, 21.0, 40.0).len() > 40);
}

#[test]
fn only_the_informed_avoid_a_jam_that_is_out_of_sight() {
    // Two ways lead round a block. The shorter has a queue behind its first bend.
    let go_north = |informed: f64| {
        let mut simulation = start(&format!(
            "informed = {informed}
             world = {{ size = [50, 30], obstacles = [{{ rect = [10, 4, 40, 26] }}, {{ rect = [36, 0, 37, 3.3] }}] }}
             [[groups]]\ncount = 200\nstart.rect = [20, 0, 35, 4]\ngoal.rect = [48, 0, 50, 12]\nrouting = 'shortest'
             [[groups]]\nsource = {{ rate = 3, from = 10, until = 30 }}\nstart.rect = [1, 9, 5, 14]\ngoal.rect = [48, 0, 50, 12]"
        ));
        let late = run_for(&mut simulation, 34.0).into_iter().filter(|agent| agent.group == 1);
        late.filter(|agent| agent.position[1] > 15.0).count()
    };
    let [none, half, all] = [0.0, 0.5, 1.0].map(go_north);
    assert!(
        none == 0 && all > 15 && (all / 4..3 * all / 4).contains(&half),
        "{none}, {half}, {all}"
    );
}

#[test]
fn people_do_not_dither_between_two_like_doors() {
    let mut simulation = start(
        "world = { size = [30, 30], obstacles = [{ rect = [20, 0, 21, 4.5] }, { rect = [20, 5.5, 21, 24.5] }, { rect = [20, 25.5, 21, 30] }] }
         [[groups]]\ncount = 400\nstart.rect = [1, 1, 18, 16]\ngoal.rect = [28, 0, 30, 30]",
    );
    // An agent has turned to a side once it is 5 m nearer that door than it has been of late.
    let mut turns = vec![(0.0_f64, f64::NAN, 0); 400];
    while simulation.counts().unwrap().present > 0 {
        assert!(simulation.time() < 160.0);
        for agent in run_for(&mut simulation, 1.0).iter().filter(|agent| agent.position[0] < 20.0) {
            let ((way, farthest, count), y) = (&mut turns[agent.id as usize], agent.position[1]);
            if farthest.is_nan() || (y - *farthest) * *way > 0.0 {
                *farthest = y;
            } else if (y - *farthest).abs() > 5.0 {
                *count += usize::from(*way != 0.0);
                (*way, *farthest) = ((y - *farthest).signum(), y);
            }
        }
    }
    let at_least = |times| turns.iter().filter(|(.., count)| *count >= times).count();
    assert!(
        at_least(1) < 80 && at_least(2) < 12,
        "{} turned back, {} twice",
        at_least(1),
        at_least(2)
    );
}

#[test]
fn a_route_crosses_the_seam_of_a_wrapped_world_where_that_is_shorter_or_the_only_way() {
    for (wall_end, goal) in
        [(20, "point = [36, 10]"), (17, "rect = [35, 8, 37, 12]"), (20, "offset = [30, 0]")]
    {
        let mut simulation = start(&format!(
            "world = {{ size = [40, 20], wrap = 'x', obstacles = [{{ rect = [19, 0, 20, {wall_end}] }}, {{ rect = [0, 4, 1, 13] }}] }}
             [[groups]]\ncount = 20\nstart.rect = [4, 8, 8, 12]\nspeed = 1.3\ngoal.{goal}"
        ));
        time_until_all_arrive(&mut simulation, 20.0);
    }
}

#[test]
fn opposing_streams_are_on_their_sides_before_they_meet() {
    for (keep_right, side) in [(0.8, 1.0), (-0.8, -1.0)] {
        let mut simulation = start(&format!(
            "biocrowds.keep_right = {keep_right}\nworld.size = [70, 5]
             [[groups]]\ncount = 70\nstart.rect = [10, 0, 22, 5]\ngoal.rect = [69, 0, 70, 5]
             [[groups]]\ncount = 70\nstart.rect = [48, 0, 60, 5]\ngoal.rect = [0, 0, 1, 5]"
        ));
        let agents = run_for(&mut simulation, 9.0);
        let [eastward, westward] = [0, 1].map(|group| {
            let is_in_front = |x: f64| (x - 35.0).abs() < 7.0;
            let front = agents.iter().filter(|a| a.group == group && is_in_front(a.position[0]));
            let ys: Vec<_> = front.map(|agent| agent.position[1]).collect();
            assert!(ys.len() > 8);
            ys.iter().sum::<f64>() / ys.len() as f64
        });
        // Mixed streams would have the same mean, and those in halves of their own 2.5 m between them.
        assert!(side * (westward - eastward) > 1.6, "{eastward} and {westward}");
    }
}

#[test]
fn two_rooms_swap_through_one_door_and_four_crowds_cross() {
    let group = |start: [i32; 4], goal: [i32; 4]| {
        format!("[[groups]]\ncount = 60\nstart.rect = {start:?}\ngoal.rect = {goal:?}\n")
    };
    let rooms = "world = { size = [20, 9], obstacles = [{ rect = [10, 0, 10.2, 2] }, { rect = [10, 3.1, 10.2, 9] }] }\n".to_owned()
        + &group([1, 0, 9, 9], [19, 0, 20, 9])
        + &group([11, 0, 19, 9], [0, 0, 1, 9]);
    let blocks = [[0, 0, 14, 14], [17, 0, 31, 14], [0, 17, 14, 31], [17, 17, 31, 31]]
        .map(|rect| format!("{{ rect = {rect:?} }}"));
    let crossroads =
        format!("world = {{ size = [31, 31], obstacles = [{}] }}\n", blocks.join(", "))
            + &group([1, 14, 13, 17], [30, 14, 31, 17])
            + &group([18, 14, 30, 17], [0, 14, 1, 17])
            + &group([14, 1, 17, 13], [14, 30, 17, 31])
            + &group([14, 18, 17, 30], [14, 0, 17, 1]);
    for (model, text) in MODELS.iter().flat_map(|model| [(model, &rooms), (model, &crossroads)]) {
        time_until_all_arrive(&mut start(&format!("{model}{text}")), 160.0);
    }
}

/// Those who circle the middle each have someone in front, and must not all wait for that one.
#[test]
fn four_long_queues_keep_a_crossroads_moving() {
    let blocks = [[0, 0, 30, 30], [33, 0, 63, 30], [0, 33, 30, 63], [33, 33, 63, 63]]
        .map(|rect| format!("{{ rect = {rect:?} }}"));
    let groups = [
        ([2, 30, 28, 33], [62, 30, 63, 33]),
        ([35, 30, 61, 33], [0, 30, 1, 33]),
        ([30, 2, 33, 28], [30, 62, 33, 63]),
        ([30, 35, 33, 61], [30, 0, 33, 1]),
    ]
    .map(|(start, goal)| {
        format!("[[groups]]\ncount = 130\nstart.rect = {start:?}\ngoal.rect = {goal:?}\n")
    });
    let world = format!("world = {{ size = [63, 63], obstacles = [{}] }}\n", blocks.join(", "));
    for model in MODELS {
        time_until_all_arrive(&mut start(&format!("{model}{world}{}", groups.concat())), 220.0);
    }
}

#[test]
fn three_hundred_goals_in_a_world_of_five_kilometres_are_all_found() {
    let blocks: Vec<_> = (0..60)
        .map(|k| [30 + k % 10 * 12, 30 + k / 10 * 12])
        .map(|[x, y]| format!("{{ rect = [{x}, {y}, {}, {}] }}", x + 8, y + 8))
        .collect();
    let group = |first: i32| {
        let goals: Vec<_> = (first..first + 150)
            .map(|k| format!("{{ circle = [{}, {}, 1] }}", 25 + k % 50 * 3, 104 + k / 50 * 3))
            .collect();
        format!(
            "[[groups]]\ncount = 200\nstart.rect = [60, 10, 110, 28]\ngoal.choice = [{}]\n",
            goals.join(", ")
        )
    };
    let world = format!(
        "pace = 2\nworld = {{ size = [5000, 5000], obstacles = [{}] }}\n",
        blocks.join(", ")
    );
    time_until_all_arrive(&mut start(&format!("{world}{}{}", group(0), group(150))), 130.0);
}

#[test]
fn a_key_that_no_longer_acts_loads_with_a_warning() {
    let scenario =
        Scenario::from_toml("version = 1\ncorner_near = 0.7\nworld.size = [5, 5]").unwrap();
    assert!(scenario.warnings()[0].contains("`corner_near`"));
    assert_eq!((scenario.warnings().len(), scenario.parameter("corner_near")), (1, Some(0.7)));
}

prop_compose! {
    /// Blocks on a grid with streets of random widths between them, and crowds from two to four sides.
    fn streets()(
        blocks in prop::collection::vec((0.5..2.5_f64, 0.5..2.5_f64, 0..4), 9),
        counts in prop::collection::vec(20..70, 2..=4),
        goal_kind in 0..3_usize,
        wraps: bool,
        seed in 0..1000,
    ) -> String {
        let block = |(k, &(a, b, shape)): (usize, &(f64, f64, i32))| {
            let [x, y] = [k % 3, k / 3].map(|index| 9.0 + 7.0 * index as f64);
            match shape {
                0 => format!("{{ circle = [{x}, {y}, {}] }}", 3.4 - a),
                _ => format!("{{ rect = [{}, {}, {}, {}] }}", x - 3.5 + a, y - 3.5 + b, x + 3.0, y + 3.0),
            }
        };
        let group = |(side, count): (usize, &i32)| {
            let [start, goal] = [side, side ^ 1].map(|side| [[1, 8, 5, 24], [27, 8, 31, 24], [8, 1, 24, 5], [8, 27, 24, 31]][side]);
            let centre = [goal[0] + goal[2], goal[1] + goal[3]].map(|sum| sum / 2);
            let goal = [format!("rect = {goal:?}"), format!("point = {centre:?}"), "opposite = [16, 16]".into()];
            format!("[[groups]]\ncount = {count}\nstart.rect = {start:?}\ngoal.{}\n", goal[goal_kind])
        };
        let blocks: Vec<_> = blocks.iter().enumerate().map(block).collect();
        let groups: String = counts.iter().enumerate().map(group).collect();
        let wrap = if wraps { "'y'" } else { "false" };
        format!("seed = {seed}\nworld = {{ size = [32, 32], wrap = {wrap}, obstacles = [{}] }}\n{groups}", blocks.join(", "))
    }
}

proptest! {
    #![proptest_config(seeded(10))]

    #[test]
    fn on_random_maps_with_opposing_crowds_everyone_arrives(text in streets(), model in 0..2_usize) {
        time_until_all_arrive(&mut start(&format!("{}{text}", MODELS[model])), 200.0);
    }
}

#[test]
fn nobody_heads_for_a_corner_that_is_near_but_behind_a_long_thin_wall() {
    let mut simulation = start(
        "world = { size = [20, 14], obstacles = [{ rect = [0, 1, 12, 1.01] }, { rect = [4, 4, 4.5, 9] }] }
         [[groups]]\ncount = 9\nstart.line = [1, 0.3, 9, 0.3]\ngoal.point = [0.55, 7.05]\nrouting = 'shortest'",
    );
    time_until_all_arrive(&mut simulation, 40.0);
}
