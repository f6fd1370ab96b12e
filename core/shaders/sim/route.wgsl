// An agent's shortest route. All goals are reached alike, whether a stage or a program gave them: the
// goal's record names a shortest path map, and the agent reads that where it stands.
#import shared/navigation
#import shared/path_map
#import sim/journey

struct Route {
    course: Course,
    // As in Cone; NO_WAY if its map leads nowhere from here.
    penalty: u32,
    // The first node of the tree in which it may look for a quicker way, or NONE; and the metres from
    // that tree's goal on to its own.
    tree: u32,
    beyond_tree: f32,
    // The course is a shortest path of that tree.
    is_on_tree: bool,
}

// The route to a goal of an agent's own. A hash table of these begins with its size less one.
struct OwnRoute {
    // The key: the agent's origin.
    origin: vec2f,
    // 0 in an empty entry.
    map: u32,
    // From the goal to the nearest point of the mesh, as 16-bit fractions of FARTHEST_OFF_MESH.
    onto_mesh: u32,
}
#record OwnRoute

fn own_route(table: u32, origin: vec2f) -> OwnRoute {
    let bits = bitcast<vec2u>(abs(origin));
    var index = hash(bits.x, bits.y);
    var entry: OwnRoute;
    loop {
        entry = load_OwnRoute(table + 4u + (index & plan_word(table)) * OwnRoute_WORDS);
        index++;
        if entry.map == 0u || all(entry.origin == origin) {
            break;
        }
    }
    return entry;
}

fn passes_closed_door(route: Route) -> bool {
    return route.penalty % u32(WRONG_WAY / CLOSED_DOOR) != 0u;
}

// Reads the first map that reaches the agent, of one and its ancestors, and leaves that one in `map`.
fn read_nearest_map(map: ptr<function, PathMap>, mesh: NavMesh, location: Location, position: vec2f) -> MapReading {
    var reading: MapReading;
    loop {
        while OWN_GOALS && length(shortest(beside(position, map.anchor) - position)) > map.reach {
            *map = load_PathMap(map.parent);
        }
        reading = read_map(*map, location, in_plan_of(mesh, position));
        if !OWN_GOALS || map.parent == 0u || reading.course.remaining + f32(reading.penalty) * CLOSED_DOOR <= map.reach {
            break;
        }
        *map = load_PathMap(map.parent);
    }
    return reading;
}

fn planned_route(walker: Walker, group: Group, task: Task, own: ptr<function, RouteMemory>) -> Route {
    var route = Route(task.course, task.goal.is_covered, NONE, 0.0, false);
    let is_own = OWN_GOALS && task.goal.own_factor != 0.0;
    var entry = OwnRoute(vec2f(0.0), task.goal.route, 0u);
    if ROUTED && is_own && entry.map != 0u {
        entry = own_route(task.goal.route, start_of(walker));
    }
    if !ROUTED || entry.map == 0u {
        return route;
    }
    let mesh = mesh_at(group.route_mesh, own.position);
    let location = locate(mesh, own.position, own.triangle);
    let first = load_PathMap(entry.map);
    var map = first;
    let reading = read_nearest_map(&map, mesh, location, own.position);
    if reading.course.remaining >= FAR {
        route.penalty = NO_WAY;
        return route;
    }
    own.triangle = location.triangle;
    route = Route(reading.course, route.penalty + reading.penalty % NO_WAY, map.tree, 0.0, map.parent == 0u);
    if is_own {
        // Its goal lies in the triangle of the first anchor. It goes straight there once it sees it.
        let to_goal = task.course.direction * task.course.remaining + unpack2x16snorm(entry.onto_mesh) * FARTHEST_OFF_MESH;
        route.beyond_tree = first.from_root + length(shortest(own.position + to_goal - first.anchor));
        route.course.remaining += route.beyond_tree - map.from_root;
        if location.triangle == first.triangle
            || (route.beyond_tree > SIGHT_SLACK && is_clear_to(own.position + to_goal, mesh, location, own.position)) {
            route = Route(straight_to(to_goal, FAR), 0u, map.tree, route.beyond_tree, false);
        }
    }
    return route;
}
