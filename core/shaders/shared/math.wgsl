// Plane geometry and hashing. Nothing here can divide by zero.

const TAU = 6.28318530718;

fn cross2(a: vec2f, b: vec2f) -> f32 {
    return a.x * b.y - a.y * b.x;
}

// A quarter turn anticlockwise.
fn left_of(v: vec2f) -> vec2f {
    return vec2f(-v.y, v.x);
}

fn rotated(v: vec2f, angle: f32) -> vec2f {
    return v * cos(angle) + left_of(v) * sin(angle);
}

// Zero for zero.
fn unit(v: vec2f) -> vec2f {
    return v * inverseSqrt(max(dot(v, v), 1e-20));
}

fn unit_or(v: vec2f, otherwise: vec2f) -> vec2f {
    return select(otherwise, unit(v), dot(v, v) > 1e-12);
}

fn truncated(v: vec2f, longest: f32) -> vec2f {
    return v * min(1.0, longest * inverseSqrt(max(dot(v, v), 1e-20)));
}

// The point of the segment from a to b that is nearest to zero.
fn nearest_to_zero(a: vec2f, b: vec2f) -> vec2f {
    let along = b - a;
    return a + along * saturate(-dot(a, along) / max(dot(along, along), 1e-20));
}

fn scramble(value: u32) -> u32 {
    var x = (value ^ (value >> 16u)) * 0x7feb352du;
    x = (x ^ (x >> 15u)) * 0x846ca68bu;
    return x ^ (x >> 16u);
}

fn hash(a: u32, b: u32) -> u32 {
    return scramble(scramble(a) + b * 0x9e3779b9u);
}

// In [0, 1).
fn share_of(bits: u32) -> f32 {
    return f32(i32(bits >> 8u)) / 16777216.0;
}
