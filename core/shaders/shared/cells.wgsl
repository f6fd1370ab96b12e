// The agents' grid. Cells are numbered row by row, so a stretch of a row is one range of agents.
// In a world with far more cells than agents the grid is a spatial hash (HASHED): distant cells
// share an entry of a smaller table, and cost follows the agents and not the land.
// LARGE_BODIES have a coarse grid of their own, so that the cells of the others stay small.
#import shared/texels
#import shared/world

var cells: Table;

// The agents of an entry of the table are those from its start up to that of the next.
fn cell_start(index: u32) -> u32 {
    return word_in(texel_in(cells, index / 4u), index);
}

fn present_count() -> u32 {
    return cell_start(world.table_size);
}

// From a word of `members`. Where agents are LISTED, its top byte belongs to shared/nearest.
fn slot_in(member: u32) -> u32 {
    return select(member, member & LISTED_BITS, LISTED);
}

struct Grid {
    scale: vec2f,
    counts: vec2i,
    row_stride: u32,
    entry_mask: u32,
    // Its part of the table.
    first: u32,
    end: u32,
}

fn grid_of(is_large: bool) -> Grid {
    let is_coarse = LARGE_BODIES && is_large;
    return Grid(
        select(world.cell_scale, world.coarse_scale, is_coarse),
        select(world.cell_counts, world.coarse_counts, is_coarse),
        select(world.row_strides.x, world.row_strides.y, is_coarse),
        select(world.entry_masks.x, world.entry_masks.y, is_coarse),
        select(0u, world.first_coarse, is_coarse),
        select(world.first_coarse, world.table_size, is_coarse),
    );
}

fn table_index(grid: Grid, cell: vec2i) -> u32 {
    let index = u32(cell.y) * grid.row_stride + u32(cell.x);
    return grid.first + select(index, index & grid.entry_mask, HASHED);
}

// Bodies that can overlap can all end up in one cell. One with more than this many is not sorted,
// and shows its neighbours an even sample of its agents.
const FULL_CELL = 32u;
