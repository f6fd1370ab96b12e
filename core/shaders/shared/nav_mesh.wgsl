// The navigation mesh: the ground that a body's centre can reach, as triangles. Side 3t + k runs
// from corner k to corner k + 1 of triangle t. A body may be a little outside, between the boundary
// and the wall. A LAYERED mesh lies in the plan, with the floors above each other, and is made of
// patches that each have their own pace and may be one-way.
#import shared/atlas

struct NavMesh {
    // A grid that lists the triangles near each cell.
    low: vec2f,
    scale: f32,
    columns: u32,
    rows: u32,
    lists: u32,
    triangles: u32,
    triangle_count: u32,
    // Three words for each side: its twin, or NONE at a wall or a closed door, or SEAM; then there the
    // next such side and the last, or elsewhere the toll for crossing it and the patch that then begins, if any.
    // The toll is negated unless the side reaches from wall to wall.
    links: u32,
    clearance: f32,
    // Its first corner; and for each triangle where its sights begin, or 0 if it has none.
    corners: u32,
    sights: u32,
    // From the plan to the chart of whoever uses it.
    shift: vec2f,
}
#record NavMesh

fn mesh_at(offset: u32, position: vec2f) -> NavMesh {
    var mesh = load_NavMesh(offset);
    mesh.shift = tile_at(position).shift;
    return mesh;
}

fn in_plan_of(mesh: NavMesh, position: vec2f) -> vec2f {
    return select(position, position - mesh.shift, FLOORS);
}

struct Triangle {
    a: vec2f,
    b: vec2f,
    c: vec2f,
    // Its patch.
    part: u32,
    // Square metres by which it seems farther away than it is. A closed door's triangles have one, so that
    // whoever stands before the door is located on the open ground there. A slow zone's have a smaller one.
    handicap: f32,
}
#record Triangle

struct Patch {
    // That of its chart.
    shift: vec2f,
    // The direction in which it is one-way as 16-bit fractions, or zero.
    one_way: u32,
    // Of a zone.
    pace: f32,
}
#record Patch

// The corners, as seen from a point.
fn triangle_from(mesh: NavMesh, index: u32, position: vec2f) -> Triangle {
    let corners = load_Triangle(mesh.triangles + index * Triangle_WORDS);
    let own = in_plan_of(mesh, position);
    return Triangle(corners.a - own, corners.b - own, corners.c - own, corners.part, corners.handicap);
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
    var least = mesh.clearance * mesh.clearance;
    if last < mesh.triangle_count {
        let triangle = triangle_from(mesh, last, position);
        location = Location(last, offset_to_triangle(triangle));
        least = min(least, dot(location.offset, location.offset) + triangle.handicap);
    }
    if least > 0.0 {
        let cell = min(
            vec2u(max((position - mesh.low) * mesh.scale, vec2f(0.0))),
            vec2u(mesh.columns, mesh.rows) - 1u,
        );
        let list = mesh.lists + cell.y * mesh.columns + cell.x;
        let end = plan_word(list + 1u);
        for (var entry = plan_word(list); entry < end && least > 0.0; entry++) {
            let index = plan_word(entry);
            let triangle = triangle_from(mesh, index, position);
            let offset = offset_to_triangle(triangle);
            if dot(offset, offset) + triangle.handicap < least {
                least = dot(offset, offset) + triangle.handicap;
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
    // The one in which it ends, and the shift of that chart.
    triangle: u32,
    shift: vec2f,
    // What it costs beyond its length; WRONG_WAY or more if it may not be walked.
    toll: f32,
    // How far it goes before it leaves the chart, or has a toll to pay.
    open: f32,
}

// When a line from zero leaves through the side from a to b.
fn exit_through(a: vec2f, b: vec2f, direction: vec2f) -> f32 {
    let outward = cross2(direction, b - a);
    return select(FAR, cross2(a, b - a) / max(outward, 1e-20), outward > 1e-3 * length(b - a));
}

// The side through which a line from zero leaves a triangle.
struct Crossing {
    side: u32,
    // The same side of the next triangle, or NONE or SEAM.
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

fn spans_walls(mesh: NavMesh, side: u32) -> bool {
    return !LAYERED || plan_word(mesh.links + 3u * side + 1u) < 0x80000000u;
}

// A ray is followed through no more triangles than this.
const MOST_CROSSINGS = 64;

// Follows a line from a point of a triangle, as far as `reach`.
fn cast_ray(mesh: NavMesh, first: u32, start: vec2f, direction: vec2f, reach: f32) -> RayHit {
    var hit = RayHit(NONE, reach, first, mesh.shift, 0.0, reach);
    var entered = select(0u, triangle_from(mesh, first, start).part, LAYERED);
    var come = 0.0;
    for (var crossed = 0; crossed < MOST_CROSSINGS; crossed++) {
        if LAYERED && entered != 0u {
            let part = load_Patch(entered);
            hit.shift = part.shift;
            hit.toll += select(0.0, WRONG_WAY, dot(unpack2x16snorm(part.one_way), direction) < AGAINST);
            hit.open = select(hit.open, min(hit.open, come), hit.toll > 0.0 || any(part.shift != mesh.shift));
        }
        let crossing = crossing_from(mesh, hit.triangle, start, direction);
        if crossing.distance >= reach || crossing.twin == SEAM {
            break;
        } else if crossing.twin == NONE {
            hit.side = crossing.side;
            hit.distance = max(crossing.distance, 0.0);
            break;
        }
        hit.triangle = crossing.twin / 3u;
        if LAYERED {
            hit.toll += abs(bitcast<f32>(plan_word(mesh.links + 3u * crossing.side + 1u)));
            entered = plan_word(mesh.links + 3u * crossing.side + 2u);
            come = max(crossing.distance, 0.0);
        }
    }
    return hit;
}

// Metres by which a line of sight may miss its end, or the wedge of a corner's tangents.
const SIGHT_SLACK = 0.05;

// Whether a point of the same chart can be walked to in a straight line, at no toll.
fn is_clear_to(point: vec2f, mesh: NavMesh, location: Location, position: vec2f) -> bool {
    if location.triangle == NONE || !share_a_chart(point, position) {
        return false;
    }
    let start = position + location.offset;
    let reach = max(distance(start, point) - SIGHT_SLACK, 0.0);
    let hit = cast_ray(mesh, location.triangle, start, unit(point - start), reach);
    let end = triangle_from(mesh, hit.triangle, point);
    let is_there = length(offset_to_triangle(end)) < 2.0 * SIGHT_SLACK;
    return hit.side == NONE && is_there && hit.open >= reach;
}
