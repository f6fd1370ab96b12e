// Reading a goal's tree, and following a detour through it.
#import shared/navigation
#import sim/quickest/forest

var trees: Table;

// Whether an agent knows of jams that are out of its sight.
fn knows_of_jams(id: u32) -> bool {
    return own_random(id, FOR_KNOWLEDGE) < quickest.informed;
}

// Those who know of no jams, and all before the tree was first evaluated, expect the shortest path.
fn costs_at(index: u32, is_informed: bool) -> NodeCosts {
    let texel = texel_in(trees, index);
    if is_informed && texel.z != 0u {
        return NodeCosts(bitcast<f32>(texel.x), bitcast<f32>(texel.y), texel.z, bitcast<f32>(texel.w));
    }
    let node = node_at(index);
    return NodeCosts(node.distance, node.distance, place_after(index, link_at(node.link)), node.distance);
}

// The place that is a corner of a mesh, in some tree.
fn place_of(corner: u32, tree: u32, mesh: NavMesh) -> u32 {
    return tree + (corner - mesh.corners) / Corner_WORDS + 1u;
}

// The offset of the record that begins with a place's point.
fn record_of(place: u32) -> u32 {
    var at = place & ~(IS_END | IS_GATE);
    if ROUTED && place < IS_END {
        at = node_at(place - 1u).corner;
    }
    return at;
}

fn offset_to(place: u32, position: vec2f) -> vec2f {
    let offset = beside(position, point_at(record_of(place))) - position;
    return select(offset, shortest(offset), (place & IS_GATE) != 0u);
}

// The detour moves on once the agent has passed its corner.
fn follow_detour(own: ptr<function, RouteMemory>, is_informed: bool) -> Course {
    var rest = 0.0;
    if ROUTED && own.detour < IS_END {
        let costs = costs_at(own.detour - 1u, is_informed);
        let corner = load_Corner(record_of(own.detour));
        let ahead = offset_to(costs.next, corner.position);
        let is_passed = has_passed(corner, ahead, beside(corner.position, own.position));
        own.detour = select(own.detour, costs.next, is_passed);
        rest = costs.length - select(0.0, length(ahead), is_passed);
    }
    let offset = offset_to(own.detour, own.position);
    return Course(unit(offset), length(offset) + max(rest, 0.0), length(offset), 0u, 0.0);
}

// A detour from a list of waypoints ends in sight of its landmark.
fn rejoin_waypoints(own: ptr<function, RouteMemory>, list: u32) {
    if WAYPOINTS && list != 0u && own.detour >= IS_END {
        own.detour = 0u;
        own.waypoint = load_WaypointList(list).landmark;
    }
}
