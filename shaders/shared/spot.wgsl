// What an agent shows its neighbours. Spots lie in the order of the grid, a texel each.
#import texels

struct Spot {
    position: vec2f,
    // Two half floats.
    velocity: u32,
    // The radius in the low half. The high half is a unit vector as two 8-bit fractions: the aim,
    // or the heading where the model asks for that. A warning of a jam takes 2 bits from each.
    body: u32,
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
