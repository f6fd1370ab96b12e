// The sky, and the land that reaches to the horizon: one triangle behind everything else.
#import render/ink
#import render/land
#import render/shadows

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> @builtin(position) vec4f {
    return vec4f(vec2f(vec2(index == 1u, index == 2u)) * 4.0 - 1.0, 0.0, 1.0);
}

@fragment
fn fragment(@builtin(position) pixel: vec4f) -> @location(0) vec4f {
    let ray = normalize((camera.ray_from_pixel * vec4f(pixel.xy, 1.0, 0.0)).xyz);
    let place = camera.eye - ray * max(camera.eye.z - camera.land, 0.0) / min(ray.z, -1e-4);
    let per_pixel = fwidth(place.xy) + 1e-9;
    let up = vec3f(0.0, 0.0, 1.0);
    var colour: vec3f;
    if ray.z > -1e-4 {
        colour = sky_colour(ray);
    } else if SEA {
        colour = hazed(water(place, per_pixel), place);
    } else {
        colour = in_light(land(place.xy, per_pixel), up, place, sunshine(place, up));
        colour = hazed(colour, place);
    }
    return vec4f(inked(colour, pixel.xy, 1.0), 1.0);
}
