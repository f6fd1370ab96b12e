// What an agent wants: all that the models and the collision constraint are told of its journey and
// its route. Only sim/plan writes it. It is one texel for each slot.
#import shared/priority

struct Intent {
    // A unit vector, as two 16-bit fractions; zero without a goal.
    direction: u32,
    // Metres to walk; FAR without a goal.
    remaining: f32,
    // See shared/priority.
    priority: u32,
    // Bits 0-15: the id of the barrier that its route leads through next, or 0. 16-30: the speed
    // limit, as a half float without a sign. 31: IS_BLOCKED.
    speed_and_barrier: u32,
}

const BARRIER_BITS = 0xffffu;
// The id of any closed door that it waits at.
const CLOSED_DOOR_ID = BARRIER_BITS;
// The same for the door of a lift or a train.
const AT_LANDING_ID = BARRIER_BITS - 1u;
// It has got no nearer to its goal for some seconds.
const IS_BLOCKED = 0x80000000u;

fn intent_in(texel: vec4u) -> Intent {
    return Intent(texel.x, bitcast<f32>(texel.y), texel.z, texel.w);
}

fn direction_of(intent: Intent) -> vec2f {
    return unpack2x16snorm(intent.direction);
}

fn speed_of(intent: Intent) -> f32 {
    return abs(unpack2x16float(intent.speed_and_barrier).y);
}

fn cleared_barrier(intent: Intent) -> u32 {
    return intent.speed_and_barrier & BARRIER_BITS;
}

fn is_blocked(intent: Intent) -> bool {
    return (intent.speed_and_barrier & IS_BLOCKED) != 0u;
}

// Its direction is then against its route.
fn is_backing_out(intent: Intent) -> bool {
    return rank_in(intent.priority) == BACKING_OUT;
}

// Not blocked, and free to go at least at some speed.
fn unhindered(intent: Intent, speed: f32) -> Intent {
    let limit = pack2x16float(vec2f(0.0, max(speed_of(intent), speed)));
    return Intent(intent.direction, intent.remaining, intent.priority, limit | cleared_barrier(intent));
}

// The gap that someone with urgency leaves where others leave `gap`.
fn closed_up(gap: f32, urgency: f32) -> f32 {
    return gap * (1.0 - CLOSING_UP * urgency);
}
