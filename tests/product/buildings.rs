//! Floors, flights and zones.

use throng::{Agent, Simulation};

use crate::support::{
    Folder, MODELS, csv_rows, distance, run_for, start, time_until_all_arrive, try_start,
};

/// A corridor 2 m wide whose middle third climbs 5 m, with more keys for the flight.
fn climb(flight: &str) -> String {
    format!(
        "world.size = [20, 2]
         floors = [{{ name = 'upper', height = 5, walkable.rect = [20, 0, 30, 2] }}]
         [[stairs]]\nfrom.line = [10, 2, 10, 0]\nto = {{ floor = 'upper', line = [20, 0, 20, 2] }}\n{flight}\n"
    )
}

const UP: &str =
    "[[groups]]\nstart.points = [[1, 1]]\ngoal = { rect = [29, 0, 30, 2], floor = 'upper' }\n";
const DOWN: &str =
    "[[groups]]\nstart = { points = [[29, 1]], floor = 'upper' }\ngoal.rect = [0, 0, 1, 2]\n";

/// Two halls above each other. Flights 2 m wide lead from x = 10 below to x = 16 above, each with
/// its keys and its south side.
fn halls(flights: &[(&str, f64)], rest: &str) -> String {
    let flight = |&(keys, y): &(&str, f64)| {
        let line = |x| format!("[{x}, {y}, {x}, {}]", y + 2.0);
        format!(
            "[[stairs]]\n{keys}\nfrom.line = {}\nto = {{ floor = 'upper', line = {} }}\n",
            line(10),
            line(16)
        )
    };
    let flights: String = flights.iter().map(flight).collect();
    format!(
        "world.size = [26, 20]\nfloors = [{{ name = 'upper', height = 1, size = [26, 20] }}]\n{flights}{rest}"
    )
}

/// Runs to the end, and gives every agent as it was each half second.
fn sightings(mut simulation: Simulation, limit: f64) -> Vec<Agent> {
    let mut all = Vec::new();
    while simulation.counts().unwrap().arrived < simulation.scenario().agent_count() {
        all.extend(run_for(&mut simulation, 0.5));
        assert!(simulation.time() < limit, "{:?}", all.last());
    }
    all
}

/// How many different agents were seen on a floor or a flight.
fn users_of(floor: usize, seen: &[Agent]) -> usize {
    let ids = seen.iter().filter(|agent| agent.floor == floor).map(|agent| agent.id);
    ids.collect::<std::collections::BTreeSet<_>>().len()
}

#[test]
fn each_kind_of_flight_is_walked_at_its_speed() {
    let cases = [
        ("", UP, 1.34, 0.61),
        ("", DOWN, 1.34, 0.694),
        ("", UP, 0.67, 0.305),
        ("speed_up = 0.4\nspeed = 1", UP, 1.34, 0.4),
        ("speed_up = 0.4\nspeed = 1", DOWN, 1.34, 1.0),
        ("kind = 'escalator'", UP, 1.34, 0.5),
        ("kind = 'escalator'\nspeed = 0.75", UP, 0.6, 0.75),
    ];
    for (index, (flight, group, speed, expected)) in cases.into_iter().enumerate() {
        let text = format!("{}{}{group}speed = {speed}", MODELS[index % 2], climb(flight));
        let seen = sightings(start(&text), 90.0);
        for agent in seen.iter().filter(|agent| (13.0..17.0).contains(&agent.position[0])) {
            assert!((agent.velocity[0].abs() / expected - 1.0).abs() < 0.03, "{flight}: {agent:?}");
            assert!((agent.height - (agent.position[0] - 10.0) / 2.0).abs() < 1e-6, "{agent:?}");
        }
        assert_eq!([0, 1, 2].map(|floor| users_of(floor, &seen)), [1; 3]);
    }
}

