//! Saved states: a resumed run is the unbroken one, and a damaged file is refused.

use serde_json::Value;
use throng::Scenario;

use crate::support::Folder;

/// Less what tells how it was run.
fn figures(mut summary: Value) -> Value {
    summary
        .as_object_mut()
        .unwrap()
        .retain(|key, _| !["wall_seconds", "scenario"].contains(&key.as_str()));
    summary
}

#[test]
fn a_resumed_run_has_the_summary_the_trajectories_and_the_series_of_the_unbroken_one() {
    let folder = Folder::new();
    let whole = folder.json("run bottleneck --out whole.csv --series whole-series.csv");
    folder.run("run bottleneck --duration 7.35 --save-state a.state");
    folder.run("run a.state --steps 333 --save-state a.state");
    let resumed = folder.json("run a.state --out rest.csv --series rest-series.csv");
    assert!(whole["lines"][0]["steady_flow"].as_f64() > Some(1.0) && whole["ended"] == "empty");
    // The first rows end an interval that began before the state.
    for (whole, rest, skipped) in
        [("whole.csv", "rest.csv", 1), ("whole-series.csv", "rest-series.csv", 3)]
    {
        let rest = folder.read(rest);
        let rows = rest.splitn(skipped + 1, '\n').last().unwrap();
        assert!(rows.lines().count() > 10 && folder.read(whole).ends_with(rows), "{whole}");
    }
    assert_eq!(figures(resumed), figures(whole));
}

#[test]
fn every_built_in_scenario_goes_on_from_a_state_bit_for_bit() {
    let folder = Folder::new();
    for name in Scenario::built_in() {
        let agents = Scenario::load(name).unwrap().agent_count().min(600);
        let whole = folder.json(&format!("run {name} --agents {agents} --steps 130"));
        folder.run(&format!("run {name} --agents {agents} --steps 67 --save-state s"));
        let resumed = folder.try_run("run s --steps 130 --json");
        assert!(!resumed.stderr.contains("bit for bit"), "{name}: {}", resumed.stderr);
        assert_eq!(
            figures(serde_json::from_str(&resumed.stdout).unwrap()),
            figures(whole),
            "{name}"
        );
    }
}

#[test]
fn a_state_holds_its_map_its_doors_and_sources_without_an_end() {
    let folder = Folder::new();
    folder.write(
        "yard.wkt",
        "POLYGON ((0 0, 30 0, 30 20, 0 20, 0 0), (9 5, 20 5, 20 15, 9 15, 9 5))",
    );
    folder.write(
        "yard.toml",
        "version = 1\nduration = 12\nworld.map = 'yard.wkt'
         doors = [{ rect = [14, 0, 15, 5], closes = [2, 6], opens = 4 }]
         events = [{ time = 1, remove = 'leader' }, { time = 4, remove = 'leader' }]
         groups = [{ start.rect = [0, 0, 3, 20], goal.rect = [29, 0, 30, 20], source.rate = 3 },
                   { start.rect = [22, 1, 29, 19], goal.offset = [-21, 0], count = 40 }]",
    );
    let whole = figures(folder.json("run yard.toml"));
    // At the very step at which the door moves, and after.
    for seconds in ["4", "4.5"] {
        folder.run(&format!("run yard.toml --duration {seconds} --save-state {seconds}.state"));
    }
    std::fs::remove_file(folder.path("yard.wkt")).unwrap();
    for seconds in ["4", "4.5"] {
        assert_eq!(figures(folder.json(&format!("run {seconds}.state"))), whole);
    }
    assert!(folder.try_run("run 4.state --duration 13").stderr.contains("sources end at 12 s"));
}

#[test]
fn a_state_goes_on_under_other_parameters_but_not_with_another_crowd() {
    let folder = Folder::new();
    folder.run("run lines --steps 40 --save-state s");
    let [usual, quick] =
        ["", "--set pace=2"].map(|change| folder.json(&format!("run s --steps 60 {change}")));
    assert!(quick["mean_speed"].as_f64() > usual["mean_speed"].as_f64().map(|speed| 1.3 * speed));
    folder.assert_refused("run s --seed 5", "decide who enters");
    folder.assert_refused("run s --steps 39", "count from time 0");
    folder.assert_refused("run s --png s", "an input of this run");
    folder.assert_refused("sweep s --vary pace=1,2 --out s.csv", "saved state");
    assert!(folder.run("check s --toml").contains("[[groups]]"));
}

#[test]
fn a_damaged_state_is_refused_wherever_the_damage_is() {
    let folder = Folder::new();
    folder.run("run lines --steps 5 --save-state s");
    let whole = std::fs::read(folder.path("s")).unwrap();
    for at in [0, 5, 17, 19, 21, 100, whole.len() / 2, whole.len() - 5, whole.len() - 1] {
        let mut changed = whole.clone();
        changed[at] ^= 4;
        for bytes in [&changed, &whole[..at]] {
            folder.write("bad", bytes);
            folder.assert_refused(
                "run bad --save-state s",
                if at < 17 { "bad" } else { "is damaged" },
            );
        }
    }
    assert_eq!(
        (folder.names(), std::fs::read(folder.path("s")).unwrap()),
        (vec!["bad".into(), "s".into()], whole)
    );
}
