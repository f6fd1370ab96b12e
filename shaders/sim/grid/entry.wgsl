// Which entry of the table an agent is listed in.
#import shared/agent
#import shared/cells

var<storage> traits: array<Traits>;

fn entry_of(slot: u32, position: vec2f) -> u32 {
    let grid = grid_of(LARGE_BODIES && radius_of(traits[slot]) > world.usual_radius + RADIUS_STEP);
    return table_index(grid, clamp(vec2i((position - world.low) * grid.scale), vec2i(0), grid.counts - 1));
}
