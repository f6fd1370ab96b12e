// Queues work by numbered tickets, first come first served. Whoever has the ticket that is called next
// stands at the head, and each later number a place further back.
#import shared/plans
#import sim/tallies

// While an agent is QUEUING, its number. Once it is CALLED, its desk.
var<storage, read_write> tickets: array<u32>;

// A bid to join a queue is inverted, so that the least wins. It holds how far back the bidder is,
// above these bits for its slot.
const SLOT_BITS = 0x07ffffffu;

// Where a queue's counters begin in `tallies`; src/sim/constants.rs has their layout.
fn counters_of(queue: u32) -> u32 {
    return QUEUE_COUNTERS + queue * QUEUE_WORDS;
}

// What holds for a queue, whichever group uses it.
struct QueueRules {
    // The least mean seconds between two calls.
    headway: f32,
    // For the first queue of a service, how many that has; and else 0.
    queues_of_service: u32,
}
#record QueueRules

fn rules_of(queue: u32) -> QueueRules {
    return load_QueueRules(world.queue_rules + queue * QueueRules_WORDS);
}
