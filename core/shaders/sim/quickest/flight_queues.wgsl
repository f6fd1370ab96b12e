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

// Metres by which an agent's line may miss the end of a flight, if it is to count as waiting for it.
const WIDEST_MISS_OF_FLIGHT = 0.7;

// The queue of the flight whose end the agent is heading for, or NONE.
fn queue_ahead(position: vec2f, direction: vec2f) -> u32 {
    var queue = NONE;
    var least = WIDEST_MISS_OF_FLIGHT;
    var at = tile_at(position).joins;
    while FLOORS && at != 0u {
        let join = load_Join(at);
        let a = join.a - position;
        let b = join.b - position;
        let nearest = nearest_to_zero(a, b);
        let point = direction * clamp(dot(direction, nearest), 0.0, JOIN_REACH);
        let hits = cross2(direction, a) < 0.0 && cross2(direction, b) > 0.0;
        let miss = select(length(nearest_to_zero(a - point, b - point)), 0.0, hits);
        if miss < least && length(nearest) < JOIN_REACH && dot(direction, nearest) > 0.0 {
            least = miss;
            queue = queue_beyond(join);
        }
        at = join.after;
    }
    return queue;
}
