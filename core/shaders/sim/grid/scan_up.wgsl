// Sums each block of one LEVEL of the scan into the level above. One thread takes one block.
// The last block may end in stale entries, but nothing comes after it that would read its sum.
#import sim/grid/scan

var<storage> counts: array<vec4u>;
var<storage, read_write> sums: array<u32>;

fn main(block: u32) {
    if block >= block_count(LEVEL) {
        return;
    }
    var sum = vec4u(0u);
    for (var quad = block * QUADS; quad < (block + 1u) * QUADS; quad++) {
        if LEVEL == 0u {
            sum += counts[quad];
        } else {
            let at = level_start(LEVEL) + 4u * quad;
            sum += vec4u(sums[at], sums[at + 1u], sums[at + 2u], sums[at + 3u]);
        }
    }
    sums[level_start(LEVEL + 1u) + block] = sum.x + sum.y + sum.z + sum.w;
}
