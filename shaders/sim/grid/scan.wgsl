// The prefix sum over the cells is a tree. Level 0 is the counts, and each entry of a higher level
// sums a block of the level below. Each level is a dispatch of its own: WebGPU promises no
// progress between workgroups.
#import shared/world

// Entries a block, in fours.
const QUADS = SCAN_BLOCK / 4u;

// The blocks of a level, which are the entries of the next. One entry past the table ends it.
fn block_count(level: u32) -> u32 {
    return (world.table_size >> (firstLeadingBit(SCAN_BLOCK) * (level + 1u))) + 1u;
}

// Where a level above the counts begins in `sums`. The highest comes first.
fn level_start(level: u32) -> u32 {
    return select(select(SECOND_LEVEL, THIRD_LEVEL, level + 2u == LEVELS), 0u, level == LEVELS);
}
