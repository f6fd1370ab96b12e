// Long tables lie in images, row after row, with one, two or four words to a texel. One fetch brings a whole
// texel, and no binding limits the size. On llvmpipe a fetch also costs a tenth of loading one word of a buffer.
//
// Rust declares the types of the images that are read, and the functions that fetch from them, to suit the adapter.

fn texel_in(table: Table, index: u32) -> vec4u {
    return fetch(table, texel_of(index));
}

fn pair_at(table: PairTable, index: u32) -> vec2u {
    return fetch_pair(table, texel_of(index)).xy;
}

fn word_at(table: WordTable, index: u32) -> u32 {
    return fetch_word(table, texel_of(index)).x;
}

fn texel_of(index: u32) -> vec2u {
    return vec2u(index % TEXELS_A_ROW, index / TEXELS_A_ROW);
}

// The word at an offset, from the texel that holds it.
fn word_in(texel: vec4u, at: u32) -> u32 {
    let pair = select(texel.xy, texel.zw, (at & 2u) != 0u);
    return select(pair.x, pair.y, (at & 1u) != 0u);
}
