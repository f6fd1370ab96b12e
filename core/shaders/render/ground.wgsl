// The walkable ground, with its grid, the layers that lie flat on it, and the ink of distant agents.
// Rust supplies `model_layers`, which calls the layers of the model that are switched on.
#import render/ground_maps
#import render/light
#import shared/world

var<storage> floor_corners: array<Painted>;
var<storage> ink: array<vec2u>;
var<storage> more_ink: array<vec2u>;

struct Fragment {
    @builtin(position) pixel: vec4f,
    // In the atlas, and as it is drawn.
    @location(0) position: vec2f,
    @location(1) place: vec3f,
    // The alpha tells how plainly it shows the grid.
    @location(2) @interpolate(flat, either) paving: vec4f,
}

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> Fragment {
    let corner = floor_corners[index];
    let footing = footing_of(vec2f(corner.x, corner.y));
    let clip = project_off(footing, vec3f(0.0, 0.0, corner.z * camera.lift));
    return Fragment(clip, vec2f(corner.x, corner.y), footing.xyz, unpack4x8unorm(corner.colour));
}

// From -0.5 to 0.5, and smooth: value noise.
fn mottle(place: vec2f) -> f32 {
    let cell = vec2u(vec2i(floor(place)));
    let part = smoothstep(vec2f(0.0), vec2f(1.0), fract(place));
    let south = vec2f(share_of(hash(cell.x, cell.y)), share_of(hash(cell.x + 1u, cell.y)));
    let north = vec2f(share_of(hash(cell.x, cell.y + 1u)), share_of(hash(cell.x + 1u, cell.y + 1u)));
    let sides = mix(south, north, part.y);
    return mix(sides.x, sides.y, part.x) - 0.5;
}

@fragment
fn fragment(in: Fragment) -> @location(0) vec4f {
    let per_pixel = fwidth(in.position) + 1e-9;
    var colour = in.paving.rgb;
    if !SKY {
        // The light is brightest where the ground faces the eye.
        let to_eye = camera.eye - in.place;
        colour *= 0.8 + 0.3 * to_eye.z * inverseSqrt(dot(to_eye, to_eye));
    }
    if SURFACES {
        let fine = mottle(in.position * 0.7) * saturate(1.0 - per_pixel.x - per_pixel.y);
        colour *= 1.0 + 0.07 * mottle(in.position * 0.06) + 0.04 * fine;
    }
    let up = vec3f(0.0, 0.0, 1.0);
    if SKY || SHADOWED {
        colour = in_light(colour, up, sunshine(in.place, up));
    }
    colour = mapped(in.position, model_layers(in.position, per_pixel, colour));
    let squares = (in.position - world.low) / camera.grid;
    colour += select(1.0, -1.2, SKY) * in.paving.a * (0.022 * grid_lines(squares, per_pixel / camera.grid)
        + 0.035 * grid_lines(0.1 * squares, 0.1 * per_pixel / camera.grid));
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
    colour = mix(colour, sums.rgb / max(sums.a, 1.0), saturate(1.5 * cover / (0.6 + cover)));
    return vec4f(hazed(colour, in.place), 1.0);
}
