// The strategic level: where to go. It moves an agent along the legs of its journey, and retires it
// at the end. An agent is counted as arrived once, however often it comes back.
#import shared/agent
#import shared/atlas
#import shared/course
#import shared/polygon
#import sim/seats
#import sim/tallies

var<storage, read_write> positions: array<vec2f>;
var<storage> traits: array<Traits>;
var<storage> origins: array<Origin>;
var<storage, read_write> progress: array<Progress>;

// An agent at the start of a tick.
struct Walker {
    slot: u32,
    traits: Traits,
    position: vec2f,
    // The speed at which it likes to walk.
    speed: f32,
    // It is not yet time to go on.
    waits: bool,
}

// Where an agent heads in this tick.
struct Goal {
    leg: Leg,
    stop: Stop,
    // The straight line there.
    course: Course,
    // Its `journey` at the end of the tick.
    journey: u32,
    // It has chosen the stop in this tick.
    is_new: bool,
    // It waits or stays there; in a region it then heads for its seat.
    lingers: bool,
    has_seat: bool,
}

// One who lingers stops within this many metres of its seat. Chosen by eye.
const SEAT_REACH = 0.3;
// The seconds over which an agent judges how it gets on; the share of its speed above which it is
// content, and that below which it is held. So it is held five or six seconds after it was stopped.
const MEMORY = 1.5;
const CONTENT = 0.6;
const HELD = 0.015;
// Metres by which the way left may grow before that is taken for a new route.
const SETBACK = 1.0;
// Metres for which it remembers having been pushed back.
const LOST_GROUND = 0.2;
// A stride is taken to be this many times as long as the agent's speed makes it, since it may be hurried.
const LONG_STRIDE = 1.25;

fn chosen_stop(leg: Leg, leg_index: u32, id: u32) -> u32 {
    var chosen = 0u;
    if CHOICES && leg.visit != NONE {
        // The visit-th card of a shuffled deck: undo the shuffle's swaps, last first.
        chosen = leg.visit;
        for (var turn = i32(leg.visit); turn >= 0; turn--) {
            let swap = u32(turn);
            let partner = swap + min(
                u32(own_random(id, FOR_TOUR + swap) * f32(leg.stop_count - swap)),
                leg.stop_count - swap - 1u,
            );
            chosen = select(select(chosen, swap, chosen == partner), partner, chosen == swap);
        }
    } else if CHOICES {
        let share = own_random(id, FOR_CHOICE + leg_index);
        while chosen + 1u < leg.stop_count && load_Stop(leg.stops + chosen * Stop_WORDS).share <= share {
            chosen++;
        }
    }
    return chosen;
}

fn has_wait(leg: Leg) -> bool {
    let wait = load_Draw(leg.wait);
    return wait.a + wait.b > 0.0;
}

// sim/services/queue chooses the stop of such a leg, and ends it.
fn is_service(leg: Leg) -> bool {
    return SERVICES && leg.queues != 0u;
}

fn reach_of(stop: Stop) -> f32 {
    return select(stop.radius, world.arrival_radius, stop.radius < 0.0);
}

fn straight_course(stop: Stop, position: vec2f, start: vec2f, reach: f32) -> Course {
    if stop.kind == DIRECTION {
        // Whoever is ahead has less way left. It stays positive in the largest world.
        let way_left = length(world.size) - dot(position, stop.aim_low);
        return Course(stop.aim_low, way_left, way_left, 0u, way_left);
    }
    let centre = shortest(0.5 * (stop.aim_low + stop.aim_high) + stop.own_factor * start - position);
    let half = 0.5 * (stop.aim_high - stop.aim_low);
    var offset = clamp(vec2f(0.0), centre - half, centre + half);
    if POLYGON_GOALS && stop.core_edges != 0u {
        offset = offset_to_polygon(stop.core_edges, position);
    }
    return straight_to(offset, select(reach, 0.0, stop.kind == REGION));
}

fn is_within(stop: Stop, position: vec2f) -> bool {
    var inside = all(position >= stop.low) && all(position <= stop.high);
    if POLYGON_GOALS && inside && stop.edges != 0u {
        inside = polygon_holds(stop.edges, position);
    }
    return inside;
}

// The share of its speed at which it has lately got nearer, up to CONTENT.
fn headway_of(walker: Walker, goal: Goal, way_left: f32) -> f32 {
    let lag = progress[walker.slot].lagging_way - way_left;
    let is_afresh = goal.is_new || lag < -SETBACK || (walker.waits && !goal.lingers);
    return select(min(max(lag, -LOST_GROUND) / (MEMORY * max(walker.speed, 1e-3)), CONTENT), CONTENT, is_afresh);
}

fn keep_headway(walker: Walker, way_left: f32, headway: f32) {
    progress[walker.slot].lagging_way = way_left + headway * walker.speed * (MEMORY - world.dt);
}

