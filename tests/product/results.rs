//! The results of a study, each against the same figure worked out from the trajectories.

use std::collections::{BTreeMap, HashMap};

use serde_json::Value;

use crate::support::{Folder, csv_rows};

/// People leave an upper floor and the ground by the nearer of two exits. Some pass a desk first.
const HALL: &str = "version = 1\nworld.size = [20, 10]
    floors = [{ name = 'upper', height = 2, walkable.rect = [24, 0, 30, 10] }]
    stairs = [{ from.line = [20, 4, 20, 5.5], to = { floor = 'upper', line = [24, 4, 24, 5.5] } }]
    services = [{ name = 'desk', points = [[10, 9]], time = 2, queue = [[11, 9], [16, 9]] }]
    places = [{ name = '=doors', wkt = 'MULTIPOLYGON (((0 4, 1 4, 1 6, 0 6, 0 4)), ((14 0, 16 0, 16 1, 14 1, 14 0)))' }]
    groups = [
        { name = 'upstairs', count = 40, party = 2, start = { rect = [25, 0, 30, 10], floor = 'upper' }, delay = { min = 0, max = 5 }, goal.place = '=doors' },
        { name = 'callers', count = 8, source.rate = 1, start.rect = [2, 1, 5, 3], via = [{ service = 'desk' }], goal = { point = [3, 9], name = 'side' } },
        { name = 'idlers', count = 3, start.rect = [2, 4, 4, 7], goal.place = '=doors' },
    ]
    measure.areas = [{ name = 'head', floor = 'upper', rect = [24, 3, 26, 7], kind = 'queue' }, { name = 'corner', rect = [0, 0, 0.5, 0.5] }]\n";

type Row = HashMap<String, String>;

fn table(folder: &Folder, name: &str) -> Vec<Row> {
    let mut rows = csv_rows(&folder.read(name)).into_iter();
    let header = rows.next().unwrap();
    rows.map(|row| header.iter().cloned().zip(row).collect()).collect()
}

fn number(row: &Row, column: &str) -> f64 {
    row[column].parse().unwrap()
}

fn hall() -> Folder {
    let folder = Folder::new();
    folder.write("hall.toml", HALL);
    folder
}

#[test]
fn people_exits_and_clearance_times_agree_with_the_trajectories() {
    let folder = hall();
    let summary = folder.json("run hall.toml --fps 20 --out paths.csv --people people.csv");
    let (paths, people) = (table(&folder, "paths.csv"), table(&folder, "people.csv"));
    assert_eq!(people.len(), 51);
    for person in &people {
        let path: Vec<_> = paths.iter().filter(|row| row["id"] == person["id"]).collect();
        let (first, last) = (path[0], path[path.len() - 1]);
        let step = |pair: &[&Row]| {
            (number(pair[0], "x") - number(pair[1], "x"))
                .hypot(number(pair[0], "y") - number(pair[1], "y"))
        };
        assert!(
            (path.windows(2).map(step).sum::<f64>() - number(person, "distance")).abs() < 0.02,
            "{person:?}"
        );
        assert!((number(first, "time") - number(person, "entered")).abs() < 1e-3, "{person:?}");
        assert!((number(last, "time") - number(person, "arrived")).abs() < 1e-3, "{person:?}");
        assert_eq!([&first["group"], &first["party"]], [&person["group"], &person["party"]]);
        let exit = match (&person["group"][..], number(last, "x") < 5.0) {
            ("callers", _) => "side",
            (_, true) => "'=doors at (0.5, 5) on ground",
            (_, false) => "'=doors at (15, 0.5) on ground",
        };
        assert_eq!(person["goal"], exit);
        let (set_out, queued) = (number(person, "set_out"), number(person, "queued"));
        let is_slow = |row: &&&Row| {
            number(row, "time") > set_out && number(row, "vx").hypot(number(row, "vy")) < 0.8
        };
        assert!(queued <= 0.05 * path.iter().filter(is_slow).count() as f64 + 4.0, "{person:?}");
        assert!(
            (0.0..5.2).contains(&(set_out - number(person, "entered")))
                && (set_out > 0.0 || person["group"] != "upstairs")
        );
    }
    let callers =
        people.iter().filter(|it| it["group"] == "callers").map(|it| number(it, "queued"));
    assert!(
        (callers.sum::<f64>() / 8.0 - summary["services"][0]["mean_wait"].as_f64().unwrap()).abs()
            < 0.7
    );

    let exits = summary["exits"].as_array().unwrap();
    assert_eq!(exits.len(), 3);
    for exit in exits {
        let own = people.iter().filter(|it| it["goal"].trim_start_matches('\'') == exit["name"]);
        let times: Vec<_> = own.map(|it| number(it, "arrived")).collect();
        assert_eq!(exit["arrived"], times.len());
        assert_eq!(
            [&exit["first"], &exit["last"]],
            [
                times.iter().copied().reduce(f64::min).unwrap(),
                times.iter().copied().fold(0.0, f64::max)
            ]
            .each_ref()
        );
    }
    let assert_cleared = |place: &Value, holds: &dyn Fn(&Row) -> bool| {
        let last = paths
            .iter()
            .filter(|row| holds(row))
            .map(|row| number(row, "time"))
            .fold(0.0, f64::max);
        assert!((place["cleared_at"].as_f64().unwrap() - last).abs() < 0.21, "{place} for {last}");
    };
    for floor in summary["floors"].as_array().unwrap() {
        assert_cleared(floor, &|row| row["floor"] == floor["name"].as_str().unwrap());
    }
    assert_cleared(&summary["areas"][0], &|row| {
        row["floor"] == "upper" && number(row, "x") < 26.0 && (3.0..7.0).contains(&number(row, "y"))
    });
    assert_cleared(&summary["areas"][1], &|_| false);

    // What is recorded changes nothing, and goes on from a saved state.
    let half = folder.json("run hall.toml --duration 12 --people half.csv --save-state half.state");
    assert!(
        half["floors"][1]["cleared_at"].is_null()
            && table(&folder, "half.csv")[0]["arrived"].is_empty()
                != table(&folder, "half.csv")[50]["arrived"].is_empty()
    );
    let resumed = folder.json("run half.state --people rest.csv");
    assert_eq!(folder.read("rest.csv"), folder.read("people.csv"));
    assert_eq!([&resumed["exits"], &resumed["floors"]], [&summary["exits"], &summary["floors"]]);
    assert_eq!(folder.json("run hall.toml")["state_hash"], summary["state_hash"]);
}

