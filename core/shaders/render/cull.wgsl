// Sorts the agents on the screen by how large they are there. Near ones go on the lists of the
// indirect draws. Those that cover only a few pixels are splatted into `ink`, which costs no triangle and does not
// flicker. One thread takes one slot.
//
// No level of detail shows an edge: each covers the same area in the same mean colour, and each agent changes
// from one to the next at a size of its own.
#import render/light
#import render/paint
#import render/silhouette

var<storage, read_write> instances: array<Instance>;
var<storage, read_write> draws: array<atomic<u32>>;
var<storage, read_write> ink: array<atomic<u32>>;
var<storage, read_write> more_ink: array<atomic<u32>>;

// The width in pixels from which an agent is on each list.
const NEAR_WIDTH = select(11.0, 9.0, PEOPLE);
const MIDDLE_WIDTH = select(4.5, 2.4, PEOPLE && !DARTS);
// The pixels that one splat can cover. A person may take two, one above the other.
const SPLAT = 4.0;
// Each agent's thresholds differ from these by up to so many octaves.
const DITHER = 0.4;
// Metres within which neighbours shade a body, and the seconds in which a spectator stands up.
const SHADING_REACH = 1.0;
const RISING_TIME = 1.2;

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

// `area` is in pixels.
fn add_ink(centre: vec2f, colour: vec3f, area: f32) {
    // All agents together cannot overflow a pixel, so no sum depends on their order.
    let full = min(area * FULL_INK, floor(2e9 / f32(world.slots)));
    let corner = floor(centre - 0.5);
    // A large splat is spread evenly, since no pixel can show more than itself.
    let part = mix(centre - 0.5 - corner, vec2f(0.5), saturate((area - 1.0) / (SPLAT - 1.0)));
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

// From 0 alone to about 1 in a dense crowd.
fn shade_from_neighbours(position: vec2f) -> f32 {
    var nearness = 0.0;
    var search = search_round(position, SHADING_REACH);
    while CONTACT && next_run(&search) {
        for (var other = search.first; other < search.end; other += search.stride) {
            nearness += saturate(1.0 - length(found_at(search, other).position) / SHADING_REACH);
        }
    }
    // The agent has found itself.
    return 1.0 - exp(-0.55 * max(nearness - 1.0, 0.0));
}

// From 0 to 1: someone among seats sits until it is time to go.
fn sitting_of(slot: u32, position: vec2f) -> f32 {
    if !IDLING || !FLOORS || load_Chart(tile_at(position).chart).has_seats == 0u {
        return 0.0;
    }
    let state = progress[slot];
    let activity = activity_in(state.journey);
    let is_timed = activity == PREMOVEMENT || activity == WAITING;
    let stays = select(f32(activity == STAYING || traits[slot].speed == 0.0), (state.timer - camera.time) / RISING_TIME, is_timed);
    return saturate(stays) * saturate(1.5 - 5.0 * length(velocity_of(motions[slot])));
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
    let drawn = position - velocity_of(motions[slot]) * camera.lag;
    let footing = footing_of(drawn) + vec4f(0.0, 0.0, altitude_of(slot, drawn), 0.0);
    let clip = project_off(footing, vec3f(0.0));
    // On stairs and upper floors a body can come as high as the eye.
    let to_eye = camera.eye - footing.xyz;
    let holds_eye = length(to_eye.xy) < 2.0 * radius + 0.8 && abs(to_eye.z) < 1.2 * body_height(radius) + 0.2;
    if holds_eye || !is_on_screen(clip, body_height(radius) + 3.0 * radius) {
        return;
    }
    var colour = colour_of(slot, position);
    let width = max(2.0 * radius * camera.focal / clip.w, camera.least_width);
    if INSPECTING && is_present(positions[camera.selected]) {
        let is_neighbour = length(shortest(position - positions[camera.selected])) <= camera.reach;
        colour = select(
            colour * 0.6,
            mix(colour, vec3f(1.0), select(0.25, 1.0, slot == camera.selected)),
            is_neighbour,
        );
    }
    let shade = shade_from_neighbours(position);
    let dither = exp2(DITHER * (2.0 * share_of(hash(slot, 6u)) - 1.0));
    let outline = silhouette(0.5 * width * clip.w / camera.focal, normalize(to_eye)) * width * width;
    // Ink has no depth, and would show through the floors above.
    if !FLOORS && outline.x < SPLAT * select(2.0, 1.0, DARTS) * min(dither * dither, 1.3) {
        let seen = distant_body_in_light(colour * mean_tone(shade), footing.xyz, 1.0);
        let splats = select(1.0, 2.0, outline.x > SPLAT);
        for (var splat = 0.5; splat < splats; splat += 1.0) {
            let rise = outline.y / width * splat / splats;
            add_ink(pixel_of(clip) - vec2f(0.0, rise), min(seen, vec3f(1.0)), outline.x / splats);
        }
        return;
    }
    let size = width * dither;
    let list = select(select(FAR_LIST, MIDDLE_LIST, size >= MIDDLE_WIDTH), NEAR_LIST, size >= NEAR_WIDTH);
    let sitting = u32(31.0 * sitting_of(slot, position));
    let instance = Instance(slot | (sitting << SLOT_BITS), pack4x8unorm(vec4f(colour, shade)));
    if !enlist(list, instance) && list != FAR_LIST {
        enlist(FAR_LIST, instance);
    }
}
