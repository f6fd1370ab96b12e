//! Lifts: their timing, their capacity, the choice between them and the stairs, and what is refused.

use proptest::prelude::*;
use throng::{Activity, Agent, Simulation};

use crate::support::{
    Folder, MODELS, assert_resumes, distance, refusal, run_for, seeded, start,
    time_until_all_arrive,
};

/// Two floors of 20 x 10 m, some metres apart.
fn floors(height: f64) -> String {
    format!(
        "world.size = [20, 10]\nfloors = [{{ name = 'upper', height = {height}, size = [20, 10] }}]\n"
    )
}

fn lift(more: &str) -> String {
    format!(
        "[[lifts]]\nname = 'lift'\nrect = [16, 4, 18, 6]\ndoor = [16, 4.5, 16, 5.5]\nfloors = ['ground', 'upper']\n{more}\n"
    )
}

fn going_up(count: u32, more: &str) -> String {
    format!(
        "[[groups]]\ncount = {count}\nstart.rect = [6, 2, 12, 8]\ngoal = {{ rect = [0, 0, 1, 10], floor = 'upper' }}\n{more}\n"
    )
}

fn boarded(simulation: &Simulation) -> Vec<u64> {
    simulation.summary().unwrap().lifts.iter().map(|lift| lift.boarded).collect()
}

#[test]
fn one_rider_takes_the_time_of_the_hand_calculation() {
    // A trip that reaches the full speed takes h/v + v/a, and one that is too short for that 2 √(h/a).
    for (height, speed, acceleration, travel) in [(12.0, 1.5, 0.5, 11.0), (4.0, 5.0, 1.0, 4.0)] {
        let keys =
            format!("speed = {speed}\nacceleration = {acceleration}\ndoor_time = 3\ndwell = 2");
        let mut simulation =
            start(&format!("{}{}{}", floors(height), lift(&keys), going_up(1, "")));
        let mut ride = Vec::new();
        while simulation.counts().unwrap().arrived == 0 {
            assert!(simulation.time() < 90.0);
            let riding = run_for(&mut simulation, 0.1)
                .into_iter()
                .filter(|it| it.activity == Activity::Riding);
            ride.extend(riding.map(|agent| agent.height));
        }
        // From stepping in until the door is open again: the dwell, closing, the trip, and opening.
        let (seconds, expected) = (0.1 * ride.len() as f64, 2.0 + 3.0 + travel + 3.0);
        assert!((seconds - expected).abs() <= 0.21, "{seconds} s for {expected}");
        let sets_off = ride.iter().position(|&it| it > 0.0).unwrap() - 1;
        let after = |seconds: f64| ride[sets_off + (10.0 * seconds) as usize];
        assert!((after(1.0) - 0.5 * acceleration).abs() < 0.11 * acceleration, "{}", after(1.0));
        assert!((after(travel / 2.0) - height / 2.0).abs() < 0.21 && after(travel + 0.1) == height);
    }
}

#[test]
fn check_lists_the_lifts_and_trains_of_the_study() {
    let folder = Folder::new();
    folder.write("trips.csv", include_str!("../../examples/study/trips.csv"));
    for layout in [
        include_str!("../../examples/study/today.toml"),
        include_str!("../../examples/study/planned.toml"),
    ] {
        folder.write("a.toml", layout);
        let report = folder.run("check a.toml");
        for words in [
            "lift: serves platform, ground; holds 12",
            "Southbound: at platform, with 8 doors",
            "1510 agents fit",
        ] {
            assert!(report.contains(words), "{report}");
        }
    }
}

#[test]
fn a_lift_holds_its_capacity_in_persons_or_in_floor_area() {
    // The car has 4 m², and a body takes a square that is 0.1 m wider than it.
    for (capacity, radius, count, most) in
        [("capacity = 3", 0.2, 7, 3), ("", 0.25, 14, 11), ("capacity = 8", 0.4, 6, 4)]
    {
        let crowd = going_up(count, &format!("radius = {radius}"));
        // The door is wide enough for the last of the large bodies to get past those who are inside.
        let lift = lift(&format!("{capacity}\ndwell = 4")).replace("4.5, 16, 5.5", "4.1, 16, 5.9");
        let mut simulation = start(&format!("{}{lift}{crowd}", floors(6.0)));
        let mut fullest = 0;
        while simulation.counts().unwrap().arrived < count.into() {
            assert!(simulation.time() < 250.0, "{capacity}");
            fullest = fullest.max(
                run_for(&mut simulation, 2.0)
                    .iter()
                    .filter(|it| (1.0..5.0).contains(&it.height))
                    .count(),
            );
        }
        assert_eq!((fullest, boarded(&simulation)), (most, vec![count.into()]), "{capacity}");
    }
}

