// Taking a step: the new position, the heading that follows it, and the record that sim/commit will show.
#import shared/member
#import sim/grid/record

var staged: texture_storage_2d<rgba32uint, write>;

// The heading follows the step. Someone who is blocked, or stands in line or in an audience, turns to face their way.
fn next_heading(heading: vec2f, velocity: vec2f, intent: Intent) -> vec2f {
    let is_kept_waiting = select(is_blocked(intent), faces_front(intent.priority), is_standing(intent.priority));
    let urge = select(length(velocity), SIDESTEP_SPEED, is_kept_waiting);
    let wanted = unit_or(direction_of(intent), heading) * urge;
    let facing = mix(wanted, velocity, smoothstep(0.5 * SIDESTEP_SPEED, 1.5 * SIDESTEP_SPEED, length(velocity)));
    let pull = truncated(facing, 1.0) * min(TURN_RATE * world.dt, 0.9);
    // A nudge to one side lets someone who walks exactly backward turn round.
    return unit_or(heading + pull + left_of(heading) * 0.1 * min(dot(pull, heading), 0.0), heading);
}

// A body is listed in the cell where it was sorted, so its record stays on that side of a seam or a join.
fn shown_position(own: Member, position: vec2f) -> vec2f {
    let shown = beside(own.centre, position);
    return shown + select(vec2f(0.0), world.size * round((own.centre - shown) / world.size), vec2(WRAP_X, WRAP_Y));
}

fn take_stride(own: Member, velocity: vec2f, heading: u32) {
    // The bounds catch only someone on whom an obstacle was drawn that reaches the edge.
    let position = clamp(wrapped(stepped(own.position, velocity * world.dt)), world.low, world.low + world.size);
    positions[own.slot] = position;
    var motion = Motion(velocity.x, velocity.y, heading);
    if RELAXES {
        motion = motion_of(velocity, next_heading(heading_of(motion), velocity, own.intent));
    }
    motions[own.slot] = motion;
    if SOLID {
        let radius = neighbour_at(own.index).radius_and_direction;
        textureStore(staged, texel_of(own.index), record_of(shown_position(own, position), motion, own.intent, radius));
    }
}

// Someone who has left since the last sorting keeps its place in the grid, out of everyone's reach.
fn stay_away(own: Member) {
    if SOLID {
        textureStore(staged, texel_of(own.index), vec4u(bitcast<vec2u>(VACANT), 0u, 0u));
    }
}
