// The neighbour record: what an agent shows to others. These lie in the order of the grid, a texel
// each.
#import shared/agent
#import shared/texels

struct Neighbour {
    position: vec2f,
    // Two half floats; zero unless it SHOWS_VELOCITY. Where the scenario SLEEPS, the word is zero only
    // for an agent at rest.
    velocity: u32,
    // Bits 0-15: the radius. 16-31: a unit vector as two 8-bit fractions, which is the intended direction, or the
    // heading where the model SHOWS_HEADING.
    radius_and_direction: u32,
}

fn neighbour_in(texel: vec4u) -> Neighbour {
    return Neighbour(bitcast<vec2f>(texel.xy), texel.z, texel.w);
}

// `radius` is any word with the radius in its low half.
fn with_direction(radius: u32, direction: vec2f) -> u32 {
    let fractions = bitcast<vec2u>(vec2i(round(direction * 127.0))) << vec2u(24u);
    return (radius & RADIUS_BITS) | (fractions.x >> 8u) | fractions.y;
}

fn radius_at(neighbour: Neighbour) -> f32 {
    return unpack_radius(neighbour.radius_and_direction);
}

fn direction_at(neighbour: Neighbour) -> vec2f {
    let word = neighbour.radius_and_direction;
    return vec2f(vec2i(i32(word << 8u), i32(word)) >> vec2u(24u)) * (1.0 / 127.0);
}

fn velocity_at(neighbour: Neighbour) -> vec2f {
    return unpack2x16float(neighbour.velocity);
}

fn placed_at(neighbour: Neighbour, position: vec2f) -> Neighbour {
    return Neighbour(position, neighbour.velocity, neighbour.radius_and_direction);
}
