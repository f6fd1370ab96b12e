// The route follower. An agent walks its shortest route, or the detour through its goal's tree that it
// last decided on in sim/quickest/decide.
#import sim/knowledge
#import sim/quickest/tree
#import sim/route

// A detour moves on once the agent has passed its corner.
fn course_along(route: Route, own: ptr<function, RouteMemory>, knows_of_jams: bool) -> Course {
    var rest = 0.0;
    if GUIDED && ROUTED && own.detour != 0u && own.detour < IS_END {
        let costs = costs_at(own.detour - 1u, knows_of_jams);
        let corner = load_Corner(record_of(own.detour));
        let ahead = offset_to(costs.next, corner.position);
        let is_passed = has_passed(corner, ahead, beside(corner.position, own.position));
        own.detour = select(own.detour, costs.next, is_passed);
        rest = max(costs.length - select(0.0, length(ahead), is_passed), 0.0);
    }
    // It need not go all the way to a tree's goal that is not its own.
    if !GUIDED || own.detour == 0u || (own.detour >= IS_END && route.beyond_tree > SIGHT_SLACK) {
        own.detour = 0u;
        return route.course;
    }
    let offset = offset_to(own.detour, own.position);
    return Course(unit(offset), length(offset) + rest + route.beyond_tree, length(offset), 0u, 0.0);
}
