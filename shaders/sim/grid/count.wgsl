// Counts the agents in each cell, and notes each one's Placement; see sim/grid/placement. One thread takes
// one slot. The counts are zero before this pass, because the scan clears them.
#import shared/agent
#import shared/cells

var<storage> positions: array<vec2f>;
var<storage> traits: array<Traits>;
var<storage, read_write> counts: array<atomic<u32>>;
var<storage, read_write> picks: array<u32>;
var staged: texture_storage_2d<rgba32uint, write>;

fn main(slot: u32) {
    if slot >= world.slots {
        return;
    }
    if !SOLID {
        picks[slot] = NONE;
    }
    let position = positions[slot];
    let grid = grid_of(LARGE_BODIES && radius_of(traits[slot]) > world.usual_radius + RADIUS_STEP);
    let cell = min(max((position - world.low) * grid.scale, vec2f(0.0)), vec2f(grid.counts - 1));
    let entry = table_index(grid, vec2i(cell));
    var rank = 0u;
    if is_present(position) {
        rank = atomicAdd(&counts[entry], 1u);
    }
    textureStore(staged, texel_of(slot), vec4u(bitcast<vec2u>(position), entry, rank));
}
