// What an agent shows its neighbours. Spots lie in the order of the grid, as the texels of an
// image: one fetch of 16 bytes brings all of one, and ten million need not fit a buffer binding.
// On llvmpipe that fetch is also a third of the cost of the same loads from a buffer.

struct Spot {
    position: vec2f,
    // Two half floats.
    velocity: u32,
    // The radius in the low half. The high half is a unit vector as two 8-bit fractions: the aim,
    // or the heading where the model asks for that.
    body: u32,
}

const SPOTS_A_ROW = 8192u;

fn texel_of(index: u32) -> vec2u {
    return vec2u(index % SPOTS_A_ROW, index / SPOTS_A_ROW);
}

fn direction_in(body: u32) -> vec2f {
    return vec2f(vec2i(i32(body << 8u), i32(body)) >> vec2u(24u)) * (1.0 / 127.0);
}
