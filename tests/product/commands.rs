//! The commands, their exit codes, and files as people save them.

use crate::support::{Folder, csv_rows, outcome};

const PLAN: &str = "POLYGON ((0 0, 30 0, 30 20, 0 20, 0 0), (10 5, 20 5, 20 15, 10 15, 10 5))\n";

#[test]
fn every_listed_scenario_is_shown_as_a_file_that_checks() {
    let folder = Folder::new();
    let list = folder.run("list");
    assert!(list.lines().count() >= 15);
    for name in list.lines().filter_map(|line| line.split(' ').next()) {
        folder.write("mine.toml", folder.run(&format!("show {name}")));
        assert_eq!(folder.run("check mine.toml"), folder.run(&format!("check {name}")));
    }
}

#[test]
fn the_summary_has_its_promised_keys_and_a_run_stops_when_nobody_is_left() {
    let summary = Folder::new().json("run lines --agents 20 --seed 4 --model social-force");
    let expected = serde_json::json!({ "agents": 20, "arrived": 20, "seed": 4, "model": "social-force", "ended": "empty", "version": 1 });
    expected
        .as_object()
        .unwrap()
        .iter()
        .for_each(|(key, value)| assert_eq!(&summary[key], value, "{key}"));
    let (steps, time) = (summary["steps"].as_f64().unwrap(), summary["time"].as_f64().unwrap());
    assert!(
        (steps * 0.05 - time).abs() < 1e-6
            && (20.0..45.0).contains(&time)
            && summary["cleared_at"] == time
    );
    assert!(
        summary["adapter"].is_string()
            && summary["state_hash"].is_string()
            && summary["parameters"]["social-force.radius"] == 2.0
    );
}

#[test]
fn bad_input_exits_with_2_and_says_why() {
    let folder = Folder::new();
    folder.write("bad.toml", "version = 1\n[world]\nsiez = [10, 10]\n");
    folder.write("huge.toml", "#".repeat(5 << 20));
    folder.write("deep.toml", format!("version = {}", "[".repeat(100_000)));
    let cases = [
        ("run bad.toml", "bad.toml:3:1: world.siez: unknown key; did you mean `size`?"),
        ("run huge.toml", "larger than the limit of 4 MiB"),
        ("check deep.toml", "deep.toml:1"),
        ("run absent.toml", "absent.toml: cannot be read"),
        ("run lnies", "did you mean `lines`?"),
        ("run lines --set biocrowds.radius=-1", "biocrowds.radius: -1 is not between"),
        ("run lines --set biocrowds.radius=inf", "not a finite number"),
        ("run lines --agents -3", "not a count"),
        ("run lines --duration -1", "duration: -1"),
        ("run bottleneck --agents 1M", "do not fit in 100 m² (at most 400)"),
        ("run lines --out paths.xlsx", "the extension picks the format"),
        ("run lines --preset palm", "`palm` is unknown"),
        ("frobnicate now", "Usage"),
    ];
    cases.into_iter().for_each(|(arguments, words)| folder.assert_refused(arguments, words));
}

#[test]
fn without_an_adapter_check_works_and_run_says_what_to_install() {
    let folder = Folder::new();
    let without = |arguments| {
        outcome(
            folder.command(arguments).env("WGPU_BACKEND", "noop").env_remove("WGPU_ADAPTER_NAME"),
        )
    };
    assert_eq!(without("check city").code, Some(0));
    let run = without("run lines --out a.txt");
    assert!(
        run.code == Some(1)
            && run.stderr.contains("mesa-vulkan-drivers")
            && folder.names().is_empty(),
        "{}",
        run.stderr
    );
}

#[test]
fn a_scenario_reads_the_same_however_it_was_saved() {
    let folder = Folder::new();
    let text = folder.run("show lines").replace("eastward", "Süd");
    let utf16: Vec<u8> =
        format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let latin: Vec<u8> = text.chars().map(|letter| letter as u8).collect();
    let results = [
        text.clone().into_bytes(),
        utf16,
        latin,
        format!("\u{feff}\n\n{}", text.replace('\n', "\r\n\r\n")).into_bytes(),
    ]
    .map(|bytes| {
        folder.write("plän.toml", bytes);
        folder.run("check plän.toml")
    });
    assert!(results[0].contains("Süd") && results.iter().all(|result| *result == results[0]));
}

#[test]
fn a_bare_map_gets_a_crowd_that_arrives_in_its_own_coordinates() {
    let folder = Folder::new();
    folder.write("square", "POLYGON ((32500000 5700000, 32500030 5700000, 32500030 5700020, 32500000 5700020, 32500000 5700000), (32500010 5700005, 32500020 5700005, 32500020 5700015, 32500010 5700005))");
    assert_eq!(folder.json("check square")["world"]["walkable_area"], 550.0);
    assert_eq!(folder.json("run square --agents 40 --out a.csv --fps 1")["arrived"], 40);
    assert!(
        csv_rows(&folder.read("a.csv"))[1..]
            .iter()
            .all(|row| (32_500_000.0..32_500_030.0).contains(&row[3].parse::<f64>().unwrap()))
    );
}

