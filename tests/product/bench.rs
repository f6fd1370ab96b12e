//! `throng bench`

use crate::support::{Folder, csv_rows};

#[test]
fn bench_reports_each_count_and_finds_the_largest_that_fits_a_rate() {
    let folder = Folder::new();
    let report = folder.json("bench --agents 300,3k --draw --plot bench.svg");
    let rows = report["rows"].as_array().unwrap();
    assert!(
        rows.iter().map(|row| row["agents"].as_u64()).eq([Some(300), Some(3000)])
            && folder.read("bench.svg").contains("<circle")
    );
    let row = &rows[1];
    assert!(
        ["step_ms", "frame_ms", "gpu_bytes", "neighbours"]
            .iter()
            .all(|key| row[key].as_f64() > Some(0.0))
            && row["pass_ms"]["biocrowds"].is_number()
    );
    // It is taken round 64 agents, after as many steps as there was time for.
    assert!((0.6..1.3).contains(&row["density"].as_f64().unwrap()));
    assert_eq!(csv_rows(&folder.run("bench flock --agents 200,400 --csv")).len(), 3);

    let fit = folder.json("bench --fit 60 --budget 10");
    let fast_enough = fit["rows"]
        .as_array()
        .unwrap()
        .iter()
        .filter(|row| row["step_ms"].as_f64() <= Some(1000.0 / 60.0));
    assert_eq!(
        fit["fit"]["agents"].as_u64(),
        Some(fast_enough.filter_map(|row| row["agents"].as_u64()).max().unwrap_or(0))
    );
}

#[test]
fn bench_sets_a_run_beside_a_saved_one_of_any_release() {
    let folder = Folder::new();
    let mut saved = folder.json("bench --agents 200,400 --draw");
    saved["rows"][1]["step_ms"] = 5000.into();
    // As PowerShell's `>` writes it.
    let wide = format!("\u{feff}{saved}\r\n");
    folder.write("saved.json", wide.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    let report = folder.json("bench --compare saved.json --plot both.svg");
    let (row, beside) = (&report["rows"][1], &report["compare"]["rows"][1]);
    let ratio = row["step_ms"].as_f64().unwrap() / 5000.0;
    assert!(
        beside["agents"] == 400 && (beside["step_ratio"].as_f64().unwrap() - ratio).abs() < 1e-3
    );
    assert!(
        beside["frame_ratio"].is_number()
            && folder.read("both.svg").contains("saved, with drawing")
    );

    folder.write("old.json", include_str!("../released/0.1/outputs/bench.json"));
    let outcome = folder.try_run("bench --compare old.json --agents 200 --model steering");
    assert!(
        outcome.stdout.contains("now / saved") && outcome.stderr.contains("of the model"),
        "{}",
        outcome.stderr
    );
    assert!(folder.run("bench --agents 200 --markdown").contains("| 200 | "));

    saved["rows"][0]["step_ms"] = 0.into();
    for (text, words) in [
        (saved.to_string(), "times above 0"),
        ("{\"version\": 2}".into(), "later"),
        ("{\n[".into(), "bad.json:2"),
    ] {
        folder.write("bad.json", text);
        folder.assert_refused("bench --compare bad.json", words);
    }
}

#[test]
fn a_scenario_or_a_state_is_timed_with_its_own_crowd_and_picture() {
    let folder = Folder::new();
    folder.run("run station --duration 10 --save-state busy.state");
    let in_station = folder.json("check station")["agents"].as_u64().unwrap();
    for (what, agents) in [
        ("lines --set view.effects=['shadows']", 240),
        ("busy.state --effects shadows", in_station),
    ] {
        let report = folder.json(&format!("bench {what} --size 160x90"));
        assert_eq!(report["picture"], "160 x 90 pixels, effects: shadows");
        let rows = report["rows"].as_array().unwrap();
        assert!(
            rows.len() == 1
                && rows[0]["agents"] == agents
                && rows[0]["frame_ms"].as_f64() > Some(0.0),
            "{report}"
        );
    }
    folder.assert_refused("bench busy.state --agents 100", "saved state");
    folder.assert_refused("bench lines --floor attic", "--floor");
}
