// The walkable ground, with its grid, the layers that lie flat on it, and the ink of distant agents.
// Rust supplies `model_layers`, which calls the layers of the model that are switched on.
#import render/ground_maps
#import render/ink
#import render/shadows
#import shared/world

var<storage> floor_corners: array<Painted>;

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

@fragment
fn fragment(in: Fragment) -> @location(0) vec4f {
    let per_pixel = fwidth(in.position) + 1e-9;
    var colour = in.paving.rgb;
    if !SKY {
        // The light is brightest where the ground faces the eye.
        let to_eye = camera.eye - in.place;
        colour *= 0.8 + 0.3 * to_eye.z * inverseSqrt(dot(to_eye, to_eye));
    }
    let up = vec3f(0.0, 0.0, 1.0);
    let shine = sunshine(in.place, up);
    if SEA {
        colour = water(in.place, per_pixel);
    } else if SKY || SHADOWED {
        colour = in_light(weathered(colour, in.place.xy, per_pixel), up, in.place, shine);
    } else {
        colour = weathered(colour, in.place.xy, per_pixel);
    }
    colour = mapped(in.position, model_layers(in.position, per_pixel, colour));
    if !SEA {
        colour += in.paving.a * joints(in.position - world.low, per_pixel) * select(1.0, 0.4, LIGHT == NIGHT);
    }
    if CELLS {
        colour = mix(
            colour,
            vec3f(0.35, 0.6, 0.75),
            0.7 * grid_lines((in.position - world.low) * world.cell_scale, per_pixel * world.cell_scale),
        );
    }
    return vec4f(inked(hazed(colour, in.place), in.pixel.xy, shine), 1.0);
}
