// Measurements, as 64-bit sums in pairs of words. They are integers, so their order does not matter.
// src/sim/constants.rs has the layout.

var<storage, read_write> gauges: array<atomic<u32>>;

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