#[test]
fn a_ramp_slows_those_who_climb_it_by_its_gradient() {
    let text = climb("kind = 'ramp'").replace("height = 5", "height = 0.8");
    for (group, expected) in [(UP, 1.34 * (-3.5_f64 * 0.08).exp()), (DOWN, 1.34)] {
        let seen = sightings(start(&format!("{text}{group}speed = 1.34")), 40.0);
        let halfway = seen.iter().find(|agent| (14.0..16.0).contains(&agent.position[0])).unwrap();
        assert!((halfway.velocity[0].abs() - expected).abs() < 0.03, "{halfway:?}");
    }
}

#[test]
fn nothing_acts_between_floors() {
    let below = "world.size = [30, 3]\n[[groups]]\ncount = 30\nstart.rect = [0, 0, 8, 3]\ngoal.rect = [29, 0, 30, 3]\n";
    let above = "[[floors]]\nname = 'upper'\nheight = 3\nsize = [30, 3]\nobstacles = [{ rect = [12, 0, 13, 3] }]
         [[groups]]\ncount = 0\nstart = { rect = [0, 0, 12, 3], floor = 'upper' }\ngoal = { point = [2, 1], floor = 'upper' }\non_arrival = 'stay'
         [[events]]\ntime = 3\nremove = { circle = [5, 1, 200], floor = 'upper' }";
    for model in MODELS {
        let [alone, under_a_crowd] = ["count = 0", "count = 60"].map(|count| {
            let mut simulation =
                start(&format!("{model}{below}{}", above.replace("count = 0", count)));
            run_for(&mut simulation, 10.0)
        });
        assert_eq!(alone.len(), 30);
        assert_eq!(alone, under_a_crowd);
    }
}

#[test]
fn routes_go_by_time_and_leave_out_what_a_group_avoids() {
    let walker = "[[groups]]\nstart.points = [[6, 4]]\ngoal = { point = [20, 4], floor = 'upper' }\nspeed = 1.34\n";
    // The stairs are on the straight line, and cost 7.2 m more than level ground.
    let cases = [(7.0, "", 3), (17.0, "", 2), (17.0, "avoid = ['stairs']", 3)];
    for routing in ["quickest", "shortest"] {
        for (y, keys, expected) in cases {
            let text = halls(&[("", 3.0), ("kind = 'ramp'\nspeed = 1.34", y)], walker);
            let seen = sightings(start(&format!("routing = '{routing}'\n{text}{keys}")), 60.0);
            assert_eq!(
                [users_of(expected, &seen), users_of(5 - expected, &seen)],
                [1, 0],
                "{y} {keys}"
            );
        }
    }
}

#[test]
fn a_crowd_shares_two_staircases_if_it_goes_by_the_quickest_route() {
    let crowd = "[[groups]]\ncount = 200\nstart.rect = [0, 0, 9, 8]\ngoal = { rect = [25, 0, 26, 4], floor = 'upper' }\n";
    for model in MODELS {
        let [quickest, shortest] = ["quickest", "shortest"].map(|routing| {
            let text = format!(
                "{model}routing = '{routing}'\n{}",
                halls(&[("", 2.0), ("", 16.0)], crowd)
                    .replace("world.size = [26", "world.size = [10")
            );
            users_of(3, &sightings(start(&text), 200.0))
        });
        assert!((40..110).contains(&quickest) && shortest == 0, "{model}{quickest}, {shortest}");
    }
}

#[test]
fn a_door_on_a_flight_sends_people_to_the_other() {
    let rest = "[[doors]]\nrect = [12, 1, 12.2, 6]\ncloses = 2\n[[groups]]\ncount = 20\nstart.rect = [0, 0, 4, 8]\ngoal = { rect = [25, 0, 26, 4], floor = 'upper' }\n";
    let seen = sightings(start(&halls(&[("", 2.0), ("", 16.0)], rest)), 100.0);
    assert_eq!([users_of(2, &seen), users_of(3, &seen)], [0, 20]);
}

