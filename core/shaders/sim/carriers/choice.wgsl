// Choosing between walking and the lifts, by expected time. Each person picks the lift that is quickest for them,
// so lifts that stand together work as a bank.
#import sim/carriers/lift_routes
#import sim/carriers/notices
#import sim/carriers/rides
#import sim/follower

// In the queue of a lift, the last person is about this many times as far from the door as the mean.
const LAST_IN_QUEUE = 1.3;

// The metres to walk to a goal, with the delay of the jams that the agent knows of; or FAR. `is_elsewhere` says
// that the walker's position is not where the agent is.
fn metres_to(goal: Goal, walker: Walker, group: Group, is_elsewhere: bool) -> f32 {
    var own = RouteMemory(walker.position, select(last_triangle(walker.slot), NONE, is_elsewhere), 0.0, 0u);
    let task = Task(Stage(), goal, straight_course(goal, walker.position, start_of(walker)), walker.state.journey, false);
    let route = planned_route(walker, group, task, &own);
    var metres = route.course.remaining + f32(route.penalty) * CLOSED_DOOR;
    if GUIDED && route.is_on_tree && route.course.corner != 0u && route.tree != NONE {
        let node = place_of(route.course.corner, route.tree, mesh_at(group.route_mesh, walker.position)) - 1u;
        let delay = costs_at(node, is_informed(walker, group)).time - node_at(node).distance;
        metres += select(max(delay, 0.0), 0.0, node_at(node).link == NONE);
    }
    return select(metres, FAR, route.penalty >= NO_WAY || (ROUTED && goal.route == 0u));
}

struct Nearest {
    landing: u32,
    metres: f32,
}

// Of a lift's landings, the one with the shortest walk: from the agent, or on to the agent's goal. One on the same
// floor as that end is taken without a look at the others.
fn nearest_landing(lift: Carrier, is_exit: bool, end: vec2f, goal: Goal, walker: Walker, group: Group) -> Nearest {
    var nearest = Nearest(0u, FAR);
    for (var turn = 0u; turn < 2u * lift.landing_count; turn++) {
        let landing = lift.first_landing + turn % lift.landing_count;
        let point = landing_at(landing).point;
        if turn == lift.landing_count && nearest.metres < CLOSED_DOOR {
            break;
        } else if share_a_chart(point, end) != (turn < lift.landing_count) {
            continue;
        }
        var start = walker;
        var aim = goal;
        if is_exit {
            start.position = point;
        } else {
            aim = goal_of_landing(load_LiftRoutes(group.lift_routes), landing);
        }
        let metres = metres_to(aim, start, group, is_exit);
        if metres < nearest.metres {
            nearest = Nearest(landing, metres);
        }
    }
    return nearest;
}

// Places go to those nearest the door, so people reckon with the share of the queue that is nearer than they are.
fn seconds_until_boarding(entry: Nearest, speed: f32) -> f32 {
    let notice = landing_notice(entry.landing);
    let loads_ahead = notice.queue.x * saturate(entry.metres / max(LAST_IN_QUEUE * notice.queue.y, 1.0));
    return max(entry.metres / speed, floor(loads_ahead) * notice.round_trip) + notice.coming;
}

// The trip with the least expected time. What the agent has chosen already is favoured.
fn quickest_trip(present: Trip, has_chosen: bool, task: Task, walker: Walker, group: Group) -> Trip {
    var best = Trip();
    let on_foot = metres_to(task.goal, walker, group, false);
    let end = walker.position + task.course.direction * task.course.remaining;
    if task.goal.kind == DIRECTION || (on_foot < CLOSED_DOOR && share_a_chart(end, walker.position)) {
        return best;
    }
    let routes = load_LiftRoutes(group.lift_routes);
    let speed = max(walker.speed, 0.1);
    let loyalty = select(0.0, LEAST_LIFT_GAIN, has_chosen);
    var least = select(on_foot / speed - select(0.0, loyalty, present.phase == NOT_RIDING), FAR, on_foot >= FAR);
    // Each lift's best exit, and then each one's best entry. One loop keeps the code small.
    var exits: array<Nearest, MOST_LIFTS>;
    for (var turn = 0u; turn < 2u * world.lift_count; turn++) {
        let index = turn % world.lift_count;
        let is_exit = turn < world.lift_count;
        var nearest = Nearest(0u, FAR);
        if ((routes.usable >> index) & 1u) == 1u {
            nearest = nearest_landing(carrier_at(index), is_exit, select(walker.position, end, is_exit), task.goal, walker, group);
        }
        if is_exit {
            exits[index] = nearest;
            continue;
        }
        let is_own = present.phase == APPROACHING && present.landing == nearest.landing;
        let boards = seconds_until_boarding(nearest, speed) - select(0.0, loyalty, is_own);
        for (var last = 0u; last < world.lift_count && nearest.metres < FAR; last++) {
            let ride = connection_between(routes, nearest.landing, exits[last].landing);
            let seconds = boards + ride.seconds + exits[last].metres / speed;
            if seconds < least && ride.seconds < FAR && exits[last].metres < FAR {
                least = seconds;
                best = Trip(APPROACHING, nearest.landing, ride.first_exit, 0u, 0u);
            }
        }
    }
    return best;
}
