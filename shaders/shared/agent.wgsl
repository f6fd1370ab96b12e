// An agent's state. It keeps one slot for life, in each of several buffers. No record is over
// 12 bytes, so that eleven million fit a binding of 128 MiB.
#import shared/math

// The position of an empty slot.
const VACANT = vec2f(FAR, FAR);

fn is_present(position: vec2f) -> bool {
    return position.x < 0.5 * FAR;
}

// Radii are stored as 16-bit multiples of RADIUS_STEP, always in the low half of their word.
fn unpack_radius(word: u32) -> f32 {
    return f32(i32(word & RADIUS_BITS)) * RADIUS_STEP;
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

// Who it is.
struct Traits {
    id: u32,
    // The desired speed, in m/s.
    speed: f32,
    // Bits 0-15: the radius. 16-31: the group.
    radius_and_group: u32,
}

fn radius_of(traits: Traits) -> f32 {
    return unpack_radius(traits.radius_and_group);
}

fn group_of(traits: Traits) -> u32 {
    return traits.radius_and_group >> GROUP_SHIFT;
}

// Where and when the agent entered. One who is redirected has no more use for the place, which is then its goal.
struct Origin {
    x: f32,
    y: f32,
    time: f32,
}

// The strategic level: how far along its journey the agent is.
struct Progress {
    // Bits 0-7: the leg. 8-15: the stop that it chose there, or STOP_NOT_CHOSEN. 16: HAS_ARRIVED.
    // 17: LINGERS, for one who waits or stays at its stop. 18-31: its spawn point.
    journey: u32,
    // It goes no further on its journey until this time.
    stands_until: f32,
    // A running mean of its way left. By how much that lags tells how it gets on.
    lagging_way: f32,
}

fn leg_in(journey: u32) -> u32 {
    return journey & LEG_BITS;
}

fn is_redirected(journey: u32) -> bool {
    return REDIRECTS && leg_in(journey) >= REDIRECTED;
}

fn stop_in(journey: u32) -> u32 {
    return (journey >> STOP_SHIFT) & STOP_NOT_CHOSEN;
}

fn spawn_point_in(journey: u32) -> u32 {
    return journey >> SPAWN_POINT_SHIFT;
}

fn with_leg_and_stop(journey: u32, leg: u32, stop: u32) -> u32 {
    return (journey & ~(LEG_BITS | (STOP_NOT_CHOSEN << STOP_SHIFT))) | leg | (stop << STOP_SHIFT);
}

// What the agent wants in this tick: all that the operational level is told.
struct Aim {
    // A unit vector, as two 16-bit fractions; zero without a goal.
    direction: u32,
    // Metres to walk, as a float whose TAG_BITS are a tag that breaks ties. Compared whole, it
    // orders agents by right of way. The tag is the id, or the group under TAGS_GROUP.
    way_left: u32,
    // Bits 0-15: the radius. 16-30: the wanted speed, as a half float without a sign. 31: IS_HELD.
    radius_and_speed: u32,
}

// It has got no nearer to its goal for some seconds.
const IS_HELD = 0x80000000u;
const TAG_BITS = select(0xffu, 0xfffu, TAGS_GROUP);

fn direction_of(aim: Aim) -> vec2f {
    return unpack2x16snorm(aim.direction);
}

fn way_left_of(aim: Aim) -> f32 {
    return bitcast<f32>(aim.way_left & ~TAG_BITS);
}

fn tag_in(way_left: u32) -> u32 {
    return way_left & TAG_BITS;
}

fn radius_in(aim: Aim) -> f32 {
    return unpack_radius(aim.radius_and_speed);
}

fn speed_of(aim: Aim) -> f32 {
    return abs(unpack2x16float(aim.radius_and_speed).y);
}

fn is_held(aim: Aim) -> bool {
    return (aim.radius_and_speed & IS_HELD) != 0u;
}

// The way left of one who stands in a gathering, at a distance from its centre. It lies above STANDING.
fn gathered_way(distance: f32) -> f32 {
    return STANDING * (2.0 + distance);
}

// That distance again; under -0.5 for all who are not gathered.
fn gathered_distance(way_left: u32) -> f32 {
    return bitcast<f32>(way_left) * (1.0 / STANDING) - 2.0;
}

// The way left in metres of one at the desk of a service. Those in line have more, and all of them
// give way to passers-by.
const QUEUE_WAY = 2000.0;

fn stands_in_line(aim: Aim) -> bool {
    return (SERVICES || SIGNALS) && gathered_distance(aim.way_left) > 0.99 * QUEUE_WAY;
}

// `radius` is any word with the radius in its low half.
fn with_speed(radius: u32, speed: f32) -> u32 {
    return (radius & RADIUS_BITS) | pack2x16float(vec2f(0.0, speed));
}

fn tagged(way_left: f32, tag: u32) -> u32 {
    return (bitcast<u32>(way_left) & ~TAG_BITS) | tag_in(tag);
}

// Those whose speed is zero give way to all.
fn aim_of(traits: Traits, direction: vec2f, way_left: f32, speed: f32) -> Aim {
    return Aim(
        pack2x16snorm(direction),
        tagged(select(way_left, STANDING, speed == 0.0), select(traits.id, group_of(traits), TAGS_GROUP)),
        with_speed(traits.radius_and_group, speed),
    );
}
