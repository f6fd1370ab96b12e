//! The timeline, undo and redo.

use super::*;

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
    session.set(edits::erase(&session.simulation, frame.inward(spot.into()), 3.0)).unwrap();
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
    session.set(edits::remove(&session.simulation, "leader".into())).unwrap();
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
