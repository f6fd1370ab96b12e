use glam::Vec2;

use super::{Tick, read, start};
use crate::sim::{
    buffers::{POSITIONS, SPAWN_POINTS, TRAITS},
    records::is_present,
};

/// Holds each tick to a walk through the points and slots in turn. Gives how many entered.
fn check_spawning(text: &str, batch: usize, ticks: usize) -> usize {
    let mut simulation = start(text);
    let (slots, points) =
        (simulation.population.slots() as usize, simulation.scene.plans.sources.points as usize);
    let count = simulation.scenario.agent_count() as usize;
    let mut entered = simulation.counts().unwrap().entered as usize;
    let (mut next_slot, mut next_point) = (entered % slots, entered % points);
    assert_eq!(entered, batch.min(points).min(slots));
    for tick in 0..ticks {
        let mut passes = Tick::begin(&mut simulation);
        passes.run_through("commit");
        let mut expected = read(passes.simulation, POSITIONS, slots);
        passes.run_through("sources");
        let places = read(&simulation, SPAWN_POINTS, points);
        let traits = read(&simulation, TRAITS, slots);
        let ring = |first: usize, length: usize| (first..length).chain(0..first);
        let free_slots: Vec<_> =
            ring(next_slot, slots).filter(|&slot| !is_present(expected[slot])).collect();
        let free_points = ring(next_point, points).filter(|&point| places[point].radius > 0.0);
        let due = count.min((tick + 2) * batch);
        for (point, slot) in free_points.zip(free_slots).take(due - entered) {
            expected[slot] = Vec2::new(places[point].x, places[point].y);
            assert_eq!(traits[slot].id as usize, entered, "tick {tick}");
            (entered, next_slot, next_point) =
                (entered + 1, (slot + 1) % slots, (point + 1) % points);
        }
        assert!(read(&simulation, POSITIONS, slots) == expected, "tick {tick}");
    }
    assert_eq!(simulation.counts().unwrap().entered as usize, entered);
    entered
}

#[test]
fn the_free_points_get_the_free_slots_in_turn() {
    // The second has more people than slots, and the third many points and slots to a lane.
    for (side, count, batch, ticks, least) in
        [(6, 200, 3, 40, 60), (9, 3000, 40, 150, 1100), (150, 30_000, 5000, 6, 10_001)]
    {
        let text = format!(
            "world.size = [{side}, {side}]
             [[groups]]\ncount = {count}\nstart.rect = [0, 0, {side}, {side}]
             source = {{ batch = {batch}, every = 0.05 }}\ngoal.rect = [{}, 0, {side}, {side}]",
            side / 2
        );
        let entered = check_spawning(&text, batch, ticks);
        assert!(entered >= least, "{entered} of {count}");
    }
}