#[test]
fn a_crowd_pushes_nobody_onto_an_escalator_or_a_flight_that_it_avoids() {
    // The crowd streams along the foot of an escalator and of stairs, through a gap before them.
    let rest = "[[groups]]\ncount = 150\nstart.rect = [0, 12, 9, 20]\ngoal.rect = [0, 0, 26, 1]\navoid = ['stairs']\n";
    let text = halls(&[("kind = 'escalator'", 7.0), ("", 5.0)], rest)
        .replace("world.size = [26, 20]", "world = { size = [26, 20], obstacles = [{ rect = [0, 5, 9, 9] }, { rect = [16, 5, 26, 9] }] }");
    for model in MODELS {
        let seen = sightings(start(&format!("{model}{text}")), 200.0);
        assert_eq!([users_of(0, &seen), users_of(2, &seen), users_of(3, &seen)], [150, 0, 0]);
    }
}

#[test]
fn a_slow_zone_slows_people_and_is_gone_round_if_that_is_quicker() {
    for (north, crosses) in [(20.0, true), (11.0, false)] {
        let text = format!(
            "world.size = [30, 20]\nzones = [{{ rect = [10, {}, 20, {north}], pace = 0.25 }}]
             [[groups]]\nstart.points = [[2, 10]]\ngoal.point = [28, 10]\nspeed = 1.2",
            if crosses { 0.0 } else { 8.0 }
        );
        let seen = sightings(start(&text), 60.0);
        let halfway = seen.iter().find(|agent| agent.position[0] > 15.0).unwrap();
        let expected = if crosses { 0.3 } else { 1.2 };
        assert!((halfway.velocity[0] - expected).abs() < 0.3 * expected, "{halfway:?}");
    }
}

#[test]
fn nobody_walks_against_a_one_way_zone() {
    // A ring of corridors. The south one is one-way to the east, and two rooms open off it.
    let ring = "world = { size = [30, 14], obstacles = [{ rect = [3, 7, 27, 11] }, { rect = [0, 0, 6, 4] }, { rect = [9, 0, 21, 4] }, { rect = [24, 0, 30, 4] }] }
         zones = [{ rect = [3, 4, 27, 7], one_way = [1, 0] }]
         [[groups]]\ncount = 15\nstart.rect = [21, 0, 24, 3]\ngoal.rect = [6, 0, 9, 1]
         [[groups]]\ncount = 15\nstart.rect = [27, 4, 30, 9]\ngoal.point = [15, 5]\n";
    // One that stands free, with the goal inside it and behind the start.
    let free = "world.size = [30, 14]\nzones = [{ rect = [5, 4, 25, 8], one_way = [1, 0] }]
         [[groups]]\ncount = 15\nstart.rect = [26, 4, 29, 8]\ngoal.circle = [12, 6, 1]\n";
    for (model, text) in MODELS.into_iter().flat_map(|model| [(model, ring), (model, free)]) {
        let seen = sightings(start(&format!("{model}{text}")), 100.0);
        let is_within = |agent: &&Agent| {
            (5.5..24.5).contains(&agent.position[0]) && (4.4..6.6).contains(&agent.position[1])
        };
        let slowest = seen.iter().filter(is_within).map(|agent| agent.velocity[0]).reduce(f64::min);
        assert!(slowest.unwrap() > -0.7, "{model}{text}: {slowest:?}");
    }
}

#[test]
fn people_find_goals_of_their_own_on_another_floor() {
    let rest = "[[groups]]\ncount = 60\nstart.rect = [0, 13, 12, 20]\ngoal = { offset = [13.5, 0], floor = 'upper' }\non_arrival = 'stay'\n";
    let walls =
        "height = 1, obstacles = [{ rect = [4, 12, 22, 12.2] }, { rect = [13, 12, 13.2, 20] }],";
    let mut simulation = start(&halls(&[("", 2.0)], rest).replace("height = 1,", walls));
    let starts = simulation.agents().unwrap();
    time_until_all_arrive(&mut simulation, 120.0);
    for (agent, start) in run_for(&mut simulation, 5.0).iter().zip(starts) {
        let goal = [start.position[0] + 13.5, start.position[1]];
        assert!(agent.floor == 1 && distance(agent.position, goal) < 1.2, "{agent:?}");
    }
}

