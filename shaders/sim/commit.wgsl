// Moves each solid body by the velocity that sim/move has allowed it, and updates its neighbour record.
// That is a pass of its own because all must have read the old records first. One thread takes one agent.
#import shared/awake
#import sim/grid/record
#import sim/stride

var<storage> members: array<u32>;
var<storage> velocities: array<vec2f>;
var<storage, read_write> positions: array<vec2f>;
var<storage, read_write> motions: array<Motion>;
var sorted_intents: Table;

fn main(thread: u32) {
    let index = awake_index(thread);
    if index == NONE {
        return;
    }
    let slot = slot_in(members[index]);
    let start = positions[slot];
    if is_present(start) {
        let texel = texel_in(sorted_intents, index);
        let intent = Intent(texel.x, 0.0, texel.z, texel.w);
        let stride = take_stride(slot, start, velocities[index], intent);
        store_record(index, stride.position, stride.motion, intent, texel.y);
    }
}
