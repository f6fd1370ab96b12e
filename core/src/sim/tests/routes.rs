//! The route follower against A*, and what it keeps when the routes are planned again.

use glam::Vec2;

use super::{read, start};
use crate::{
    GoalOptions, Simulation,
    route::{Graph, Search},
    sim::{
        buffers::{DELAYS, NAVIGATION, POSITIONS},
        records::is_present,
    },
};

const COUNT: usize = 600;

/// The mean and the largest ratio of the way walked to A*'s, when agents are sent to so many goals.
fn stretches(goal_count: usize) -> [f64; 2] {
    let goal_of = |slot: usize| COUNT - 1 - slot % goal_count;
    let mut simulation = start(&format!(
        "model = 'steering'\nsteering = {{ agility = 20, max_force = 100, avoidance = 0 }}\ntime_step = 0.1
         world = {{ size = [300, 300], district = 1 }}\n[[groups]]\ncount = {COUNT}\nmode = 'seek'\nstart = 'anywhere'\nspeed = 4\nradius = 0.2\ngoal.offset = [0, 0]\ndelay = 0.2"
    ));
    let starts: Vec<Vec2> = read(&simulation, POSITIONS, COUNT);
    let agents = simulation.agents().unwrap();
    let (ids, goals): (Vec<_>, Vec<_>) =
        (0..COUNT).map(|slot| (slot as u32, agents[goal_of(slot)].position)).unzip();
    simulation.set_goal(&ids, &goals, GoalOptions::default()).unwrap();
    let (mut walked, mut last) = (vec![0.0; COUNT], starts.clone());
    while simulation.counts().unwrap().present > 0 {
        assert!(simulation.time() < 200.0);
        simulation.advance(2).unwrap();
        for (slot, now) in read(&simulation, POSITIONS, COUNT).into_iter().enumerate() {
            let now = if is_present(now) { now } else { starts[goal_of(slot)] };
            walked[slot] += f64::from(now.distance(std::mem::replace(&mut last[slot], now)));
        }
    }
    let mesh = simulation.scene.open.mesh(0);
    let graph = Graph::new(mesh);
    let mut search = Search::new(mesh, &graph);
    let stretch = |slot: usize| {
        let [from, to] = [slot, goal_of(slot)].map(|slot| starts[slot].as_dvec2());
        walked[slot] / search.route(from, to, 0.1).unwrap().length
    };
    let stretches: Vec<_> = (0..COUNT).filter(|&slot| slot != goal_of(slot)).map(stretch).collect();
    [
        stretches.iter().sum::<f64>() / stretches.len() as f64,
        stretches.iter().copied().fold(0.0, f64::max),
    ]
}

#[test]
fn the_ways_to_a_few_goals_are_the_shortest_and_those_to_hundreds_nearly_so() {
    let [few, many] = [8, COUNT].map(stretches);
    assert!(few[1] < 1.01 && many[0] < 1.02 && many[1] < 1.6, "{few:?} and {many:?}");
}

#[test]
fn a_door_that_moves_leaves_the_others_their_detours_and_a_new_line_changes_nothing() {
    let text = "world = { size = [42, 28], obstacles = [{ rect = [20, 0, 21, 5.6] }, { rect = [20, 6.4, 21, 22] }] }
        doors = [{ name = 'far', rect = [34, 20, 35, 28] }, { name = 'wide', rect = [20, 22, 21, 28] }]
        [[groups]]\ncount = 200\nstart.rect = [6, 1, 18, 11]\ngoal.rect = [40, 0, 42, 8]";
    let detours = |simulation: &Simulation| -> Vec<_> {
        read(simulation, NAVIGATION, 200).iter().map(|own| own.detour).collect()
    };
    let count =
        |simulation: &Simulation| detours(simulation).iter().filter(|&&detour| detour != 0).count();
    let [mut simulation, mut measured] = [(); 2].map(|()| start(text));
    [&mut simulation, &mut measured].into_iter().for_each(|run| run.advance(200).unwrap());
    measured.set("measure.lines", "[{ name = 'new', line = [30, 0, 30, 28] }]").unwrap();
    [&mut simulation, &mut measured].into_iter().for_each(|run| run.advance(40).unwrap());
    assert_eq!(measured.state_hash().unwrap(), simulation.state_hash().unwrap());

    let links = simulation.scene.plans.forest.link_count as usize;
    let (before, delays) = (detours(&simulation), read(&simulation, DELAYS, links));
    let on_detours = count(&simulation);
    assert!(on_detours > 15 && delays.iter().any(|&delay| delay > 1.0), "{on_detours}");
    simulation.set_door("far", false).unwrap();
    assert_eq!((detours(&simulation), read(&simulation, DELAYS, links)), (before, delays));
    simulation.advance(25).unwrap();
    assert!(count(&simulation) > on_detours * 3 / 4);

    simulation.set_door("wide", false).unwrap();
    simulation.advance(25).unwrap();
    let bound_north = simulation.agents().unwrap().into_iter().filter(|agent| {
        (13.0..20.0).contains(&agent.position[1])
            && agent.position[0] < 20.0
            && agent.velocity[1] > 0.5
    });
    assert_eq!(bound_north.count(), 0);
}
