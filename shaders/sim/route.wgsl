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
    // It is known to pass no closed door.
    is_free: bool,
}

// On a LAYERED mesh, agents whose own goals lie close together share a map.
struct OwnRoute {
    // The goal, on the mesh.
    point: vec2f,
    map: u32,
}
#record OwnRoute

// A map, waypoints, or 0 to go by sight.
fn route_in(table: u32, walker: Walker, group: Group, goal: Goal) -> OwnRoute {
    if OWN_ROUTES && table != 0u && is_redirected(goal.journey) {
        let point = vec2f(origins[walker.slot].x, origins[walker.slot].y);
        return OwnRoute(point, plan_word(table + walker.slot));
    }
    if OWN_ROUTES && table != 0u && goal.stop.own_factor != 0.0 {
        var index = select(walker.slot - group.first_slot, spawn_point_in(goal.journey), group.has_source == 1u);
        if SPARE_SLOTS && walker.slot - group.first_slot >= group.slots {
            index = group.starts + walker.slot - world.first_spare;
        }
        if LAYERED {
            return load_OwnRoute(table + index * OwnRoute_WORDS);
        }
        return OwnRoute(VACANT, plan_word(table + index));
    }
    return OwnRoute(VACANT, table);
}

// With the doors as they are, or else as if all were open, so that people gather at a closed one.
fn planned_route(walker: Walker, group: Group, goal: Goal, own: ptr<function, Bearings>) -> Route {
    for (var attempt = 0; ROUTED && attempt < select(1, 2, CLOSED_DOORS); attempt++) {
        let is_open = attempt == 1;
        let given = route_in(select(goal.stop.route, goal.stop.open_route, is_open), walker, group, goal);
        let route = given.map;
        if WAYPOINTS && route >= IS_WAYPOINTS {
            let list = route - IS_WAYPOINTS;
            var waypoint = own.waypoint;
            var course = goal.course;
            // One who has left its waypoints joins them again at the landmark.
            if own.detour == 0u {
                course = follow_waypoints(list, &waypoint, own.position, goal.course);
            }
            own.waypoint = waypoint;
            let head = load_WaypointList(list);
            return Route(course, list, select(NONE, head.tree, waypoint <= head.landmark), !is_open);
        } else if route != 0u {
            // The two meshes number their triangles apart.
            let base = select(1u, IN_OPEN_MESH + 1u, is_open);
            let mesh = mesh_at(select(group.route_mesh, group.open_route_mesh, is_open), own.position);
            let location = locate(mesh, own.position, own.triangle - base);
            let course = follow_map(route, location, in_plan_of(mesh, own.position));
            if course.way_left < FAR {
                own.triangle = min(location.triangle, TRIANGLE_BITS - 1u) + base;
                if LAYERED && OWN_ROUTES && is_present(given.point)
                    && is_clear_to(given.point, mesh, location, own.position) {
                    own.detour = 0u;
                    return Route(straight_to(given.point - own.position, FAR), 0u, NONE, true);
                }
                return Route(course, 0u, plan_word(route), !is_open);
            }
        }
    }
    return Route(goal.course, 0u, NONE, false);
}
