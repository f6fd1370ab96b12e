// Counts those who wait at each flight, and measures how many it takes in a second. One thread takes one agent.
// The sums are integers, so their order does not matter.
#import shared/member
#import sim/quickest/flight_queues

// For each queue, the people who wait and the flow.
var<storage, read_write> flight_counts: array<atomic<u32>>;

fn main(index: u32) {
    if index >= present_count() {
        return;
    }
    let own = member_at(index);
    if !is_present(own.position) || is_standing(own.intent.priority) || rank_in(own.intent.priority) != TO_GOAL {
        return;
    }
    let chart = load_Chart(tile_at(own.position).chart);
    let direction = direction_of(own.intent);
    if any(chart.axis != vec2f(0.0)) {
        // The flow is the density times the speed, over the first metres of the flight.
        let from_ends = distances_from_ends(chart, own.position);
        let forward = sign(dot(direction, chart.axis));
        let depth = min(FLOW_DEPTH, from_ends.x + from_ends.y);
        if select(from_ends.x, from_ends.y, forward < 0.0) < depth {
            let flow = max(forward * dot(own.velocity, chart.axis), 0.0) / depth;
            atomicAdd(&flight_counts[2u * flight_queue_of(chart, direction) + 1u], u32(flow * QUEUE_UNITS));
        }
        return;
    }
    let slowness = 1.0 - saturate(dot(own.velocity, direction) / max(speed_of(own.intent), 1e-3));
    let queue = queue_ahead(own.position, direction);
    if queue != NONE {
        atomicAdd(&flight_counts[2u * queue], u32(slowness * QUEUE_UNITS));
    }
}
