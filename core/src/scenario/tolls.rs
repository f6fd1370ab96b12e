//! The regions that routes pay to enter: the road of a signal, and the head of a queue between rails.

use glam::DVec2;

use super::{Queue, Scenario, Signal, World, flight::LEVEL_SPEED, zone::Zone};
use crate::{
    map::Area,
    route::{Toll, Traversal},
    tuning,
};

/// Metres behind the head of a queue at which its rails are looked for.
const RAIL_SAMPLES: [f64; 3] = [0.0, 0.4, 0.8];
/// Metres: the depth of the strip across a railed queue, which people enter from the front only as a last resort.
const STRIP_DEPTH: f64 = 0.1;

/// The zones that the navigation mesh is cut along, with the tolled regions laid over them. No two
/// of them overlap.
pub(super) fn zones_with_tolls(scenario: &Scenario) -> Vec<Zone> {
    let world = &*scenario.world;
    let mut zones: Vec<_> = world.active_zones().cloned().collect();
    if !scenario.uses_routes() {
        return zones;
    }
    let roads = (scenario.signals.iter().filter(|signal| signal.green < signal.cycle))
        .map(|signal| (signal.area.clone(), mean_wait(signal) * LEVEL_SPEED, DVec2::ZERO));
    let heads = scenario.queues().filter_map(|(_, queue)| railed_head(queue, world));
    let regions = roads.chain(heads.map(|(strip, onward)| (strip, tuning::LAST_RESORT, onward)));
    for (region, (area, metres, free_direction)) in regions.enumerate() {
        let Some(chart) = area.inner_point().map(|point| world.atlas.index_at(point)) else {
            continue;
        };
        // A flight is one patch. It has no second way that a toll could make people choose.
        if world.flight_of(chart).is_none() {
            let traversal = Traversal {
                toll: Some(Toll { region, metres, free_direction }),
                ..Traversal::LEVEL
            };
            let in_plan = area.transformed(|point| point - world.atlas.charts[chart].shift);
            let with_toll = |under: Traversal| Traversal { toll: traversal.toll, ..under };
            Zone::on(chart, in_plan, traversal, world.site()).lay_over(&mut zones, with_toll);
        }
    }
    zones
}

/// Seconds, for someone who arrives at a random moment of the cycle.
fn mean_wait(signal: &Signal) -> f64 {
    (signal.cycle - signal.green).powi(2) / (2.0 * signal.cycle)
}

/// A strip from rail to rail at the head of a queue, and the direction in which the queue moves.
fn railed_head(queue: &Queue, world: &World) -> Option<(Area, DVec2)> {
    let (head, onward) = (queue.line[0], (queue.line[0] - queue.line[1]).normalize());
    RAIL_SAMPLES.into_iter().find_map(|behind| {
        let middle = head.move_towards(queue.line[1], behind);
        let rail = |side: DVec2| {
            let crossings =
                world.walkable.crossings([middle, middle + side * tuning::RAIL_DISTANCE]);
            Some(middle + side * *crossings.first()?)
        };
        let rails = [rail(onward.perp())?, rail(-onward.perp())?];
        (rails[0] != rails[1]).then(|| (Area::strip(rails, STRIP_DEPTH / 2.0), onward))
    })
}
