// The crowd field: for each cell where people are many, how many and how they move.
//
// In a world with far more cells than agents it is a spatial hash (FIELD_HASHED). Each entry is then
// tagged with its cell, so no crowd is ever seen where there is none. Of two cells that share an
// entry, the denser one is kept.
#import sim/quickest/schedule

struct Crowd {
    // Persons/m².
    density: f32,
    // The mean of the directions that they aim in; short where they differ.
    stream: vec2f,
    // How fast they get on, as a share of the speed that they want.
    pace: f32,
    // The share of them who go against the others.
    counterflow: f32,
}

// An entry's bits 0-3 and 4-7: the stream, signed. 8-11: the root of the pace. 12-14: the counterflow.
// 15-26: the tag. 27-31: the density, so that the larger entry is the denser.
const TAG_SHIFT = 15u;
const DENSITY_SHIFT = 27u;
const FIELD_STEP = 0.2;

struct FieldCell {
    index: u32,
    tag: u32,
    is_in_world: bool,
}

fn field_cell(position: vec2f) -> FieldCell {
    let place = (wrapped(position) - world.low) * (1.0 / FIELD_CELL);
    let cell = min(vec2u(vec2i(max(place, vec2f(0.0)))), quickest.field_counts - 1u);
    let number = cell.y * quickest.field_counts.x + cell.x;
    let is_in_world = all(place >= vec2f(0.0)) && all(place <= vec2f(quickest.field_counts));
    if FIELD_HASHED {
        let tag = number >> firstTrailingBit(quickest.field_size);
        return FieldCell((number + tag * 0x9e3779b9u) & (quickest.field_size - 1u), tag, is_in_world);
    }
    return FieldCell(number, 0u, is_in_world);
}

fn tag_of(entry: u32) -> u32 {
    return (entry >> TAG_SHIFT) & ((1u << FIELD_TAG_BITS) - 1u);
}

// `rounding`, from 0 to 1, is added to each value before it is rounded down.
fn packed(there: Crowd, cell: FieldCell, rounding: f32) -> u32 {
    let stream = vec2u(vec2i(floor(7.0 * truncated(there.stream, 0.999) + rounding)) & vec2i(15));
    let pace = u32(15.0 * sqrt(clamp(there.pace, 0.0, 0.999)) + rounding);
    let counterflow = u32(14.0 * clamp(there.counterflow, 0.0, 0.499) + rounding);
    let density = min(u32(there.density / FIELD_STEP + rounding), 31u);
    return stream.x | (stream.y << 4u) | (pace << 8u) | (counterflow << 12u) | (cell.tag << TAG_SHIFT)
        | (density << DENSITY_SHIFT);
}

fn unpacked(entry: u32, cell: FieldCell) -> Crowd {
    let is_its = cell.is_in_world && tag_of(entry) == cell.tag;
    let root_of_pace = f32(i32((entry >> 8u) & 15u)) * (1.0 / 15.0);
    return Crowd(
        select(0.0, f32(i32(entry >> DENSITY_SHIFT)) * FIELD_STEP, is_its),
        vec2f(vec2i(i32(entry << 28u), i32(entry << 24u)) >> vec2u(28u)) * (1.0 / 7.0),
        root_of_pace * root_of_pace,
        f32(i32((entry >> 12u) & 7u)) * (1.0 / 14.0),
    );
}
