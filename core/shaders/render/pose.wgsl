// Dresses and poses the agents who are drawn as people. The walk cycle goes by the distance walked:
// a foot on the ground moves back under the body just as fast as that moves on, so it does not slide.
// One thread takes one place in the first two lists.
#import render/body
#import render/gait
#import render/step_length

// What the vertex shader needs of one figure. The words hold pairs of half floats, or colours.
struct Pose {
    // Between the feet.
    x: f32,
    y: f32,
    z: f32,
    // The alpha tells how much its neighbours shade it.
    top: u32,
    // Two signed fractions.
    heading: u32,
    // Its width and height, as factors on the mesh.
    size: u32,
    // Metres in the plan from there to each foot, and how far each is off the ground.
    left: u32,
    right: u32,
    lifts: u32,
    trousers: u32,
    skin: u32,
    // The last byte holds the bits of its style.
    hair: u32,
    // Signed fractions: the turn of its head, the sway of its hips, and how far it has sat down.
    posture: u32,
}

var<storage> draws: array<u32>;
var<storage, read_write> gaits: array<Gait>;
var<storage, read_write> poses: array<Pose>;

// Metres.
const PLACE_PERIOD = 32.0;
// Seconds in which the stride follows the speed.
const SETTLING = 0.25;

fn walked_on(gait: Gait, place: vec2f, wanted: vec2f, speed: f32, id: u32) -> Gait {
    let now = pack2x16unorm(fract(place / PLACE_PERIOD));
    let moved = length(fract(unpack2x16unorm(now) - unpack2x16unorm(gait.place) + 0.5) - 0.5) * PLACE_PERIOD;
    // One who was not in the last frame, or of whom too much has been missed, starts anywhere in its cycle.
    if camera.elapsed < 0.0 || moved > 0.002 + (2.0 + speed) * camera.elapsed {
        return Gait(now, pack2x16float(wanted), share_of(hash(id, 1u) + u32(speed * 4e9)));
    }
    let stride = mix(wanted, unpack2x16float(gait.stride), exp(-camera.elapsed / SETTLING));
    return Gait(now, pack2x16float(stride), fract(gait.phase + 0.5 * moved / max(length(stride), 0.1)));
}

// How far ahead a foot is, in steps, and how high, from 0 to 1.
fn foot_at(phase: f32) -> vec2f {
    let swung = saturate(2.0 * phase - 1.0);
    return vec2f(select(0.5 - 2.0 * phase, smoothstep(0.0, 1.0, swung) - 0.5, phase > 0.5), sin(0.5 * TAU * swung));
}

fn one_of(share: f32, a: vec3f, b: vec3f, c: vec3f, d: vec3f) -> vec3f {
    return select(select(a, b, share > 0.35), select(c, d, share > 0.82), share > 0.62);
}

// Its trousers, skin and hair. Where the colour stands for something, the trousers and a cap show it too.
fn dress(body: Body, id: u32) -> vec3u {
    let picks = unpack4x8unorm(hash(id, 2u));
    var trousers = one_of(picks.x, vec3f(0.17, 0.24, 0.38), vec3f(0.14, 0.14, 0.16), vec3f(0.42, 0.5, 0.62), vec3f(0.66, 0.59, 0.47));
    let skin = one_of(picks.y, vec3f(0.92, 0.74, 0.62), vec3f(0.84, 0.64, 0.48), vec3f(0.64, 0.44, 0.31), vec3f(0.42, 0.28, 0.2));
    var hair = one_of(picks.z, vec3f(0.11, 0.09, 0.08), vec3f(0.27, 0.18, 0.12), vec3f(0.45, 0.29, 0.16), vec3f(0.72, 0.66, 0.55));
    if COLOURING != BY_CLOTHES {
        trousers = mix(trousers, 0.55 * body.colour, 0.55);
        hair = mix(body.colour, vec3f(1.0), 0.25);
    }
    let odds = unpack4x8unorm(hash(id, 3u));
    let has_skirt = picks.w < 0.16;
    let style = select(0u, LONG_HAIR, picks.w < 0.38) | select(0u, SKIRT, has_skirt) | select(0u, BAG, odds.x < 0.25)
        | select(0u, SHORT_SLEEVES, odds.y < 0.4) | select(0u, BARE_SHINS, has_skirt || odds.z < 0.08);
    return vec3u(pack4x8unorm(vec4f(trousers, 0.0)), pack4x8unorm(vec4f(skin, 0.0)), pack4x8unorm(vec4f(hair, 0.0)) | (style << 24u));
}

