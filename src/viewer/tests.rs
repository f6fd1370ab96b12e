//! The viewer without its window. tests/product/window.rs drives the real one.

use glam::DVec2;

use super::{
    checkpoints::Checkpoints,
    pins::{Pins, Record},
    samples::Figures,
    session::{Changes, Origin, Session},
    tools::{self, Gesture, Tool},
    undo::Outcome,
};
use crate::{Scenario, Simulation, sim::tests::gpu};

fn open(name: &str) -> Session {
    open_with(name.into(), Vec::new())
}

fn open_with(path: std::path::PathBuf, given: Changes) -> Session {
    Session::start(gpu(), Origin::load(path, given).unwrap().into(), Vec::new()).unwrap()
}

/// Goes on as the window does, and gives the state's hash.
fn play(session: &mut Session, steps: u64) -> String {
    let keep_up = |session: &mut Session| {
        (0..2).for_each(|_| gpu().wait(None).and_then(|()| session.keep_up()).unwrap());
    };
    for _ in 0..steps / 5 {
        keep_up(session);
        session.advance(5, Simulation::advance).unwrap();
    }
    gpu().wait(None).and_then(|()| session.sampler.collect(&session.simulation)).unwrap();
    format!("{:?}", session.simulation.state_hash().unwrap())
}

fn rewind(session: &mut Session, time: f64) {
    while !session.rewind(time).unwrap() {}
}

fn drag(session: &mut Session, tool: Tool, from: [f64; 2], to: [f64; 2]) -> crate::Result<()> {
    let frame = session.scenario().world.frame;
    let mut gesture = Gesture::begin(tool, frame.inward(from.into()), 0.3, session.scenario());
    gesture.to = frame.inward(to.into());
    gesture.paint(2.0, &session.simulation, 0);
    session.set(gesture.finish(session.scenario(), 0))
}

#[test]
fn the_tools_act_on_the_running_crowd_and_the_saved_file_repeats_them() {
    let mut session = open_with("obstacles".into(), vec![("agents".into(), 200.into())]);
    session.simulation.advance(20).unwrap();
    drag(&mut session, Tool::Obstacle, [18.0, 14.0], [20.0, 17.0]).unwrap();
    drag(&mut session, Tool::Goal, [63.0, 5.0], [53.0, 5.0]).unwrap();
    drag(&mut session, Tool::Paint, [30.0, 5.0], [30.0, 5.0]).unwrap();
    let frame = session.scenario().world.frame;
    session
        .set(tools::delete_obstacle(session.scenario(), 0, &[frame.inward(DVec2::new(24.0, 9.0))]))
        .unwrap();
    session
        .set(tools::erase(&session.simulation, frame.inward(DVec2::new(54.0, 16.0)), 2.0))
        .unwrap();
    session.set(vec![("biocrowds.radius".into(), 1.3.into())]).unwrap();

    let (counts, scenario) = (session.simulation.counts().unwrap(), session.scenario());
    assert_eq!(session.simulation.steps(), 20, "an edit started the run anew");
    assert!(
        counts.entered > 200
            && counts.removed > 0
            && counts.entered == counts.present + counts.removed + counts.left
    );
    assert_eq!(
        scenario.document.get("groups[0].goal.rect"),
        &serde_json::json!([52.0, 0.0, 54.0, 32.0])
    );
    assert!(
        !scenario.world.walkable.contains(frame.inward(DVec2::new(19.0, 15.0)))
            && scenario.world.walkable.contains(frame.inward(DVec2::new(24.0, 9.0)))
    );

    let saved = Scenario::from_toml(&scenario.to_portable_toml(false).unwrap()).unwrap();
    let [tuned, reread] = [scenario, &saved].map(|scenario| {
        let mut simulation = Simulation::new(gpu(), scenario).unwrap();
        simulation.advance(60).and_then(|()| simulation.state_hash()).unwrap()
    });
    assert_eq!(tuned, reread);
    session.reset().unwrap();
    assert!(session.scenario().events.is_empty() && session.scenario().groups.len() == 3);
}

