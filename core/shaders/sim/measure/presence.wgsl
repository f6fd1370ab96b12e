// Notes the areas, the floors and the flights on which someone is, for their clearance times. One thread takes one
// slot. All threads write the same time, so their order does not matter.
#import shared/agent
#import sim/carriers/notices
#import sim/measure/probe

var<storage> positions: array<vec2f>;
// Floats; src/sim/buffers.rs has the layout.
var<storage, read_write> occupied_until: array<atomic<u32>>;

// Most threads only read, which spares the contention.
fn note_presence(index: u32) {
    let until = bitcast<u32>(clock.time + planning_time());
    if atomicLoad(&occupied_until[index]) != until {
        atomicStore(&occupied_until[index], until);
    }
}

fn main(slot: u32) {
    if slot == 0u {
        atomicStore(&occupied_until[0], bitcast<u32>(clock.time));
    }
    if slot >= world.slots || !is_present(positions[slot]) || is_between_floors(positions[slot]) {
        return;
    }
    let position = positions[slot];
    for (var area = 0u; area < AREAS; area++) {
        if area_holds(probe_at(LINES + area), position) {
            note_presence(1u + area);
        }
    }
    if FLOORS {
        note_presence(1u + MOST_AREAS + load_Chart(tile_at(position).chart).index);
    }
}
