// Polygons in `plans`: the number of edges, then both ends of each.
#import plans

fn polygon_holds(at: u32, position: vec2f) -> bool {
    var inside = false;
    let end = at + 4u * plans[at];
    for (var edge = at + 1u; edge < end; edge += 4u) {
        let a = point_at(edge) - position;
        let b = point_at(edge + 2u) - position;
        inside = inside != ((a.y > 0.0) != (b.y > 0.0) && (cross2(a, b - a) > 0.0) == (b.y > a.y));
    }
    return inside;
}

// The offset to the nearest point of the rim.
fn offset_to_polygon(at: u32, position: vec2f) -> vec2f {
    var nearest = vec2f(FAR, 0.0);
    let end = at + 4u * plans[at];
    for (var edge = at + 1u; edge < end; edge += 4u) {
        let offset = nearest_to_zero(point_at(edge) - position, point_at(edge + 2u) - position);
        nearest = select(nearest, offset, dot(offset, offset) < dot(nearest, nearest));
    }
    return nearest;
}
