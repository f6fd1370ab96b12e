//! The promises to users of earlier releases: their programs go on working, and their files open.

#[path = "../released/0.1/program.rs"]
mod program_of_0_1;
#[path = "../released/0.2/program.rs"]
mod program_of_0_2;

use std::path::Path;

use serde_json::Value;

use crate::support::{Folder, csv_rows};

const SWEEP: &str =
    "sweep scenarios/bottleneck.toml --agents 10 --steps 20 --vary pace=1,2 --seeds 2";

/// A copy of each release's folder.
fn releases() -> Vec<Folder> {
    fn copy(from: &Path, to: &Path) {
        std::fs::create_dir_all(to).unwrap();
        for entry in from.read_dir().unwrap().map(Result::unwrap) {
            match entry.path().is_dir() {
                true => copy(&entry.path(), &to.join(entry.file_name())),
                false => _ = std::fs::copy(entry.path(), to.join(entry.file_name())).unwrap(),
            }
        }
    }
    let all = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/released").read_dir().unwrap();
    let copied = |release: std::path::PathBuf| {
        let folder = Folder::new();
        copy(&release, &folder.path(""));
        folder
    };
    let folders: Vec<_> =
        all.map(|entry| entry.unwrap().path()).filter(|path| path.is_dir()).map(copied).collect();
    assert!(!folders.is_empty());
    folders
}

/// Every key of `old` is in `new`, with a value of the same type.
#[track_caller]
fn assert_keeps_keys(new: &Value, old: &Value, place: &str) {
    let is_same_type = std::mem::discriminant(new) == std::mem::discriminant(old);
    assert!(old.is_null() || is_same_type, "{place} was {old}, and is {new}");
    for (key, old) in old.as_object().into_iter().flatten() {
        let new = new.get(key).unwrap_or_else(|| panic!("{place}/{key} is gone"));
        assert_keeps_keys(new, old, &format!("{place}/{key}"));
    }
    for (index, old) in old.as_array().into_iter().flatten().enumerate() {
        assert_keeps_keys(&new[index], old, &format!("{place}/{index}"));
    }
}

/// Every field of the old rows stands under the same heading in the first of the new ones.
#[track_caller]
fn assert_keeps_rows(new: &[Vec<String>], old: &[Vec<String>]) {
    for (column, name) in old[0].iter().enumerate() {
        let now = new[0].iter().position(|other| other == name).unwrap();
        (1..old.len()).for_each(|row| assert_eq!(new[row][now], old[row][column], "{name}"));
    }
}

#[test]
fn a_program_written_against_the_library_still_runs() {
    program_of_0_1::main().unwrap();
    program_of_0_2::main().unwrap();
}

#[test]
fn saved_scenarios_run_and_lose_no_line() {
    for folder in releases() {
        let files: Vec<_> = folder.path("scenarios").read_dir().unwrap().collect();
        assert!(files.len() > 15);
        for file in files {
            let name = format!("scenarios/{}", file.unwrap().file_name().display());
            let summary = folder.json(&format!("run {name} --steps 2"));
            let again = summary["scenario"].as_str().unwrap();
            let lost =
                folder.read(&name).lines().find(|line| !again.contains(line)).map(str::to_owned);
            assert!(summary["steps"] == 2 && lost.is_none(), "{name}: {lost:?}");
        }
    }
}

#[test]
fn a_saved_state_opens_with_everyone_in_it_and_they_all_get_there() {
    let (folder, path) = (Folder::new(), "0.2.state");
    let saved = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/released").join(path);
    std::fs::copy(saved, folder.path(path)).unwrap();
    let then = folder.json("run 0.2.state --steps 300");
    assert!(then["agents"] == 32 && then["removed"] == 1 && then["present"] == 16, "{then}");
    let end = folder.json("run 0.2.state");
    assert!(end["ended"] == "empty" && end["arrived"] == 31, "{end}");
}

#[test]
fn a_saved_graph_is_used_as_it_is() {
    for folder in releases() {
        let (query, saved) = ("route yard.wkt --from 2,12 --to 38,12", folder.read("yard.graph"));
        let outcome = folder.try_run(&format!("{query} --graph yard.graph"));
        assert_eq!((outcome.stdout, outcome.stderr), (folder.run(query), String::new()));
        assert_eq!(folder.read("yard.graph"), saved);
    }
}

