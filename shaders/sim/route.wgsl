// An agent's planned route, which is its shortest.
#import shared/navigation
#import shared/path_map
#import sim/journey

struct Route {
    course: Course,
    // The list of its waypoints, or 0.
    list: u32,
    // The first node of the tree in which it may look for a quicker way, or NONE.
    tree: u32,
    // 0 if it is known to pass no closed door, CLOSED_DELAY if it passes one, and FAR if there is no route.
    delay: f32,
}

// The seconds that a closed door is expected to cost: more than any walk or any queue.
const CLOSED_DELAY = 1e5;

// A table of these is sorted by x, and then by y.
struct IndexedPoint {
    point: vec2f,
    index: u32,
}
#record IndexedPoint

// By binary search. The point must be in the table.
fn index_of(point: vec2f, table: u32) -> u32 {
    var range = vec2u(0u, plan_word(table) - 1u);
    while range.x < range.y {
        let middle = (range.x + range.y) / 2u;
        let other = load_IndexedPoint(table + 4u + middle * IndexedPoint_WORDS).point;
        let is_before = other.x < point.x || (other.x == point.x && other.y < point.y);
        range = select(vec2u(range.x, middle), vec2u(middle + 1u, range.y), is_before);
    }
    return load_IndexedPoint(table + 4u + range.x * IndexedPoint_WORDS).index;
}

// On a LAYERED mesh, agents whose own goals lie close together share a map.
struct OwnRoute {
    // The goal, on the mesh.
    point: vec2f,
    map: u32,
}
#record OwnRoute

// A map, waypoints, or 0 to go by sight.
fn route_in(table: u32, walker: Walker, group: Group, task: Task) -> OwnRoute {
    if OWN_ROUTES && table != 0u && is_redirected(task.journey) {
        return OwnRoute(start_of(walker), plan_word(table + walker.slot));
    }
    if OWN_ROUTES && table != 0u && task.goal.own_factor != 0.0 {
        var index = walker.slot - group.first_slot;
        if SPARE_SLOTS && index >= group.slots {
            index = group.starts + walker.slot - world.first_spare;
        } else if group.spawn_points != 0u {
            index = index_of(start_of(walker), group.spawn_points);
        }
        if LAYERED {
            return load_OwnRoute(table + index * OwnRoute_WORDS);
        }
        return OwnRoute(VACANT, plan_word(table + index));
    }
    return OwnRoute(VACANT, table);
}

// With the doors as they are, or else as if all were open, so that people gather at a closed one.
fn planned_route(walker: Walker, group: Group, task: Task, own: ptr<function, RouteMemory>) -> Route {
    for (var attempt = 0; ROUTED && attempt < select(1, 2, CLOSED_DOORS); attempt++) {
        let is_open = attempt == 1;
        let given = route_in(select(task.goal.route, task.goal.open_route, is_open), walker, group, task);
        let route = given.map;
        let delay = select(0.0, CLOSED_DELAY, is_open);
        if WAYPOINTS && route >= IS_WAYPOINTS {
            let list = route - IS_WAYPOINTS;
            var waypoint = own.waypoint;
            var course = task.course;
            // One who has left its waypoints joins them again at the landmark.
            if own.detour == 0u {
                course = follow_waypoints(list, &waypoint, own.position, task.course);
            }
            own.waypoint = waypoint;
            let head = load_WaypointList(list);
            return Route(course, list, select(NONE, head.tree, waypoint <= head.landmark), delay);
        } else if route != 0u {
            // The two meshes number their triangles apart.
            let base = select(1u, IN_OPEN_MESH + 1u, is_open);
            let mesh = mesh_at(select(group.route_mesh, group.open_route_mesh, is_open), own.position);
            let location = locate(mesh, own.position, own.triangle - base);
            let course = follow_map(route, location, in_plan_of(mesh, own.position));
            if course.remaining < FAR {
                own.triangle = min(location.triangle, TRIANGLE_BITS - 1u) + base;
                if LAYERED && OWN_ROUTES && is_present(given.point)
                    && is_clear_to(given.point, mesh, location, own.position) {
                    own.detour = 0u;
                    return Route(straight_to(given.point - own.position, FAR), 0u, NONE, 0.0);
                }
                return Route(course, 0u, plan_word(route), delay);
            }
        }
    }
    return Route(task.course, 0u, NONE, FAR);
}
