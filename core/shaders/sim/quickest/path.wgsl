// The next bends of an agent's way, for judging what lies beside it.
#import sim/quickest/viewpoint

// Three points, as offsets from the agent. The last repeats where the way ends sooner.
struct Path {
    a: vec2f,
    b: vec2f,
    c: vec2f,
    // Metres along the way to each.
    bends: vec3f,
}

const MOST_CORNERS = 8;

fn path_ahead(view: Viewpoint, route: Route, own: RouteMemory) -> Path {
    var place = own.detour;
    var point = route.course.direction * route.course.stretch;
    if place != 0u {
        point = offset_to(place, view.position);
    } else if ROUTED && route.course.corner != 0u && route.is_on_tree && view.tree != NONE {
        place = place_of(route.course.corner, view.tree, view.mesh);
    }
    let a = point;
    var b = point;
    var c = point;
    var bends = 1;
    for (var count = 0; ROUTED && count < MOST_CORNERS && bends < 3; count++) {
        if place == 0u || place >= IS_END || node_at(place - 1u).link == NONE {
            break;
        }
        place = costs_at(place - 1u, view.is_informed && own.detour != 0u).next;
        point = offset_to(place, view.position);
        if distance(point, c) > SAME_BEND {
            b = select(b, point, bends == 1);
            c = point;
            bends++;
        }
    }
    return Path(a, b, c, length(a) + vec3f(0.0, distance(a, b), distance(a, b) + distance(b, c)));
}

// Whether a point in the agent's sight lies round a bend that comes between `before` and `after`.
fn is_round(point: vec2f, before: vec2f, bend: vec2f, after: vec2f) -> bool {
    let ahead = after - bend;
    let has_crossed = cross2(ahead, point - bend) * cross2(ahead, before - bend) < 0.0;
    return has_crossed || dot(ahead, point - bend) > 0.0;
}

// The way from a point in the agent's sight: without the bends that it lies round.
fn path_from(point: vec2f, path: Path) -> Path {
    let past_a = is_round(point, vec2f(0.0), path.a, path.b);
    let past_b = past_a && is_round(point, path.a, path.b, path.c);
    return Path(
        select(select(path.a, path.b, past_a), path.c, past_b),
        select(path.b, path.c, past_a),
        path.c,
        select(select(path.bends, path.bends.yzz, past_a), path.bends.zzz, past_b),
    );
}

// By how many metres the start of such a way is nearer to the goal than the agent is.
fn progress_at(start: vec2f, path: Path) -> f32 {
    return path.bends.x - distance(start, path.a);
}

struct Stretch {
    point: vec2f,
    direction: vec2f,
}

// The place on a way from `start` at which the goal is `along` metres nearer than it is to the agent.
fn stretch_at(along: f32, start: vec2f, path: Path) -> Stretch {
    let before = vec2f(along) < path.bends.xy;
    let end = select(select(path.c, path.b, before.y), path.a, before.x);
    let direction = unit(end - select(select(path.b, path.a, before.y), start, before.x));
    let left = select(select(path.bends.z, path.bends.y, before.y), path.bends.x, before.x) - along;
    return Stretch(end - direction * left, direction);
}
