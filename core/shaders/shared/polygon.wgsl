// Polygons in `plans`: the number of edges, then a texel with the ends of each.
#import shared/plans

fn polygon_holds(at: u32, position: vec2f) -> bool {
    var inside = false;
    let end = at + 4u * plan_word(at);
    for (var edge = at + 4u; edge <= end; edge += 4u) {
        let ends = bitcast<vec4f>(plan_texel(edge));
        let a = ends.xy - position;
        let b = ends.zw - position;
        inside = inside != ((a.y > 0.0) != (b.y > 0.0) && (cross2(a, b - a) > 0.0) == (b.y > a.y));
    }
    return inside;
}

// The offset to the nearest point of the outline.
fn offset_to_polygon(at: u32, position: vec2f) -> vec2f {
    var nearest = vec2f(FAR, 0.0);
    let end = at + 4u * plan_word(at);
    for (var edge = at + 4u; edge <= end; edge += 4u) {
        let ends = bitcast<vec4f>(plan_texel(edge));
        let offset = nearest_to_zero(ends.xy - position, ends.zw - position);
        nearest = select(nearest, offset, dot(offset, offset) < dot(nearest, nearest));
    }
    return nearest;
}