fn holds(goal: Goal, position: vec2f, to_point: vec2f) -> bool {
    let is_at_point = goal.stop.kind == POINT && length(to_point) <= reach_of(goal.stop);
    return select(is_at_point, is_within(goal.stop, position), goal.stop.kind == REGION);
}

// Whether it is in its stop, or would cross the whole of it in the next stride.
fn is_at_stop(walker: Walker, goal: Goal, course: Course) -> bool {
    let to_point = goal.course.direction * goal.course.way_left;
    if holds(goal, walker.position, to_point) {
        return true;
    }
    let stride = min(LONG_STRIDE * walker.speed * world.dt, world.max_displacement);
    let is_outlined = goal.stop.edges == 0u || goal.stop.core_edges != 0u;
    let is_sure = course.unchecked == 0.0 || (is_outlined && (!OCCLUDED || stride < radius_of(walker.traits)));
    let ahead = course.direction * stride;
    return goal.stop.kind != DIRECTION && course.way_left > 0.0 && course.way_left < stride && is_sure
        && !holds(goal, walker.position + ahead, to_point - ahead);
}

// Whether one who lingers is where it will stand. One who is jostled out of its region walks back in.
fn has_settled(walker: Walker, goal: Goal, headway: f32) -> bool {
    if goal.has_seat {
        return goal.course.way_left <= SEAT_REACH || (headway < HELD && is_within(goal.stop, walker.position));
    }
    let is_by_region = goal.stop.kind == REGION && share_a_chart(goal.stop.aim_low, walker.position);
    return goal.course.way_left <= reach_of(goal.stop) || headway < HELD || is_by_region;
}

// It has reached its stop, or has waited there long enough. Tells whether it goes on to another, or leaves.
fn end_leg(walker: Walker, goal: Goal) -> bool {
    let leg = goal.leg;
    let slot = walker.slot;
    let id = walker.traits.id;
    var journey = goal.journey;
    if leg.is_goal == 1u && (journey & HAS_ARRIVED) == 0u {
        note_arrival(group_of(walker.traits), clock.time - origins[slot].time);
        journey |= HAS_ARRIVED;
    }
    var wait = select(0.0, FAR, STANDERS && leg.next == STAY);
    if WAITS && !goal.lingers {
        wait += drawn(leg.wait, own_random(id, FOR_WAIT + leg_in(journey)));
    }
    if wait > 0.0 {
        progress[slot].stands_until = clock.time + wait;
        journey |= LINGERS;
    } else if leg.next == LEAVE {
        note_departure(LEFT, id, walker.position, clock.step + 1u);
        positions[slot] = VACANT;
    } else {
        journey = with_leg_and_stop(journey & ~LINGERS, leg.next, STOP_NOT_CHOSEN);
    }
    progress[slot].journey = journey;
    return wait <= 0.0;
}

fn walker_in(slot: u32, own: Traits, position: vec2f) -> Walker {
    let waits = progress[slot].stands_until > clock.time + TIME_SLACK * world.dt;
    return Walker(slot, own, position, own.speed * world.pace, waits);
}

fn goal_on(journey: u32, walker: Walker, group: Group) -> Goal {
    var goal: Goal;
    goal.journey = journey;
    let leg_index = leg_in(journey);
    let legs = select(group.legs, world.redirection - REDIRECTED * Leg_WORDS, is_redirected(journey));
    goal.leg = load_Leg(legs + leg_index * Leg_WORDS);
    goal.is_new = stop_in(journey) == STOP_NOT_CHOSEN;
    if goal.is_new {
        let chosen = chosen_stop(goal.leg, leg_index, walker.traits.id);
        goal.journey = with_leg_and_stop(journey, leg_index, chosen);
    }
    goal.stop = load_Stop(goal.leg.stops + stop_in(goal.journey) * Stop_WORDS);
    var start = vec2f(0.0);
    if OWN_GOALS {
        start = vec2f(origins[walker.slot].x, origins[walker.slot].y);
    }
    goal.course = straight_course(goal.stop, walker.position, start, reach_of(goal.stop));
    goal.lingers = STANDERS && (journey & LINGERS) != 0u;
    goal.has_seat = goal.lingers && goal.stop.seats != 0u && share_a_chart(goal.stop.aim_low, walker.position);
    if STANDERS && goal.has_seat {
        let seat = seat_among(goal.stop.seats, walker.traits.id, walker.position);
        goal.course = straight_to(shortest(seat - walker.position), 0.0);
    }
    return goal;
}

fn has_goal(slot: u32, group: Group) -> bool {
    return group.legs != 0u || (REDIRECTS && is_redirected(progress[slot].journey));
}

// It changes nothing.
fn goal_of(walker: Walker, group: Group) -> Goal {
    return goal_on(progress[walker.slot].journey, walker, group);
}
