// The prefix sum over the cells is a tree. Level 0 is the counts, and each entry of a higher level
// sums a block of the level below. Each level is a dispatch of its own: WebGPU promises no
// progress between workgroups. No thread takes more than QUADS turns a level.
#import shared/world

// Entries a block, in fours.
const QUADS = SCAN_BLOCK / 4u;
const BLOCK_BITS = firstLeadingBit(SCAN_BLOCK);

// The blocks of a level, which are the entries of the next. One entry past the table ends it.
fn block_count(level: u32) -> u32 {
    return (world.table_size >> (BLOCK_BITS * (level + 1u))) + 1u;
}

// Where a level above the counts begins in `sums`, which holds them in whole blocks.
fn level_start(level: u32) -> u32 {
    let blocks = vec3u(block_count(1u), block_count(2u), block_count(3u));
    return SCAN_BLOCK * dot(blocks, vec3u(vec3u(1u, 2u, 3u) < vec3u(level)));
}
