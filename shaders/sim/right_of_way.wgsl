// Right of way between solid bodies: who backs off, who steps aside, and who stands in a queue. It
// changes the proposed velocity before the collision constraint. Whoever has the right of way over
// all round it never waits, so no crowd locks.
#import shared/neighbour
#import shared/world

// The gaps in metres within which an agent gives way to one who goes first; within which one who is
// held waits behind such a one; and within which one who stands steps aside for one who walks.
// Chosen as a hand's width, the gap in a queue of 3.5 persons/m², and a body's width.
const YIELD_GAP = 0.08;
const QUEUE_GAP = 0.18;
const STEP_ASIDE_GAP = 0.4;
// The gap in metres within which one who is held has joined a gathering: wider than social forces leave.
const JOINING_GAP = 0.6;
// Metres from a wall within which a body leans on it.
const LEANING_GAP = 0.01;
// The cosine of the angle within which another is in front.
const IN_FRONT = 0.3;
// In m/s: slower than this, another is no reason to move up, and one who stands does not drift.
const SHUFFLE = 0.3;
// Metres by which the ways left of two who are bound for the same place may differ, beyond their distance.
const SAME_GOAL = 0.5;

struct Manners {
    direction: vec2f,
    speed: f32,
    way_left: u32,
    stands: bool,
    is_held: bool,
    // Nobody beyond this gap concerns it.
    widest_gap: f32,
    // The proposal, and what has been taken from it to give way.
    velocity: vec2f,
    // Over those to whom it gives way: the sums of the way to each, its closeness and 1, weighted by closeness.
    pressing: vec4f,
    // It is held behind someone, and that one stands round its own point.
    queues: bool,
    has_joined: bool,
}

fn held_to(velocity: vec2f, normal: vec2f, fastest: f32) -> vec2f {
    return velocity - normal * max(dot(velocity, normal) - fastest, 0.0);
}

fn manners_of(aim: Aim, proposal: vec2f) -> Manners {
    let stands = STANDERS && way_left_of(aim) >= 0.9 * STANDING;
    let gap = select(select(YIELD_GAP, select(QUEUE_GAP, JOINING_GAP, STANDERS), is_held(aim)), STEP_ASIDE_GAP, stands);
    return Manners(
        direction_of(aim),
        speed_of(aim),
        aim.way_left,
        stands,
        is_held(aim) && !stands,
        select(-FAR, gap, world.give_way > 0.0),
        select(proposal, vec2f(0.0), speed_of(aim) == 0.0 && length(proposal) < SHUFFLE),
        vec4f(0.0),
        false,
        false,
    );
}

// Back from a direction, the more so the closer.
fn yielding(velocity: vec2f, speed: f32, toward: vec2f, closeness: f32) -> vec2f {
    return held_to(velocity, toward, speed * (1.0 - closeness) * (1.0 - closeness) - world.give_way * closeness);
}

// Whether the one stands in a gathering for which the other, a walker, is bound.
fn awaits(stander: u32, walker: u32, distance: f32) -> bool {
    let way = gathered_distance(stander);
    return STANDERS && way > -0.5 && abs(bitcast<f32>(walker) - way) < distance + SAME_GOAL;
}

fn heeding(before: Manners, neighbour: Neighbour, their_way: u32, normal: vec2f, gap: f32) -> Manners {
    var own = before;
    let theirs = direction_at(neighbour);
    let distance = length(neighbour.position);
    let they_stand = STANDERS && bitcast<f32>(their_way) >= 0.9 * STANDING;
    let is_with = dot(own.direction, theirs) > SAME_WAY;
    // Ways to different places cannot be compared. In one stream the one in front then goes first.
    let differ = abs(bitcast<f32>(their_way) - bitcast<f32>(own.way_left)) > distance + SAME_GOAL;
    let is_ahead = select(own.way_left > their_way, dot(own.direction + theirs, normal) > 0.0, differ && is_with);
    let is_awaited = awaits(their_way, own.way_left, distance);
    let steps_aside = own.stands && !they_stand && !awaits(own.way_left, their_way, distance);
    let gives_way = select(select(is_ahead, is_awaited, they_stand), steps_aside || they_stand, own.stands);

    let closeness = saturate(1.0 - gap / select(YIELD_GAP, STEP_ASIDE_GAP, steps_aside));
    if closeness > 0.0 && gives_way {
        // Out of the walker's line, or it would be pushed along for ever.
        let aside = left_of(theirs) * select(-1.0, 1.0, cross2(theirs, normal) > 0.0);
        let toward = select(normal, unit(normal + aside), steps_aside);
        own.velocity = yielding(own.velocity, own.speed, toward, closeness);
        own.pressing += closeness * vec4f(toward, closeness, 1.0);
    }
    let is_blocked = own.is_held && gives_way && dot(own.direction, normal) > IN_FRONT;
    // It waits only for less way left, which orders everyone: no ring of people can wait for each other.
    let may_wait = they_stand || (is_with && own.way_left > their_way);
    own.queues |= is_blocked && may_wait && gap < QUEUE_GAP && dot(velocity_at(neighbour), normal) < SHUFFLE;
    own.has_joined |= is_blocked && is_awaited;
    return own;
}

fn polite_velocity(own: Manners, to_wall: vec2f, wall_gap: f32) -> vec2f {
    let velocity = select(own.velocity, vec2f(0.0), own.queues);
    if own.pressing.z == 0.0 {
        return velocity;
    }
    // Between two on opposite sides, backing off from each in turn leads nowhere. So the keystone
    // of an arch in a door also backs off from all together, and from a wall that it leans on.
    let toward = unit(unit(own.pressing.xy) + saturate(1.0 - wall_gap / LEANING_GAP) * to_wall);
    return yielding(velocity, own.speed, toward, own.pressing.z / own.pressing.w);
}
