//! What people know of doors, and the stairs and doors that they avoid.

use throng::Simulation;

use crate::support::{Folder, MODELS, run_for, start, try_start};

/// A corridor with three side passages, at x = 10, 30 and 50. Each turns a corner and ends in a door and an exit.
/// Everyone starts near the first. The first two doors close after a second.
fn three_exits(keys: &str) -> String {
    let sides = [10.0, 30.0, 50.0];
    let passage = |x: f64| {
        let (east, end) = (x + 2.0, x + 9.0);
        format!("{east} 2, {east} 10, {end} 10, {end} 12, {x} 12, {x} 2")
    };
    let outline = [50.0, 30.0, 10.0].map(passage).join(", ");
    let door = |(name, x): (&str, f64)| {
        let closes = if name == "third" { "" } else { ", closes = 1" };
        format!("{{ name = '{name}', rect = [{}, 10, {}, 12]{closes} }},", x + 7.0, x + 7.2)
    };
    let doors: String = ["first", "second", "third"].into_iter().zip(sides).map(door).collect();
    let exit = |x: f64| format!("(({0} 10, {1} 10, {1} 12, {0} 12, {0} 10))", x + 8.0, x + 9.0);
    format!(
        "world.walkable.wkt = 'POLYGON ((0 0, 60 0, 60 2, {outline}, 0 2, 0 0))'\ndoors = [{doors}]
        [[groups]]\ncount = 4\nstart.rect = [0, 0, 4, 2]\ngoal.wkt = 'MULTIPOLYGON ({})'\n{keys}",
        sides.map(exit).join(", ")
    )
}

/// Whether anyone goes far up each side passage. All must arrive.
fn passages_tried(mut simulation: Simulation) -> [bool; 3] {
    let mut tried = [false; 3];
    while simulation.counts().unwrap().present > 0 {
        assert!(simulation.time() < 150.0, "{tried:?}");
        for agent in run_for(&mut simulation, 1.0).iter().filter(|agent| agent.position[1] > 8.0) {
            tried[(agent.position[0] / 20.0) as usize] = true;
        }
    }
    tried
}

#[test]
fn the_uninformed_learn_of_each_closed_door_by_seeing_it() {
    for model in MODELS {
        for routing in ["quickest", "shortest"] {
            let tried = |usual: u32, own: &str| {
                let text = three_exits(own);
                passages_tried(start(&format!(
                    "{model}routing = '{routing}'\ninformed = {usual}\n{text}"
                )))
            };
            assert_eq!(tried(0, ""), [true; 3], "{model}{routing}");
            assert_eq!(tried(1, "informed = 0"), [true; 3], "{model}{routing}");
            assert_eq!(tried(0, "informed = 1"), [false, false, true], "{model}{routing}");
        }
    }
}

#[test]
fn what_people_have_seen_is_saved_with_a_state() {
    let folder = Folder::new();
    folder.write("exits.toml", format!("version = 1\n{}", three_exits("informed = 0")));
    folder.run("run exits.toml --duration 25.05 --save-state a.state");
    let [whole, resumed] =
        ["exits.toml", "a.state"].map(|file| folder.json(&format!("run {file} --duration 200")));
    assert!(whole["arrived"] == 4 && whole["state_hash"] == resumed["state_hash"]);
}

#[test]
fn a_group_avoids_a_door_or_a_stair_by_its_name() {
    let open = three_exits("avoid = ['first']").replace(", closes = 1", "");
    assert_eq!(passages_tried(start(&open)), [false, true, false]);

    let flights_used = |avoid: &str| {
        let mut simulation = try_start(&format!(
            "world.size = [20, 10]
            floors = [{{ name = 'up', height = 2, walkable.rect = [14, 0, 20, 10] }}]
            stairs = [
                {{ name = 'near', from.line = [10, 1, 10, 3], to = {{ floor = 'up', line = [14, 1, 14, 3] }} }},
                {{ name = 'far', from.line = [10, 7, 10, 9], to = {{ floor = 'up', line = [14, 7, 14, 9] }} }},
            ]
            [[groups]]\ncount = 3\nstart.rect = [0, 0, 3, 3]\ngoal = {{ rect = [19, 0, 20, 3], floor = 'up' }}\navoid = {avoid}"
        ))
        .map_err(|error| error.to_string())?;
        let seen: Vec<_> = (0..30).flat_map(|_| run_for(&mut simulation, 1.0)).collect();
        Ok::<_, String>([2, 3].map(|flight| seen.iter().any(|agent| agent.floor == flight)))
    };
    assert_eq!(flights_used("[]"), Ok([true, false]));
    assert_eq!(flights_used("['near']"), Ok([false, true]));
    assert!(flights_used("['near', 'far']").unwrap_err().contains("to `avoid`"));
    assert!(flights_used("['neer']").unwrap_err().contains("near"));
}

#[test]
fn a_crowd_pushes_nobody_through_a_door_that_it_avoids() {
    let group = |keys| {
        format!(
            "[[groups]]\nstart.rect = [0, 0, 9, 6]\ngoal.rect = [13, 0, 14, 6]\nurgency = 1\n{keys}\n"
        )
    };
    let mut simulation = start(&format!(
        "world = {{ size = [14, 6], obstacles = [{{ rect = [10, 0, 10.2, 2] }}, {{ rect = [10, 3, 10.2, 3.3] }}, {{ rect = [10, 4.1, 10.2, 6] }}] }}
        doors = [{{ name = 'staff', rect = [10, 2, 10.2, 3] }}]\n{}{}",
        group("count = 30\navoid = ['staff']"),
        group("count = 70")
    ));
    while simulation.counts().unwrap().present > 0 {
        for agent in run_for(&mut simulation, 0.1).iter().filter(|agent| agent.group == 0) {
            let [x, y] = agent.position;
            assert!(!(10.0..10.2).contains(&x) || y > 3.0, "{agent:?}");
        }
        assert!(simulation.time() < 90.0);
    }
}
