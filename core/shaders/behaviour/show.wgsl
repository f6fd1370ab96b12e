// Copies what a user's behaviour can read of its neighbours into the order of the grid. So every agent reads
// the states of the last call, whichever thread runs first. One thread takes one agent.
#import shared/member
#import sim/grid/entry
#import sim/grid/sample

var<storage> states: array<vec4f>;
// Two texels for each index: the state; and the velocity and the group.
var shown_to_behaviour: texture_storage_2d<rgba32uint, write>;

fn main(index: u32) {
    if index >= present_count() {
        return;
    }
    var slot = slot_in(word_at(members, index));
    if !SOLID {
        let entry = entry_of(neighbour_at(index));
        if cell_start(entry + 1u) - cell_start(entry) > FULL_CELL {
            slot = sampled_slot(index, cell_start(entry), cell_start(entry + 1u));
        }
    }
    var state = vec4f(0.0);
    if HAS_STATE {
        state = states[slot];
    }
    let velocity = bitcast<vec2u>(velocity_of(motions[slot]));
    textureStore(shown_to_behaviour, texel_of(2u * index), bitcast<vec4u>(state));
    textureStore(shown_to_behaviour, texel_of(2u * index + 1u), vec4u(velocity, group_of(traits[slot]), 0u));
}