#[test]
fn painted_agents_follow_their_goal_when_it_is_dragged() {
    let mut session = open_with("obstacles".into(), vec![("agents".into(), 200.into())]);
    let goal = |session: &Session, group| {
        session.scenario().document.get(&format!("groups[{group}].goal")).clone()
    };
    let [before, other] = [0, 1].map(|group| goal(&session, group));
    drag(&mut session, Tool::Paint, [30.0, 5.0], [30.0, 5.0]).unwrap();
    drag(&mut session, Tool::Goal, [63.0, 5.0], [53.0, 5.0]).unwrap();
    assert!(goal(&session, 2) == goal(&session, 0) && goal(&session, 0) != before);
    assert_eq!(goal(&session, 1), other);
}

#[test]
fn a_tool_that_could_do_nothing_says_why() {
    let empty = Scenario::from_toml("version = 1\nworld.size = [9, 9]").unwrap();
    let [flock, maze] = ["flock", "maze"].map(|name| Scenario::load(name).unwrap());
    let useless = |scenario| {
        Tool::ALL
            .iter()
            .filter(|it| it.0.why_useless(scenario).is_some())
            .map(|it| it.1)
            .collect::<Vec<_>>()
    };
    assert_eq!([&empty, &flock, &maze].map(useless), [&["Goals", "Paint"][..], &["Goals"], &[]]);
}

#[test]
fn an_edit_that_walls_a_goal_in_is_refused_and_the_run_goes_on() {
    let mut session = open("bottleneck");
    let error = drag(&mut session, Tool::Obstacle, [13.0, 4.0], [14.0, 8.0]).unwrap_err();
    assert!(error.to_string().contains("unreachable for `crowd`"), "{error}");
    assert!(session.changes.is_empty() && session.simulation.advance(5).is_ok());
}

#[test]
fn the_route_shown_is_the_one_that_the_agent_then_takes() {
    let mut simulation = crate::sim::tests::start(
        "world = { size = [42, 28], obstacles = [{ rect = [20, 0, 21, 5.6] }, { rect = [20, 6.4, 21, 22] }] }
         [[groups]]\ncount = 200\nstart.rect = [6, 1, 18, 11]\ngoal.point = [40, 4]",
    );
    let route = |simulation: &Simulation, slot| {
        super::probe::route(simulation.view(), &mut crate::gpu::Buffers::new(gpu()), slot)
            .unwrap()
            .wait()
            .unwrap()
    };
    let origin = simulation.scenario().world.frame.origin;
    let is_by_the_far_door = |route: &[DVec2]| route.iter().any(|bend| bend.y + origin.y > 22.0);
    let first = route(&simulation, 0);
    assert!(
        !is_by_the_far_door(&first)
            && (first[first.len() - 1] + origin).distance(DVec2::new(40.0, 4.0)) < 1e-3
    );

    simulation.advance(300).unwrap();
    let under_way = simulation
        .agents()
        .unwrap()
        .into_iter()
        .filter(|agent| (15.0..21.0).contains(&agent.position[1]) && agent.position[0] < 20.0);
    let mut shown: Vec<_> =
        under_way.map(|agent| (agent.id, route(&simulation, agent.id))).collect();
    assert!(shown.len() > 10 && shown.iter().all(|(_, route)| is_by_the_far_door(route)));
    while simulation.counts().unwrap().present > 0 && simulation.time() < 200.0 {
        simulation.advance(10).unwrap();
        let agents = simulation.agents().unwrap();
        shown.retain(|(id, _)| {
            !agents.iter().any(|agent| agent.id == *id && agent.position[1] > 22.0)
        });
    }
    assert!(shown.is_empty(), "{shown:?}");
}