#[test]
fn a_tower_of_128_floors_is_walked_down() {
    let name = |floor: usize| if floor == 0 { "ground".into() } else { format!("f{floor}") };
    let storey = |floor: usize| {
        format!(
            "[[floors]]\nname = 'f{floor}'\nheight = {}\nsize = [5, 2]
             [[stairs]]\nfrom = {{ floor = '{}', line = [2, 0, 2, 1] }}\nto = {{ floor = 'f{floor}', line = [3, 0, 3, 1] }}\n",
            floor as f64 / 2.0,
            name(floor - 1)
        )
    };
    let walker =
        "[[groups]]\nstart = { points = [[4, 1]], floor = 'f128' }\ngoal.point = [1, 1]\nspeed = 2";
    let text =
        format!("world.size = [5, 2]\n{}{walker}", (1..=128).map(storey).collect::<String>());
    let time = time_until_all_arrive(&mut start(&text), 600.0);
    assert!(time > 128.0, "{time}");
}

#[test]
fn a_building_that_cannot_be_is_refused_with_the_place_and_the_cause() {
    let text = format!("{}{UP}", climb(""));
    let cases = [
        ("[20, 0, 20, 2] }", "[19, 0, 19, 2] }", ":6:1: stairs[0].to: the line touches no floor"),
        ("[10, 2, 10, 0]", "[10, 3, 10, 5]", "stairs[0].from: the line touches no floor"),
        (
            "to = { floor = 'upper'",
            "to = { floor = 'uper'",
            "stairs[0].to.floor: `uper` is unknown",
        ),
        ("2], floor = 'upper'", "2], floor = 'attic'", "groups[0].goal.floor: `attic` is unknown"),
        ("height = 5", "height = 15", "stairs[0]: the flight is too steep"),
        ("[10, 2, 10, 0]", "[10, 0.3, 10, 0]", "stairs[0]: the flight is too narrow: 0.30 m"),
        ("[10, 2, 10, 0]", "[20, 4, 20, 6]", "the two lines must face each other"),
        ("name = 'upper'", "name = 'Ground'", "floors[0]: `ground` is the name of [world]"),
        ("height = 5, ", "", "floors[0]: `height` is missing"),
        ("world.size = [20, 2]", "world = { size = [20, 2], wrap = true }", "cannot wrap"),
        ("[[1, 1]]", "[[1, 100]]", "far outside its floor"),
        (
            "[[1, 1]]",
            "[[1, 1]]\navoid = ['stairs']",
            "unreachable for `group 0`: no way 0.42 m wide",
        ),
        ("[[1, 1]]", "[[1, 1]]\navoid = ['ladder']", "groups[0].avoid[0]: `ladder` is unknown"),
        (
            "[[groups]]",
            "[[zones]]\nrect = [3, 0, 5, 2]\none_way = [-1, 0]\n[[groups]]",
            "against a one-way zone",
        ),
        (
            "[[groups]]",
            "[[zones]]\nrect = [3, 0, 5, 2]\n[[groups]]",
            "zones[0]: needs `pace` or `one_way`",
        ),
        (
            "[[groups]]",
            "[[stairs]]\nfrom.line = [10, 0, 10, 1]\nto = { floor = 'upper', line = [20, 0, 20, 1] }\n[[groups]]",
            "at the same place",
        ),
    ];
    for (old, new, words) in cases {
        assert!(text.contains(old), "{old}");
        let error = try_start(&text.replacen(old, new, 1)).err().map(|error| error.to_string());
        assert!(error.as_ref().is_some_and(|error| error.contains(words)), "{new}: {error:?}");
    }
    let back = format!("{}{UP}on_arrival = 'return'", climb("kind = 'escalator'"));
    assert!(try_start(&back).err().unwrap().to_string().contains("unreachable"));
    let folder = Folder::new();
    folder.write("down.toml", format!("version = 1\n{}{DOWN}", climb("kind = 'escalator'")));
    folder.assert_refused("check down.toml", "escalators run from `from` to `to`");
    folder.assert_refused("run station --floor attic", "--floor: `attic` is unknown");
}

