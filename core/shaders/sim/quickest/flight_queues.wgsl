// The queues at stairs, ramps and escalators. There is one for each direction of each flight.
#import shared/atlas

struct FlightQueue {
    // Seconds, and persons a second.
    wait: f32,
    flow: f32,
}

// The units of the sums in one person, or one person a second.
const QUEUE_UNITS = 256.0;

// For a chart, and the direction in which it is walked. The two directions differ in the lowest bit.
fn flight_queue_of(chart: Chart, direction: vec2f) -> u32 {
    return 2u * chart.index + u32(dot(direction, chart.axis) < 0.0);
}

// A floor has queues too, which stay empty.
fn queue_beyond(join: Join) -> u32 {
    return flight_queue_of(load_Chart(tile_at(0.5 * (join.a + join.b) + join.shift).chart), way_through(join));
}
