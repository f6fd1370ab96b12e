// The first two of the three levels of pedestrian behaviour (Hoogendoorn and Bovy 2004): where to
// go, and which way. The third, how to step, is the model's passes and sim/move.
// One thread takes one slot, and leaves the agent's wish in `aims`.
#import sim/footing
#import sim/journey
#import sim/wayfinding

var<storage, read_write> aims: array<Aim>;

fn main(slot: u32) {
    if slot >= world.slots {
        return;
    }
    let position = positions[slot];
    if !is_present(position) {
        return;
    }
    let own = traits[slot];
    let group = group_at(group_of(own));
    var walker = walker_in(slot, own, position);
    if LAYERED {
        walker.speed = speed_on_ground(walker.speed, group, position, direction_of(aims[slot]), last_triangle(slot));
    }
    if !GOALS || !has_goal(slot, group) {
        aims[slot] = aim_of(own, vec2f(0.0), AIMLESS, select(walker.speed, 0.0, walker.waits));
        return;
    }

    // Strategic: where to go.
    let goal = goal_of(walker, group);
    if goal.is_new {
        progress[slot].journey = goal.journey;
    }
    // Tactical: which way.
    var way = Approach(goal.course, false, false);
    if !goal.has_seat && (!STEERED || group.guidance != BY_MODEL) {
        way = find_way(walker, group, goal);
    }
    let course = way.course;
    let headway = headway_of(walker, goal, course.way_left);
    keep_headway(walker, course.way_left, headway);

    // The move marks one who has come up against those who stand round its point.
    let is_gathering = STANDERS && goal.stop.kind == POINT && goal.stop.seats == 0u;
    let has_joined = is_gathering && headway < HELD && gathered_distance(aims[slot].way_left) > -0.5
        && !(SIGNALS && stands_in_line(aims[slot])) && (goal.leg.next == STAY || has_wait(goal.leg));
    let is_done = goal.lingers || way.has_passed || has_joined || is_at_stop(walker, goal, course);
    if is_done && !walker.waits && !is_service(goal.leg) && end_leg(walker, goal) && (ROUTED || GUIDED) {
        navigation[slot] = Navigation();
    }

    let stands = walker.waits && (!goal.lingers || has_settled(walker, goal, headway));
    var aim = aim_of(own, course.direction, course.way_left, select(walker.speed, 0.0, stands));
    if stands && goal.lingers && is_gathering {
        aim.way_left = tagged(gathered_way(course.way_left), aim.way_left);
    }
    // One who is shut in stands too, but keeps its place in the queue.
    aim.radius_and_speed &= select(NONE, RADIUS_BITS, way.is_shut_in);
    aim.radius_and_speed |= select(0u, IS_HELD, headway < HELD);
    aims[slot] = aim;
}