#[test]
fn people_take_the_stairs_when_those_are_quicker_and_a_group_that_avoids_them_waits() {
    let stairs = |length: f64| {
        format!(
            "[[stairs]]\nfrom.line = [20, 0, 20, 2]\nto = {{ floor = 'upper', line = [{0}, 0, {0}, 2] }}\n",
            20.0 + length
        )
    };
    let riders = |height: f64, count: u32, more: &str| {
        let ground = floors(height).replace("size = [20, 10] }", &format!(
            "walkable.wkt = 'POLYGON ((0 0, 19 0, 19 3, {0} 3, {0} 0, {1} 0, {1} 10, 0 10, 0 0))' }}", 20.0 + 2.0 * height, 23.0 + 2.0 * height
        ));
        let crowd = going_up(count, more).replace("[0, 0, 1, 10]", "[18.5, 8, 20, 10]");
        let mut simulation = start(&format!(
            "{ground}{}{}{crowd}",
            stairs(2.0 * height),
            lift("capacity = 4\nspeed = 2\ndoor_time = 4")
        ));
        time_until_all_arrive(&mut simulation, 400.0);
        boarded(&simulation)[0]
    };
    assert_eq!(riders(1.0, 3, ""), 0);
    assert_eq!(riders(1.0, 3, "avoid = ['stairs']"), 3);
    assert_eq!(riders(15.0, 3, ""), 3);
    assert_eq!(riders(15.0, 3, "avoid = ['lift']"), 0);
    // The stairs take about 80 s longer than a ride, and the lift needs about 45 s for each load of 4.
    let of_a_crowd = riders(15.0, 60, "");
    assert!((8..=24).contains(&of_a_crowd), "{of_a_crowd}");
}

#[test]
fn people_change_lifts_also_on_the_way_home_and_when_a_program_sends_them() {
    // A footbridge between two platforms that nothing else joins.
    let mut simulation = start(
        "world.size = [8, 6]
         floors = [{ name = 'bridge', height = 4, walkable.rect = [2, 0, 22, 6] }, { name = 'far', height = 0, walkable.rect = [16, 0, 24, 6] }]
         lifts = [{ rect = [0, 2, 2, 4], door = [2, 2.5, 2, 3.5], floors = ['ground', 'bridge'] },
                  { rect = [22, 2, 24, 4], door = [22, 2.5, 22, 3.5], floors = ['far', 'bridge'] }]
         groups = [{ count = 2, party = 2, start.rect = [5, 1, 7, 5], via = [{ point = [17, 3], floor = 'far' }], goal.offset = [0, 0], on_arrival = 'stay' }]",
    );
    time_until_all_arrive(&mut simulation, 150.0);
    assert_eq!(boarded(&simulation), [4, 4]);
    let mut options = throng::GoalOptions::default();
    options.floor = Some("far");
    simulation.set_goal(&[1], &[[18.0, 1.0]], options).unwrap();
    let agents = run_for(&mut simulation, 70.0);
    assert!(
        agents
            .iter()
            .all(|it| it.id == 0 || (it.floor == 2 && distance(it.position, [18.0, 1.0]) < 0.6)),
        "{agents:?}"
    );
    assert_eq!(boarded(&simulation), [5, 5]);
}

#[test]
fn removing_riders_and_those_who_board_holds_nobody_up() {
    let mut simulation =
        start(&format!("{}{}{}", floors(5.0), lift("capacity = 4"), going_up(12, "")));
    for seconds in [7.0, 8.0] {
        let agents = run_for(&mut simulation, seconds);
        let nearest = agents.iter().max_by(|a, b| a.position[0].total_cmp(&b.position[0])).unwrap();
        simulation.remove(&[nearest.id]).unwrap();
    }
    assert!(run_for(&mut simulation, 130.0).is_empty());
}

/// A tower of five floors with a bank of small lifts, and traffic between all floors.
fn tower(lifts: usize, width: f64, sizes: &str) -> String {
    let names = ["ground", "f1", "f2", "f3", "f4"];
    let floors = (1..5).map(|k| format!("{{ name = 'f{k}', height = {}, size = [12, 9] }}", 3 * k));
    let lift = |k: usize| {
        let south = 1.0 + 2.6 * k as f64;
        format!(
            "{{ rect = [10, {south}, 11.5, {}], door = [10, {}, 10, {}], floors = {names:?}, speed = 2, door_time = 1 }}",
            south + width,
            south + 0.2,
            south + 1.1
        )
    };
    let goals = names.map(|name| format!("{{ rect = [0, 0, 1, 9], floor = '{name}' }}")).join(", ");
    format!(
        "world.size = [12, 9]\nfloors = [{}]\nlifts = [{}]
         groups = [{{ count = 44, party.sizes = {sizes}, start = {{ rect = [2, 0, 9, 9], floor = '*' }}, radius = {{ min = 0.17, max = 0.23 }}, goal.choice = [{goals}] }}]",
        floors.collect::<Vec<_>>().join(", "),
        (0..lifts).map(lift).collect::<Vec<_>>().join(", ")
    )
}

