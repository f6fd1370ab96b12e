// Sorts the agents on the screen by how large they are there. Near ones go on the lists of the
// indirect draws. Those smaller than a pixel or two add their colour to `ink`, which the ground
// shows: that costs no triangle, and does not flicker. One thread takes one slot.
#import render/paint

var<storage, read_write> instances: array<Instance>;
var<storage, read_write> draws: array<atomic<u32>>;
var<storage, read_write> ink: array<atomic<u32>>;
var<storage, read_write> more_ink: array<atomic<u32>>;

// The width in pixels from which an agent is on each list.
const NEAR_WIDTH = select(11.0, 9.0, PEOPLE);
const MIDDLE_WIDTH = select(4.5, 2.4, PEOPLE && !DARTS);
const FAR_WIDTH = select(1.7, 0.85, DARTS);

// Tells whether there was room.
fn enlist(list: u32, instance: Instance) -> bool {
    let room = arrayLength(&instances) / 3u;
    let is_posed = !DARTS && list <= select(NEAR_LIST, MIDDLE_LIST, PEOPLE);
    let index = atomicAdd(&draws[list * DRAW_WORDS + 1u], 1u);
    if index >= select(room, camera.pose_room, is_posed) {
        atomicSub(&draws[list * DRAW_WORDS + 1u], 1u);
        return false;
    }
    instances[list * room + index] = instance;
    if list != FAR_LIST {
        atomicAdd(&draws[(SHADOWS + list) * DRAW_WORDS + 1u], 1u);
    }
    return true;
}

fn add_ink(centre: vec2f, colour: vec3f, amount: f32) {
    // All agents together cannot overflow a pixel, so no sum depends on their order.
    let full = min(amount * FULL_INK, floor(4e9 / f32(world.slots)));
    let corner = floor(centre - 0.5);
    let part = centre - 0.5 - corner;
    for (var k = 0u; k < 4u; k++) {
        let side = vec2f(vec2u(k & 1u, k >> 1u));
        let pixel = corner + side;
        let shares = mix(1.0 - part, part, side);
        let at = 2u * u32(i32(pixel.y) * i32(camera.pixels.x) + i32(pixel.x));
        if all(pixel >= vec2f(0.0)) && all(pixel < camera.pixels) {
            let added = vec4u(vec4i(vec4f(colour, 1.0) * shares.x * shares.y * full + 0.5));
            atomicAdd(&ink[at], added.r);
            atomicAdd(&ink[at + 1u], added.g);
            atomicAdd(&more_ink[at], added.b);
            atomicAdd(&more_ink[at + 1u], added.a);
        }
    }
}

fn main(slot: u32) {
    if slot >= world.slots {
        return;
    }
    let position = positions[slot];
    if !is_present(position) {
        return;
    }
    let radius = radius_of(traits[slot]);
    let footing = footing_of(position - velocity_of(motions[slot]) * camera.lag);
    let clip = project_off(footing, vec3f(0.0));
    // On stairs and upper floors a body can come as high as the eye.
    let to_eye = camera.eye - footing.xyz;
    let holds_eye = length(to_eye.xy) < 2.0 * radius + 0.8 && abs(to_eye.z) < 1.2 * body_height(radius) + 0.2;
    if holds_eye || !is_on_screen(clip, body_height(radius) + 3.0 * radius) {
        return;
    }
    var colour = colour_of(slot, position);
    var width = max(2.0 * radius * camera.focal / clip.w, camera.least_width);
    if INSPECTING && is_present(positions[camera.selected]) {
        let is_neighbour = length(shortest(position - positions[camera.selected])) <= camera.reach;
        colour = select(
            colour * 0.6,
            mix(colour, vec3f(1.0), select(0.25, 1.0, slot == camera.selected)),
            is_neighbour,
        );
    }
    // Ink has no depth, and would show through the floors above.
    if width < FAR_WIDTH && !FLOORS {
        add_ink(pixel_of(clip), colour, max(width * width * select(1.7, 3.0, DARTS), camera.least_ink));
        return;
    }
    let list = select(select(FAR_LIST, MIDDLE_LIST, width >= MIDDLE_WIDTH), NEAR_LIST, width >= NEAR_WIDTH);
    let instance = Instance(slot, pack4x8unorm(vec4f(colour, 1.0)));
    if !enlist(list, instance) && list != FAR_LIST {
        enlist(FAR_LIST, instance);
    }
}
