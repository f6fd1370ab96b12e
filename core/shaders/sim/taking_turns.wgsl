// Taking turns where there is no room to pass. When two people have blocked each other head-on, one turns
// round and walks back, and so does everyone whom it then meets. They go on for as long as the other follows, or
// the way is still narrow. At the mouth of a passage the one outside turns round, and elsewhere the one without
// priority. Now and then those who are backing out but cannot move swap roles with those who wait for them.
#import shared/intent
#import shared/walls

// Radii: the width of a place in which two can pass each other with ease.
const PASSING_WIDTH = 5.0;

// What the neighbours who face an agent mean for it.
struct Standoff {
    // Someone is backing out toward it, or follows it as it backs out.
    is_forced_back: bool,
    // The offset of someone who backs out before it and has not yet made way, or FAR.
    laggard: vec2f,
    // The offset of the nearest who is blocked by it, or FAR; and whether that one has priority.
    opponent: vec2f,
    goes_second: bool,
    // The two only press toward the same door from its two sides.
    shares_goal: bool,
}

const NO_STANDOFF = Standoff(false, vec2f(FAR, 0.0), vec2f(FAR, 0.0), false, false);

fn is_time_to_swap() -> bool {
    return fract(clock.time / REVERSAL_INTERVAL) > 1.0 - BACKING_PATIENCE / REVERSAL_INTERVAL;
}

fn loses_patience(own: Intent) -> bool {
    return is_time_to_swap() || share_of(hash(own.priority, clock.salt)) < planning_time() / BACKING_PATIENCE;
}

fn with_facing(before: Standoff, own: Intent, theirs: Intent, offset: vec2f) -> Standoff {
    var standoff = before;
    let route = direction_of(own) * select(1.0, -1.0, is_backing_out(own));
    let faces = dot(route, offset) > 0.0 && dot(direction_of(theirs), unit(offset)) < -IN_FRONT && !is_standing(theirs.priority);
    let is_followed = is_backing_out(own) && !(is_blocked(theirs) && loses_patience(own));
    let waits_for_them = is_blocked(own) && is_backing_out(theirs) && dot(route, offset) > 0.0 && dot(direction_of(theirs), offset) > 0.0;
    standoff.is_forced_back |= faces && (is_backing_out(theirs) || is_followed);
    standoff.laggard = select(standoff.laggard, offset, waits_for_them && length(offset) < length(standoff.laggard));
    if faces && is_blocked(theirs) && length(offset) < length(standoff.opponent) {
        standoff.opponent = offset;
        standoff.goes_second = theirs.priority < own.priority;
        standoff.shares_goal = abs(theirs.remaining - own.remaining) < length(offset) + SAME_GOAL;
    }
    return standoff;
}

fn is_narrow(position: vec2f, radius: f32) -> bool {
    let near = walls_near(position, (PASSING_WIDTH - 1.0) * radius);
    return near.distance + distance_across(near, IN_FRONT) < PASSING_WIDTH * radius;
}

fn must_back_out(standoff: Standoff, own: Intent, position: vec2f, velocity: vec2f, radius: f32) -> bool {
    let has_opponent = standoff.opponent.x < FAR;
    let is_inside = is_narrow(position, radius);
    let are_they_inside = is_narrow(position + select(vec2f(0.0), standoff.opponent, has_opponent), radius);
    let turns_round = has_opponent && (is_inside || are_they_inside || !standoff.shares_goal) && select(standoff.goes_second, are_they_inside, is_inside != are_they_inside);
    let goes_on = is_inside && !(length(velocity) < STANDING_SPEED && loses_patience(own));
    // Someone in the open nearly always makes way in the end, and is given longer.
    let has_laggard = standoff.laggard.x < FAR && is_time_to_swap();
    let is_overdue = u32(clock.time / REVERSAL_INTERVAL) % 2u == 1u;
    let swaps = has_laggard && (is_overdue || is_narrow(position + standoff.laggard, radius));
    let may_turn = world.give_way > 0.0 && (is_blocked(own) || is_backing_out(own));
    return may_turn && (standoff.is_forced_back || swaps || select(turns_round, goes_on, is_backing_out(own)));
}
