// The sun's shadows, by percentage-closer filtering of two cascades.
#import render/view

var shadow_map: texture_depth_2d;

// Where a point lies in a cascade. It is first moved off its surface, so that this does not shade itself.
fn in_cascade(cascade: u32, place: vec3f, normal: vec3f) -> vec3f {
    let off = place + (1.9 * normal + 1.2 * SUN) * camera.sun_texels[cascade];
    return (camera.sun_from_world[cascade] * vec4f(off, 1.0)).xyz;
}

// The share of the sun that reaches a point. Each cascade fades into the next toward its edge.
fn sunshine(place: vec3f, normal: vec3f) -> f32 {
    if !SHADOWED {
        return 1.0;
    }
    let near = in_cascade(0u, place, normal);
    let outward = saturate(5.0 * max(abs(near.x), abs(near.y)) - 3.95);
    var share = 0.0;
    // Most points lie in one cascade alone.
    var cascade = u32(outward == 1.0);
    loop {
        let seen = in_cascade(cascade, place, normal);
        let beyond = saturate(20.0 * max(abs(seen.x), abs(seen.y)) - 18.9) * f32(cascade);
        share += max(filtered(cascade, seen), beyond) * select(1.0 - outward, outward, cascade == 1u);
        cascade++;
        if cascade > u32(outward > 0.0) {
            break;
        }
    }
    return share;
}

fn filtered(cascade: u32, seen: vec3f) -> f32 {
    let within = clamp(seen.xy, vec2f(-0.995), vec2f(0.995)) * vec2f(0.5, -0.5) + 0.5;
    let texel = (within + vec2f(f32(cascade), 0.0)) * f32(SHADOW_SIDE);
    // The weights of a quadratic B-spline.
    let before = 0.5 * (1.0 - fract(texel)) * (1.0 - fract(texel));
    let after = 0.5 * fract(texel) * fract(texel);
    let across = vec3f(before.x, 1.0 - before.x - after.x, after.x);
    let rows = vec3f(
        dot(across, lit_row(vec2i(texel) - vec2i(0, 1), seen.z)),
        dot(across, lit_row(vec2i(texel), seen.z)),
        dot(across, lit_row(vec2i(texel) + vec2i(0, 1), seen.z)),
    );
    return dot(rows, vec3f(before.y, 1.0 - before.y - after.y, after.y));
}

fn lit_row(middle: vec2i, depth: f32) -> vec3f {
    let depths = vec3f(
        textureLoad(shadow_map, middle - vec2i(1, 0), 0),
        textureLoad(shadow_map, middle, 0),
        textureLoad(shadow_map, middle + vec2i(1, 0), 0),
    );
    return vec3f(depths <= vec3f(depth));
}
