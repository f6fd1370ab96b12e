// What the two pedestrian models share.
#import agent
#import spot
#import world

// Those without a goal walk on as they face.
fn wanted_direction(aim: Aim, motion: Motion) -> vec2f {
    return unit_or(direction_of(aim), heading_of(motion));
}

// The strip ahead, and how near an oncoming agent in it has come: from 0 at `range` to 1.
struct Lane {
    direction: vec2f,
    urgency: f32,
    range: f32,
}

const HALF_LANE = 0.6;

fn with_agent(lane: Lane, spot: Spot) -> Lane {
    let ahead = dot(lane.direction, spot.position);
    let is_in_lane = ahead > 0.0 && abs(cross2(lane.direction, spot.position)) < HALF_LANE;
    let is_oncoming = dot(lane.direction, direction_in(spot.body)) < -0.3;
    return Lane(lane.direction, max(lane.urgency, select(0.0, 1.0 - ahead * (1.0 / lane.range), is_in_lane & is_oncoming)), lane.range);
}

// Turning right for whoever comes this way breaks even meetings, and seeds lanes.
fn kept_right(lane: Lane, widest_turn: f32) -> vec2f {
    return rotated(lane.direction, -widest_turn * lane.urgency);
}

// The heading follows the velocity, and hardly at all when that is only a shuffle.
fn walking(motion: Motion, velocity: vec2f) -> Motion {
    let heading = heading_of(motion);
    let pull = truncated(velocity, 1.0) * min(6.0 * world.dt, 0.9);
    // A nudge to one side lets someone who walks exactly backward turn round.
    return motion_of(velocity, unit_or(heading + pull + left_of(heading) * 0.1 * min(dot(pull, heading), 0.0), heading));
}
