//! Behaviours as users meet them: in files, in the demos and in the tutorial.

use crate::{
    behaviours::CROWD,
    support::{Folder, built_in, csv_rows, run_for},
};

#[test]
fn the_commands_take_a_file_of_code_and_its_parameters() {
    let (folder, code) = (
        Folder::new(),
        "// Größe\nfn steer(agent: Agent, proposed: vec2f) -> vec2f {\n\treturn params.gain * proposed;\n}\n",
    );
    folder.write("a.toml", format!(
        "version = 1\n{CROWD}[behaviour]\nfile = 'rule.wgsl'\nparameters.gain = {{ value = 1, min = 0, max = 9 }}"
    ));
    let utf16 = |text: &str| {
        format!("\u{feff}{}", text.replace('\n', "\r\n"))
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect::<Vec<_>>()
    };
    folder.write("rule.wgsl", utf16(code));
    let summary = folder.json("run a.toml --steps 20 --set behaviour.gain=0.5");
    assert_eq!(summary["parameters"]["behaviour.gain"], 0.5);
    assert!(summary["scenario"].as_str().unwrap().contains("return params.gain * proposed;\n"));
    let rows = csv_rows(&folder.run("sweep a.toml --steps 20 --vary behaviour.gain=0.5,1"));
    let hashes = rows[0].iter().position(|name| name == "state_hash").unwrap();
    assert!(summary["state_hash"] == rows[1][hashes] && rows[1][hashes] != rows[2][hashes]);
    assert!(
        folder
            .try_run("run a.toml --steps 20 --set behaviour.gain=9")
            .stderr
            .contains("behaviour.speed_limit")
    );
    folder.assert_refused("run a.toml --steps 1 --series rule.wgsl", "it is an input");

    folder.run("sweep a.toml --steps 1 --seeds 2 --shard 1/2 --out 1.csv");
    folder.write("rule.wgsl", code.replace("params.gain", "0.5"));
    folder.run("sweep a.toml --steps 1 --seeds 2 --shard 2/2 --out 2.csv");
    folder.assert_refused("merge 1.csv 2.csv", "another sweep");

    folder.write("rule.wgsl", utf16(&code.replace("params.gain", "params.gian")));
    let checked = crate::support::outcome(
        folder.command("check a.toml").env("WGPU_ADAPTER_NAME", "none at all"),
    );
    assert!(
        checked.code == Some(2) && checked.stderr.contains("rule.wgsl:3:16: "),
        "{}",
        checked.stderr
    );
    folder.write("again.toml", summary["scenario"].as_str().unwrap());
    assert_eq!(folder.json("run again.toml --steps 20")["state_hash"], summary["state_hash"]);
}

#[test]
fn the_demos_show_what_they_promise() {
    let order = |noise| {
        let mut simulation = built_in("vicsek", &[("agents", "400"), ("behaviour.noise", noise)]);
        simulation.advance(1200).and_then(|()| simulation.summary()).unwrap().polarisation.unwrap()
    };
    assert!(order("0.1") > 0.7 && order("0.9") < 0.2);

    let told = |eagerness| {
        let mut simulation =
            built_in("rumour", &[("agents", "300"), ("behaviour.eagerness", eagerness)]);
        run_for(&mut simulation, 40.0).iter().filter(|agent| agent.state[0] > 0.0).count()
    };
    assert!((1..80).contains(&told("0")) && told("0.4") > 250);

    let mut wave = built_in("wave", &[("agents", "3000")]);
    for [east, north] in [[0.0, -1.0], [-1.0, 0.0]] {
        let up: Vec<_> =
            run_for(&mut wave, 5.0).into_iter().filter(|agent| agent.state[0] > 0.5).collect();
        assert!(
            up.len() > 50
                && up.iter().all(|it| it.position[0] * east + it.position[1] * north > 9.0),
            "{up:?}"
        );
    }
}

#[test]
fn each_scenario_of_the_tutorial_runs() {
    let page = include_str!("../../docs/behaviour.md");
    let blocks = |language: &'static str| {
        page.split(language).skip(1).map(|rest| rest.split("```").next().unwrap())
    };
    let (mut scenario, mut count) = (String::new(), 0);
    for block in blocks("```toml\n") {
        scenario += block;
    }
    let folder = Folder::new();
    folder.write("mine.toml", scenario);
    for code in blocks("```wgsl\n") {
        folder.write("mine.wgsl", code);
        let outcome = folder.try_run("run mine.toml --duration 2");
        assert!(
            outcome.code == Some(0) && !outcome.stderr.contains("behaviour's"),
            "{code}: {}",
            outcome.stderr
        );
        count += 1;
    }
    assert!(count >= 4);
}
