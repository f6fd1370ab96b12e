//! The tools, on a running crowd.

use super::*;

#[test]
fn the_tools_act_on_the_running_crowd_and_the_saved_file_repeats_them() {
    let mut session = open_with("obstacles".into(), vec![("agents".into(), 200.into())]);
    session.simulation.advance(20).unwrap();
    drag(&mut session, Tool::Obstacle, [18.0, 14.0], [20.0, 17.0]).unwrap();
    drag(&mut session, Tool::Select, [63.0, 5.0], [53.0, 5.0]).unwrap();
    drag(&mut session, Tool::Paint, [30.0, 5.0], [30.0, 5.0]).unwrap();
    let frame = session.scenario().world.frame;
    delete(0, &mut session, [24.0, 9.0]).unwrap();
    session
        .set(edits::erase(&session.simulation, frame.inward(DVec2::new(54.0, 16.0)), 2.0))
        .unwrap();
    session.set(vec![("biocrowds.radius".into(), 1.3.into())]).unwrap();

    let (counts, scenario) = (session.simulation.counts().unwrap(), session.scenario());
    assert_eq!(session.simulation.steps(), 20, "an edit started the run anew");
    assert!(
        counts.entered > 200
            && counts.removed > 0
            && counts.entered == counts.present + counts.removed + counts.left
    );
    assert_eq!(scenario.document.get("groups[0].goal.rect"), &serde_json::json!([52, 0, 54, 32]));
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
    drag(&mut session, Tool::Select, [63.0, 5.0], [53.0, 5.0]).unwrap();
    assert!(goal(&session, 2) == goal(&session, 0) && goal(&session, 0) != before);
    assert_eq!(goal(&session, 1), other);
}

#[test]
fn a_tool_that_could_do_nothing_says_why() {
    let empty = Scenario::from_toml("version = 1\nworld.size = [9, 9]").unwrap();
    let useless = |scenario: &Scenario| {
        let tools = Tool::FOR_RUNS.iter().chain(&Tool::FOR_BUILDING);
        tools.filter(|it| it.0.why_useless(scenario).is_some()).map(|it| it.1).collect::<Vec<_>>()
    };
    assert_eq!(
        [empty, Scenario::load("flock").unwrap()].each_ref().map(useless),
        [&["Paint", "Goal"][..], &[]]
    );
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
        crate::viewer::probe::route(simulation.view(), &mut crate::gpu::Buffers::new(gpu()), slot)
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
    let drag = |session: &mut Session, tool, from, to| {
        drag_on(platform, 2, session, tool, [from, to]).unwrap()
    };
    drag(&mut session, Tool::Goal, [4.0, 36.0], [16.0, 37.0]);
    session.simulation.advance(3).unwrap();
    drag(&mut session, Tool::Obstacle, [50.0, 32.0], [52.0, 34.0]);
    drag(&mut session, Tool::Select, [10.0, 36.5], [8.0, 36.5]);
    drag(&mut session, Tool::Paint, [8.0, 34.0], [8.0, 34.0]);
    let written = |session: &Session, key| session.scenario().document.get(key).to_string();
    assert_eq!(written(&session, "floors[1].obstacles[0].rect"), "[50,32,52,34]");
    assert_eq!(written(&session, "groups[2].goal.rect"), "[2,36,14,37]");
    assert_eq!(written(&session, "groups[2].goal.floor"), "\"platform 1\"");
    let on_platform = |session: &Session| {
        session.simulation.agents().unwrap().iter().filter(|agent| agent.floor == platform).count()
    };
    assert!(on_platform(&session) > 2 && session.simulation.steps() == 3);

    session
        .set(edits::erase(&session.simulation, frame.inward(DVec2::new(8.0, 34.0)), 40.0))
        .unwrap();
    assert!(on_platform(&session) == 0 && !session.simulation.agents().unwrap().is_empty());
    let spot = session.scenario().world.frame.inward(DVec2::new(51.0, 33.0));
    assert!(Item::at(session.scenario(), spot, 0.3).is_none());
    delete(platform, &mut session, [51.0, 33.0]).unwrap();
    assert_eq!(written(&session, "floors[1].obstacles[0]"), "null");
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
