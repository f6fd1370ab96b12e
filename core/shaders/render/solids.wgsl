// Walls, buildings and trees under the effects: lit pixel by pixel, with windows, and perhaps faded.
#import render/cars
#import render/materials
#import render/shadows

struct Detail {
    // Three signed bytes, under the material.
    normal: u32,
    // Bits 0-15: the bays of windows along its wall. 16-31: the storeys up it. Other materials have other units.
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
    @location(5) @interpolate(flat, either) material: u32,
    // Metres above its floor.
    @location(6) height: f32,
}

// What is left of a solid that has faded.
const GLASS = 0.22;

fn corner_at(index: u32) -> Fragment {
    let corner = painted[index];
    let detail = details[index];
    let footing = footing_of_corner(corner);
    let up = vec3f(0.0, 0.0, corner.z);
    return Fragment(
        project_off(footing, up),
        vec4f(unpack4x8unorm(corner.colour).rgb, select(1.0, mix(1.0, GLASS, fades[detail.solid]), FADING)),
        footing.xyz + up,
        unpack4x8snorm(detail.normal).xyz,
        vec2f(vec2u(detail.facade & 0xffffu, detail.facade >> 16u)),
        detail.solid,
        detail.normal >> 24u,
        corner.z,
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

@fragment
fn shade(in: Fragment) -> @location(0) vec4f {
    let per_pixel = fwidth(in.facade) + 1e-6;
    // Thin things are seen from both sides.
    let normal = normalize(in.normal) * sign(dot(in.normal, camera.eye - in.place) + 1e-9);
    // The houses round the world have no numbers, and take their style from their wall's direction.
    let building = select(in.solid, pack4x8snorm(vec4f(in.normal, 0.0)), in.solid == 0u);
    let material = material_of(in.material, in.colour.rgb, in.facade, per_pixel, building);
    let shine = select(0.0, sunshine(in.place, normal), !SHADOWED || dot(normal, SUN) > 0.0);
    var colour = in_light(material.colour, normal, in.place, shine);
    if LIGHT == NIGHT {
        // The floodlights point down, and leave roofs and upper storeys in the dark.
        let is_above = in.material == MASONRY || in.material == FINS;
        colour = mix(colour, material.colour * (SKYLIGHT + 0.06), f32(is_above) * smoothstep(2.0, 16.0, in.height));
    }
    return vec4f(hazed(colour + material.glow, in.place), in.colour.a);
}
