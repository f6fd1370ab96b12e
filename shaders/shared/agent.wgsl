// An agent's state. It keeps one slot for life, in each of several buffers. No record is over
// 12 bytes, so that ten million fit a binding of 128 MiB.
#import math

// The position of an empty slot.
const VACANT = vec2f(FAR, FAR);

fn is_present(position: vec2f) -> bool {
    return position.x < 0.5 * FAR;
}

struct Motion {
    vx: f32,
    vy: f32,
    // A unit vector, as two 16-bit fractions.
    heading: u32,
}

fn velocity_of(motion: Motion) -> vec2f {
    return vec2f(motion.vx, motion.vy);
}

fn heading_of(motion: Motion) -> vec2f {
    return unpack2x16snorm(motion.heading);
}

fn motion_of(velocity: vec2f, heading: vec2f) -> Motion {
    return Motion(velocity.x, velocity.y, pack2x16snorm(heading));
}

struct Traits {
    id: u32,
    speed: f32,
    // The radius in the low half, and the group in the high half.
    body: u32,
}

const RADIUS_STEP = 1e-4;

// From the low half of any `body`.
fn radius_in(body: u32) -> f32 {
    return f32(i32(body & 0xffffu)) * RADIUS_STEP;
}

fn group_of(traits: Traits) -> u32 {
    return traits.body >> 16u;
}

struct Origin {
    x: f32,
    y: f32,
    // When the agent entered, in seconds.
    time: f32,
}

struct Progress {
    // From the low end: 8 bits of leg, 8 of stop, HAS_ARRIVED, SETTLES, and 14 of berth.
    state: u32,
    // The agent stands until this time. One who settles in its goal gives up at minus this time.
    until: f32,
    // The triangle that it was last in, or its next waypoint.
    place: u32,
}

const STOP_NOT_CHOSEN = 0xff00u;
const HAS_ARRIVED = 0x10000u;
const SETTLES = 0x20000u;
const BERTH_SHIFT = 18u;

// What the agent wants in this step.
struct Aim {
    // A unit vector, as two 16-bit fractions; zero without a goal. Where people warn each other of
    // jams, the lowest bits are the warning, which lasts from step to step.
    direction: u32,
    // Metres to walk, as a float whose lowest bits are a tag. Compared whole, it orders agents by
    // right of way. The tag is the id, or the group where the model asks for that.
    way_left: u32,
    // The radius in the low half, and the wanted speed as a half float in the high half. The move
    // leaves the speed that came of it there, for the next aim.
    body: u32,
}

const TAG_BITS = select(0xffu, 0xfffu, TAGS_GROUP);
// The way left of those who stand, and so give way to all.
const STANDING = 1e9;

// From 0 for no jam to all bits set for one just ahead.
const WARNING_BITS = select(0u, 15u, WARNS);

fn warning_of(aim: Aim) -> u32 {
    return aim.direction & WARNING_BITS;
}

fn direction_of(aim: Aim) -> vec2f {
    return unpack2x16snorm(aim.direction & ~WARNING_BITS);
}

fn way_left_of(aim: Aim) -> f32 {
    return bitcast<f32>(aim.way_left & ~TAG_BITS);
}

fn speed_of(aim: Aim) -> f32 {
    return unpack2x16float(aim.body).y;
}

fn with_speed(body: u32, speed: f32) -> u32 {
    return (body & 0xffffu) | pack2x16float(vec2f(0.0, speed));
}

fn tagged(way_left: f32, tag: u32) -> u32 {
    return (bitcast<u32>(way_left) & ~TAG_BITS) | (tag & TAG_BITS);
}
