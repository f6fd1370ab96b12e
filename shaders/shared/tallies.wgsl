// Counts that only ever grow. They are integers, so the order of the additions does not matter.
#import math

// The offsets below, then a block for each group, then each group's histogram of travel times.
var<storage, read_write> tallies: array<atomic<u32>>;

const LEFT = 0u;
const REMOVED = 1u;
// The step after which the latest agent was gone.
const LAST_STEP = 2u;
// A sum of hashes of who went, when and where, so that the state of an empty world still tells.
const DIGEST = 3u;
const GROUP_TALLIES = 8u;

const ADMITTED = 0u;
const ARRIVED = 1u;
// Travel times, in hundredths of a second: a 64-bit sum, the longest, and the shortest inverted.
const TRAVEL_SUM = 2u;
const LONGEST = 4u;
const SHORTEST = 5u;
// Where the source goes on looking for a free slot and a free berth.
const SLOT_CURSOR = 6u;
const BERTH_CURSOR = 7u;
const TALLIES_A_GROUP = 8u;

// Past the blocks of 4096 groups.
const HISTOGRAMS = GROUP_TALLIES + 4096u * TALLIES_A_GROUP;
const TRAVEL_BINS = 2688u;

fn tally_of(group: u32, which: u32) -> u32 {
    return GROUP_TALLIES + group * TALLIES_A_GROUP + which;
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
    let time = u32(max(seconds, 0.0) * 100.0 + 0.5);
    atomicAdd(&tallies[tally_of(group, ARRIVED)], 1u);
    if atomicAdd(&tallies[tally_of(group, TRAVEL_SUM)], time) > ~time {
        atomicAdd(&tallies[tally_of(group, TRAVEL_SUM + 1u)], 1u);
    }
    atomicMax(&tallies[tally_of(group, LONGEST)], time);
    atomicMax(&tallies[tally_of(group, SHORTEST)], ~time);
    // 128 bins for each doubling.
    let shift = firstLeadingBit(time | 0xffu) - 7u;
    let bin = min(shift * 128u + (time >> shift), TRAVEL_BINS - 1u);
    atomicAdd(&tallies[HISTOGRAMS + group * TRAVEL_BINS + bin], 1u);
}
