// Measurements, as 64-bit sums in pairs of words. They are integers, so their order does not matter.

var<storage, read_write> gauges: array<atomic<u32>>;

// Taken afresh by each census. Speeds are in mm/s; headings are (1 + component) * 4096.
const PRESENT = 0u;
const SPEEDS = 1u;
const HEADINGS_X = 2u;
const HEADINGS_Y = 3u;
const STUCK = 4u;
// In its low word: FARTHEST less the smallest gap so far, in tenths of a millimetre; 0 for none.
const CLOSEST = 5u;
const FARTHEST = 20000.0;
// Two for each line, forward and back; then two for each area, agent-ticks and their speeds.
const PROBES = 6u;

fn add_to(gauge: u32, amount: u32) {
    if amount != 0u && atomicAdd(&gauges[2u * gauge], amount) > ~amount {
        atomicAdd(&gauges[2u * gauge + 1u], 1u);
    }
}

// Where an agent was when it was last looked at. `who` is its id plus one, under a flag.
struct Sighting {
    x: f32,
    y: f32,
    who: u32,
}

const IS_STUCK = 0x80000000u;