// From -1 to 1: a value that is held for some seconds, and then eases to the next.
fn fidget(id: u32, purpose: u32, seconds: f32, easing: f32) -> f32 {
    let own = unpack2x16unorm(hash(id, purpose));
    let turns = camera.time / (seconds * (0.7 + 0.6 * own.x)) + 16.0 * own.y;
    let turn = u32(turns) * 16u + purpose;
    let values = vec2f(share_of(hash(id, turn)), share_of(hash(id, turn + 16u)));
    return 2.0 * mix(values.x, values.y, smoothstep(1.0 - easing, 1.0, fract(turns))) - 1.0;
}

// `rest` runs from 0 for someone who walks to 1 for someone who stands.
fn posture_of(body: Body, id: u32, rest: f32) -> u32 {
    if !IDLING {
        return 0u;
    }
    let glance = fidget(id, 8u, 3.0, 0.22);
    let sway = clamp(2.0 * fidget(id, 9u, 5.0, 0.3), -1.0, 1.0) * rest * (1.0 - body.sitting);
    return pack4x8snorm(vec4f(glance * abs(glance) * mix(0.35, 1.0, rest), sway, body.sitting, 0.0));
}

// Those who press turn one shoulder forward when they are slowed.
fn shoulders_of(body: Body, id: u32) -> vec2f {
    const WIDEST_TURN = 1.0;
    const UNHINDERED_SPEED = 0.8;
    let pressed = group_at(group_of(traits[body.slot])).urgency * saturate(1.0 - length(body.velocity) / UNHINDERED_SPEED);
    return select(body.heading, rotated(body.heading, pressed * WIDEST_TURN * sign(share_of(hash(id, 10u)) - 0.5)), URGENT);
}

// Those who sit face down the slope.
fn facing_of(body: Body, id: u32) -> vec2f {
    let upright = shoulders_of(body, id);
    if !IDLING || !FLOORS {
        return upright;
    }
    let chart = load_Chart(tile_at(body.position).chart);
    return unit_or(mix(upright, chart.axis * sign(chart.heights.x - chart.heights.y), body.sitting), upright);
}

fn main(thread: u32) {
    let list = thread / camera.pose_room;
    let index = thread % camera.pose_room;
    if list > select(NEAR_LIST, MIDDLE_LIST, PEOPLE) || index >= draws[list * DRAW_WORDS + 1u] {
        return;
    }
    let body = body_at(list, index);
    let id = traits[body.slot].id;
    let build = unpack4x8unorm(hash(id, 4u));
    let height = body_height(body.radius) / 1.7 * (0.9 + 0.11 * (build.x + build.y));
    // Riders stand.
    let speed = length(body.velocity) * f32(!FLOORS || load_Chart(tile_at(body.position).chart).belt == 0.0);
    let footing = footing_of_agent(body.position);
    let wanted = unit(body.velocity) * step_length(speed) * height;
    let gait = walked_on(gaits[body.slot], footing.xy, wanted, length(body.velocity), id);
    gaits[body.slot] = gait;

    let stride = unpack2x16float(gait.stride);
    let left = foot_at(gait.phase);
    let right = foot_at(fract(gait.phase + 0.5));
    // At rest one foot stands a little before the other.
    let rest = saturate(1.0 - 5.0 * length(stride));
    let stance = body.heading * (build.z - 0.5) * 0.16 * rest;
    let clothes = dress(body, id);
    poses[thread] = Pose(
        footing.x,
        footing.y,
        footing.z,
        pack4x8unorm(vec4f(body.colour, body.shade)),
        pack2x16snorm(facing_of(body, id)),
        pack2x16float(vec2f(body.radius / 0.2, height)),
        pack2x16float(stride * left.x + stance),
        pack2x16float(stride * right.x - stance),
        pack2x16float(vec2f(left.y, right.y) * 0.15 * length(stride)),
        clothes.x,
        clothes.y,
        clothes.z,
        posture_of(body, id, rest),
    );
}
