// Reading a shortest path map, which gives the direction and the distance to its goal from any point.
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

// Metres from a corner within which the side that an agent is on tells that it has passed.
// Farther off, another obstacle might hide what comes next.
const NEAR_CORNER = 2.0;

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
    return (is_sure && !hides(corner, ahead, position)) || dot(own, own) < SIGHT_SLACK * SIGHT_SLACK;
}

struct PathMap {
    // A hash table of the cones by their triangle: the offset of each bucket's first cone, then the end.
    buckets: u32,
    bucket_mask: u32,
    // The first node of its goal's tree, or NONE.
    tree: u32,
    // The rest is for a map that leads to an anchor; see src/route/anchors.rs. The tree is then that of
    // its root, from which it is this many metres.
    from_root: f32,
    anchor: vec2f,
    // The cost up to which the map is complete, or FAR; and the map to follow from beyond that.
    reach: f32,
    parent: u32,
    // The triangle that holds the anchor.
    triangle: u32,
}
#record PathMap

// A visibility cone: what can be seen from a corner, or from the goal, between two rays.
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
    // Bits 0-22: the triangle that it falls on. 23-31: the penalty, which is the tolls for closed doors
    // and wrong ways as a multiple of CLOSED_DOOR. They are too large to share a float with the metres.
    triangle_and_penalty: u32,
}
#record Cone

// Metres outside the mesh from which an agent turns back to it; from twice that it does nothing
// else. Chosen as half a body's radius.
const STRAYED = 0.1;
// Above any cone's penalty.
const NO_WAY = 1u << (32u - PENALTY_SHIFT);

struct MapReading {
    course: Course,
    // With NO_WAY added if no cone holds the point. The remaining distance is FAR if there is no cone at all.
    penalty: u32,
}

fn read_map(map: PathMap, location: Location, in_plan: vec2f) -> MapReading {
    var best = MapReading(NO_COURSE, 2u * NO_WAY);
    var least = FAR;
    let bucket = map.buckets + (location.triangle & map.bucket_mask);
    let end = plan_word(bucket + 1u);
    var at = plan_word(bucket);
    loop {
        let cone = load_Cone(at);
        let offset = in_plan + location.offset - cone.root;
        let right = unpack2x16snorm(cone.right);
        let is_beam = cone.cost_to_go <= BEAM;
        let to_root = select(-offset, -right * dot(offset, right), is_beam);
        let beyond_left = cross2(unpack2x16snorm(cone.left), offset) - select(0.0, cone.width, is_beam);
        let way = length(to_root) + select(cone.cost_to_go, BEAM - cone.cost_to_go, is_beam);
        // Just outside a cone, a way gains at most twice the distance by which it misses; farther out,
        // a wall may lie between. So this picks a cone that holds the point, yet leaves no gaps.
        let outside = max(max(-cross2(right, offset), beyond_left), 0.0);
        // For someone on a corner, a cone from beyond it is the one that leads on.
        let is_on_root = cone.cost_to_go > 0.0 && way - cone.cost_to_go < 1e-3;
        let cost = way + 3.0 * outside + select(0.0, 0.01, is_on_root);
        let penalty = (cone.triangle_and_penalty >> PENALTY_SHIFT) + select(0u, NO_WAY, outside > CONE_SLACK);
        let is_better = penalty < best.penalty || (penalty == best.penalty && cost < least);
        if at < end && is_better && cone.triangle_and_penalty % (1u << PENALTY_SHIFT) == location.triangle {
            least = cost;
            best = MapReading(Course(to_root + location.offset, way, length(to_root), cone.corner, 0.0), penalty);
        }
        at += Cone_WORDS;
        if at >= end {
            break;
        }
    }
    // From well outside the mesh the first thing is to get back onto it.
    let back = location.offset * saturate(length(location.offset) * (1.0 / STRAYED) - 1.0) * (1.0 / STRAYED);
    best.course.direction = unit(unit(best.course.direction) + back);
    return best;
}
