// Counts the agents on the screen, and those whose heads each solid hides. One thread takes one of
// an even sample of the slots.
#import render/view
#import shared/agent

var<storage> positions: array<vec2f>;
var<storage> traits: array<Traits>;
var<storage, read_write> hiding: array<atomic<u32>>;
var occluders: texture_2d<u32>;

fn main(thread: u32) {
    let slot = thread * ((world.slots + HIDING_SAMPLE - 1u) / HIDING_SAMPLE);
    if slot >= world.slots || !is_present(positions[slot]) {
        return;
    }
    let head = project(positions[slot], altitude_of(slot, positions[slot]) + 0.8 * body_height(radius_of(traits[slot])));
    if !is_on_screen(head, 0.0) {
        return;
    }
    atomicAdd(&hiding[0], 1u);
    let at = vec2u(pixel_of(head) / camera.pixels * vec2f(textureDimensions(occluders)));
    let nearest = textureLoad(occluders, min(at, textureDimensions(occluders) - 1u), 0).xy;
    if nearest.x != 0u && bitcast<f32>(nearest.y) > head.z / head.w {
        atomicAdd(&hiding[nearest.x], 1u);
    }
}
