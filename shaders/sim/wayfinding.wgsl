// The tactical level: which way. An agent follows the route that was planned to its goal, or the
// detour and the veer that it last decided on in sim/quickest/decide. Without a route it goes by
// sight, and follows the walls that are in its way.
#import shared/wall_following
#import shared/walls
#import sim/passing
#import sim/quickest/tree

// The gap in metres, and the cosine of the angle, within which an agent stands before a wall.
const AT_WALL = 0.2;
const FACING_WALL = 0.5;

fn faces_wall(walker: Walker, direction: vec2f) -> bool {
    let near = walls_near(walker.position, radius_of(walker.traits) + AT_WALL);
    return dot(unit(near.nearest), direction) > FACING_WALL;
}

// Metres from an escalator within which nobody veers, so that only those whose route takes it step on.
const BOARDING = 0.6;

fn is_by_escalator(position: vec2f) -> bool {
    var at = join_in_reach(tile_at(position).joins, position, BOARDING);
    while FLOORS && at != 0u && (load_Join(at).flags & ESCALATOR) == 0u {
        at = join_in_reach(load_Join(at).after, position, BOARDING);
    }
    return at != 0u;
}

fn find_way(walker: Walker, group: Group, goal: Goal) -> Approach {
    var own: Bearings;
    if ROUTED || GUIDED {
        own = bearings_of(walker.slot, walker.position);
    }
    let route = planned_route(walker, group, goal, &own);
    var course = route.course;
    if GUIDED && own.detour != 0u {
        course = follow_detour(&own, is_informed(walker.traits.id));
        rejoin_waypoints(&own, route.list);
    }
    if ROUTED {
        keep_bearings(walker.slot, own, own.detour != 0u || route.list != 0u);
    }
    var is_past = false;
    let is_in_sight = course.stretch >= course.way_left && (!OCCLUDED || course.unchecked == 0.0);
    if ONWARD_LEGS && is_in_sight && is_waypoint(goal) {
        let way = passing(walker, group, goal, own, course);
        course = way.course;
        is_past = way.has_passed;
    }

    if WALL_FOLLOWING && course.unchecked > 0.0 && (!walker.waits || goal.lingers) {
        let errand = errand_of(walker.traits.id, goal.journey, own.waypoint);
        let drift = select(0.0, RECESSION * walker.speed * world.dt, goal.stop.kind == DIRECTION);
        course.direction = way_round(walker.slot, group, errand, walker.position, course, drift);
        own.veer *= f32((wall_followers[walker.slot].state & FOLLOWS) == 0u);
    }
    var is_shut_in = false;
    if SOLID && WALLED && ((CLOSED_DOORS && !route.is_free) || goal.stop.kind == DIRECTION) {
        is_shut_in = headway_of(walker, goal, course.way_left) < HELD && faces_wall(walker, course.direction);
    }
    if GUIDED && !is_shut_in && !is_by_escalator(walker.position) {
        course.direction = select(rotated(course.direction, own.veer), course.direction, own.veer == 0.0);
    }
    return Approach(course, is_past, is_shut_in);
}
