// Following a planned way: a field that leads to the goal from everywhere, or a list of waypoints.
#import corners
#import mesh

struct Course {
    direction: vec2f,
    way_left: f32,
    // The length of a straight stretch that may have obstacles on it; 0 if the way is known clear.
    unchecked: f32,
    // Corners ahead to keep clear of, or zeros.
    corners: vec3u,
}

// A field is, for each triangle, the offset of its first view. A view is what can be seen from a
// corner, or from the goal, between two rays.
struct View {
    root: vec2f,
    // Metres from the root to the goal, or BEAM for parallel rays from an edge of the goal.
    onward: f32,
    // The rays' directions as 16-bit fractions; zero for a view all round.
    right: u32,
    left: u32,
    // A beam's width, or else the corner that is the root.
    extent: u32,
    // The corners that the rays pass, on the way to the root.
    grazed_right: u32,
    grazed_left: u32,
}
#record View

const BEAM = -1.0;
// Set in a table entry that points to waypoints and not to a field.
const IS_WAYPOINTS = 0x80000000u;

// The way left is FAR where the goal cannot be reached.
fn follow_field(field: u32, footing: Footing, position: vec2f) -> Course {
    var best = Course(vec2f(0.0), FAR, 0.0, vec3u(0u));
    if footing.triangle == NONE {
        return best;
    }
    var least = FAR;
    var chosen = 0u;
    let end = plan_word(field + footing.triangle + 1u);
    for (var at = plan_word(field + footing.triangle); at < end; at += View_WORDS) {
        let view = load_View(at);
        let offset = position + footing.offset - view.root;
        let right = unpack2x16snorm(view.right);
        let is_beam = view.onward == BEAM;
        let to_root = select(-offset, -right * dot(offset, right), is_beam);
        let beyond_left =
            cross2(unpack2x16snorm(view.left), offset) - select(0.0, bitcast<f32>(view.extent), is_beam);
        let way = length(to_root) + max(view.onward, 0.0);
        // A way through a wall gains at most twice the distance by which the point is out of the
        // view. So this picks a view that holds the point, yet leaves no gaps from rounding.
        let outside = max(max(-cross2(right, offset), beyond_left), 0.0);
        // For someone on a corner, a view from beyond it is the one that leads on.
        let cost = way + 3.0 * outside + select(0.0, 0.01, view.onward > 0.0 && way - view.onward < 1e-3);
        if cost < least {
            least = cost;
            best = Course(to_root + footing.offset, way, 0.0, vec3u(0u));
            chosen = at;
        }
    }
    // From well outside the mesh the first thing is to get back onto it.
    let back = footing.offset * saturate(length(footing.offset) * 10.0 - 1.0) * 10.0;
    let view = load_View(chosen);
    best.corners = vec3u(select(view.extent, 0u, view.onward == BEAM), view.grazed_right, view.grazed_left)
        * u32(chosen != 0u);
    best.direction = unit(unit(best.direction) + back);
    return best;
}

struct Waypoint {
    corner: u32,
    // Metres from here to the goal.
    onward: f32,
    // The next stretch's direction, and its normal on the side away from the obstacle.
    ahead: vec2f,
    outward: vec2f,
}
#record Waypoint

// A list is its length, then the corners. `next` moves on once the corner hides nothing: that is
// known from the side that the agent is on, though only near the corner or beyond it.
fn follow_waypoints(list: u32, next: ptr<function, u32>, position: vec2f, straight: Course) -> Course {
    var course = straight;
    for (; *next < plan_word(list); *next += 1u) {
        let waypoint = load_Waypoint(list + 4u + *next * Waypoint_WORDS);
        let offset = load_Corner(waypoint.corner).position - position;
        let distance = length(offset);
        let is_passed =
            dot(offset, waypoint.outward) <= 0.0 && (distance < 2.0 || dot(offset, waypoint.ahead) < 0.0);
        if !is_passed && distance > 0.05 {
            course =
                Course(unit(offset), distance + waypoint.onward, distance, vec3u(waypoint.corner, 0u, 0u));
            break;
        }
    }
    if *next > 0u {
        course.corners.y = load_Waypoint(list + 4u + (*next - 1u) * Waypoint_WORDS).corner;
    }
    return course;
}
