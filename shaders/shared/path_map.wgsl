// Following a planned route: a shortest path map, which leads to the goal from everywhere, or a
// list of waypoints.
#import shared/course
#import shared/nav_mesh

struct Corner {
    position: vec2f,
    // Along the bisector, as long as the passage is wide, in 16-bit fractions of ROOM_SCALE.
    room: u32,
}
#record Corner

// A map is, for each triangle, the offset of its first visibility cone. A cone is what can be seen
// from a corner, or from the goal, between two rays.
struct Cone {
    root: vec2f,
    // Metres from the root to the goal, or BEAM for parallel rays from an edge of the goal.
    cost_to_go: f32,
    // The rays' directions as 16-bit fractions; zero for a cone all round.
    right: u32,
    left: u32,
    // A beam's width, or else the corner that is the root.
    extent: u32,
    // The corners that the rays pass, on the way to the root.
    grazed_right: u32,
    grazed_left: u32,
}
#record Cone

// Metres outside the mesh from which an agent turns back to it; from twice that it does nothing
// else. Chosen as half a body's radius.
const STRAYED = 0.1;

// The way left is FAR where the goal cannot be reached.
fn follow_map(map: u32, location: Location, position: vec2f) -> Course {
    var best = Course(vec2f(0.0), FAR, 0.0, vec3u(0u));
    if location.triangle == NONE {
        return best;
    }
    var least = FAR;
    var chosen = 0u;
    let end = plan_word(map + location.triangle + 1u);
    for (var at = plan_word(map + location.triangle); at < end; at += Cone_WORDS) {
        let cone = load_Cone(at);
        let offset = position + location.offset - cone.root;
        let right = unpack2x16snorm(cone.right);
        let is_beam = cone.cost_to_go == BEAM;
        let to_root = select(-offset, -right * dot(offset, right), is_beam);
        let beyond_left =
            cross2(unpack2x16snorm(cone.left), offset) - select(0.0, bitcast<f32>(cone.extent), is_beam);
        let way = length(to_root) + max(cone.cost_to_go, 0.0);
        // A way through a wall gains at most twice the distance by which the point is out of the
        // cone. So this picks a cone that holds the point, yet leaves no gaps from rounding.
        let outside = max(max(-cross2(right, offset), beyond_left), 0.0);
        // For someone on a corner, a cone from beyond it is the one that leads on.
        let is_on_root = cone.cost_to_go > 0.0 && way - cone.cost_to_go < 1e-3;
        let cost = way + 3.0 * outside + select(0.0, 0.01, is_on_root);
        if cost < least {
            least = cost;
            best = Course(to_root + location.offset, way, 0.0, vec3u(0u));
            chosen = at;
        }
    }
    // From well outside the mesh the first thing is to get back onto it.
    let back = location.offset * saturate(length(location.offset) * (1.0 / STRAYED) - 1.0) * (1.0 / STRAYED);
    let cone = load_Cone(chosen);
    let root = select(cone.extent, 0u, cone.cost_to_go == BEAM);
    best.corners = vec3u(root, cone.grazed_right, cone.grazed_left) * u32(chosen != 0u);
    best.direction = unit(unit(best.direction) + back);
    return best;
}

struct Waypoint {
    corner: u32,
    // Metres from here to the goal.
    cost_to_go: f32,
    // The next stretch's direction, and its normal on the side away from the obstacle.
    ahead: vec2f,
    outward: vec2f,
}
#record Waypoint

// Metres from a waypoint within which the side that an agent is on tells that it has passed, and
// within which it has passed anyway. Chosen: the first exceeds the distance kept from corners.
const NEAR_WAYPOINT = 2.0;
const ON_WAYPOINT = 0.05;

// A list is its length, then the corners. `next` moves on once the corner hides nothing: that is
// known from the side that the agent is on, though only near the corner or beyond it.
fn follow_waypoints(list: u32, next: ptr<function, u32>, position: vec2f, straight: Course) -> Course {
    var course = straight;
    for (; *next < plan_word(list); *next += 1u) {
        let waypoint = load_Waypoint(list + 4u + *next * Waypoint_WORDS);
        let offset = load_Corner(waypoint.corner).position - position;
        let distance = length(offset);
        let is_passed = dot(offset, waypoint.outward) <= 0.0
            && (distance < NEAR_WAYPOINT || dot(offset, waypoint.ahead) < 0.0);
        if !is_passed && distance > ON_WAYPOINT {
            let corners = vec3u(waypoint.corner, 0u, 0u);
            course = Course(unit(offset), distance + waypoint.cost_to_go, distance, corners);
            break;
        }
    }
    if *next > 0u {
        course.corners.y = load_Waypoint(list + 4u + (*next - 1u) * Waypoint_WORDS).corner;
    }
    return course;
}
