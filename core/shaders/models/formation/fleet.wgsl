// What a formation shares: its leader, and sums over a coarse grid that make a wide vision cheap.
#import shared/world

struct Leader {
    position: vec2f,
    heading: vec2f,
    slot: u32,
    // The value of `leader_heading` that was last obeyed.
    commanded: f32,
}

// Offsets and headings are summed in these fractions of a cell and of 1.
const FRACTIONS = 127.0;

// Cells are a quarter of the vision wide, but there are not many more of them than agents.
fn fleet_counts() -> vec2i {
    return clamp(vec2i(4.0 * world.size / max(params.vision, 1e-3)), vec2i(1), vec2i(FLEET_SIDE));
}

fn sums_of(cell: vec2i, counts: vec2i) -> u32 {
    return SUMS + SUMS_A_CELL * u32(cell.y * counts.x + cell.x);
}
