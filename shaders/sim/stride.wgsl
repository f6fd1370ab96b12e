// Taking a step: the new position, and the heading that follows it. The file that imports this declares
// `positions` and `motions`.
#import shared/agent
#import shared/atlas
#import shared/intent

// The heading follows the step. Someone who is blocked, or stands in line, turns to face their way.
fn next_heading(heading: vec2f, velocity: vec2f, intent: Intent) -> vec2f {
    let is_kept_waiting = select(is_blocked(intent), stands_in_line(intent.priority), is_standing(intent.priority));
    let urge = select(length(velocity), SIDESTEP_SPEED, is_kept_waiting);
    let wanted = unit_or(direction_of(intent), heading) * urge;
    let facing = mix(wanted, velocity, smoothstep(0.5 * SIDESTEP_SPEED, 1.5 * SIDESTEP_SPEED, length(velocity)));
    let pull = truncated(facing, 1.0) * min(TURN_RATE * world.dt, 0.9);
    // A nudge to one side lets someone who walks exactly backward turn round.
    return unit_or(heading + pull + left_of(heading) * 0.1 * min(dot(pull, heading), 0.0), heading);
}

struct Stride {
    position: vec2f,
    motion: Motion,
}

fn take_stride(slot: u32, start: vec2f, velocity: vec2f, intent: Intent) -> Stride {
    var motion = Motion(velocity.x, velocity.y, motions[slot].heading);
    if RELAXES {
        motion = motion_of(velocity, next_heading(heading_of(motion), velocity, intent));
    }
    // The bounds catch only someone on whom an obstacle was drawn that reaches the edge.
    let position = clamp(wrapped(stepped(start, velocity * world.dt)), world.low, world.low + world.size);
    positions[slot] = position;
    motions[slot] = motion;
    return Stride(position, motion);
}
