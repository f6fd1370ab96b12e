//! Narrow places, where people must take turns.

use std::collections::BTreeMap;

use proptest::{collection::vec, prelude::*};

use crate::support::{MODELS, run_for, seeded, start, time_until_all_arrive};

/// A passage between two rooms, which may have a step sideways with two right-angled bends.
#[derive(Clone, Debug)]
struct Passage {
    radius: f64,
    width: f64,
    length: f64,
    sidestep: f64,
    counts: [u32; 2],
    /// Metres from the passage to each group's goal, which decides who has priority.
    beyond: [f64; 2],
    urgency: f64,
}

fn passages() -> impl Strategy<Value = Passage> {
    let shape = (0.2..0.25, 0.0..1.0, 1.5..10.0, prop_oneof![Just(0.0), 1.0..3.0]);
    let crowd =
        ([1..16_u32, 1..16], [2.0..7.0, 2.0..7.0], prop_oneof![3 => Just(0.0), 1 => 0.0..1.0]);
    (shape, crowd).prop_map(|((radius, slack, length, sidestep), (counts, beyond, urgency))| {
        // From just wide enough for one to just wide enough for two.
        let width = 2.0 * radius + 0.08 + slack * 2.0 * radius;
        Passage { radius, width, length, sidestep, counts, beyond, urgency }
    })
}

/// Each passage has a row of the world to itself, so that one run tries many.
fn scenario_of(passages: &[Passage]) -> String {
    let (mut walls, mut groups) = (String::new(), String::new());
    for (row, passage) in passages.iter().enumerate() {
        let Passage { radius, width, length, sidestep, counts, beyond, urgency } = *passage;
        let (y, end, bend) = (11.0 * row as f64, 8.0 + length, 8.0 + 0.5 * (length - width));
        let (west, east, top) = (y + 3.0, y + 3.0 + sidestep, y + 10.0);
        for rect in [
            [8.0, y, bend + width, west],
            [8.0, west + width, bend, top],
            [bend + width, y, end, east],
            [bend, east + width, end, top],
            [0.0, top, 26.0, top + 1.0],
        ] {
            walls += &format!("{{ rect = {rect:?} }},");
        }
        let starts = [[1.0, y + 1.0, 7.0, top - 1.0], [end + 1.0, y + 1.0, end + 7.0, top - 1.0]];
        let goals = [[end + beyond[0], y, 26.0, top], [0.0, y, 8.0 - beyond[1], top]];
        for ((count, start), goal) in counts.iter().zip(starts).zip(goals) {
            groups += &format!(
                "[[groups]]\ncount = {count}\nstart.rect = {start:?}\ngoal.rect = {goal:?}
                radius = {{ min = 0.17, max = {radius} }}\nurgency = {urgency:?}\n"
            );
        }
    }
    format!("world = {{ size = [26, {}], obstacles = [{walls}] }}\n{groups}", 11 * passages.len())
}

proptest! {
    #![proptest_config(seeded(1))]

    #[test]
    fn opposing_groups_in_narrow_passages_all_arrive(all in vec(passages(), 25), seed in 0..1000_u32) {
        for model in MODELS {
            let mut simulation = start(&format!("{model}seed = {seed}\n{}", scenario_of(&all)));
            let mut left = run_for(&mut simulation, 30.0);
            while !left.is_empty() && simulation.time() < 900.0 {
                left = run_for(&mut simulation, 10.0);
            }
            prop_assert!(left.is_empty(), "{model}{:?}", all[left[0].group / 2]);
        }
    }
}

#[test]
fn those_who_meet_at_a_bend_back_out_round_it() {
    let passage = |sidestep| Passage {
        radius: 0.2,
        width: 0.52,
        length: 9.0,
        sidestep,
        counts: [3, 5],
        beyond: [3.0, 6.0],
        urgency: 0.0,
    };
    for model in MODELS {
        let text = scenario_of(&[1.2, 1.8, 2.4, 3.0].map(passage));
        time_until_all_arrive(&mut start(&format!("{model}{text}")), 200.0);
    }
}

#[test]
fn nobody_is_left_standing_on_the_outside_of_a_hairpin_stair() {
    let building = "world.size = [9, 7]
        floors = [
            { name = 'top', height = 3.2, walkable.rect = [0, 0, 9, 7] },
            { name = 'landing', height = 1.6, walkable.rect = [12, 0, 13.4, 2.7] },
        ]
        stairs = [
            { from.line = [9, 0, 9, 1.25], to = { floor = 'landing', line = [12, 0, 12, 1.25] } },
            { from = { floor = 'landing', line = [12, 1.45, 12, 2.7] }, to = { floor = 'top', line = [9, 1.45, 9, 2.7] } },
        ]
        [[groups]]\ncount = 70\nstart = { rect = [0, 0, 8, 7], floor = 'top' }\ngoal.rect = [0, 0, 0.5, 7]";
    for model in MODELS {
        let (mut simulation, mut seconds) = (start(&format!("{model}{building}")), BTreeMap::new());
        while simulation.time() < 130.0 {
            for agent in run_for(&mut simulation, 1.0).iter().filter(|it| it.position[0] > 9.0) {
                *seconds.entry(agent.id).or_insert(0) += 1;
            }
        }
        let mut seconds: Vec<u32> = seconds.into_values().collect();
        seconds.sort_unstable();
        assert!(seconds.len() == 70 && seconds[69] < 3 * seconds[35], "{model}{seconds:?}");
    }
}

#[test]
fn a_crowd_shares_an_escalator_and_the_stair_beside_it_and_a_few_all_ride() {
    let on_stair = |model: &str, count: u64| {
        let mut simulation = start(&format!(
            "{model}world.size = [50, 10]
            floors = [{{ name = 'up', height = 5, walkable.rect = [40, 0, 48, 10] }}]
            stairs = [
                {{ kind = 'escalator', from.line = [30, 6, 30, 7], to = {{ floor = 'up', line = [40, 6, 40, 7] }} }},
                {{ from.line = [30, 3.7, 30, 5.7], to = {{ floor = 'up', line = [40, 3.7, 40, 5.7] }} }},
            ]
            [[groups]]\ncount = {count}\nstart.rect = [2, 6, 28, 10]\ngoal = {{ rect = [47, 0, 48, 10], floor = 'up' }}"
        ));
        let mut climbers = std::collections::BTreeSet::new();
        while simulation.time() < 120.0 {
            let agents = run_for(&mut simulation, 4.0);
            climbers.extend(agents.iter().filter(|agent| agent.floor == 3).map(|agent| agent.id));
        }
        assert_eq!(simulation.counts().unwrap().arrived, count, "{model}");
        climbers.len()
    };
    for model in MODELS {
        let (of_few, of_many) = (on_stair(model, 6), on_stair(model, 180));
        assert!(of_few == 0 && (75..=120).contains(&of_many), "{model}{of_few} and {of_many}");
    }
}
