// The wait at each flight is the number who wait divided by the flow (Little's law), as a running mean. One thread
// takes one queue, and empties its counts.
#import sim/quickest/flight_queues

var<storage, read_write> flight_counts: array<u32>;
var<storage, read_write> flight_queues: array<FlightQueue>;

fn main(queue: u32) {
    if queue >= arrayLength(&flight_queues) {
        return;
    }
    let counts = vec2f(vec2u(flight_counts[2u * queue], flight_counts[2u * queue + 1u])) / QUEUE_UNITS;
    let seconds = max(counts.x - QUEUE_OF_NO_CONCERN, 0.0) / max(counts.y, LEAST_FLOW);
    let before = flight_queues[queue];
    flight_queues[queue] = FlightQueue(mix(before.wait, seconds, FIELD_BLEND), mix(before.flow, counts.y, FIELD_BLEND));
    flight_counts[2u * queue] = 0u;
    flight_counts[2u * queue + 1u] = 0u;
}