#[test]
fn the_tools_work_on_the_floor_that_they_are_used_on() {
    let mut session = open("station");
    let platform = session.scenario().floors().position(|name| name == "platform 1").unwrap();
    let frame = session.scenario().world.frame_of(platform);
    let drag = |session: &mut Session, tool, from: [f64; 2], to: [f64; 2]| {
        let mut gesture = Gesture::begin(tool, frame.inward(from.into()), 0.3, session.scenario());
        gesture.to = frame.inward(to.into());
        if tool == Tool::Paint {
            gesture.paint(1.5, &session.simulation, 2);
        }
        session.set(gesture.finish(session.scenario(), 2)).unwrap();
    };
    session.simulation.advance(3).unwrap();
    drag(&mut session, Tool::Obstacle, [50.0, 32.0], [52.0, 34.0]);
    drag(&mut session, Tool::Goal, [10.0, 38.5], [8.0, 38.5]);
    drag(&mut session, Tool::Paint, [8.0, 34.0], [8.0, 34.0]);
    let written = |session: &Session, key| session.scenario().document.get(key).to_string();
    assert_eq!(written(&session, "floors[1].obstacles[1].rect"), "[50.0,32.0,52.0,34.0]");
    assert_eq!(written(&session, "groups[0].goal.rect"), "[2.0,38.0,14.0,39.0]");
    let on_platform = |session: &Session| {
        session.simulation.agents().unwrap().iter().filter(|agent| agent.floor == platform).count()
    };
    assert!(on_platform(&session) > 2 && session.simulation.steps() == 3);

    session
        .set(tools::erase(&session.simulation, frame.inward(DVec2::new(8.0, 34.0)), 40.0))
        .unwrap();
    assert!(on_platform(&session) == 0 && !session.simulation.agents().unwrap().is_empty());
    let spot = session.scenario().world.frame.inward(DVec2::new(51.0, 33.0));
    assert!(tools::delete_obstacle(session.scenario(), 0, &[spot]).is_empty());
    session.set(tools::delete_obstacle(session.scenario(), platform, &[spot])).unwrap();
    assert_eq!(written(&session, "floors[1].obstacles[1]"), "null");
}

#[test]
fn a_door_can_be_worked_by_hand() {
    let mut session = open("station");
    session.simulation.advance(10).unwrap();
    for open in [true, false, true] {
        session.set(session.scenario().working_door(0, session.simulation.time(), open)).unwrap();
        assert_eq!(
            (session.simulation.view().doors_open()[0], session.simulation.steps()),
            (open, 10)
        );
    }
}

#[test]
fn an_edited_file_reloads_with_the_tuning_and_a_broken_one_changes_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let (path, text) =
        (folder.path().join("mine.toml"), crate::scenario::builtin::find("lines").unwrap().1);
    std::fs::write(&path, text).unwrap();
    let mut session = open_with(path.clone(), Vec::new());
    session.set(vec![("biocrowds.radius".into(), 1.3.into()), ("pace".into(), 2.into())]).unwrap();
    session.simulation.advance(7).unwrap();

    std::fs::write(&path, format!("pace = 0.5\n{text}")).unwrap();
    session.reload().unwrap();
    std::fs::write(&path, "version = ").unwrap();
    assert!(session.reload().unwrap_err().to_string().contains("mine.toml:1"));
    let parameter = |key| session.scenario().parameter(key);
    assert_eq!(
        (parameter("biocrowds.radius"), parameter("pace"), session.simulation.steps()),
        (Some(1.3), Some(0.5), 7)
    );
}

#[test]
fn a_preset_gives_the_same_parameters_whatever_the_file_spells_out() {
    let (folder, mut fresh) = (tempfile::tempdir().unwrap(), open("bottleneck"));
    let [state, spelt_out] = ["a.state", "a.toml"].map(|name| folder.path().join(name));
    fresh.simulation.save().unwrap().write(&state).unwrap();
    std::fs::write(&spelt_out, fresh.scenario().to_portable_toml(true).unwrap()).unwrap();
    let choose = |session: &mut Session| {
        session.set(session.scenario().choosing_preset("published")).unwrap();
        session.scenario().resolved_parameters()
    };
    let published = choose(&mut fresh);
    assert!(published["give_way"] == 0.0 && published["routing"] == "shortest");
    for path in [&state, &spelt_out] {
        assert_eq!(choose(&mut open_with(path.clone(), Vec::new())), published);
    }
    // As `--preset` does.
    let given = open_with(state, vec![("preset".into(), "published".into())]);
    assert_eq!(given.scenario().resolved_parameters(), published);
}

