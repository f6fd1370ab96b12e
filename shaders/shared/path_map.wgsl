// Following a planned route: a shortest path map, which leads to the goal from everywhere, or a
// list of waypoints.
#import shared/course
#import shared/nav_mesh

struct Corner {
    position: vec2f,
    // A unit vector into the obstacle, as 16-bit fractions.
    inward: u32,
    // Its links in the visibility graph end where the next corner's begin.
    first_link: u32,
}
#record Corner

// Metres from a corner within which the side that an agent is on tells that it has passed, and within
// which it has passed anyway. Farther off, another obstacle might hide what comes next.
const NEAR_CORNER = 2.0;
const ON_CORNER = 0.05;

// Whether a corner stands between a position and the point that lies `ahead` of the corner.
fn hides(corner: Corner, ahead: vec2f, position: vec2f) -> bool {
    let inward = unpack2x16snorm(corner.inward);
    let own = position - corner.position;
    let side = cross2(ahead, inward);
    return cross2(ahead, own) * side > 0.0 && cross2(own, inward) * side < 0.0;
}

fn has_passed(corner: Corner, ahead: vec2f, position: vec2f) -> bool {
    let own = position - corner.position;
    let is_sure = dot(own, own) < NEAR_CORNER * NEAR_CORNER || dot(own, ahead) > 0.0;
    return (is_sure && !hides(corner, ahead, position)) || dot(own, own) < ON_CORNER * ON_CORNER;
}

// A map is the first node of its goal's tree or NONE, then for each triangle the offset of its first
// visibility cone. A cone is what can be seen from a corner, or from the goal, between two rays.
struct Cone {
    // In the plan.
    root: vec2f,
    // Metres from the root to the goal, with the tolls on the way there. For parallel rays from an
    // edge of the goal, BEAM less the tolls.
    cost_to_go: f32,
    // The rays' directions as 16-bit fractions; zero for a cone all round.
    right: u32,
    left: u32,
    // Of a beam, in metres.
    width: f32,
    // The corner that is the root, or 0.
    corner: u32,
}
#record Cone

// Metres outside the mesh from which an agent turns back to it; from twice that it does nothing
// else. Chosen as half a body's radius.
const STRAYED = 0.1;

// The remaining distance is FAR where the goal cannot be reached.
fn follow_map(map: u32, location: Location, in_plan: vec2f) -> Course {
    var best = Course(vec2f(0.0), FAR, 0.0, 0u, 0.0);
    if location.triangle == NONE {
        return best;
    }
    var least = FAR;
    let end = plan_word(map + location.triangle + 2u);
    for (var at = plan_word(map + location.triangle + 1u); at < end; at += Cone_WORDS) {
        let cone = load_Cone(at);
        let offset = in_plan + location.offset - cone.root;
        let right = unpack2x16snorm(cone.right);
        let is_beam = cone.cost_to_go <= BEAM;
        let to_root = select(-offset, -right * dot(offset, right), is_beam);
        let beyond_left =
            cross2(unpack2x16snorm(cone.left), offset) - select(0.0, cone.width, is_beam);
        let way = length(to_root) + select(cone.cost_to_go, BEAM - cone.cost_to_go, is_beam);
        // Just outside a cone, a way gains at most twice the distance by which it misses; farther out,
        // a wall may lie between. So this picks a cone that holds the point, yet leaves no gaps.
        let outside = max(max(-cross2(right, offset), beyond_left), 0.0);
        // For someone on a corner, a cone from beyond it is the one that leads on.
        let is_on_root = cone.cost_to_go > 0.0 && way - cone.cost_to_go < 1e-3;
        let fine = select(0.0, 10.0 * WRONG_WAY, outside > CONE_SLACK);
        let cost = way + 3.0 * outside + select(0.0, 0.01, is_on_root) + fine;
        if cost < least {
            least = cost;
            best = Course(to_root + location.offset, way, length(to_root), cone.corner, 0.0);
        }
    }
    // From well outside the mesh the first thing is to get back onto it.
    let back = location.offset * saturate(length(location.offset) * (1.0 / STRAYED) - 1.0) * (1.0 / STRAYED);
    best.direction = unit(unit(best.direction) + back);
    return best;
}

// The waypoints follow it.
struct WaypointList {
    length: u32,
    // The first node of the tree of its last landmark, or NONE; and which waypoint that is.
    tree: u32,
    landmark: u32,
}
#record WaypointList

struct Waypoint {
    corner: u32,
    // Metres from here to the goal.
    cost_to_go: f32,
    // The offset from here to the next.
    ahead: vec2f,
}
#record Waypoint

fn waypoint_at(list: u32, index: u32) -> Waypoint {
    return load_Waypoint(list + WaypointList_WORDS + index * Waypoint_WORDS);
}

// `next` moves on past the corners that the agent has passed.
fn follow_waypoints(list: u32, next: ptr<function, u32>, position: vec2f, straight: Course) -> Course {
    var course = straight;
    for (; *next < load_WaypointList(list).length; *next += 1u) {
        let waypoint = waypoint_at(list, *next);
        let corner = load_Corner(waypoint.corner);
        if !has_passed(corner, waypoint.ahead, position) {
            course = straight_to(corner.position - position, 0.0);
            course.remaining += waypoint.cost_to_go;
            course.corner = waypoint.corner;
            break;
        }
    }
    return course;
}
