//! Building a scene from the empty one. tests/product/window.rs does so in the real window.

use super::*;
use crate::viewer::route_tool::RouteTool;

fn saved(session: &Session) -> String {
    session.scenario().to_saved_toml().unwrap().0
}

fn two_rooms() -> Session {
    let mut session = open("empty");
    for (tool, from, to) in [
        (Tool::Wall, [15.0, 0.0], [15.0, 20.0]),
        (Tool::Door, [15.1, 10.0], [15.1, 10.0]),
        (Tool::Start, [8.0, 12.0], [2.0, 7.0]),
        (Tool::Goal, [28.0, 8.0], [30.0, 12.0]),
    ] {
        drag(&mut session, tool, from, to).unwrap();
        session.undo.part();
    }
    session
}

#[test]
fn four_strokes_make_a_clean_scenario_and_each_can_be_undone() {
    let mut session = two_rooms();
    let expected = r#"version = 1

[world]
size = [30, 20]
obstacles = [{ line = [15, 0, 15, 20] }]

[view]
colour = "group"
span = 28
pitch = 90

[[doors]]
name = "door 1"
rect = [14.85, 9.4, 15.15, 10.6]
cuts = true

[[groups]]
name = "crowd 1"
count = 30
start = { rect = [2, 7, 8, 12] }
goal = { rect = [28, 8, 30, 12] }
"#;
    assert_eq!((&saved(&session)[..], session.scenario().warnings()), (expected, &[][..]));
    (0..4).for_each(|_| _ = session.undo().unwrap());
    assert_eq!(saved(&session), crate::scenario::builtin::EMPTY.1);
    (0..4).for_each(|_| _ = session.redo().unwrap());
    assert_eq!(saved(&session), expected);
}

#[test]
fn the_opening_moves_and_goes_with_its_door() {
    let mut session = two_rooms();
    let is_open = |session: &Session, y: f64| {
        let world = &session.scenario().world;
        world.walkable.contains(world.frame.inward(DVec2::new(15.0, y)))
    };
    drag(&mut session, Tool::Select, [15.0, 10.0], [15.0, 4.0]).unwrap();
    assert!(is_open(&session, 4.0) && !is_open(&session, 10.0));
    let error = delete(0, &mut session, [15.0, 4.0]).unwrap_err();
    assert!(error.to_string().contains("unreachable"), "{error}");
    drag(&mut session, Tool::Door, [15.0, 14.0], [15.0, 17.0]).unwrap();
    delete(0, &mut session, [15.0, 4.0]).unwrap();
    assert_eq!(
        [4.0, 13.9, 14.1, 16.9, 17.1].map(|y| is_open(&session, y)),
        [false, false, true, true, false]
    );
}

#[test]
fn a_door_goes_through_a_wall_at_any_angle() {
    for turn in 0..12 {
        let (mut session, along) = (open("empty"), DVec2::from_angle(0.27 * f64::from(turn)));
        let [from, to, middle] =
            [-30.0, 30.0, 1.0].map(|metres| (DVec2::new(15.0, 10.0) + along * metres).to_array());
        drag(&mut session, Tool::Wall, from, to).unwrap();
        assert_eq!(session.scenario().world.walkable.parts().count(), 2);
        drag(&mut session, Tool::Door, middle, middle).unwrap();
        let ground = &session.scenario().world.walkable;
        assert_eq!(
            [0.55, 0.65].map(|radius| ground.shrunk(radius).parts().count()),
            [1, 2],
            "turn {turn}"
        );
    }
}

#[test]
fn everything_that_is_drawn_can_be_moved_and_deleted() {
    let mut session = open("empty");
    let drawn = [
        Tool::Obstacle,
        Tool::Source,
        Tool::Start,
        Tool::Signal,
        Tool::Area,
        Tool::Line,
        Tool::Wall,
    ];
    let corner = |index: usize, y: f64| [1.0 + 4.0 * index as f64, y];
    for (index, tool) in drawn.into_iter().enumerate() {
        let [x, y] = corner(index, 2.0);
        drag(&mut session, tool, [x - 1.0, y - 1.0], [x + 1.0, y + 1.0]).unwrap();
    }
    let mut polygon = Gesture::begin(Tool::Polygon, DVec2::new(13.0, -9.0), 0.3);
    polygon.corners.push(DVec2::new(15.0, -9.0));
    polygon.to = DVec2::new(14.0, -6.0);
    session.set(polygon.finish(session.scenario(), 0)).unwrap();
    for index in 0..=drawn.len() {
        drag(&mut session, Tool::Select, corner(index, 2.0), corner(index, 12.0)).unwrap();
    }
    assert!(saved(&session).contains("    { line = [24, 11, 26, 13] },\n"), "{}", saved(&session));
    (0..=drawn.len()).for_each(|index| delete(0, &mut session, corner(index, 12.0)).unwrap());
    assert_eq!(saved(&session).replace("\n[measure]\n", ""), crate::scenario::builtin::EMPTY.1);
}

#[test]
fn a_reset_keeps_the_doors_that_were_drawn_and_forgets_how_they_were_worked() {
    let mut session = two_rooms();
    session.simulation.advance(10).unwrap();
    session.set(session.scenario().working_door(0, session.simulation.time(), false)).unwrap();
    drag(&mut session, Tool::Door, [15.0, 3.0], [15.0, 3.0]).unwrap();
    assert_eq!(session.simulation.view().doors_open(), [false, true]);
    session.reset().unwrap();
    session.simulation.advance(20).unwrap();
    assert_eq!(session.simulation.view().doors_open(), [true, true]);
}

#[test]
fn the_route_tool_shows_the_search_and_follows_a_door() {
    let (mut session, mut tool) = (two_rooms(), RouteTool::default());
    drag(&mut session, Tool::Obstacle, [3.0, 16.0], [5.0, 18.0]).unwrap();
    let frame = session.scenario().world.frame;
    [[12.0, 5.0], [18.0, 5.0]].into_iter().for_each(|end| tool.click(frame.inward(end.into())));
    let trace = tool.trace(session.simulation.view(), 0, 0);
    // Round the south post of the door, at 0.2 m from it.
    let expected = 2.0 * 2.9_f64.hypot(4.4) + 0.2 + 2.0 * 0.2 * 4.4_f64.atan2(2.9);
    assert!((trace.length.unwrap() - expected).abs() < 0.1, "{:?}", trace.length);
    let expanded = |at: &DVec2| trace.expanded.iter().any(|[_, node]| node == at);
    assert!(trace.path[1..trace.path.len() - 1].iter().all(expanded));
    let behind: Vec<_> = trace.nodes.iter().filter(|node| node.y + frame.origin.y > 15.0).collect();
    assert!(behind.len() >= 4 && !behind.into_iter().any(expanded));

    session.set(session.scenario().working_door(0, 0.0, false)).unwrap();
    assert_eq!(tool.trace(session.simulation.view(), 0, 0).length, None);
}
