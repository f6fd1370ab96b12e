// The agents of one LIST, instanced, read from the simulation's own buffers.
#import render/view
#import shared/agent

var<storage> positions: array<vec2f>;
var<storage> motions: array<Motion>;
var<storage> traits: array<Traits>;
var<storage> instances: array<Instance>;

struct Body {
    position: vec2f,
    heading: vec2f,
    speed: f32,
    radius: f32,
    colour: vec3f,
    slot: u32,
}

fn body_at(index: u32) -> Body {
    let instance = instances[LIST * (arrayLength(&instances) / 3u) + index];
    let motion = motions[instance.slot];
    let position = positions[instance.slot] - velocity_of(motion) * camera.lag;
    let radius = max(
        radius_of(traits[instance.slot]),
        0.5 * camera.least_width * project(position, 0.0).w / camera.focal,
    );
    // Riders stand.
    let walks = !FLOORS || load_Chart(tile_at(position).chart).belt == 0.0;
    return Body(
        position,
        heading_of(motion),
        length(velocity_of(motion)) * f32(walks),
        radius,
        unpack4x8unorm(instance.colour).rgb,
        instance.slot,
    );
}

struct Shaded {
    @builtin(position) clip: vec4f,
    @location(0) colour: vec4f,
}

// A mesh has x ahead and y to the left, in radii, and z up, in heights.
struct MeshCorner {
    @location(0) place: vec3f,
    @location(1) normal: vec3f,
    // How far it swings forward in a stride; and how much darker (below 0) or paler it is.
    @location(2) swing_and_tint: vec2f,
}

const SUN = vec3f(-0.42, -0.5, 0.757);

@vertex
fn shape(corner: MeshCorner, @builtin(instance_index) index: u32) -> Shaded {
    let body = body_at(index);
    var ahead = corner.place.x;
    if LIST == FIGURES {
        // A triangle wave, eased: one cycle is two strides.
        let wave = abs(fract(camera.time * 0.95 + f32(body.slot % 64u) * 0.618) * 4.0 - 2.0) - 1.0;
        ahead += corner.swing_and_tint.x * wave * (1.5 - 0.5 * wave * wave) * saturate(body.speed / 1.2);
    }
    let left = left_of(body.heading);
    let offset = (body.heading * ahead + left * corner.place.y) * body.radius;
    let normal = vec3f(body.heading * corner.normal.x + left * corner.normal.y, corner.normal.z);
    let light = 0.58 + 0.36 * dot(normal, SUN) + 0.16 * corner.place.z;
    let tint = corner.swing_and_tint.y;
    let colour = mix(body.colour, vec3f(f32(tint > 0.0)), abs(tint)) * light;
    let clip = project_off(footing_of(body.position), vec3f(offset, corner.place.z * body_height(body.radius)));
    return Shaded(clip, vec4f(colour, 1.0));
}

// From afar a body is a flat stroke from its feet to its head.
@vertex
fn sprite(@builtin(vertex_index) vertex: u32, @builtin(instance_index) index: u32) -> Shaded {
    let body = body_at(index);
    let corner = square_corner(vertex);
    let clip = project(body.position, (0.45 + 0.45 * corner.y) * body_height(body.radius));
    let half = 1.7 * body.radius * camera.focal / camera.pixels;
    return Shaded(clip + vec4f(corner * half, 0.0, 0.0), vec4f(body.colour * (0.82 + 0.2 * corner.y), 1.0));
}

@fragment
fn flat(in: Shaded) -> @location(0) vec4f {
    return in.colour;
}

// The dark patch under a body. Its colour carries the place within the patch.
@vertex
fn shadow(@builtin(vertex_index) vertex: u32, @builtin(instance_index) index: u32) -> Shaded {
    let body = body_at(index);
    let corner = square_corner(vertex);
    return Shaded(
        project(body.position + (2.0 * corner - 1.2 * SUN.xy) * body.radius, 0.0),
        vec4f(corner, 0.0, 0.0),
    );
}

@fragment
fn soft_patch(in: Shaded) -> @location(0) vec4f {
    let inside = saturate(1.0 - dot(in.colour.xy, in.colour.xy));
    return vec4f(0.0, 0.0, 0.0, 0.55 * inside * inside);
}
