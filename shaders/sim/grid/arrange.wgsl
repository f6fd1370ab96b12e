// Puts the agents of each cell in the order of their slots, so that every sum over neighbours repeats bit
// for bit, and copies them there. One thread takes one agent.
#import sim/grid/fill

var<storage> unsorted: array<u32>;
var<storage> picks: array<u32>;

fn main(thread: u32) {
    if thread >= present_count() {
        return;
    }
    var slot = unsorted[thread];
    var position = positions[slot];
    let entry = entry_of(slot, position);
    let first = cell_start(entry);
    let end = cell_start(entry + 1u);
    var index = first;
    if SOLID || end - first <= FULL_CELL {
        for (var other = first; other < end && end - first > 1u; other++) {
            index += u32(unsorted[other] < slot);
        }
        members[index] = slot;
    } else {
        // A place that nobody hashed to repeats the next that somebody did.
        index = thread;
        members[index] = slot;
        slot = NONE;
        for (var other = thread; slot == NONE; other = select(other + 1u, first, other + 1u == end)) {
            slot = picks[other];
        }
        position = positions[slot];
    }
    if SOLID && HAS_SEAMS {
        sorted_at[index] = position;
    }
    fill(index, slot, position);
}
