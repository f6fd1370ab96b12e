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
    return WayAhead(course, RouteMemory(vec2f(0.0), NONE, 0.0, 0u), 0.0, false, false, false);
}

fn planned_way_of(walker: Walker, group: Group, task: Task) -> WayAhead {
    var own: RouteMemory;
    if ROUTED || GUIDED {
        own = route_memory_of(walker.slot, walker.position);
    }
    let route = planned_route(walker, group, task, &own);
    let course = course_along(route, &own, is_informed(walker, group));
    if ROUTED {
        store_route_memory(walker.slot, own);
    }
    return WayAhead(course, own, own.veer, passes_closed_door(route), false, false);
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
        way.is_shut_in = rate < BLOCKED_RATE && faces_wall(walker.position, radius_of(walker.traits), way.course.direction);
    }
}

// For someone who backs out of a passage: the direction with most room among those that lead away from the route.
// In the open that is back and to its own side, so that it leaves the way free.
fn way_back(group: Group, way: WayAhead) -> vec2f {
    // Radians: far enough to each side to find the way round a right-angled bend.
    const WIDEST = 2.0;
    const STEP = 0.25;
    let usual = rotated(-way.course.direction, BACKING_TURN * select(1.0, -1.0, world.keep_right < 0.0));
    if !ROUTED || way.own.triangle == NONE {
        return usual;
    }
    let mesh = mesh_at(group.route_mesh, way.own.position);
    let start = way.own.position + 1.05 * offset_to_triangle(triangle_from(mesh, way.own.triangle, way.own.position));
    var best = usual;
    var most = 0.0;
    var angle = -WIDEST;
    loop {
        let direction = rotated(-way.course.direction, angle);
        let room = cast_ray(mesh, way.own.triangle, start, direction, BACKING_SIGHT).distance;
        // With no room anywhere the usual direction wins, and with some room any direction is worth a little.
        let worth = (room + 0.02) * (1.3 + dot(direction, usual));
        best = select(best, direction, worth > most);
        most = max(most, worth);
        angle += STEP;
        if angle > WIDEST {
            break;
        }
    }
    return best;
}
