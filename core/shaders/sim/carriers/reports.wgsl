// What the agents report at a landing; src/sim/constants.rs has the layout. Each word is a sum, a maximum or a set
// of bits, so the order of the threads does not matter.
#import sim/tallies

// A bid for a place is inverted, so that the least wins. It holds the bidder's distance above these bits for its slot.
const BIDDER_BITS = 0x07ffffffu;

fn report_of(landing: u32, which: u32) -> u32 {
    return LANDING_REPORTS + landing * LANDING_WORDS + which;
}

fn reported(landing: u32, which: u32) -> u32 {
    return atomicLoad(&tallies[report_of(landing, which)]);
}

fn report(landing: u32, which: u32, amount: u32) {
    atomicAdd(&tallies[report_of(landing, which)], amount);
}
