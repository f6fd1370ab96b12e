// Writes where each cell's agents start, and clears the counts. One thread takes one block of counts.
// What lies before that block is, on each of the LEVELS above, the entries before its own in their block.
#import shared/texels
#import sim/grid/scan

var<storage, read_write> counts: array<vec4u>;
var<storage> sums: array<vec4u>;
var cells: texture_storage_2d<rgba32uint, write>;

fn sum_before(entry: u32, level: u32) -> u32 {
    var sum = vec4u(0u);
    for (var at = entry - entry % SCAN_BLOCK; at < entry; at += 4u) {
        let is_before = at + vec4u(0u, 1u, 2u, 3u) < vec4u(entry);
        sum += select(vec4u(0u), sums[(level_start(level) + at) / 4u], is_before);
    }
    return sum.x + sum.y + sum.z + sum.w;
}

fn main(block: u32) {
    if block >= block_count(0u) {
        return;
    }
    var start = 0u;
    for (var level = 1u; level <= LEVELS; level++) {
        start += sum_before(block >> (BLOCK_BITS * (level - 1u)), level);
    }
    for (var quad = block * QUADS; quad < (block + 1u) * QUADS; quad++) {
        let count = counts[quad];
        counts[quad] = vec4u(0u);
        let before = vec4u(0u, count.x, count.x + count.y, count.x + count.y + count.z);
        textureStore(cells, texel_of(quad), start + before);
        start += before.w + count.w;
    }
}
