// The counters of arrivals, departures and queues. They are integers, so the order of the additions does not matter.
#import shared/math

// src/sim/constants.rs has the layout.
var<storage, read_write> tallies: array<atomic<u32>>;

fn tally_of(group: u32, which: u32) -> u32 {
    return (group + 1u) * TALLIES_A_BLOCK + which;
}

// A sum of 64 bits, in two words.
fn add_to_sum(at: u32, value: u32) {
    if atomicAdd(&tallies[at], value) > ~value {
        atomicAdd(&tallies[at + 1u], 1u);
    }
}

fn note_departure(how: u32, id: u32, position: vec2f, step: u32) {
    atomicAdd(&tallies[how], 1u);
    atomicMax(&tallies[LAST_STEP], step);
    atomicAdd(
        &tallies[DIGEST],
        scramble(id * 0x9e3779b9u + step + bitcast<u32>(position.x) * 3u + bitcast<u32>(position.y)),
    );
}

fn note_arrival(group: u32, seconds: f32) {
    let time = u32(max(seconds, 0.0) * TRAVEL_TIME_UNITS + 0.5);
    atomicAdd(&tallies[tally_of(group, ARRIVED)], 1u);
    add_to_sum(tally_of(group, TRAVEL_SUM), time);
    atomicMax(&tallies[tally_of(group, LONGEST)], time);
    atomicMax(&tallies[tally_of(group, SHORTEST)], ~time);
    let shift = firstLeadingBit(time | (2u * BINS_A_DOUBLING - 1u)) - firstLeadingBit(BINS_A_DOUBLING);
    let bin = min(shift * BINS_A_DOUBLING + (time >> shift), TRAVEL_BINS - 1u);
    atomicAdd(&tallies[HISTOGRAMS + group * TRAVEL_BINS + bin], 1u);
}

fn note_exit(exit: u32, seconds: f32) {
    if exit != NONE {
        let time = u32(seconds * TRAVEL_TIME_UNITS + 0.5);
        atomicAdd(&tallies[EXIT_COUNTERS + exit * EXIT_WORDS + USERS], 1u);
        atomicMax(&tallies[EXIT_COUNTERS + exit * EXIT_WORDS + FIRST_USE], ~time);
        atomicMax(&tallies[EXIT_COUNTERS + exit * EXIT_WORDS + LAST_USE], time);
    }
}