#[test]
fn a_scenario_that_is_saved_from_a_map_without_a_file_holds_the_map() {
    let wkt = "POLYGON ((0 0, 30 0, 30 20, 0 20, 0 0), (9 5, 20 5, 20 15, 9 5))";
    let map = crate::input::Source::new("no such folder/yard.wkt", wkt).unwrap();
    let opened = crate::load::Opened::read(map, false, &[]).unwrap().scenario;
    let (text, warning) = opened.to_saved_toml().unwrap();
    let reread = Scenario::from_toml(&text).unwrap();
    assert!(reread.world.walkable == opened.world.walkable && reread.groups == opened.groups);
    assert_eq!((reread.to_saved_toml().unwrap().0, warning), (text.clone(), None));
    let error = Scenario::from_toml(&text.replace("H4sI", "H4s!")).unwrap_err().to_string();
    assert!(error.contains("world.map.base64") && error.contains("not base64"), "{error}");
}

#[test]
fn going_back_repeats_the_run_and_a_change_there_acts_from_there() {
    let [mut session, mut unbroken] = ["bottleneck"; 2].map(open);
    let hash = play(&mut session, 200);
    rewind(&mut session, 4.1);
    assert_eq!(session.simulation.steps(), 80);
    rewind(&mut session, 99.0);
    assert_eq!(play(&mut session, 0), hash);
    rewind(&mut session, 3.0);
    assert_eq!(play(&mut session, 140), hash);

    // The tuning goes back with the user.
    let change = vec![("pace".to_owned(), 1.5.into())];
    session.set(change.clone()).unwrap();
    rewind(&mut session, 2.0);
    play(&mut unbroken, 40);
    unbroken.set(change).unwrap();
    assert_eq!(play(&mut session, 60), play(&mut unbroken, 60));
    assert!(session.checkpoints.end() <= 5.0);
}

#[test]
fn the_timeline_keeps_within_its_memory_and_still_spans_the_run() {
    let mut session = open("lines");
    let most = 9 * session.simulation.state_bytes();
    session.checkpoints = Checkpoints::within(most);
    for _ in 0..20 {
        play(&mut session, 30);
        assert!(
            session.checkpoints.states().iter().map(|state| state.bytes()).sum::<usize>() <= most
        );
    }
    let times: Vec<_> = session.checkpoints.states().iter().map(|state| state.time()).collect();
    assert!(times.len() >= 4 && times[0] == 0.0 && session.checkpoints.end() > 20.0, "{times:?}");
    assert!(!Checkpoints::within(most / 4).can_hold(&session.simulation));
}

#[test]
fn undo_takes_back_a_whole_drag_an_obstacle_and_erased_agents_and_redo_repeats_them() {
    let mut session = open("obstacles");
    let (untouched, hash) = (session.scenario().to_toml(), play(&mut session, 25));
    for pace in [1.1, 1.2, 1.3] {
        session.set(vec![("pace".into(), pace.into())]).unwrap();
    }
    let frame = session.scenario().world.frame;
    let present = |session: &Session| session.simulation.counts().unwrap().present;
    let (all, spot) = (present(&session), session.simulation.agents().unwrap()[0].position);
    session.set(tools::erase(&session.simulation, frame.inward(spot.into()), 3.0)).unwrap();
    drag(&mut session, Tool::Obstacle, [18.0, 14.0], [20.0, 17.0]).unwrap();
    let (edited, fewer) = (session.scenario().to_toml(), present(&session));
    play(&mut session, 30);

    session.undo().unwrap();
    assert!(session.scenario().world.walkable.contains(frame.inward(DVec2::new(19.0, 15.0))));
    assert!(session.simulation.steps() == 55 && fewer < all);
    assert_eq!(session.undo().unwrap(), Outcome::WentBack(1.25));
    assert_eq!((present(&session), play(&mut session, 0)), (all, hash));
    session.undo().unwrap();
    assert!(
        session.scenario().to_toml() == untouched
            && session.changes.is_empty()
            && !session.undo.can_undo()
    );
    (0..3).for_each(|_| assert_eq!(session.redo().unwrap(), Outcome::WentOn));
    assert_eq!((session.scenario().to_toml(), present(&session)), (edited, fewer));
}

