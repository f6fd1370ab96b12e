// Turns one LEVEL of the scan into where each entry starts. One thread takes one block.
// Level 0 gives `cells`: the agents of cell i are those from cells[i] up to cells[i + 1].
#import sim/grid/scan

var<storage> counts: array<vec4u>;
var<storage, read_write> sums: array<u32>;
var<storage, read_write> cells: array<vec4u>;

fn main(block: u32) {
    if block >= block_count(LEVEL) {
        return;
    }
    let above = level_start(LEVEL + 1u);
    var start = 0u;
    // The top is short enough for each thread to add up, which saves a dispatch.
    if LEVELS == 0u {
        for (var quad = 0u; quad < block * QUADS; quad++) {
            start += dot(counts[quad], vec4u(1u));
        }
    } else if LEVEL + 1u == LEVELS {
        for (var before = 0u; before < block; before++) {
            start += sums[above + before];
        }
    } else {
        start = sums[above + block];
    }
    if LEVEL == 0u {
        for (var quad = block * QUADS; quad < (block + 1u) * QUADS; quad++) {
            let count = counts[quad];
            cells[quad] = start + vec4u(0u, count.x, count.x + count.y, count.x + count.y + count.z);
            start += count.x + count.y + count.z + count.w;
        }
    } else {
        let end = min(4u * QUADS * (block + 1u), block_count(max(LEVEL, 1u) - 1u));
        for (var entry = 4u * QUADS * block; entry < end; entry++) {
            let count = sums[level_start(LEVEL) + entry];
            sums[level_start(LEVEL) + entry] = start;
            start += count;
        }
    }
}
