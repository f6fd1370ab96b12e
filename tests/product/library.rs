//! What a program can ask of a scenario and of a run.

use std::ops::ControlFlow;

use throng::{AgentArrays, Ending, Event, PictureOptions, RunOptions, Scenario};

use crate::support::{Folder, built_in, csv_rows, run_for};

#[test]
fn a_scenario_tells_its_groups_parameters_and_ground() {
    let keys = [
        (
            "world",
            "{ walkable.rect = [500, 700, 520, 710], obstacles = [{ rect = [504, 704, 506, 706] }] }",
        ),
        ("groups", "[{ name = 'few', count = 3, start = 'anywhere' }]"),
        ("biocrowds.radius", "1.5"),
    ];
    let scenario = Scenario::from_keys(keys).unwrap();
    assert!(scenario.groups().eq(["few"]));
    let radius = scenario.parameters().into_iter().find(|it| it.key == "biocrowds.radius").unwrap();
    assert_eq!((radius.value, radius.default, radius.unit), (1.5, 1.0, "m"));
    let ground = scenario.walkable_area("ground").unwrap();
    assert!(
        ground.len() == 1
            && ground[0].outline.len() == 4
            && ground[0].outline.contains(&[520.0, 700.0])
    );
    assert!(ground[0].holes.len() == 1 && ground[0].holes[0].contains(&[504.0, 706.0]));
}

#[test]
fn keys_that_hold_only_together_are_set_as_one() {
    let mut scenario = Scenario::load("bottleneck").unwrap();
    let keys = [("groups.0.source.every", "2"), ("groups.0.source.batch", "5")];
    assert!(scenario.set(keys[0].0, keys[0].1).is_err());
    scenario.set_all(keys).unwrap();
    assert!(scenario.to_toml().contains("batch = 5"));
}

#[test]
fn the_arrays_are_the_agents() {
    let mut simulation = built_in("station", &[]);
    let (agents, mut expected) = (run_for(&mut simulation, 40.0), AgentArrays::default());
    expected.extend(&agents);
    assert!(agents.iter().any(|agent| agent.height > 0.0));
    assert_eq!(simulation.agent_arrays().unwrap(), expected);
}

#[test]
fn an_observer_gets_what_the_files_hold_and_can_end_the_run() {
    let (folder, mut options) = (Folder::new(), RunOptions::default());
    (options.trajectories, options.series) =
        (Some(folder.path("a.csv")), Some(folder.path("b.csv")));
    (options.fps, options.reports_frames) = (3.0, true);
    let (mut simulation, mut rows) = (built_in("bottleneck", &[("agents", "40")]), [1, 1]);
    let summary = simulation.run_observed(&options, |event| {
        match event {
            Event::Frame { agents, .. } => rows[0] += agents.len(),
            Event::Figures(_) => rows[1] += 1,
            Event::Progress { counts, .. } if counts.arrived > 5 => return ControlFlow::Break(()),
            _ => {}
        }
        ControlFlow::Continue(())
    });
    assert!(
        summary.is_ok_and(|summary| summary.ended == Ending::Interrupted && summary.present > 0)
    );
    assert_eq!(["a.csv", "b.csv"].map(|name| csv_rows(&folder.read(name)).len()), rows);
    assert_eq!(simulation.run(&RunOptions::default()).unwrap().ended, Ending::Empty);
    assert_eq!(
        simulation.summary().unwrap().state_hash,
        folder.json("run bottleneck --agents 40")["state_hash"]
    );
}

#[test]
fn a_flow_since_an_earlier_moment_counts_only_the_later_crossings() {
    let mut simulation = built_in("bottleneck", &[]);
    let [early, late] = [10.0, 5.0].map(|seconds| {
        run_for(&mut simulation, seconds);
        simulation.measurements().unwrap()
    });
    let of = |figures: Vec<(String, Option<f64>)>, name: &str| {
        figures.into_iter().find(|it| it.0 == name).unwrap().1.unwrap()
    };
    let crossed =
        of(late.figures(), "passage.crossings") - of(early.figures(), "passage.crossings");
    assert!(
        crossed > 5.0
            && (of(late.since(&early).unwrap(), "passage.flow") - crossed / 5.0).abs() < 1e-9
    );
    assert!(early.since(&late).is_err());
}

#[test]
fn a_picture_is_that_of_the_command_line() {
    let (folder, mut options) = (Folder::new(), PictureOptions::default());
    (options.size, options.from_top, options.effects) = ([200, 100], Some(true), Some(Vec::new()));
    folder.run(
        "run lines --agents 2 --steps 0 --png a.png --size 200x100 --camera top --effects none",
    );
    let picture = built_in("lines", &[("agents", "2")]).picture(&options).unwrap();
    assert!(picture.to_png().unwrap() == std::fs::read(folder.path("a.png")).unwrap());
}
