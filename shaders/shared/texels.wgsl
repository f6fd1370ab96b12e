// Long tables lie in images, row after row, four words to a texel. One fetch brings all four, and
// no binding limits the size. On llvmpipe a fetch also costs a third of the same loads from a buffer.

// Rust declares the type `Table` of an image that is read, and `fetch`, to suit the adapter.
fn texel_in(table: Table, index: u32) -> vec4u {
    return fetch(table, texel_of(index));
}

fn texel_of(index: u32) -> vec2u {
    return vec2u(index % TEXELS_A_ROW, index / TEXELS_A_ROW);
}

// The word at an offset, from the texel that holds it.
fn word_in(texel: vec4u, at: u32) -> u32 {
    let pair = select(texel.xy, texel.zw, (at & 2u) != 0u);
    return select(pair.x, pair.y, (at & 1u) != 0u);
}
