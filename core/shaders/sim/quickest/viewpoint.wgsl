// What an agent can see and reach from where it decides.
#import sim/knowledge
#import sim/quickest/cost
#import sim/quickest/tree
#import sim/route

// Corners that are nearer to each other than this, in metres, are one bend: the mesh rounds each
// corner of a wall with several.
const SAME_BEND = 0.6;

// What an agent has before it when it decides.
struct Viewpoint {
    // On the mesh.
    position: vec2f,
    mesh: NavMesh,
    triangle: u32,
    // As in Route and in Goal.
    tree: u32,
    beyond_tree: f32,
    entry_points: vec2u,
    is_informed: bool,
    room: vec4f,
    // People have gathered at its goal.
    joins_gathering: bool,
    flights: NearFlights,
}

fn viewpoint_of(own: RouteMemory, walker: Walker, group: Group, task: Task, route: Route) -> Viewpoint {
    let mesh = mesh_at(group.route_mesh, own.position);
    let location = locate(mesh, own.position, own.triangle);
    let position = select(own.position + location.offset, own.position, location.triangle == NONE);
    let room = room_of(own.position);
    let joins_gathering = is_gathering(task) && has_gathered(crowd_at(walker.position + task.course.direction * task.course.remaining));
    return Viewpoint(
        position,
        mesh,
        location.triangle,
        route.tree,
        route.beyond_tree,
        task.goal.entry_points,
        is_informed(walker, group),
        room,
        joins_gathering,
        flights_near(own.position),
    );
}

// How far one can walk in a direction on one's own floor or flight, up to `reach`.
fn room_toward(view: Viewpoint, direction: vec2f, reach: f32) -> f32 {
    if view.triangle == NONE {
        return 0.0;
    }
    let hit = cast_ray(view.mesh, view.triangle, view.position, direction, reach);
    return select(hit.distance, min(hit.distance, hit.open), LAYERED);
}

fn is_in_sight(view: Viewpoint, offset: vec2f) -> bool {
    let reach = length(offset) - SIGHT_SLACK;
    return !OCCLUDED || room_toward(view, unit(offset), reach) >= reach;
}

// The toll on the straight way to a place, or FAR if there is no such way.
fn toll_to(place: u32, view: Viewpoint) -> f32 {
    let offset = offset_to(place, view.position);
    if !LAYERED || view.triangle == NONE {
        return select(FAR, 0.0, is_in_sight(view, offset));
    }
    let hit = cast_ray(view.mesh, view.triangle, view.position, unit(offset), length(offset) - SIGHT_SLACK);
    let is_there = hit.side == NONE && all(hit.shift == tile_at(point_at(record_of(place))).shift);
    return select(FAR, hit.toll, is_there && hit.toll < WRONG_WAY);
}

// Whether no wall stands on the first metres from a point in sight toward another. Both are offsets.
fn leads_on(via: vec2f, end: vec2f, metres: f32, view: Viewpoint) -> bool {
    if !OCCLUDED || view.triangle == NONE {
        return !OCCLUDED;
    }
    let triangle = cast_ray(view.mesh, view.triangle, view.position, unit(via), length(via)).triangle;
    let reach = min(distance(via, end) - SAME_BEND, metres);
    let hit = cast_ray(view.mesh, triangle, view.position + via, unit(end - via), reach);
    return hit.side == NONE && hit.toll < WRONG_WAY;
}