#[test]
fn measurements_and_files_tell_the_floors_apart() {
    let rest = "[[groups]]\ncount = 10\nsource.rate = 2\nstart = { rect = [20, 0, 24, 4], floor = 'upper' }\ngoal.rect = [25, 0, 26, 20]
         [measure]\nlines = [
             { line = [18, 0, 18, 20], floor = 'upper' }, { line = [16, 0, 16, 20], floor = 'upper' }, { line = [13, 1.9, 13, 4.1] },
             { line = [10, 2, 10, 4] }, { line = [18, 0, 18, 20] }]
         areas = [{ rect = [24.5, 0, 26, 20], floor = 'upper' }, { rect = [24.5, 0, 26, 20] }]";
    let folder = Folder::new();
    folder.write(
        "halls.toml",
        format!("version = 1\n{}", halls(&[("name = '=flight, 1'", 2.0)], rest)),
    );
    let summary = folder.json("run halls.toml --out all.csv --targets");
    let net =
        |line: usize| ["forward", "back"].map(|way| summary["lines"][line][way].as_i64().unwrap());
    assert_eq!([0, 1, 2, 3, 4].map(|line| net(line)[0] - net(line)[1]), [-10, -10, -10, -10, 10]);
    assert!(
        summary["areas"][0]["density"] == 0.0
            && summary["areas"][1]["density"].as_f64() > Some(0.0)
    );

    let rows = csv_rows(&folder.read("all.csv"));
    assert_eq!(rows[0][7..], ["group", "z", "floor", "target_x", "target_y"]);
    let mut visited: Vec<_> =
        rows.iter().filter(|row| row[0] == "0").map(|row| &row[9][..]).collect();
    visited.dedup();
    assert_eq!(visited, ["upper", "'=flight, 1", "ground"]);
    assert!(
        rows[1..]
            .iter()
            .all(|row| row[10].starts_with("25.") && (row[9] != "upper" || row[8] == "1.0000"))
    );

    folder.run("run halls.toml --out upper.txt --floor upper --heatmap upper.png --size 320x200");
    let text = folder.read("upper.txt");
    let written: Vec<_> = text.lines().filter(|line| !line.starts_with('#')).collect();
    assert!(text.contains("x/m y/m z/m\n") && written.iter().all(|line| line.ends_with(" 1.0000")));
    assert_eq!(written.len(), rows.iter().filter(|row| row[9] == "upper").count());
}

#[test]
fn a_floor_comes_from_a_map_in_its_own_place() {
    let house = |west: f64| {
        format!(
            r#"{{"type": "Polygon", "coordinates": [[[{west}, 50], [{east}, 50], [{east}, 50.0001], [{west}, 50.0001], [{west}, 50]]]}}"#,
            east = west + 0.0001
        )
    };
    let folder = Folder::new();
    folder.write("below.geojson", house(8.0));
    folder.write("above.geojson", house(8.001));
    folder.write("two.toml", "version = 1\nworld.map = 'below.geojson'\nfloors = [{ name = 'deck', height = 5, map = 'above.geojson' }]");
    // A thousandth of a degree is 71.7 m there, and the ground reaches 10 m beyond a house of 7.2 m.
    let east = folder.json("check two.toml")["world"]["bounds"][2].as_f64().unwrap();
    assert!((east - (71.7 + 3.6 + 10.0)).abs() < 0.1, "{east}");
    folder.assert_refused("run two.toml --series above.geojson", "above.geojson");
}
