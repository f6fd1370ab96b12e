// Copies an agent from its slot to its place in the order of the grid.
#import shared/intent_table
#import sim/grid/entry
#import sim/grid/record

var<storage> positions: array<vec2f>;
var<storage> motions: array<Motion>;
var<storage, read_write> members: array<u32>;
var<storage, read_write> velocities: array<vec2f>;
var sorted_intents: texture_storage_2d<rgba32uint, write>;

fn fill(index: u32, slot: u32, position: vec2f) {
    let motion = motions[slot];
    let intent = intent_at(slot);
    let radius = traits[slot].radius_and_group;
    store_record(index, position, motion, intent, radius);
    if SOLID {
        velocities[index] = velocity_of(motion);
    }
    if SOLID || TAGS_GROUP {
        textureStore(sorted_intents, texel_of(index), vec4u(intent.direction, radius, intent.priority, intent.speed_and_barrier));
    }
}
