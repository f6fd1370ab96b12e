//! States that earlier releases saved in the middle of runs open whole, and go on to the same end.

use std::path::{Path, PathBuf};

use serde_json::{Value, json};
use throng::{RunOptions, Simulation};

use crate::support::{csv_rows, gpu};

/// Each state's path, the run that it opens as, and what its release recorded of it.
fn states() -> impl Iterator<Item = (PathBuf, Simulation, Value)> {
    let releases = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/released").read_dir().unwrap();
    let files = releases.flat_map(|release| release.unwrap().path().join("states").read_dir());
    let mut paths: Vec<_> = files.flatten().map(|file| file.unwrap().path()).collect();
    paths.retain(|path| path.extension().unwrap() == "state");
    assert!(paths.len() >= 10);
    paths.into_iter().map(|path| {
        let simulation = Simulation::open(gpu(), &path, [("", ""); 0]).unwrap();
        let recorded = std::fs::read(path.with_extension("json")).unwrap();
        (path, simulation, serde_json::from_slice(&recorded).unwrap())
    })
}

/// Every value of `old` is in `new`. The tolerance allows for another packing of the same numbers.
#[track_caller]
fn assert_holds(new: &Value, old: &Value, place: &str) {
    match old {
        Value::Object(entries) => (entries.iter())
            .for_each(|(key, old)| assert_holds(&new[key], old, &format!("{place}/{key}"))),
        Value::Array(items) => {
            assert_eq!(new.as_array().map(Vec::len), Some(items.len()), "{place}");
            (0..items.len()).for_each(|k| assert_holds(&new[k], &old[k], &format!("{place}/{k}")));
        }
        _ => {
            let difference = new.as_f64().zip(old.as_f64()).map(|(new, old)| (new - old).abs());
            assert!(
                new == old || difference.is_some_and(|it| it < 2e-3),
                "{place} was {old}, and is {new}"
            );
        }
    }
}

#[test]
fn a_released_state_holds_the_agents_the_summary_and_the_measurements_that_it_held() {
    for (path, simulation, mut recorded) in states() {
        let (name, scenario) = (path.display().to_string(), simulation.scenario());
        let rows = csv_rows(&std::fs::read_to_string(path.with_extension("csv")).unwrap());
        let field = |text: &String| text.parse::<f64>().map_or_else(|_| json!(text), Value::from);
        let old = (rows[1..].iter())
            .map(|row| rows[0].iter().cloned().zip(row.iter().map(field)).collect::<Value>());
        let new = simulation.agents().unwrap().into_iter().map(|agent| {
            json!({
                "id": agent.id, "x": agent.position[0], "y": agent.position[1], "z": agent.height,
                "vx": agent.velocity[0], "vy": agent.velocity[1],
                "heading_x": agent.heading[0], "heading_y": agent.heading[1],
                "group": scenario.groups().nth(agent.group), "floor": scenario.floors().nth(agent.floor),
                "radius": agent.radius, "desired_speed": agent.desired_speed,
            })
        });
        let release =
            format!("saved by throng {}", recorded["summary"]["throng"].as_str().unwrap());
        assert!(rows.len() > 5 && simulation.warnings().concat().contains(&release), "{name}");
        assert_holds(&new.collect(), &old.collect(), &name);

        let figures = simulation.measurements().unwrap().figures().into_iter().collect();
        assert_holds(&figures, &recorded["measurements"], &name);
        // These describe the program and the machine, and not the run.
        let ignored = ["throng", "adapter", "state_hash"];
        let summary = recorded["summary"].as_object_mut().unwrap();
        summary.retain(|key, _| !ignored.contains(&key.as_str()));
        assert_holds(&json!(simulation.summary().unwrap()), &recorded["summary"], &name);
    }
}

#[test]
fn a_released_state_goes_on_to_the_end_that_it_came_to_then() {
    for (path, mut simulation, recorded) in states() {
        let (name, old) = (path.display().to_string(), &recorded["summary at the end"]);
        let new = json!(simulation.run(&RunOptions::default()).unwrap());
        for key in ["ended", "agents", "arrived", "present", "removed", "backlog"] {
            assert_holds(&new[key], &old[key], &format!("{name}/{key}"));
        }
        for (index, old) in old["services"].as_array().into_iter().flatten().enumerate() {
            assert_holds(&new["services"][index]["served"], &old["served"], &name);
        }
        // Better crowds may change the time, but nobody may start their journey again.
        let [new, old] = [&new, old].map(|summary| summary["time"].as_f64().unwrap());
        assert!((new / old - 1.0).abs() < 0.2, "{name} ended at {old} s, and now ends at {new} s");
    }
}
