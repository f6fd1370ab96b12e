//! The viewer without its window. tests/product/window.rs drives the real one.

mod building;
mod curves;
mod editing;
mod files;
mod history;

use glam::DVec2;

use super::{
    checkpoints::Checkpoints,
    edits,
    items::Item,
    pins::{Pins, Record},
    samples::Figures,
    session::{Changes, Origin, Session},
    tools::{Gesture, Tool},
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
    drag_on(0, 0, session, tool, [from, to])
}

fn drag_on(
    floor: usize,
    group: usize,
    session: &mut Session,
    tool: Tool,
    ends: [[f64; 2]; 2],
) -> crate::Result<()> {
    let [from, to] = ends.map(|end| session.scenario().world.frame_of(floor).inward(end.into()));
    let mut gesture = Gesture::begin(tool, from, 0.3);
    gesture.to = to;
    match tool {
        Tool::Select => gesture.held = Item::at(session.scenario(), from, 0.3),
        Tool::Paint => gesture.paint(2.0, &session.simulation, group),
        _ => {}
    }
    session.set(gesture.finish(session.scenario(), group))
}

fn delete(floor: usize, session: &mut Session, at: [f64; 2]) -> crate::Result<()> {
    let (scenario, frame) = (session.scenario(), session.scenario().world.frame_of(floor));
    session.set(Item::at(scenario, frame.inward(at.into()), 0.3).unwrap().deleted(scenario))
}

#[test]
fn the_window_opens_on_a_small_crowd_in_a_large_world() {
    let bounds = |size: u32| {
        let group = "groups = [{ count = 9, start.rect = [5, 5, 15, 15], goal.point = [45, 10] }]";
        let scenario =
            Scenario::from_toml(&format!("version = 1\nworld.size = [{size}, {size}]\n{group}"))
                .unwrap();
        crate::viewer::aim::crowd_bounds(&scenario)
            .map(|bounds| bounds.centre() + scenario.world.frame.origin)
    };
    assert_eq!([bounds(50), bounds(2000)], [None, Some(DVec2::new(25.0, 10.0))]);
}
