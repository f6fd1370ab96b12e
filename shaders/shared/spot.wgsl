// What an agent shows its neighbours. Spots lie in the order of the grid, as the texels of an
// image: one fetch of 16 bytes brings all of one, and ten million need not fit a buffer binding.
// On llvmpipe that fetch is also a third of the cost of the same loads from a buffer.

struct Spot {
    position: vec2f,
    // Two half floats.
    velocity: u32,
    // The radius in the low half. The high half is a unit vector as two 8-bit fractions: the aim,
    // or the heading where the model asks for that. A warning of a jam takes 2 bits from each.
    body: u32,
}

const SPOTS_A_ROW = 8192u;

fn texel_of(index: u32) -> vec2u {
    return vec2u(index % SPOTS_A_ROW, index / SPOTS_A_ROW);
}

const FRACTION_BITS = select(8u, 6u, WARNS);
const WHOLE = f32((1u << (FRACTION_BITS - 1u)) - 1u);

fn body_with(radius: u32, direction: vec2f, warning: u32) -> u32 {
    let fractions = bitcast<vec2u>(vec2i(round(direction * WHOLE))) << vec2u(32u - FRACTION_BITS);
    return (radius & 0xffffu) | (warning << 16u) | (fractions.x >> FRACTION_BITS) | fractions.y;
}

fn direction_in(body: u32) -> vec2f {
    return vec2f(vec2i(i32(body << FRACTION_BITS), i32(body)) >> vec2u(32u - FRACTION_BITS)) * (1.0 / WHOLE);
}
