// What the two pedestrian models share.
#import shared/neighbour_search

var<storage, read_write> aims: array<Aim>;

// Those without a goal walk on as they face.
fn wanted_direction(aim: Aim, motion: Motion) -> vec2f {
    return unit_or(direction_of(aim), heading_of(motion));
}

// What is in the strip ahead, as far as `range`.
struct Lane {
    direction: vec2f,
    range: f32,
    // The nearest agent who comes this way, and how near: from 0 at the range to 1.
    oncoming: u32,
    urgency: f32,
    // The strongest warning among those who go the same way.
    warning: u32,
}

const HALF_LANE = 0.6;
// Seconds in which a warning dies away.
const WARNING_TIME = 6.0;

fn empty_lane(direction: vec2f, range: f32) -> Lane {
    return Lane(direction, range, 0u, 0.0, 0u);
}

fn with_agent(lane: Lane, other: u32, neighbour: Neighbour) -> Lane {
    let ahead = dot(lane.direction, neighbour.position);
    let is_in_lane = ahead > 0.0 && abs(cross2(lane.direction, neighbour.position)) < HALF_LANE;
    let is_oncoming = dot(lane.direction, direction_at(neighbour)) < -0.3;
    let urgency = select(0.0, 1.0 - ahead * (1.0 / lane.range), is_in_lane & is_oncoming);
    let is_nearer = urgency > lane.urgency;
    let heard = (neighbour.radius_and_direction >> 16u) & WARNING_BITS;
    let warning = max(lane.warning, select(0u, heard, is_in_lane & !is_oncoming));
    return Lane(
        lane.direction,
        lane.range,
        select(lane.oncoming, other, is_nearer),
        select(lane.urgency, urgency, is_nearer),
        warning,
    );
}

// Two dense crowds that meet would wedge from wall to wall, since only their fronts know of each
// other. So whoever is held up by a stream the other way raises a warning, which passes back
// through the crowd, a little weaker from each to the next, and makes it keep right as a whole.
fn pass_warning(slot: u32, aim: Aim, motion: Motion, lane: Lane) {
    if !WARNS {
        return;
    }
    // Those who merely converge on one door have about the same way left.
    let has_other_goal = abs(bitcast<f32>(ways_left[lane.oncoming]) - way_left_of(aim)) > 2.0 * lane.range;
    let is_held_up = dot(velocity_of(motion), lane.direction) < 0.4 * speed_of(aim);
    let fades = share_of(scramble(slot ^ clock.salt)) < f32(WARNING_BITS) * world.dt / WARNING_TIME;
    let heard = max(i32(lane.warning) - 1, i32(warning_of(aim)) - i32(fades));
    let warning =
        select(u32(max(heard, 0)), WARNING_BITS, lane.urgency > 0.3 && is_held_up && has_other_goal);
    aims[slot].direction = (aim.direction & ~WARNING_BITS) | select(warning, 0u, speed_of(aim) == 0.0);
}

// Turning right for whoever comes this way breaks even meetings, and seeds lanes.
// A warning has turned the aim already.
fn kept_right(lane: Lane, aim: Aim) -> vec2f {
    return rotated(lane.direction, -world.keep_right * max(lane.urgency - f32(warning_of(aim)) / 15.0, 0.0));
}

// How fast the heading follows a velocity of 1 m/s or more, in 1/s. Chosen by eye.
const TURN_RATE = 6.0;

// The heading follows the velocity, and hardly at all when that is only a shuffle.
fn walking(motion: Motion, velocity: vec2f) -> Motion {
    let heading = heading_of(motion);
    let pull = truncated(velocity, 1.0) * min(TURN_RATE * world.dt, 0.9);
    // A nudge to one side lets someone who walks exactly backward turn round.
    return motion_of(
        velocity,
        unit_or(heading + pull + left_of(heading) * 0.1 * min(dot(pull, heading), 0.0), heading),
    );
}
