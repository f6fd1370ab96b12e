// Finds the agent whose body is nearest to a pixel. One thread takes one slot.
#import render/view
#import shared/agent
#import shared/world

struct Pick {
    pixel: vec2f,
    // The distance in pixels in the top bits, above the slot.
    nearest: atomic<u32>,
}

var<storage> positions: array<vec2f>;
var<storage> traits: array<Traits>;
var<storage, read_write> pick: Pick;

fn main(slot: u32) {
    if slot >= world.slots || !is_present(positions[slot]) {
        return;
    }
    // Where a floor is chosen, those below it are out of reach.
    let heights = load_Chart(tile_at(positions[slot]).chart).heights;
    if FLOORS && camera.ceiling < FAR && max(heights.x, heights.y) < camera.ceiling {
        return;
    }
    let radius = radius_of(traits[slot]);
    let altitude = altitude_of(slot, positions[slot]);
    let feet = project(positions[slot], altitude);
    let head = project(positions[slot], altitude + body_height(radius) * select(1.0, 0.4, DARTS));
    let from_axis = length(nearest_to_zero(pixel_of(feet) - pick.pixel, pixel_of(head) - pick.pixel));
    // In widths of the body where that is over a few pixels, so that near agents are as easy to hit.
    let distance = from_axis / max(1.0, radius * camera.focal / feet.w / 12.0);
    if min(feet.w, head.w) > 0.0 && distance < 24.0 {
        atomicMin(&pick.nearest, (u32(distance) << PICKED_SLOT_BITS) | slot);
    }
}
