// The walkable ground, with its grid, the layers that lie flat on it, and the ink of distant agents.
// Rust supplies `model_layers`, which calls the layers of the model that are switched on.
#import render/time_map
#import render/view
#import shared/world

var<storage> floor_corners: array<Painted>;
var<storage> ink: array<vec2u>;
var<storage> more_ink: array<vec2u>;
var<storage> heat: array<u32>;
var<storage> times: array<f32>;

struct Fragment {
    @builtin(position) pixel: vec4f,
    @location(0) position: vec2f,
    @location(1) to_eye: vec3f,
    @location(2) @interpolate(flat, either) paving: vec3f,
}

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> Fragment {
    let corner = floor_corners[index];
    let footing = footing_of(vec2f(corner.x, corner.y));
    let clip = project_off(footing, vec3f(0.0, 0.0, corner.z * camera.lift));
    return Fragment(clip, vec2f(corner.x, corner.y), camera.eye - footing.xyz, unpack4x8unorm(corner.colour).rgb);
}

// How much of the pixel the lines of a grid cover. They fade out before they would crowd.
fn grid_lines(place: vec2f, per_pixel: vec2f) -> f32 {
    let cover = saturate(1.0 - abs(fract(place + 0.5) - 0.5) / per_pixel);
    return max(cover.x, cover.y) * saturate(1.3 - 8.0 * max(per_pixel.x, per_pixel.y));
}

fn heat_in(cell: vec2i) -> f32 {
    let at = vec2u(clamp(cell, vec2i(0), vec2i(vec2u(heat[MAP_COLUMNS], heat[MAP_ROWS])) - 1));
    return f32(heat[MAP_CELLS + at.y * heat[MAP_COLUMNS] + at.x] & ~BLOCKED);
}

fn mean_density(position: vec2f) -> f32 {
    let scale = bitcast<f32>(heat[MAP_SCALE]);
    let place = (position - world.low) * scale - 0.5;
    let cell = vec2i(floor(place));
    let rows = mix(
        vec2f(heat_in(cell), heat_in(cell + vec2i(0, 1))),
        vec2f(heat_in(cell + vec2i(1, 0)), heat_in(cell + 1)),
        fract(place.x),
    );
    return mix(rows.x, rows.y, fract(place.y)) * scale * scale / f32(max(heat[MAP_ROUNDS], 1u));
}

// Between the four nearest cells that have a time; negative if none has.
fn expected_time(position: vec2f) -> f32 {
    let place = (position - world.low) / time_map.side - 0.5;
    var sums = vec2f(0.0);
    for (var corner = 0; corner < 4; corner++) {
        let side = vec2i(corner & 1, corner >> 1u);
        let cell = vec2u(clamp(vec2i(floor(place)) + side, vec2i(0), vec2i(time_map.counts) - 1));
        let time = times[cell.y * time_map.counts.x + cell.x];
        let shares = mix(1.0 - fract(place), fract(place), vec2f(side));
        sums += select(0.0, shares.x * shares.y + 1e-6, time >= 0.0) * vec2f(time, 1.0);
    }
    return select(-1.0, sums.x / sums.y, sums.y > 0.0);
}

// From 0 to 1.
fn ramp_at(share: f32) -> vec3f {
    let place = 7.0 * saturate(share);
    return mix(camera.heat_ramp[u32(place)].rgb, camera.heat_ramp[min(u32(place) + 1u, 7u)].rgb, fract(place));
}

@fragment
fn fragment(in: Fragment) -> @location(0) vec4f {
    let per_pixel = fwidth(in.position) + 1e-9;
    // The light is brightest where the ground faces the eye.
    var colour = in.paving * (0.8 + 0.3 * in.to_eye.z * inverseSqrt(dot(in.to_eye, in.to_eye)));
    colour = model_layers(in.position, per_pixel, colour);
    if HEAT {
        colour = ramp_at(mean_density(in.position) / DENSEST);
    } else if TIME {
        // With a contour at each twentieth of the ramp.
        let share = expected_time(in.position) / time_map.top;
        let contour = grid_lines(vec2f(20.0 * share), vec2f(20.0 * fwidth(share) + 1e-9));
        colour = select(colour, ramp_at(share) + 0.15 * contour, share >= 0.0);
    }
    let squares = (in.position - world.low) / camera.grid;
    colour += 0.022 * grid_lines(squares, per_pixel / camera.grid)
        + 0.035 * grid_lines(0.1 * squares, 0.1 * per_pixel / camera.grid);
    if CELLS {
        colour = mix(
            colour,
            vec3f(0.35, 0.6, 0.75),
            0.7 * grid_lines((in.position - world.low) * world.cell_scale, per_pixel * world.cell_scale),
        );
    }
    let pixel = u32(in.pixel.y) * u32(camera.pixels.x) + u32(in.pixel.x);
    let sums = vec4f(vec4u(ink[pixel], more_ink[pixel]));
    let cover = sums.a / FULL_INK;
    return vec4f(mix(colour, sums.rgb / max(sums.a, 1.0), saturate(1.5 * cover / (0.6 + cover))), 1.0);
}
