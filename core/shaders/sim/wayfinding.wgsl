// The tactical level: which way. An agent follows its route, with the veer that it last decided on.
// Without a route it goes by sight, and follows the walls that are in its way.
#import shared/wall_following
#import shared/walls
#import sim/follower
#import sim/passing

struct WayAhead {
    course: Course,
    // Where on its route it is.
    own: RouteMemory,
    // Radians to the left of the course by which it goes round a crowd.
    veer: f32,
    // Its route leads through a closed door.
    is_closed: bool,
    // It has gone by its waypoint.
    has_passed: bool,
    // It is blocked at a closed door, or at the end of the way in its direction.
    is_shut_in: bool,
}

fn straight_way(course: Course) -> WayAhead {
    return WayAhead(course, RouteMemory(), 0.0, false, false, false);
}

fn planned_way_of(walker: Walker, group: Group, task: Task) -> WayAhead {
    var own: RouteMemory;
    if ROUTED || GUIDED {
        own = route_memory_of(walker.slot, walker.position);
    }
    let route = planned_route(walker, group, task, &own);
    let course = course_along(route, &own, knows_of_jams(walker.traits.id));
    if ROUTED {
        store_route_memory(walker.slot, own);
    }
    return WayAhead(course, own, own.veer, passes_closed_door(route), false, false);
}

fn faces_wall(walker: Walker, direction: vec2f) -> bool {
    let near = walls_near(walker.position, radius_of(walker.traits) + AT_DOOR_GAP);
    return dot(unit(near.nearest), direction) > FACING_DOOR;
}

// Cuts the corner at a waypoint, and goes round walls that no route has allowed for.
fn adjust_way(way: ptr<function, WayAhead>, walker: Walker, group: Group, task: Task, rate: f32) {
    let is_in_sight = way.course.stretch >= way.course.remaining && (!OCCLUDED || way.course.unchecked == 0.0);
    if JOURNEYS && is_in_sight && is_waypoint(task.stage) {
        let passage = passing(walker, group, task, way.own, way.course, rate);
        way.course.direction = passage.direction;
        way.has_passed = passage.has_passed;
    }
    if WALL_FOLLOWING && way.course.unchecked > 0.0 && activity_of(walker) != PREMOVEMENT {
        let target_key = target_key_of(walker.traits.id, task.journey, 0u);
        let drift = select(0.0, RECESSION * walker.speed * clock.since_planning, task.goal.kind == DIRECTION);
        way.course.direction = way_round(walker.slot, group, target_key, walker.position, way.course, drift);
        way.veer *= f32((wall_followers[walker.slot].state & FOLLOWS) == 0u);
    }
    // No way leads past a crowd that stands at a closed door, or round the agent's own goal. Without this,
    // it would pace to and fro behind that crowd.
    let ends_in_crowd = way.is_closed || (is_in_sight && is_gathering(task));
    way.veer *= f32(!(ends_in_crowd && rate < SLOWED_RATE));
    if SOLID && WALLED && (way.is_closed || task.goal.kind == DIRECTION) {
        way.is_shut_in = rate < BLOCKED_RATE && faces_wall(walker, way.course.direction);
    }
}
