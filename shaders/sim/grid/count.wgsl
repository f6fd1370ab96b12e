// Counts the agents in each cell. One thread takes one slot.
// The counts are zero before this pass, because the scatter takes them down again.
#import sim/grid/entry

var<storage> positions: array<vec2f>;
var<storage, read_write> counts: array<atomic<u32>>;
var<storage, read_write> picks: array<u32>;

fn main(slot: u32) {
    if slot >= world.slots {
        return;
    }
    if !SOLID {
        picks[slot] = NONE;
    }
    let position = positions[slot];
    if is_present(position) {
        atomicAdd(&counts[entry_of(slot, position)], 1u);
    }
}
