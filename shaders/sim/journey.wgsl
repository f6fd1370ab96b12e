// The strategic level: where to go. It moves an agent along the legs of its journey, and retires it
// at the end. An agent is counted as arrived once, however often it comes back.
#import shared/agent
#import shared/course
#import shared/polygon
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
    // The speed that it wants, which is zero while it `stands`.
    speed: f32,
    stands: bool,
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
    // It has got there, and goes on to the next leg; or it has left the world.
    is_passed: bool,
    has_left: bool,
    // It stays, and looks for its own place within the stop.
    settles: bool,
}

// Places within a disc lie in a square this many radii wide, which just fits it.
const SEATS_IN_DISC = 1.3;
// One who settles stops within this many metres of its place, or after this many times as long as
// the walk would take it alone. Chosen by eye.
const SEAT_REACH = 0.3;
const SEAT_PATIENCE = 2.0;
// In m/s; it keeps that time finite.
const SLOWEST_WALK = 0.1;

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

// Those who stay walk on to a place of their own within the goal, to leave its entrance free.
fn seat_in(stop: Stop, id: u32, position: vec2f) -> vec2f {
    let shares = vec2f(own_random(id, FOR_SEAT), own_random(id, FOR_SEAT + 1u));
    let in_region = mix(stop.aim_low, stop.aim_high, shares);
    let in_disc = stop.aim_low + stop.radius * (shares - 0.5) * SEATS_IN_DISC;
    let has_room = select(stop.radius > 0.0, is_within(stop, in_region), stop.kind == REGION);
    return select(position, select(in_disc, in_region, stop.kind == REGION), has_room);
}

fn settle(walker: Walker, goal: ptr<function, Goal>) {
    goal.course = straight_to(seat_in(goal.stop, walker.traits.id, walker.position) - walker.position, 0.0);
    if goal.course.way_left < SEAT_REACH || clock.time > progress[walker.slot].settles_until {
        progress[walker.slot].stands_until = FAR;
    }
}

fn end_leg(walker: Walker, goal: ptr<function, Goal>) {
    let leg = goal.leg;
    let slot = walker.slot;
    let id = walker.traits.id;
    if leg.is_goal == 1u && (goal.journey & HAS_ARRIVED) == 0u {
        note_arrival(group_of(walker.traits), clock.time - origins[slot].time);
        goal.journey |= HAS_ARRIVED;
    }
    if leg.next == LEAVE {
        note_departure(LEFT, id, walker.position, clock.step + 1u);
        positions[slot] = VACANT;
        goal.has_left = true;
    } else if leg.next == STAY {
        if STANDERS {
            let way = length(seat_in(goal.stop, id, walker.position) - walker.position);
            progress[slot].settles_until = clock.time + SEAT_PATIENCE * way / max(walker.speed, SLOWEST_WALK);
            goal.journey |= SETTLES;
        }
    } else {
        if WAITS {
            let share = own_random(id, FOR_WAIT + leg_in(goal.journey));
            progress[slot].stands_until = clock.time + drawn(leg.wait, share);
        }
        goal.journey = with_leg_and_stop(goal.journey, leg.next, STOP_NOT_CHOSEN);
        goal.is_passed = true;
    }
    progress[slot].journey = goal.journey;
}

fn walker_in(slot: u32, own: Traits, position: vec2f) -> Walker {
    let stands = progress[slot].stands_until > clock.time + TIME_SLACK * world.dt;
    return Walker(slot, own, position, select(own.speed * world.pace, 0.0, stands), stands);
}

// It changes nothing.
fn goal_of(walker: Walker, group: Group) -> Goal {
    var goal: Goal;
    goal.journey = progress[walker.slot].journey;
    let leg_index = leg_in(goal.journey);
    goal.leg = load_Leg(group.legs + leg_index * Leg_WORDS);
    goal.is_new = stop_in(goal.journey) == STOP_NOT_CHOSEN;
    if goal.is_new {
        let chosen = chosen_stop(goal.leg, leg_index, walker.traits.id);
        goal.journey = with_leg_and_stop(goal.journey, leg_index, chosen);
    }
    goal.stop = load_Stop(goal.leg.stops + stop_in(goal.journey) * Stop_WORDS);
    var start = vec2f(0.0);
    if OWN_GOALS {
        start = vec2f(origins[walker.slot].x, origins[walker.slot].y);
    }
    goal.course = straight_course(goal.stop, walker.position, start, reach_of(goal.stop));
    goal.settles = STANDERS && (goal.journey & SETTLES) != 0u;
    return goal;
}

fn follow_journey(walker: Walker, group: Group) -> Goal {
    var goal = goal_of(walker, group);
    if goal.is_new {
        progress[walker.slot].journey = goal.journey;
    }
    let is_at_point = goal.stop.kind == POINT && goal.course.way_left <= reach_of(goal.stop);
    let is_there = select(is_at_point, is_within(goal.stop, walker.position), goal.stop.kind == REGION);
    if STANDERS && goal.settles {
        settle(walker, &goal);
    } else if is_there && !walker.stands {
        end_leg(walker, &goal);
    }
    return goal;
}
