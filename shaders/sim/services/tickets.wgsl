// Queues work by numbered tickets, first come first served. Whoever has the ticket that is called next
// stands at the head, and each later number a place further back.
#import shared/plans

struct Ticket {
    // The id plus one of the agent whose ticket this is.
    who: u32,
    // Bits 0-27: its number while it is IN_LINE, and then its desk. 28: STANDS. 29-30: the phase.
    state: u32,
    // When it joined the queue; once it IS_SERVED, when that will be over.
    time: f32,
}

const NUMBER_BITS = 0x0fffffffu;
const STANDS = 0x10000000u;
const PHASE_BITS = 0x60000000u;
const SEEKS = 0u;
const IN_LINE = 0x20000000u;
const IS_CALLED = 0x40000000u;
const IS_SERVED = 0x60000000u;

var<storage, read_write> tickets: array<Ticket>;
// A block for each queue; src/sim/constants.rs has the layout.
var<storage, read_write> queues: array<atomic<u32>>;

// A bid to join a queue is the bidder's nearness to its head, above the inverted slot.
const SLOT_BITS = 0x07ffffffu;

fn has_ticket(slot: u32, id: u32) -> bool {
    return SERVICES && tickets[slot].who == id + 1u && (tickets[slot].state & PHASE_BITS) != SEEKS;
}
