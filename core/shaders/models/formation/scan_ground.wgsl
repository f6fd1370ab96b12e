// Each agent samples the cells of the ground whose centres lie within the scan radius.
// One thread takes one slot. A cell counts as covered once, by whoever is first.
#import shared/agent
#import shared/world

var<storage> positions: array<vec2f>;
var<storage, read_write> coverage: array<atomic<u32>>;

fn main(slot: u32) {
    if slot >= world.slots || !is_present(positions[slot]) {
        return;
    }
    let counts = vec2i(vec2u(atomicLoad(&coverage[MAP_COLUMNS]), atomicLoad(&coverage[MAP_ROWS])));
    let scale = bitcast<f32>(atomicLoad(&coverage[MAP_SCALE]));
    let centre = (positions[slot] - world.low) * scale - 0.5;
    let radius = max(params.scan_radius * scale, 0.71);
    for (var y = i32(ceil(centre.y - radius)); f32(y) <= centre.y + radius; y++) {
        let half = sqrt(max(radius * radius - (f32(y) - centre.y) * (f32(y) - centre.y), 0.0));
        for (var x = i32(ceil(centre.x - half)); f32(x) <= centre.x + half; x++) {
            let place = vec2i(x, y);
            let cell = select(
                place,
                place + counts * (vec2i(place < vec2i(0)) - vec2i(place >= counts)),
                vec2(WRAP_X, WRAP_Y),
            );
            if all(cell >= vec2i(0)) && all(cell < counts)
                && atomicAdd(&coverage[MAP_CELLS + u32(cell.y * counts.x + cell.x)], 1u) == 0u {
                atomicAdd(&coverage[MAP_COVERED], 1u);
            }
        }
    }
}
