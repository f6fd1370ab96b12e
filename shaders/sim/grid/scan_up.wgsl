// Sums each block of one LEVEL of the scan into the level above. One thread takes one block.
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
            let entries = 4u * quad + vec4u(0u, 1u, 2u, 3u);
            let at = level_start(LEVEL) + entries;
            sum += select(
                vec4u(0u),
                vec4u(sums[at.x], sums[at.y], sums[at.z], sums[at.w]),
                entries < vec4u(block_count(max(LEVEL, 1u) - 1u)),
            );
        }
    }
    sums[level_start(LEVEL + 1u) + block] = sum.x + sum.y + sum.z + sum.w;
}
