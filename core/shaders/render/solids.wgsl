// Walls, buildings and trees under the effects: lit pixel by pixel, with windows, and perhaps faded.
#import render/light

struct Detail {
    // Three signed bytes.
    normal: u32,
    // Bits 0-15: the bays of windows along its wall. 16-31: the storeys up it.
    facade: u32,
    // Counted from 1; 0 never fades.
    solid: u32,
}

var<storage> painted: array<Painted>;
var<storage> details: array<Detail>;
var<storage> fades: array<f32>;

struct Fragment {
    @builtin(position) clip: vec4f,
    @location(0) colour: vec4f,
    @location(1) place: vec3f,
    @location(2) @interpolate(flat, either) normal: vec3f,
    @location(3) facade: vec2f,
    @location(4) @interpolate(flat, either) solid: u32,
}

// What is left of a solid that has faded.
const GLASS = 0.22;

fn corner_at(index: u32) -> Fragment {
    let corner = painted[index];
    let detail = details[index];
    let footing = footing_of(vec2f(corner.x, corner.y));
    let up = vec3f(0.0, 0.0, corner.z);
    return Fragment(
        project_off(footing, up),
        vec4f(unpack4x8unorm(corner.colour).rgb, select(1.0, mix(1.0, GLASS, fades[detail.solid]), FADING)),
        footing.xyz + up,
        unpack4x8snorm(detail.normal).xyz,
        vec2f(vec2u(detail.facade & 0xffffu, detail.facade >> 16u)),
        detail.solid,
    );
}

@vertex
fn every(@builtin(vertex_index) index: u32) -> Fragment {
    return corner_at(index);
}

@vertex
fn opaque(@builtin(vertex_index) index: u32) -> Fragment {
    var corner = corner_at(index);
    corner.clip = select(corner.clip, HIDDEN, corner.colour.a < 1.0);
    return corner;
}

@vertex
fn faded(@builtin(vertex_index) index: u32) -> Fragment {
    var corner = corner_at(index);
    corner.clip = select(HIDDEN, corner.clip, corner.colour.a < 1.0);
    return corner;
}

@fragment
fn number(in: Fragment) -> @location(0) vec2u {
    return vec2u(in.solid, bitcast<u32>(in.clip.z));
}

// How much of a pixel is window. Far off that is the same everywhere, so that it does not flicker.
fn window_cover(facade: vec2f, per_pixel: vec2f) -> f32 {
    let half = select(vec2f(0.29, 0.25), vec2f(0.4, 0.36), facade.y < 1.0);
    let sharp = saturate((half - abs(fract(facade) - vec2f(0.5, 0.47))) / per_pixel + 0.5);
    let cover = mix(sharp, 2.0 * half, saturate(3.0 * per_pixel - 0.6));
    return cover.x * cover.y * f32(facade.y > 0.0);
}

@fragment
fn shade(in: Fragment) -> @location(0) vec4f {
    let per_pixel = fwidth(in.facade) + 1e-6;
    // Thin things are seen from both sides.
    let normal = normalize(in.normal) * sign(dot(in.normal, camera.eye - in.place) + 1e-9);
    var colour = in.colour.rgb;
    if SURFACES {
        let pane = share_of(hash(in.solid, u32(in.facade.x) + 256u * u32(in.facade.y)));
        let glint = mix(pane * pane, 0.33, saturate(3.0 * max(per_pixel.x, per_pixel.y)));
        let glass = select(0.6 * colour, mix(vec3f(0.2, 0.27, 0.35), vec3f(0.48, 0.6, 0.72), glint), SKY);
        colour = mix(colour, glass, window_cover(in.facade, per_pixel));
    }
    let shine = select(0.0, sunshine(in.place, normal), !SHADOWED || dot(normal, SUN) > 0.0);
    return vec4f(hazed(in_light(colour, normal, shine), in.place), in.colour.a);
}