#[test]
fn undoing_a_paint_tells_that_the_run_went_back() {
    let mut session = open_with("obstacles".into(), vec![("agents".into(), 200.into())]);
    play(&mut session, 20);
    drag(&mut session, Tool::Paint, [30.0, 5.0], [30.0, 5.0]).unwrap();
    play(&mut session, 40);
    assert_eq!(
        (session.undo().unwrap(), session.scenario().groups.len()),
        (Outcome::WentBack(1.0), 2)
    );
    session.set(vec![("seed".into(), 5.into())]).unwrap();
    assert_eq!(session.undo().unwrap(), Outcome::Restarted);
}

#[test]
fn one_undo_brings_back_the_edits_that_opening_other_scenarios_set_aside() {
    let mut session = open("obstacles");
    session.set(vec![("pace".into(), 2.into())]).unwrap();
    drag(&mut session, Tool::Obstacle, [18.0, 14.0], [20.0, 17.0]).unwrap();
    let edited = session.scenario().to_toml();
    for others in [&["lines", "flock"][..], &["obstacles"]] {
        let had_edits: Vec<_> = (others.iter())
            .map(|name| session.open(Origin::load(name.into(), Vec::new()).unwrap()).unwrap())
            .collect();
        assert!(
            had_edits == [true, false][..others.len()] && session.scenario().to_toml() != edited
        );
        session.undo().unwrap();
        assert_eq!(session.scenario().to_toml(), edited);
        session.redo().unwrap();
        assert_eq!(session.name(), others[others.len() - 1]);
        session.undo().unwrap();
    }
    session.undo().unwrap();
    assert_eq!(session.changes, [("pace".into(), 2.into())]);
}

#[test]
fn repeat_keeps_a_door_that_was_worked_by_hand_and_after_reset_no_undo_revives_it() {
    let mut session = open("station");
    let timetable = session.scenario().doors[0].changes.clone();
    play(&mut session, 10);
    session.set(session.scenario().working_door(0, 0.5, true)).unwrap();
    session.set(vec![("pace".into(), 2.into())]).unwrap();
    session.set(tools::remove(&session.simulation, "leader".into())).unwrap();
    session.repeat().unwrap();
    play(&mut session, 15);
    assert!(session.simulation.view().doors_open()[0] && session.scenario().events.len() == 1);

    session.reset().unwrap();
    for pace in [2.0, 1.0] {
        let scenario = session.scenario();
        assert!(scenario.doors[0].changes == timetable && scenario.events.is_empty());
        assert_eq!(
            (scenario.parameter("pace"), session.undo.can_undo()),
            (Some(pace), pace == 2.0)
        );
        session.undo().unwrap();
    }
}

fn figure(figures: &Figures, name: &str) -> Option<f64> {
    figures.iter().find(|(own, _)| own == name).unwrap().1
}

fn curves(session: &Session) -> Vec<(String, Vec<[f64; 2]>)> {
    let series = &session.sampler.series;
    series.names().map(|name| (name.into(), series.curve(name).into())).collect()
}

#[test]
fn a_drawn_line_and_area_measure_and_a_pinned_run_is_set_beside_the_next() {
    let (mut session, mut pins) = (open("bottleneck"), Pins::default());
    drag(&mut session, Tool::Line, [14.0, 0.0], [14.0, 12.0]).unwrap();
    drag(&mut session, Tool::Area, [9.0, 4.0], [11.0, 8.0]).unwrap();
    play(&mut session, 200);
    pins.add(Record::of(&session).unwrap());
    let pinned = &pins.figures(&session).1[0];
    assert!(
        figure(pinned, "line 2.flow").unwrap().abs() > 1.0
            && figure(pinned, "area 2.density") > Some(1.5)
    );

    session.set(vec![("pace".into(), 0.5.into()), ("groups.0.delay".into(), 1.into())]).unwrap();
    session.reset().unwrap();
    pins.compare_with(&session);
    assert_eq!(
        format!("{:?}", pins.differences),
        r#"[("pace", ["1", "0.5"]), ("groups.0.delay", ["-", "1"])]"#
    );
    play(&mut session, 200);
    let flows: Vec<_> =
        pins.figures(&session).1.iter().map(|run| figure(run, "passage.flow").unwrap()).collect();
    assert!(flows[1] < 0.8 * flows[0], "{flows:?}");
}