#[test]
fn a_palm_job_runs_with_the_topography_beside_it() {
    let folder = Folder::new();
    folder.write("walk_topo", "0 0 0 0 0 0\n0 0 9 9 0 0\n0 0 9 9 0 0\n0 0 0 0 0 0\n");
    folder.write("walk_p3d", "&inipar dx = 4., dy = 4. /\n&agents_par asl = 2., asr = 2., ass = 6., asn = 10., ady = 2.,\n at_x = 22., at_y = 8., dt_arel = 5., end_time_arel = 10., a_rand_target = .F., min_nr_agent = 2 /\n");
    let run = folder.try_run("run walk_p3d --json");
    let summary: serde_json::Value = serde_json::from_str(&run.stdout).unwrap();
    assert!(run.stderr.contains("keys that are not used: min_nr_agent"), "{}", run.stderr);
    assert_eq!(
        (&summary["agents"], &summary["arrived"], &summary["parameters"]["time_step"]),
        (&6.into(), &6.into(), &0.02.into())
    );
}

#[test]
fn route_answers_queries_in_order_however_the_file_was_saved() {
    let folder = Folder::new();
    folder.write("plan.wkt", PLAN);
    let expected = "sx,sy,gx,gy,length\n1.5,1,4.5,5,5\n6,8,24,8,20\n15,10,1,1,\n";
    let files = [
        "sx,sy,gx,gy\n1.5,1,4.5,5\n6,8,24,8\n15,10,1,1\n",
        "\u{feff}My trips\r\n\r\nName;GY;GX;SY;SX\r\n\"a;b\";5;4,5;1;1,5\r\n;;;;\r\nc;8;24;8;6\r\nd;1;1;10;15",
        "sx\tsy\tgx\tgy\n 1.5\t1\t4.5\t5 \n\n6\t8\t24\t8\n15\t10\t1\t1\n",
    ];
    for file in files {
        folder.write("trips.csv", file);
        assert_eq!(folder.run("route plan.wkt --queries trips.csv --clearance 0"), expected);
    }
    folder.write("trips.csv", "sx,sy,gx,gy\n1,1,2,2\n\n1,5,1,4,5,5\n");
    folder.assert_refused(
        "route plan.wkt --queries trips.csv",
        "trips.csv:4: 6 fields under 4 columns",
    );
}

#[test]
fn a_saved_graph_is_used_again_until_it_is_stale_or_damaged() {
    let (folder, route) = (Folder::new(), "route plan.wkt --from 6,8 --to 24,8 --graph plan.graph");
    folder.write("plan.wkt", PLAN);
    let answer = folder.run(&format!("{route} --png route.png --size 160x90"));
    let written = || folder.path("plan.graph").metadata().unwrap().modified().unwrap();
    let (first, graph) = (written(), folder.read("plan.graph"));
    assert!(folder.run(route) == answer && written() == first && folder.path("route.png").exists());

    folder.write("plan.graph", &graph[..40]);
    let mended = folder.try_run(route);
    assert!(
        mended.stderr.contains("is damaged")
            && mended.stdout == answer
            && folder.read("plan.graph") == graph
    );
    assert!(folder.try_run(&format!("{route} --clearance 1")).stderr.contains("other settings"));
}

#[test]
fn completions_and_help_name_the_commands() {
    let folder = Folder::new();
    assert!(
        ["bash", "zsh", "fish", "powershell"]
            .iter()
            .all(|shell| folder.run(&format!("completions {shell}")).contains("sweep"))
    );
    assert!(
        ["", "run", "bench", "route", "sweep"]
            .iter()
            .all(|command| folder.run(&format!("{command} --help")).contains("Examples:"))
    );
    assert!(folder.run("adapters").contains("agents"));
}

#[test]
fn a_healthy_run_outside_any_desktop_session_prints_no_error() {
    let folder = Folder::new();
    for arguments in ["adapters", "run lines --steps 1"] {
        let outcome = outcome(folder.command(arguments).env_remove("XDG_RUNTIME_DIR"));
        assert!(outcome.code == Some(0) && !outcome.stderr.contains("error"), "{}", outcome.stderr);
    }
}

#[test]
fn a_fault_in_an_imported_shader_is_cited_by_its_own_file_and_line() {
    let folder = Folder::new();
    std::fs::create_dir(folder.path("shared")).unwrap();
    let sound = include_str!("../../core/shaders/shared/math.wgsl");
    let place = format!("shaders/shared/math.wgsl:{}", sound.lines().count() + 1);
    for (fault, words) in [
        ("fn f() -> bool { return SOLD; }", "SOLD"),
        ("fn f() -> f32 { return 1.0 }", "expected"),
        ("fn f(v: vec2f) -> f32 { if v.x > 0.0 { return v.y; } }", "return"),
        ("#import shared/absent", "there is no shaders/shared/absent.wgsl"),
    ] {
        folder.write("shared/math.wgsl", format!("{sound}{fault}\n"));
        let outcome = outcome(folder.command("run lines --steps 1").env("THRONG_SHADERS", "."));
        let is_cited = outcome.stderr.contains(&place) && outcome.stderr.contains(words);
        assert!(outcome.code == Some(1) && is_cited, "{}", outcome.stderr);
    }
}
