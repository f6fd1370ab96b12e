// Shows the splats of the agents who are too far off to be drawn as shapes. render/cull sums them.
#import render/view

var<storage> ink: array<vec2u>;
var<storage> more_ink: array<vec2u>;

// `shine` is the share of the sun that reaches them.
fn inked(behind: vec3f, pixel: vec2f, shine: f32) -> vec3f {
    let index = u32(pixel.y) * u32(camera.pixels.x) + u32(pixel.x);
    let sums = vec4f(vec4u(ink[index], more_ink[index]));
    let area = sums.a / FULL_INK;
    // Their areas add up until they begin to overlap.
    let cover = area * inverseSqrt(sqrt(1.0 + area * area * area * area));
    return mix(behind, sums.rgb / max(sums.a, 1.0) * (0.74 + 0.26 * shine), cover);
}
