//! Measurements, their curves, and pinned runs.

use super::*;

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
