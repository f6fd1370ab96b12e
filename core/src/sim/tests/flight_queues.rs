//! The passes that count and time the queues at flights.

use glam::{DVec2, Vec2};

use super::{Body, Tick, read, start};
use crate::{
    map::shape::nearest_on_segment,
    sim::{
        buffers::{FLIGHT_COUNTS, FLIGHT_QUEUES},
        constants::JOIN_REACH,
    },
    tuning::{FIELD_BLEND, FLOW_DEPTH, LEAST_FLOW, QUEUE_OF_NO_CONCERN},
};

const FOOT: [DVec2; 2] = [DVec2::new(10.0, 4.0), DVec2::new(10.0, 5.2)];

/// Whether a line from the agent leads onto the foot of the stair, or ends within 0.7 m of it.
fn heads_for_foot(own: &Body) -> bool {
    let to_foot = nearest_on_segment(own.position, FOOT) - own.position;
    let end = own.position + own.aim * own.aim.dot(to_foot);
    let y_at_foot = own.position.y + own.aim.y * (10.0 - own.position.x) / own.aim.x;
    let hits = own.aim.x > 0.0 && (4.0..5.2).contains(&y_at_foot);
    let is_near = to_foot.length() < JOIN_REACH && own.aim.dot(to_foot) > 0.0;
    is_near && (hits || nearest_on_segment(end, FOOT).distance(end) < 0.7)
}

#[test]
fn the_wait_at_a_stair_is_the_number_who_wait_over_the_flow() {
    let mut simulation = start(
        "world.size = [20, 10]
         floors = [{ name = 'upper', height = 3, walkable.rect = [16, 0, 20, 10] }]
         stairs = [{ from.line = [10, 4, 10, 5.2], to = { floor = 'upper', line = [16, 4, 16, 5.2] } }]
         groups = [{ count = 70, start.rect = [0, 0, 8, 10], goal = { rect = [19, 0, 20, 10], floor = 'upper' } }]",
    );
    simulation.advance(239).unwrap();
    let world = simulation.scenario.world.clone();
    let (stair, queues) = (world.atlas.charts.len() - 1, 2 * world.atlas.charts.len());
    let before = read(&simulation, FLIGHT_QUEUES, queues);
    let mut tick = Tick::begin(&mut simulation);
    let all = tick.through("sense");
    let counts = read(tick.simulation, FLIGHT_COUNTS, queues);
    tick.run_through("blend");

    let on_chart = |chart: usize| {
        let (atlas, origin, all) = (&world.atlas, world.frame.origin, all.iter());
        let in_plan = move |own: &Body| Body {
            position: own.position - atlas.charts[chart].shift + origin,
            ..*own
        };
        all.filter(move |own| atlas.index_at(own.position) == chart).map(in_plan)
    };
    let slowness = |own: Body| 1.0 - (own.velocity.dot(own.aim) / own.speed).clamp(0.0, 1.0);
    let waiting: f64 = on_chart(0).filter(heads_for_foot).map(slowness).sum();
    let on_first_steps = on_chart(stair).filter(|own| own.position.x < 10.0 + FLOW_DEPTH);
    let flow = on_first_steps.map(|own| own.velocity.x.max(0.0)).sum::<f64>() / FLOW_DEPTH;
    let found = DVec2::from(counts[2 * stair].map(f64::from)) / 256.0;
    assert!(waiting > 15.0 && flow > 0.5, "{waiting} wait, and {flow} a second go up");
    assert!((found.x - waiting).abs() < 0.3 && (found.y - flow).abs() < 0.05, "{found}");
    assert_eq!(counts.iter().filter(|count| **count != [0; 2]).count(), 1);

    let wait = (found.x - QUEUE_OF_NO_CONCERN) / found.y.max(LEAST_FLOW);
    let expected =
        before[2 * stair].lerp(Vec2::new(wait as f32, found.y as f32), FIELD_BLEND as f32);
    assert!(read(&simulation, FLIGHT_QUEUES, queues)[2 * stair].distance(expected) < 1e-3);
    assert!(read(&simulation, FLIGHT_COUNTS, queues).iter().all(|count| *count == [0; 2]));
}