#[test]
fn the_density_table_has_the_mean_and_the_peak_of_its_window() {
    let folder = Folder::new();
    folder.write(
        "a.toml",
        "version = 1\nduration = 20\nworld.size = [30, 12]\nmeasure = { heatmap = 2, window = [5, 10] }
         groups = [{ count = 150, start.rect = [2, 2, 10, 10], goal.rect = [29, 0, 30, 12] }]",
    );
    folder.run("run a.toml --fps 20 --out paths.csv --density cells.csv");
    let (paths, mut counts, mut peak) = (table(&folder, "paths.csv"), BTreeMap::new(), 0.0_f64);
    let places = |frame: u32| -> Vec<_> {
        paths
            .iter()
            .filter(|row| number(row, "frame") == f64::from(frame))
            .map(|row| [number(row, "x"), number(row, "y")])
            .collect()
    };
    // The mean is sampled after a step, and the peak before it.
    for frame in (100..200).step_by(10) {
        places(frame + 1)
            .iter()
            .for_each(|at| *counts.entry(at.map(|part| (part / 2.0) as u32)).or_insert(0.0) += 1.0);
        let all = places(frame);
        let near = |own: &[f64; 2]| {
            all.iter().filter(|other| crate::support::distance(*own, **other) < 1.5).count()
        };
        let inner = all.iter().filter(|at| (4.0..8.0).contains(&at[1]));
        peak = peak.max(inner.map(near).max().unwrap() as f64 / (std::f64::consts::PI * 2.25));
    }
    let cells = table(&folder, "cells.csv");
    assert_eq!(cells.len(), 15 * 6);
    for cell in &cells {
        let count =
            counts.get(&["x", "y"].map(|axis| (number(cell, axis) / 2.0) as u32)).unwrap_or(&0.0);
        assert!((number(cell, "mean") - count / 10.0 / 4.0).abs() < 0.03, "{cell:?}");
    }
    let inner = cells.iter().filter(|cell| (4.0..8.0).contains(&number(cell, "y")));
    assert!(
        (inner.map(|cell| number(cell, "peak")).fold(0.0, f64::max) - peak).abs() < 0.01
            && peak > 1.0
    );
    folder.assert_refused("run a.toml --set measure.window=[9,3]", "end after it begins");
}

