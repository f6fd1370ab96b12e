// What the CPU has laid out: triangles in the colours that it gave them, and lines on the ground.
#import render/cars

struct Stroke {
    a: vec2f,
    b: vec2f,
    colour: u32,
    // Pixels.
    width: f32,
}

var<storage> painted: array<Painted>;
var<storage> strokes: array<Stroke>;
var<storage> dots: array<Dot>;

@vertex
fn triangle(@builtin(vertex_index) index: u32) -> Shaded {
    let corner = painted[index];
    let colour = unpack4x8unorm(corner.colour);
    return Shaded(project_off(footing_of_corner(corner), vec3f(0.0, 0.0, corner.z)), select(colour, vec4f(colour.rgb, 1.0), MOVING));
}

@vertex
fn line(@builtin(vertex_index) index: u32) -> Shaded {
    let stroke = strokes[index / 6u];
    return Shaded(
        line_corner(project(stroke.a, 0.0), project(stroke.b, 0.0), stroke.width, index),
        unpack4x8unorm(stroke.colour),
    );
}

@vertex
fn dot_corner(@builtin(vertex_index) vertex: u32, @builtin(instance_index) index: u32) -> Shaded {
    let shown = dots[min(index, arrayLength(&dots) - 1u)];
    let half = max(0.027, 0.9 * project(shown.position, 0.0).w / camera.focal);
    return Shaded(project(shown.position + square_corner(vertex) * half, 0.0), unpack4x8unorm(shown.colour));
}

@fragment
fn flat(in: Shaded) -> @location(0) vec4f {
    return in.colour;
}
