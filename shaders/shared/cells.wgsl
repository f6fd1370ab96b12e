// The agents' grid. Cells are numbered row by row, so a stretch of a row is one range of agents.
// In a world with far more cells than agents the grid is a spatial hash (HASHED): distant cells
// share an entry of a smaller table, and cost follows the agents and not the land.
#import shared/world

fn cell_at(position: vec2f) -> vec2i {
    return clamp(vec2i((position - world.low) * world.cell_scale), vec2i(0), world.cell_counts - 1);
}

fn table_index(cell: vec2i) -> u32 {
    let index = u32(cell.y) * world.row_stride + u32(cell.x);
    return select(index, index & (world.table_size - 1u), HASHED);
}

// Bodies that can overlap can all end up in one cell. One with more than this many is not sorted,
// and shows its neighbours an even sample of its agents.
const FULL_CELL = 32u;