#[test]
fn pinned_runs_are_compared_at_one_time() {
    let (mut session, mut pins) = (open("bottleneck"), Pins::default());
    play(&mut session, 300);
    pins.add(Record::of(&session).unwrap());
    session.reset().unwrap();
    // Behind the pinned run, past it, and rewound to before its end.
    for (steps, rewound_to, time) in [(160, None, 8.0), (240, None, 15.0), (0, Some(12.0), 12.0)] {
        play(&mut session, steps);
        rewound_to.into_iter().for_each(|time| rewind(&mut session, time));
        let (compared_at, runs) = pins.figures(&session);
        assert!((compared_at - time).abs() < 1e-6 && figure(&runs[0], "passage.flow") > Some(1.0));
        assert_eq!(runs[0], runs[1]);
    }
}

#[test]
fn rewinding_and_playing_again_gives_the_same_curves_whatever_the_frames() {
    let mut session = open("bottleneck");
    play(&mut session, 500);
    let unbroken = curves(&session);
    let flows = session.sampler.series.curve("passage.flow");
    assert!(
        flows.len() > 40 && flows.iter().all(|[_, flow]| (0.0..3.5).contains(flow)),
        "{flows:?}"
    );

    rewind(&mut session, 11.0);
    assert_eq!(curves(&session), unbroken);
    for steps in [1, 2, 7, 70] {
        session.advance(steps, Simulation::advance).unwrap();
    }
    play(&mut session, 0);
    assert_eq!(session.sampler.series.curve("arrived").last().unwrap()[0], 15.0);
    play(&mut session, 200);
    assert_eq!(curves(&session), unbroken);
}

#[test]
fn a_line_that_is_drawn_mid_run_has_the_curve_of_one_that_was_always_there() {
    let mut session = open("bottleneck");
    play(&mut session, 300);
    let ends = session.scenario().measure.lines[0].1;
    let [from, to] = ends.map(|end| session.scenario().world.frame.written(end));
    drag(&mut session, Tool::Line, from, to).unwrap();
    play(&mut session, 200);
    let [early, late] =
        ["passage.flow", "line 2.flow"].map(|name| session.sampler.series.curve(name));
    assert!(
        late[0][0] == 17.0 && late.iter().all(|[_, flow]| (1.0..3.5).contains(&flow.abs())),
        "{late:?}"
    );
    assert_eq!(early.last_chunk::<10>(), late.last_chunk());
}

#[test]
fn the_curves_of_a_long_run_keep_their_whole_span() {
    let given = [("agents", 3.into()), ("time_step", 0.5.into()), ("steering.agility", 1.into())];
    let mut session =
        open_with("flock".into(), given.map(|(key, value)| (key.into(), value)).into());
    play(&mut session, 1300);
    let times: Vec<_> =
        session.sampler.series.curve("present").iter().map(|point| point[0]).collect();
    assert_eq!(times, (0..=650).map(f64::from).collect::<Vec<_>>());
}

#[test]
fn the_window_opens_on_a_small_crowd_in_a_large_world() {
    let bounds = |size: u32| {
        let group = "groups = [{ count = 9, start.rect = [5, 5, 15, 15], goal.point = [45, 10] }]";
        let scenario =
            Scenario::from_toml(&format!("version = 1\nworld.size = [{size}, {size}]\n{group}"))
                .unwrap();
        super::aim::crowd_bounds(&scenario)
            .map(|bounds| bounds.centre() + scenario.world.frame.origin)
    };
    assert_eq!([bounds(50), bounds(2000)], [None, Some(DVec2::new(25.0, 10.0))]);
}
