// The barriers on the straight stretch of an agent's route.
#import shared/barriers
#import shared/course

// Metres by which a route may cut the corner of a signal's region without leading into it.
const CORNER_CUT = 0.05;

struct BarriersAhead {
    // The id of the first barrier on the stretch that is not a signal, or 0.
    cleared: u32,
    // Metres to the edge of a red signal before that, or FAR.
    to_red: f32,
    // It is on the road of a signal, and of one that has turned red.
    is_on_road: bool,
    is_on_red: bool,
}

// Three parallel rays are tested at once: the course, and one to each side of it.
fn barriers_ahead(position: vec2f, course: Course) -> BarriersAhead {
    let offsets = vec3f(0.0, -CORNER_CUT, CORNER_CUT);
    var cleared = 0u;
    var to_cleared = course.stretch + CORNER_CUT;
    var to_red = vec2f(FAR);
    // The nearest edge of a signal that the line of the course crosses, ahead or behind, tells whether it is on a road.
    var to_edge = FAR;
    var is_on_road = false;
    var is_edge_red = false;
    let list = barriers_near(position);
    for (var entry = list.x; entry < list.y; entry++) {
        let barrier = barrier_from(position, entry);
        let right = cross2(course.direction, barrier.a);
        let left = cross2(course.direction, barrier.b);
        let shares = (offsets - right) / max(left - right, 1e-9);
        let along = mix(vec3f(dot(course.direction, barrier.a)), vec3f(dot(course.direction, barrier.b)), shares);
        let is_ahead = along > -vec3f(BARRIER_MARGIN, KERB_DISTANCE, KERB_DISTANCE);
        let crosses = (offsets >= vec3f(right)) & (offsets < vec3f(left)) & is_ahead;
        let hits = select(vec3f(FAR), along, crosses);
        if is_red(barrier) {
            to_red = min(to_red, hits.yz);
        } else if barrier.signal == 0u && hits.x < to_cleared && !(CARRIERS && (barrier.flags & CAR_DOOR) != 0u) {
            cleared = barrier.id;
            to_cleared = hits.x;
        }
        let enters = left > 0.0;
        let along_edge = cross2(barrier.b, barrier.a) / select(max(right - left, 1e-9), min(right - left, -1e-9), enters);
        let ahead = along_edge + select(0.0, BARRIER_MARGIN, enters);
        if barrier.signal != 0u && enters != (right > 0.0) && abs(ahead) < to_edge {
            to_edge = abs(ahead);
            is_on_road = enters != (ahead > 0.0);
            is_edge_red = is_red(barrier);
        }
    }
    let distance = max(0.5 * (to_red.x + to_red.y), 0.0);
    let is_on_route = distance < min(min(course.stretch, to_cleared), BARRIER_SIGHT);
    // Nobody begins to wait for the next signal while still on the road of another.
    return BarriersAhead(cleared, select(FAR, distance, is_on_route && !is_on_road), is_on_road, is_on_road && is_edge_red);
}
