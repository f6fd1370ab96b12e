// What the two pedestrian models share.
#import agent
#import world

// An oncoming agent counts within this many metres of the line ahead.
const LANE = 0.6;

// Those without a goal walk on as they face.
fn wanted_direction(aim: Aim, motion: Motion) -> vec2f {
    return unit_or(direction_of(aim), heading_of(motion));
}

// From 0 for an agent `range` metres ahead or beside the lane, to 1 for one that is just in front.
fn nearness_in_lane(direction: vec2f, offset: vec2f, range: f32) -> f32 {
    let ahead = dot(direction, offset);
    return select(0.0, 1.0 - ahead / range, ahead > 0.0 && abs(cross2(direction, offset)) < LANE);
}

// From the `body` of the other's signal.
fn is_oncoming(direction: vec2f, body: u32) -> bool {
    return dot(direction, direction_in(body)) < -0.3;
}

// The heading follows the velocity, and hardly at all when that is only a shuffle.
fn walking(motion: Motion, velocity: vec2f) -> Motion {
    let heading = heading_of(motion);
    let pull = truncated(velocity, 1.0) * min(6.0 * world.dt, 0.9);
    // A nudge to one side lets someone who walks exactly backward turn round.
    return motion_of(velocity, unit_or(heading + pull + left_of(heading) * 0.1 * min(dot(pull, heading), 0.0), heading));
}
