// Which entry of the grid's table an agent is listed in.
#import shared/cells
#import shared/neighbour

fn entry_of(record: Neighbour) -> u32 {
    let grid = grid_of(LARGE_BODIES && radius_at(record) > world.usual_radius + RADIUS_STEP);
    let cell = clamp((record.position - world.low) * grid.scale, vec2f(0.0), vec2f(grid.counts - 1));
    return table_index(grid, vec2i(cell));
}
