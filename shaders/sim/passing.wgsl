// Passing a waypoint: the agent heads for the next stop as directly as still takes it past this one.
// The more a crowd slows it, the wider it may pass, so nobody circles to get at the very centre.
#import sim/route

// Metres by which one who gets nowhere may miss a waypoint. Chosen to let a stream 5 m wide pass.
const WIDEST_MISS = 2.5;
// The share of its speed below which it may miss at all. Dodging one other walker slows it less.
const HINDERED = 0.45;
// The share of a point's reach within which an agent means to pass it.
const AIMED_REACH = 0.7;
// The cosine of the angle between the two stops below which going on brings it no nearer to this one.
const ABEAM = 0.3;

struct Approach {
    course: Course,
    has_passed: bool,
    // It is held at a closed door, or at the end of the way in its direction.
    is_shut_in: bool,
}

fn is_waypoint(goal: Goal) -> bool {
    return goal.leg.next < STAY && goal.leg.is_goal == 0u && !has_wait(goal.leg) && !is_service(goal.leg);
}

// `course` runs straight to the waypoint, and is known to be clear.
fn passing(walker: Walker, group: Group, goal: Goal, own: Bearings, course: Course) -> Approach {
    let next = goal_on(with_leg_and_stop(goal.journey, goal.leg.next, STOP_NOT_CHOSEN), walker, group);
    var afresh = Bearings(walker.position, own.triangle, 0u, 0.0, 0u);
    let onward = planned_route(walker, group, next, &afresh).course.direction;
    let slowed = saturate(1.0 - headway_of(walker, goal, course.way_left) / HINDERED);
    let miss = select(0.0, WIDEST_MISS * slowed, SOLID);
    let reach = select(0.0, reach_of(goal.stop), goal.stop.kind == POINT);
    // A tour's targets are not cut short.
    let aimed = select(0.0, AIMED_REACH * reach, goal.leg.visit == NONE) + AIMED_REACH * miss;
    let widest = asin(min(aimed / max(course.way_left, 1e-6), AIMED_REACH));
    let turn = atan2(cross2(course.direction, onward), dot(course.direction, onward) + 1e-20);
    var shaped = course;
    shaped.direction = rotated(course.direction, clamp(turn, -widest, widest));
    let is_abeam = miss > 0.0 && course.way_left < reach + miss && dot(course.direction, onward) < ABEAM;
    return Approach(shaped, is_abeam, false);
}
