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

// Where and when the agent entered. For one who has been sent to a point, that point takes the place of x and y.
struct Origin {
    x: f32,
    y: f32,
    time: f32,
}

// The state machine: where on its journey the agent is, and what it is doing.
struct Progress {
    // Bits 0-7: the stage. 8-15: the goal that it chose there, or GOAL_NOT_CHOSEN. 16-19: the activity.
    // 20: HAS_ARRIVED. 21: IS_IN_PLACE. 22: HAS_MET_GATHERING. 23: HAS_MET_LINE. 24: HAS_MET_LEAVERS.
    // 25: MUST_BACK_OUT. 29-31: the doors that it has seen closed.
    journey: u32,
    // When PREMOVEMENT, WAITING or BEING_SERVED will end, or when QUEUING began.
    timer: f32,
    // A running mean of its remaining distance, for its progress rate. FAR starts the mean again.
    mean_remaining: f32,
}

const SEEN_DOORS = ((1u << SEEN_DOOR_COUNT) - 1u) << SEEN_DOORS_SHIFT;
// What an agent keeps from one stage to the next.
const LASTING_FLAGS = HAS_ARRIVED | SEEN_DOORS;

fn stage_in(journey: u32) -> u32 {
    return journey & STAGE_BITS;
}

fn is_redirected(journey: u32) -> bool {
    return stage_in(journey) >= REDIRECTED;
}

fn goal_in(journey: u32) -> u32 {
    return (journey >> GOAL_SHIFT) & GOAL_NOT_CHOSEN;
}

fn with_stage_and_goal(journey: u32, stage: u32, goal: u32) -> u32 {
    return (journey & ~(STAGE_BITS | (GOAL_NOT_CHOSEN << GOAL_SHIFT))) | stage | (goal << GOAL_SHIFT);
}

fn activity_in(journey: u32) -> u32 {
    return (journey & ACTIVITY_BITS) >> ACTIVITY_SHIFT;
}

fn with_activity(journey: u32, activity: u32) -> u32 {
    return (journey & ~ACTIVITY_BITS) | (activity << ACTIVITY_SHIFT);
}

fn with_flag(journey: u32, flag: u32, is_set: bool) -> u32 {
    return (journey & ~flag) | select(0u, flag, is_set);
}

// It is on its way to its goal. Which of these activities it has depends only on where it is.
fn is_travelling(activity: u32) -> bool {
    return activity == WALKING || activity == RIDING || activity == AT_BARRIER || (PARTIES && activity == WAITING_FOR_PARTY);
}

// It has reached its goal, and remains there.
fn is_lingering(activity: u32) -> bool {
    return STANDERS && (activity == WAITING || activity == STAYING);
}

// It has a place in a queue, or a desk.
fn has_ticket(activity: u32) -> bool {
    return SERVICES && (activity == QUEUING || activity == CALLED || activity == BEING_SERVED);
}

// The state of an agent who enters now, and may set out at some time.
fn first_progress(now: f32, sets_out: f32) -> Progress {
    let activity = select(WALKING, PREMOVEMENT, sets_out > now);
    return Progress(with_activity(with_stage_and_goal(0u, 0u, GOAL_NOT_CHOSEN), activity), sets_out, FAR);
}
