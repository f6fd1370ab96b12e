// Right of way between solid bodies: who backs off, who steps aside, and who waits behind another. It
// changes the proposed velocity before the collision constraint. Whoever has priority over all its
// neighbours never waits. Where walls leave no room to yield, sim/taking_turns makes one side turn round.
#import shared/intent
#import shared/neighbour
#import shared/world

// An agent's yielding, as it is summed over its neighbours.
struct Yielding {
    direction: vec2f,
    speed: f32,
    priority: u32,
    // The gap within which it waits behind another; -FAR unless it is blocked.
    queue_gap: f32,
    // The gap within which it backs off.
    yield_gap: f32,
    // Nobody beyond this gap concerns it.
    widest_gap: f32,
    // The proposal, less what it has given up so far.
    velocity: vec2f,
    // Over those to whom it yields: the sums of the direction to each, its closeness and 1, weighted by closeness.
    pressing: vec4f,
    // 1 if it is blocked behind someone who goes first.
    waits: u32,
}

// The nearest velocity whose part along `normal` is no more than `fastest`.
fn limited_along(velocity: vec2f, normal: vec2f, fastest: f32) -> vec2f {
    return velocity - normal * max(dot(velocity, normal) - fastest, 0.0);
}

// Someone with urgency keeps moving up, however little room the model sees.
fn pressing_on(velocity: vec2f, intent: Intent, urgency: f32) -> vec2f {
    let least = min(urgency * PRESSING_SPEED, speed_of(intent));
    return limited_along(velocity, -direction_of(intent), select(FAR, -least, least > 0.0));
}

fn before_yielding(intent: Intent, proposal: vec2f, urgency: f32) -> Yielding {
    let stands = is_standing(intent.priority);
    let gap = select(select(YIELD_GAP, QUEUE_GAP, is_blocked(intent)), STEP_ASIDE_GAP, stands);
    return Yielding(
        direction_of(intent),
        speed_of(intent),
        intent.priority,
        select(-FAR, closed_up(QUEUE_GAP, urgency), is_blocked(intent) && !stands),
        YIELD_GAP * (1.0 - PRESSED_YIELDING * urgency),
        select(-FAR, gap, world.give_way > 0.0),
        select(proposal, vec2f(0.0), speed_of(intent) == 0.0 && length(proposal) < STANDING_SPEED),
        vec4f(0.0),
        0u,
    );
}

// Back from a direction, the more so the closer.
fn backing_off(velocity: vec2f, speed: f32, toward: vec2f, closeness: f32) -> vec2f {
    return limited_along(velocity, toward, speed * (1.0 - closeness) * (1.0 - closeness) - world.give_way * closeness);
}

fn yielding_to(before: Yielding, neighbour: Neighbour, their_priority: u32, normal: vec2f, gap: f32) -> Yielding {
    var own = before;
    let theirs = direction_at(neighbour);
    let apart = length(neighbour.position);
    let stands = is_standing(own.priority);
    let they_stand = is_standing(their_priority);
    let is_with = dot(own.direction, theirs) > SAME_WAY;
    let they_go_first = their_priority < own.priority;
    let steps_aside = stands && !they_stand && !stands_ahead_of(own.priority, their_priority, apart);
    let walker_yields = select(they_go_first, stands_ahead_of(their_priority, own.priority, apart), they_stand);
    let yields = select(walker_yields, steps_aside || they_stand, stands);

    let closeness = saturate(1.0 - gap / select(own.yield_gap, STEP_ASIDE_GAP, steps_aside));
    if closeness > 0.0 && yields {
        // Out of the walker's line, or it would be pushed along for ever.
        let aside = left_of(theirs) * select(-1.0, 1.0, cross2(theirs, normal) > 0.0);
        let toward = select(normal, unit(normal + aside), steps_aside);
        own.velocity = backing_off(own.velocity, own.speed, toward, closeness);
        own.pressing += closeness * vec4f(toward, closeness, 1.0);
    }
    let is_in_the_way = yields && dot(own.direction, normal) > IN_FRONT;
    // It waits only for a higher priority, which orders everyone: no ring of people can wait for each other.
    let may_wait = they_stand || (is_with && they_go_first);
    own.waits |= u32(is_in_the_way && may_wait && gap < own.queue_gap && dot(velocity_at(neighbour), normal) < STANDING_SPEED);
    return own;
}

fn velocity_after(own: Yielding, to_wall: vec2f, wall_gap: f32) -> vec2f {
    let velocity = select(own.velocity, vec2f(0.0), own.waits != 0u);
    if own.pressing.z == 0.0 {
        return velocity;
    }
    // Between two on opposite sides, backing off from each in turn leads nowhere. So the keystone
    // of an arch in a door also backs off from all together, and from a wall that it leans on.
    let toward = unit(unit(own.pressing.xy) + saturate(1.0 - wall_gap / LEANING_GAP) * to_wall);
    let backing = backing_off(velocity, own.speed, toward, own.pressing.z / own.pressing.w);
    return select(backing, vec2f(0.0), is_standing(own.priority) && length(backing) < RESTING_SPEED);
}