#[test]
fn old_shards_merge_with_each_other_and_with_new_ones() {
    for folder in releases() {
        let [first, second] =
            ["shard-1.csv", "shard-2.csv"].map(|name| csv_rows(&folder.read(name)));
        let whole = [&first[0], &first[1], &second[1], &first[2], &second[2]].map(Vec::clone);
        assert_keeps_rows(&csv_rows(&folder.run("merge shard-1.csv shard-2.csv")), &whole);

        folder.run(&format!("{SWEEP} --shard 2/2 --out new.csv"));
        let mixed = folder.try_run("merge shard-1.csv new.csv");
        assert!(mixed.stderr.contains("2 of 4 runs are from throng"), "{}", mixed.stderr);
        assert_keeps_rows(&csv_rows(&mixed.stdout), &first[..2]);
    }
}

#[test]
fn a_killed_sweep_resumes_with_its_finished_runs() {
    for folder in releases() {
        let left = folder.read("killed.csv.partial");
        let stderr = folder.try_run(&format!("{SWEEP} --out killed.csv")).stderr;
        assert!(stderr.contains("2 of 4 runs are done already"), "{stderr}");
        assert!(stderr.contains("2 of 4 runs are from throng"), "{stderr}");
        let whole = csv_rows(&folder.read("killed.csv"));
        assert_eq!(whole.len(), 5);
        assert_keeps_rows(&whole, &csv_rows(left.rsplit_once('\n').unwrap().0));
    }
}

#[test]
fn every_command_flag_and_keyword_is_still_offered() {
    for folder in releases() {
        let (mut help, flags) = (String::new(), folder.read("flags.txt"));
        assert!(flags.lines().count() > 100);
        for line in flags.lines() {
            match line.split_once(' ') {
                None => help = folder.run(&format!("{line} --help")),
                Some((_, word)) => {
                    let mut words = help.split(|c: char| !c.is_alphanumeric() && c != '-');
                    assert!(words.any(|offered| offered == word), "`throng {line}` is gone");
                }
            }
        }
    }
}

#[test]
fn every_json_key_and_csv_column_is_still_there() {
    for folder in releases() {
        for line in folder.read("outputs.txt").lines() {
            let (name, command) = line.split_once(' ').unwrap();
            let old = folder.read(&format!("outputs/{name}"));
            let new = if command.ends_with("--series") || command.ends_with("--out") {
                folder.run(&format!("{command} new.csv"));
                folder.read("new.csv")
            } else {
                folder.run(command)
            };
            if name.ends_with(".json") {
                let [new, old] = [new, old].map(|text| serde_json::from_str(&text).unwrap());
                assert_keeps_keys(&new, &old, name);
            } else {
                let (new, old) = (csv_rows(&new), csv_rows(&old));
                assert!(
                    old[0].iter().all(|column| new[0].contains(column)),
                    "{name}: {:?}",
                    new[0]
                );
            }
        }
    }
}

#[test]
fn a_scenario_in_the_raw_numbers_of_a_mercator_map_still_runs() {
    let folder = Folder::new();
    folder.write(
        "a.geojson",
        r#"{"type": "Polygon", "crs": {"type": "name", "properties": {"name": "EPSG:3857"}},
            "coordinates": [[[1000000, 8400000], [1000020, 8400000], [1000020, 8400020], [1000000, 8400000]]]}"#,
    );
    let scenario = |places| format!("version = 1\nworld.map = 'a.geojson'\n[[groups]]\n{places}");
    let cases = [
        ("start.points = [[999995, 8400005]]\ngoal.point = [1000025, 8400005]", 1400.0),
        ("start.points = [[-9, 0]]\ngoal.point = [9, 0]", 851.0),
    ];
    for (places, square_metres) in cases {
        folder.write("a.toml", scenario(places));
        let found = folder.json("check a.toml")["world"]["walkable_area"].as_f64().unwrap();
        assert!((found - square_metres).abs() < 1.0, "{found} m²");
        assert_eq!(folder.try_run("check a.toml").stderr.contains("raw numbers"), found > 1000.0);
    }
}