#[test]
fn stairs_and_queues_have_their_own_levels_of_service() {
    // 1.1 persons/m² are level E on a walkway, D on stairs, and C in a queue.
    let folder = Folder::new();
    let grid = |west: f64| {
        (0..144)
            .map(|k| [west + 0.475 + 0.95 * f64::from(k % 12), 0.475 + 0.95 * f64::from(k / 12)])
            .collect::<Vec<_>>()
    };
    folder.write("a.toml", format!(
        "version = 1\nduration = 1\nworld.size = [30, 11.4]
         floors = [{{ name = 'up', height = 5, walkable.rect = [41.4, 0, 45, 11.4] }}]
         stairs = [{{ name = 'flight', from.line = [30, 0, 30, 11.4], to = {{ floor = 'up', line = [41.4, 0, 41.4, 11.4] }} }}]
         groups = [{{ start.points = {:?}, speed = 0 }}, {{ start.points = {:?}, delay = 9 }}, {{ start = {{ points = {:?}, floor = 'flight' }}, speed = 0 }}]
         measure.areas = [{{ rect = [0, 0, 11.4, 11.4] }}, {{ rect = [15, 0, 26.4, 11.4], kind = 'queue' }}, {{ rect = [30, 0, 41.4, 11.4], floor = 'flight' }}]",
        grid(0.0), grid(15.0), grid(30.0)
    ));
    let summary = folder.json("run a.toml --density cells.csv --set measure.heatmap=2");
    assert_eq!([0, 1, 2].map(|area| &summary["areas"][area]["level_of_service"]), ["E", "C", "D"]);
    let cells = table(&folder, "cells.csv");
    let level_near = |x: f64| {
        let is_near = |cell: &&Row| {
            (number(cell, "x") - x).abs() <= 1.0 && (number(cell, "y") - 5.7).abs() <= 1.0
        };
        cells.iter().find(is_near).unwrap()["level_of_service"].clone()
    };
    assert_eq!([5.7, 20.7, 35.7].map(level_near), ["E", "C", "D"]);
}

#[test]
fn a_sweep_compares_files_and_prints_means_with_their_intervals() {
    let folder = Folder::new();
    let room = |group: &str, east: u32| {
        format!(
            "version = 1\nworld.size = [{east}, 4]\ngroups = [{{ name = '{group}', count = 3, start.rect = [0, 0, 2, 4], goal.rect = [{}, 0, {east}, 4] }}]",
            east - 1
        )
    };
    folder.write("short.toml", room("few", 6));
    folder.write("long.toml", room("others", 12));
    let means = folder.run("sweep short.toml long.toml --seeds 3 --out all.csv --means");
    let rows = table(&folder, "all.csv");
    assert_eq!(
        rows.iter()
            .map(|row| (
                &row["vary.scenario"][..4],
                &row["few.arrived"][..],
                &row["others.arrived"][..]
            ))
            .step_by(3)
            .collect::<Vec<_>>(),
        [("shor", "3", ""), ("long", "", "3")]
    );
    let times: Vec<_> = rows[3..].iter().map(|row| number(row, "cleared_at")).collect();
    let mean = times.iter().sum::<f64>() / 3.0;
    let margin = 4.303 * (times.iter().map(|time| (time - mean).powi(2)).sum::<f64>() / 6.0).sqrt();
    let line = means.lines().find(|line| line.starts_with("cleared_at")).unwrap();
    let decimals = if mean < 10.0 { 2 } else { 1 };
    assert!(
        line.ends_with(&format!("{mean:.decimals$} ± {margin:.decimals$}"))
            && means.contains("short.toml"),
        "{means}"
    );
    assert_eq!(folder.run("merge all.csv --means"), means);
    assert_eq!(folder.run("merge all.csv --means --metric cleared_at").lines().count(), 5);
}

#[test]
fn coordinates_are_marked_where_they_lie() {
    let text = "version = 1\nworld.size = [100, 50]\ngroups = [{ start.points = [[40, 25]], speed = 0, radius = 2, colour = '#ff0000' }]";
    let mut simulation =
        throng::Simulation::new(crate::support::gpu(), &throng::Scenario::from_toml(text).unwrap())
            .unwrap();
    let mut options = throng::PictureOptions::default();
    (options.size, options.from_top, options.caption) = ([800, 400], Some(true), false);
    (options.effects, options.colour) = (Some(Vec::new()), Some("group".into()));
    let plain = simulation.picture(&options).unwrap().pixels;
    options.coordinates = true;
    let marked = simulation.picture(&options).unwrap().pixels;
    let red: Vec<_> = (0..800 * 400)
        .filter(|at| plain[4 * at] > 120 && plain[4 * at + 1] < 60)
        .map(|at| at % 800)
        .collect();
    let column = red.iter().sum::<usize>() / red.len();
    let ticks: Vec<_> = (0..800)
        .filter(|x| plain[4 * (398 * 800 + x)..][..3] != marked[4 * (398 * 800 + x)..][..3])
        .collect();
    assert!(
        ticks.len() < 40 && ticks.iter().any(|tick| tick.abs_diff(column) <= 2),
        "{ticks:?} {column}"
    );
}

#[test]
fn the_study_of_the_manual_is_short_and_runs() {
    let study = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/study");
    let folder = Folder::new();
    let mut lines = 0;
    for name in ["today.toml", "planned.toml", "trips.csv"] {
        folder.write(name, std::fs::read(format!("{study}/{name}")).unwrap());
        lines += folder.read(name).lines().count();
    }
    assert!(lines < 150, "{lines}");
    let means = folder.run("sweep today.toml planned.toml --steps 20 --means");
    assert!(
        means.contains("Northbound.left_behind") && means.contains("stair foot.density"),
        "{means}"
    );
}
