// What the two pedestrian models share.
#import shared/decision
#import shared/nearest

// What an agent has in front of it.
struct Ahead {
    direction: vec2f,
    radius: f32,
    range: f32,
    // The parameter, which is longer on stairs and for those who press.
    time_gap: f32,
    // How near the nearest is who comes this way in its lane: from 0 at `range` metres to 1.
    oncoming: f32,
    // Of the one whom it follows most closely: the offset, and the metres that it may use.
    leader: vec2f,
    headway: f32,
    // Of those who go its way just ahead: the sum of their weighted speeds, and of the weights.
    stream: vec2f,
    // The gap to the nearest before it who goes another way.
    opposed_gap: f32,
}

fn nobody_ahead(own: Member, direction: vec2f, range: f32) -> Ahead {
    var time_gap = params.time_gap * (1.0 + PRESSED_TIME_GAP * own.urgency);
    if FLOORS {
        time_gap *= 1.0 + STAIR_TIME_GAP * (1.0 - pace_on(load_Chart(tile_at(own.position).chart), direction));
    }
    // Neighbours show only their cores, but the time gap is kept between bodies. Theirs are taken to be as much larger.
    let radius = select(own.radius, 2.0 * own.body_radius - own.radius, URGENT);
    return Ahead(direction, radius, range, time_gap, 0.0, direction, FAR, vec2f(0.0), FAR);
}

fn with_neighbour(before: Ahead, neighbour: Neighbour, counts: bool) -> Ahead {
    var ahead = before;
    let offset = neighbour.position;
    let theirs = direction_at(neighbour);
    let along = dot(ahead.direction, offset);
    let aside = abs(cross2(ahead.direction, offset));
    let agreement = dot(ahead.direction, theirs);
    let bodies = ahead.radius + radius_at(neighbour);
    let squared = dot(offset, offset);
    let gap = sqrt(squared) - bodies;
    let speed = dot(velocity_at(neighbour), theirs);
    let is_before = counts & (along > 0.0);
    let is_with = is_before & (agreement > SAME_WAY);

    let is_oncoming = is_before & (agreement < -SAME_WAY);
    let nearness = 1.0 - along * (1.0 / ahead.range);
    ahead.oncoming = max(ahead.oncoming, select(0.0, nearness, is_oncoming & (aside < HALF_LANE)));
    ahead.opposed_gap = min(ahead.opposed_gap, select(FAR, gap, is_before & !is_with));
    let share = select(0.0, max(2.0 * STREAM_RADIUS * along - squared, 0.0), is_with);
    ahead.stream += share * (1.0 / (STREAM_RADIUS * STREAM_RADIUS)) * vec2f(speed, 1.0);

    // A leader who draws away is trusted to go on, so that a queue starts briskly. That trust does not
    // grow with the time gap on stairs, or it would cancel it.
    let usable = max(mix(gap, max(gap, speed * agreement * params.time_gap), params.keep_up), 0.0);
    let in_line = saturate((OUT_OF_LINE - aside / bodies) * (1.0 / (OUT_OF_LINE - WHOLLY_IN_LINE)));
    let headway = usable / max(in_line, 1e-6);
    // Of two who each have the other in front, only the one who is further back follows.
    let leads = is_with & (in_line > 0.0) & (along + dot(theirs, offset) > 0.0) & (headway < ahead.headway);
    ahead.leader = select(ahead.leader, offset, leads);
    ahead.headway = select(ahead.headway, headway, leads);
    return ahead;
}

// From 0 to 1: how closely someone who goes another way stands before it.
fn opposition_of(ahead: Ahead) -> f32 {
    return saturate(2.0 - 2.0 * ahead.opposed_gap / OPPOSED_GAP);
}

// Turning right for whoever comes this way breaks even meetings, and seeds lanes.
fn kept_right(ahead: Ahead) -> vec2f {
    return rotated(ahead.direction, -world.keep_right * ahead.oncoming);
}

// The speed that the room allows, raised to keep up with those ahead, and enough to squeeze past.
// Without that, opposing crowds would only wait for each other.
fn with_least_speed(speed: f32, top_speed: f32, ahead: Ahead) -> f32 {
    let theirs = min(ahead.stream.x / max(ahead.stream.y, 1e-6), top_speed);
    let keeping_up = speed + params.keep_up * saturate(ahead.stream.y) * max(theirs - speed, 0.0);
    return max(keeping_up, params.squeeze * opposition_of(ahead) * top_speed);
}

// It closes on its leader no faster than keeps the time gap, and may slide past.
fn behind_leader(velocity: vec2f, ahead: Ahead) -> vec2f {
    let toward = unit(ahead.leader);
    let fastest = select(FAR, ahead.headway / ahead.time_gap, ahead.time_gap > 0.0);
    return velocity - toward * max(dot(velocity, toward) - fastest, 0.0);
}
