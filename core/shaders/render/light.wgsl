// The light of the sun and the sky, the sun's shadows by percentage-closer filtering, and the haze.
#import render/view

var shadow_map: texture_depth_2d;

const HORIZON = vec3f(0.83, 0.87, 0.91);
const SUNLIGHT = vec3f(0.66, 0.58, 0.43);
// On what faces up, and on what faces down.
const SKYLIGHT = vec3f(0.58, 0.63, 0.73);
const GROUND_LIGHT = vec3f(0.56, 0.53, 0.5);

// Where a point lies in a cascade. It is first moved off its surface, so that this does not shade itself.
fn in_cascade(cascade: u32, place: vec3f, normal: vec3f) -> vec3f {
    let off = place + (1.9 * normal + 1.2 * SUN) * camera.sun_texels[cascade];
    return (camera.sun_from_world[cascade] * vec4f(off, 1.0)).xyz;
}

// The share of the sun that reaches a point.
fn sunshine(place: vec3f, normal: vec3f) -> f32 {
    if !SHADOWED {
        return 1.0;
    }
    let near = in_cascade(0u, place, normal);
    let is_near = max(abs(near.x), abs(near.y)) < 0.995;
    let seen = select(in_cascade(1u, place, normal), near, is_near);
    let within = clamp(seen.xy, vec2f(-0.995), vec2f(0.995)) * vec2f(0.5, -0.5) + 0.5;
    let texel = (within + vec2f(f32(!is_near), 0.0)) * f32(SHADOW_SIDE);
    // The weights of a quadratic B-spline.
    let before = 0.5 * (1.0 - fract(texel)) * (1.0 - fract(texel));
    let after = 0.5 * fract(texel) * fract(texel);
    let across = vec3f(before.x, 1.0 - before.x - after.x, after.x);
    let rows = vec3f(
        dot(across, lit_row(vec2i(texel) - vec2i(0, 1), seen.z)),
        dot(across, lit_row(vec2i(texel), seen.z)),
        dot(across, lit_row(vec2i(texel) + vec2i(0, 1), seen.z)),
    );
    let share = dot(rows, vec3f(before.y, 1.0 - before.y - after.y, after.y));
    return max(share, saturate(20.0 * max(abs(seen.x), abs(seen.y)) - 18.9) * f32(!is_near));
}

fn lit_row(middle: vec2i, depth: f32) -> vec3f {
    let depths = vec3f(
        textureLoad(shadow_map, middle - vec2i(1, 0), 0),
        textureLoad(shadow_map, middle, 0),
        textureLoad(shadow_map, middle + vec2i(1, 0), 0),
    );
    return vec3f(depths <= vec3f(depth));
}

fn hazed(colour: vec3f, place: vec3f) -> vec3f {
    let depth = max(distance(place, camera.eye) - camera.haze.x, 0.0) / camera.haze.y;
    return select(colour, mix(HORIZON, colour, exp(-depth)), SKY);
}

// Without the sky, a colour has its light already and only the shadows darken it.
fn in_light(colour: vec3f, normal: vec3f, shine: f32) -> vec3f {
    if !SKY {
        return colour * (0.62 + 0.38 * shine);
    }
    let ambient = mix(GROUND_LIGHT, SKYLIGHT, 0.5 + 0.5 * normal.z) * (1.0 + 0.08 * (normal.x - normal.y));
    return colour * (ambient + SUNLIGHT * shine * saturate(dot(normal, SUN)));
}

// Bodies keep more of their colour in the shade, since it may stand for something.
fn body_in_light(colour: vec3f, normal: vec3f, place: vec3f) -> vec3f {
    let turned = dot(normal, SUN);
    var shine = 1.0;
    if SHADOWED {
        shine = sunshine(place + 0.03 * normal, normal);
    }
    let sunny = mix(vec3f(0.7, 0.72, 0.78) + 0.1 * turned, vec3f(1.14, 1.1, 1.03), shine * saturate(turned + 0.2));
    return hazed(colour * select(vec3f(0.66 + 0.36 * turned * (0.4 + 0.6 * shine)), sunny, SKY), place);
}
