// The layer `scan`: the more often a cell was sampled, the paler it is.
#import shared/world

var<storage> coverage: array<u32>;

fn times_scanned(position: vec2f) -> f32 {
    let counts = vec2u(coverage[MAP_COLUMNS], coverage[MAP_ROWS]);
    let cell =
        min(vec2u(max(position - world.low, vec2f(0.0)) * bitcast<f32>(coverage[MAP_SCALE])), counts - 1u);
    return f32(coverage[MAP_CELLS + cell.y * counts.x + cell.x] & ~BLOCKED);
}

fn scan_layer(position: vec2f, metres_a_pixel: vec2f, ground: vec3f) -> vec3f {
    let times = times_scanned(position);
    return mix(ground, vec3f(0.62), times / (times + 6.0));
}
