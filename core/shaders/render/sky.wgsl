// The sky, and the land that reaches to the horizon: one triangle behind everything else.
#import render/light

const ZENITH = vec3f(0.33, 0.53, 0.82);
const LAND = vec3f(0.5, 0.54, 0.47);

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> @builtin(position) vec4f {
    return vec4f(vec2f(vec2(index == 1u, index == 2u)) * 4.0 - 1.0, 0.0, 1.0);
}

@fragment
fn fragment(@builtin(position) pixel: vec4f) -> @location(0) vec4f {
    let ray = normalize((camera.ray_from_pixel * vec4f(pixel.xy, 1.0, 0.0)).xyz);
    if ray.z > -1e-4 {
        let glow = 0.35 * pow(saturate(dot(ray, SUN)), 6.0);
        return vec4f(mix(HORIZON, ZENITH, 1.0 - exp(-4.5 * ray.z)) + glow * SUNLIGHT, 1.0);
    }
    let place = camera.eye - ray * max(camera.eye.z - camera.land, 0.0) / ray.z;
    let up = vec3f(0.0, 0.0, 1.0);
    return vec4f(hazed(in_light(LAND, up, sunshine(place, up)), place), 1.0);
}
