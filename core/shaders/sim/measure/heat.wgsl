// Adds each agent to its cell of the heat map. One thread takes one slot.
#import shared/agent
#import sim/carriers/notices

var<storage> positions: array<vec2f>;
var<storage, read_write> heat: array<atomic<u32>>;

fn main(slot: u32) {
    if !is_in_window() {
        return;
    }
    if slot == 0u {
        atomicAdd(&heat[MAP_ROUNDS], 1u);
    }
    if slot >= world.slots || !is_present(positions[slot]) || is_between_floors(positions[slot]) {
        return;
    }
    let counts = vec2u(atomicLoad(&heat[MAP_COLUMNS]), atomicLoad(&heat[MAP_ROWS]));
    let place = (positions[slot] - world.low) * bitcast<f32>(atomicLoad(&heat[MAP_SCALE]));
    let cell = min(vec2u(max(place, vec2f(0.0))), counts - 1u);
    atomicAdd(&heat[MAP_CELLS + cell.y * counts.x + cell.x], 1u);
}
