// The neighbour record: what an agent shows to others. These lie in the order of the grid, a texel
// each.
#import shared/agent
#import shared/texels

struct Neighbour {
    position: vec2f,
    // Two half floats; zero unless the model SHOWS_VELOCITY.
    velocity: u32,
    // Bits 0-15: the radius. 16-31: a unit vector as two 8-bit fractions, which is the aim, or the
    // heading where the model SHOWS_HEADING. A warning of a jam takes 2 bits from each.
    radius_and_direction: u32,
}

const FRACTION_BITS = select(8u, 6u, WARNS);
const WHOLE = f32((1u << (FRACTION_BITS - 1u)) - 1u);

// `radius` is any word with the radius in its low half.
fn with_direction(radius: u32, direction: vec2f, warning: u32) -> u32 {
    let fractions = bitcast<vec2u>(vec2i(round(direction * WHOLE))) << vec2u(32u - FRACTION_BITS);
    return (radius & RADIUS_BITS) | (warning << 16u) | (fractions.x >> FRACTION_BITS) | fractions.y;
}

fn radius_at(neighbour: Neighbour) -> f32 {
    return unpack_radius(neighbour.radius_and_direction);
}

fn direction_at(neighbour: Neighbour) -> vec2f {
    let word = neighbour.radius_and_direction;
    return vec2f(vec2i(i32(word << FRACTION_BITS), i32(word)) >> vec2u(32u - FRACTION_BITS)) * (1.0 / WHOLE);
}

fn velocity_at(neighbour: Neighbour) -> vec2f {
    return unpack2x16float(neighbour.velocity);
}

fn placed_at(neighbour: Neighbour, position: vec2f) -> Neighbour {
    return Neighbour(position, neighbour.velocity, neighbour.radius_and_direction);
}