proptest! {
    #![proptest_config(seeded(3))]

    #[test]
    fn in_any_tower_everyone_arrives_bodies_keep_apart_and_nobody_is_in_an_empty_shaft(
        model in prop::sample::select(MODELS.to_vec()),
        seed in 0..1000_u32,
        lifts in 1..4_usize,
        width in 1.3..2.4,
        sizes in prop::sample::select(vec!["[1]", "[3, 2, 1, 1]"]),
    ) {
        let mut simulation = start(&format!("{model}seed = {seed}\n{}", tower(lifts, width, sizes)));
        while simulation.counts().unwrap().arrived < 44 {
            let agents = run_for(&mut simulation, 1.0);
            prop_assert!(simulation.time() < 500.0, "{agents:?}");
            let shaft_of = |agent: &Agent| {
                let [x, y] = agent.position;
                (0..lifts).find(|&k| (10.0..11.5).contains(&x) && (0.0..width).contains(&(y - 1.0 - 2.6 * k as f64)))
            };
            for (index, agent) in agents.iter().enumerate() {
                prop_assert!(shaft_of(agent).is_some() || agent.height == 3.0 * agent.floor as f64, "{agent:?}");
                prop_assert!((agent.height - 3.0 * agent.floor as f64).abs() < 1.5 + 0.4 * 2.0, "{agent:?}");
                for other in &agents[..index] {
                    let share_a_car = shaft_of(agent).is_some() && shaft_of(agent) == shaft_of(other);
                    prop_assert!(!share_a_car || agent.floor == other.floor, "{agent:?} {other:?}");
                    let gap = distance(agent.position, other.position) - agent.radius - other.radius;
                    prop_assert!(agent.floor != other.floor || gap > -0.003, "{agent:?} {other:?}");
                }
            }
            if simulation.steps() == 300 {
                assert_resumes(&mut simulation, 203);
            }
        }
        prop_assert!(boarded(&simulation).iter().all(|&count| count > 0), "{:?}", boarded(&simulation));
    }
}

#[test]
fn a_party_rides_together() {
    let mut simulation =
        start(&format!("{}{}{}", floors(6.0), lift("capacity = 5"), going_up(12, "party = 3")));
    while simulation.counts().unwrap().arrived < 12 {
        assert!(simulation.time() < 200.0);
        let riders: Vec<_> = run_for(&mut simulation, 2.0)
            .into_iter()
            .filter(|it| (1.0..5.0).contains(&it.height))
            .collect();
        assert!(
            riders.is_empty() || (riders.len() == 3 && riders[0].party == riders[2].party),
            "{riders:?}"
        );
    }
}

#[test]
fn lifts_that_cannot_work_are_refused_with_the_cause() {
    let whole = format!("{}{}{}", floors(6.0), lift("capacity = 4"), going_up(8, ""));
    for (written, wrong, words) in [
        ("'ground', 'upper'", "'ground', 'uper'", "lifts[0].floors[1]: `uper` is unknown"),
        ("'ground', 'upper'", "'ground'", "at least two floors"),
        ("'ground', 'upper'", "'ground', 'ground'", "in the list twice"),
        (
            "size = [20, 10] }",
            "size = [20, 10], obstacles = [{ rect = [17, 0, 17.2, 10] }] }",
            "goes through a wall of `upper`",
        ),
        (
            "size = [20, 10] }",
            "size = [10, 10] }",
            "its door opens onto a wall or onto no floor: `upper`",
        ),
        ("[16, 4.5, 16, 5.5]", "[15, 4.5, 15, 5.5]", "door: a door must lie on one side"),
        (
            "count = 8",
            "count = 8\nparty = 5",
            "a party of 5 is larger than the lift `lift`, which holds 4",
        ),
        ("count = 8", "count = 8\nradius = 0.6", "a body 1.20 m wide does not fit the lift"),
        ("count = 8", "count = 8\navoid = ['lift']", "has stairs, lifts or doors to `avoid`"),
        ("capacity = 4", "capacity = 0", "at least 1 person"),
        (
            "[[groups]]",
            &format!("{}[[groups]]", lift("").replace("'lift'", "'other'")),
            "it runs into `lift`",
        ),
    ] {
        let error = refusal(&whole.replacen(written, wrong, 1));
        assert!(error.contains(words), "{error}");
    }
}
