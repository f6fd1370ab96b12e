// Counts those who wait at each flight, and measures how many it takes in a second. One thread takes one agent.
// The sums are integers, so their order does not matter.
#import shared/member
#import sim/quickest/flight_queues

// For each queue, the people who wait and the flow.
var<storage, read_write> flight_counts: array<atomic<u32>>;

// Metres by which an agent's line may miss the end of a flight, if it is to count as waiting for it.
const WIDEST_MISS_OF_FLIGHT = 0.7;

// The queue of the flight whose end the agent is heading for, or NONE.
fn queue_ahead(position: vec2f, direction: vec2f) -> u32 {
    var queue = NONE;
    var least = WIDEST_MISS_OF_FLIGHT;
    var at = tile_at(position).joins;
    while at != 0u {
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
