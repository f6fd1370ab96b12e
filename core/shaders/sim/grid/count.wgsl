// The first pass of the counting sort: counts the agents in each cell. One thread takes one slot. It also makes
// the agent's neighbour record, so that the later passes read one texel of each slot and not several buffers.
// The counts are zero before this pass, because the scan clears them.
#import shared/intent_table
#import shared/plans
#import sim/grid/entry
#import sim/grid/record

var<storage> positions: array<vec2f>;
var<storage> motions: array<Motion>;
var<storage> traits: array<Traits>;
var<storage, read_write> counts: array<atomic<u32>>;
var<storage, read_write> picks: array<u32>;
// By slot, until the agents are arranged: the record, and how many were counted in its cell before it.
var staged: texture_storage_2d<rgba32uint, write>;
var members: texture_storage_2d<r32uint, write>;

fn main(slot: u32) {
    if slot >= world.slots {
        return;
    }
    if !SOLID {
        picks[slot] = NONE;
    }
    let position = positions[slot];
    var radius = traits[slot].radius_and_group & RADIUS_BITS;
    if URGENT {
        radius -= u32(f32(radius) * COMPRESSION * group_at(group_of(traits[slot])).urgency);
    }
    let record = record_of(position, motions[slot], intent_at(slot), radius);
    textureStore(staged, texel_of(slot), record);
    if is_present(position) {
        textureStore(members, texel_of(slot), vec4u(atomicAdd(&counts[entry_of(neighbour_in(record))], 1u)));
    }
}
