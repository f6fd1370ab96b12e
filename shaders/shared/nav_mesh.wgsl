// The navigation mesh: the ground that a body's centre can reach, as triangles. Side 3t + k runs
// from corner k to corner k + 1 of triangle t. A body may be a little outside, between the boundary
// and the wall.
#import shared/plans

struct NavMesh {
    // A grid that lists the triangles near each cell.
    low: vec2f,
    scale: f32,
    columns: u32,
    rows: u32,
    lists: u32,
    triangles: u32,
    triangle_count: u32,
    // Three words for each side: its twin, or BOUNDARY or SEAM; and on the boundary the next side
    // and the last.
    links: u32,
    clearance: f32,
    // Its first corner; and for each triangle where its sights begin, or 0 if it has none.
    corners: u32,
    sights: u32,
}
#record NavMesh

struct Triangle {
    a: vec2f,
    b: vec2f,
    c: vec2f,
}
#record Triangle

const BOUNDARY = NONE;

// The corners, as seen from a point.
fn triangle_from(mesh: NavMesh, index: u32, position: vec2f) -> Triangle {
    let corners = load_Triangle(mesh.triangles + index * Triangle_WORDS);
    return Triangle(corners.a - position, corners.b - position, corners.c - position);
}

fn holds_zero(t: Triangle) -> bool {
    return min(min(cross2(t.a, t.b - t.a), cross2(t.b, t.c - t.b)), cross2(t.c, t.a - t.c)) >= 0.0;
}

fn shorter(a: vec2f, b: vec2f) -> vec2f {
    return select(b, a, dot(a, a) <= dot(b, b));
}

fn offset_to_triangle(t: Triangle) -> vec2f {
    let to_edge =
        shorter(shorter(nearest_to_zero(t.a, t.b), nearest_to_zero(t.b, t.c)), nearest_to_zero(t.c, t.a));
    return select(to_edge, vec2f(0.0), holds_zero(t));
}

struct Location {
    // NONE if there is no ground near.
    triangle: u32,
    // The offset to the triangle's nearest point.
    offset: vec2f,
}

// The triangle under a point, or the nearest one on its side of any wall. Failing that, as in a
// slit that no route uses, it is still the `last` one.
fn locate(mesh: NavMesh, position: vec2f, last: u32) -> Location {
    var location = Location(NONE, vec2f(FAR, 0.0));
    if last < mesh.triangle_count {
        location = Location(last, offset_to_triangle(triangle_from(mesh, last, position)));
    }
    var least = min(dot(location.offset, location.offset), mesh.clearance * mesh.clearance);
    if least > 0.0 {
        let cell = min(
            vec2u(max((position - mesh.low) * mesh.scale, vec2f(0.0))),
            vec2u(mesh.columns, mesh.rows) - 1u,
        );
        let list = mesh.lists + cell.y * mesh.columns + cell.x;
        let end = plan_word(list + 1u);
        for (var entry = plan_word(list); entry < end && least > 0.0; entry++) {
            let index = plan_word(entry);
            let offset = offset_to_triangle(triangle_from(mesh, index, position));
            if dot(offset, offset) < least {
                least = dot(offset, offset);
                location = Location(index, offset);
            }
        }
    }
    return location;
}

struct RayHit {
    // The side of the boundary that the line runs into, or NONE.
    side: u32,
    distance: f32,
    // The one in which it ends.
    triangle: u32,
}

// When a line from zero leaves through the side from a to b.
fn exit_through(a: vec2f, b: vec2f, direction: vec2f) -> f32 {
    let outward = cross2(direction, b - a);
    return select(FAR, cross2(a, b - a) / max(outward, 1e-20), outward > 1e-3 * length(b - a));
}

// The side through which a line from zero leaves a triangle.
struct Crossing {
    side: u32,
    // The same side of the next triangle, or BOUNDARY or SEAM.
    twin: u32,
    distance: f32,
    // Its ends, to the right and the left of the line.
    right: vec2f,
    left: vec2f,
}

fn crossing_from(mesh: NavMesh, index: u32, start: vec2f, direction: vec2f) -> Crossing {
    let t = triangle_from(mesh, index, start);
    let exits = vec3f(
        exit_through(t.a, t.b, direction),
        exit_through(t.b, t.c, direction),
        exit_through(t.c, t.a, direction),
    );
    let distance = min(min(exits.x, exits.y), exits.z);
    let which = select(select(2u, 1u, exits.y == distance), 0u, exits.x == distance);
    let ends = select(select(vec4f(t.c, t.a), vec4f(t.b, t.c), which == 1u), vec4f(t.a, t.b), which == 0u);
    let side = 3u * index + which;
    return Crossing(side, plan_word(mesh.links + 3u * side), distance, ends.xy, ends.zw);
}

// A ray is followed through no more triangles than this.
const MOST_CROSSINGS = 64;

// Follows a line from a point of a triangle, as far as `reach`.
fn cast_ray(mesh: NavMesh, first: u32, start: vec2f, direction: vec2f, reach: f32) -> RayHit {
    var index = first;
    for (var crossed = 0; crossed < MOST_CROSSINGS; crossed++) {
        let crossing = crossing_from(mesh, index, start, direction);
        if crossing.distance >= reach || crossing.twin == SEAM {
            break;
        } else if crossing.twin == BOUNDARY {
            return RayHit(crossing.side, max(crossing.distance, 0.0), index);
        }
        index = crossing.twin / 3u;
    }
    return RayHit(NONE, reach, index);
}
