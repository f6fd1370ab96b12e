// The agents of one LIST as rigid shapes or as sprites, and the dark patches under them; instanced.
#import render/body
#import render/gait
#import render/light
#import render/shadows
#import render/silhouette

var<storage> gaits: array<Gait>;

// A mesh has x ahead and y to the left, in radii, and z up, in heights.
struct MeshCorner {
    @location(0) place: vec3f,
    @location(1) normal: vec3f,
    // For a bird, x is how far out along a wing it is.
    @location(2) motion: vec4f,
    // How much paler it is, in hundredths.
    @location(3) tint: u32,
}

@vertex
fn shape(corner: MeshCorner, @builtin(instance_index) index: u32) -> Shaded {
    let body = body_at(LIST, index);
    let left = left_of(body.heading);
    let aside = (body.heading * corner.place.x + left * corner.place.y) * body.radius;
    let offset = vec3f(aside, corner.place.z * height_of(body));
    let normal = vec3f(body.heading * corner.normal.x + left * corner.normal.y, corner.normal.z);
    let footing = footing_of_agent(body.position);
    let colour = mix(body.colour, vec3f(1.0), 0.01 * f32(corner.tint)) * select(tone_at(corner.place.z, body.shade), 0.95, DARTS);
    let place = footing.xyz + offset;
    return Shaded(project_off(footing, offset), vec4f(body_in_light(colour, normal, place, sunshine(place + 0.03 * normal, normal)), 1.0));
}

fn height_of(body: Body) -> f32 {
    return body_height(body.radius) * (1.0 - 0.25 * body.sitting);
}

// Wingbeats a second, and the radians by which a wing rises and falls.
const WINGBEATS = 3.2;
const BEAT_ANGLE = 0.75;

// Its mesh has z in radii too. It beats its wings for a while, and then glides.
@vertex
fn bird(corner: MeshCorner, @builtin(instance_index) index: u32) -> Shaded {
    let body = body_at(LIST, index);
    let own = unpack4x8unorm(hash(body.slot, 7u));
    let effort = smoothstep(-0.75, -0.35, sin(camera.time * (0.7 + 0.5 * own.x) + TAU * own.y));
    let beats = camera.time * WINGBEATS * (0.85 + 0.3 * own.z) * inverseSqrt(max(radius_of(traits[body.slot]) / 0.2, 1.0)) + own.w;
    // The tip lags behind the root.
    let out = corner.motion.x;
    let raised = (0.12 + effort * BEAT_ANGLE * sin(TAU * fract(beats) - 0.25 * out)) * sign(corner.place.y) * f32(out > 0.0);
    let root = vec2f(corner.place.y - out * sign(corner.place.y), corner.place.z);
    let roll = -gaits[body.slot].phase + 0.25 * (own.x - 0.5);
    let across = rotated(root + rotated(vec2f(out * sign(corner.place.y), 0.0), raised), roll);
    let tilted = rotated(corner.normal.yz, raised + roll);

    let turn = mat2x2f(body.heading, left_of(body.heading));
    let footing = footing_of(body.position);
    let offset = vec3f(turn * vec2f(corner.place.x, across.x), across.y) * body.radius + vec3f(0.0, 0.0, altitude_of(body.slot, body.position));
    let place = footing.xyz + offset;
    var normal = vec3f(turn * vec2f(corner.normal.x, tilted.x), tilted.y);
    normal *= sign(dot(normal, camera.eye - place));
    return Shaded(project_off(footing, offset), vec4f(body_in_light(body.colour * (1.05 - 0.04 * out), normal, place, 1.0), 1.0));
}

// From afar a body is a flat stroke from its feet to its head.
@vertex
fn sprite(@builtin(vertex_index) vertex: u32, @builtin(instance_index) index: u32) -> Shaded {
    let body = body_at(LIST, index);
    let corner = square_corner(vertex);
    let footing = footing_of_agent(body.position);
    let share = 0.5 + 0.5 * corner.y;
    let up = vec3f(0.0, 0.0, 0.9 * share * height_of(body));
    let above = abs(normalize(camera.eye - footing.xyz).z);
    let half = 2.0 * GIRTH * body.radius * vec2f(1.0, above) * camera.focal / camera.pixels;
    let colour = distant_body_in_light(body.colour * tone_at(share, body.shade), footing.xyz + up, sunshine(footing.xyz + up + body.radius * SUN, SUN));
    return Shaded(project_off(footing, up) + vec4f(corner * half, 0.0, 0.0), vec4f(colour, 1.0));
}

// The same stroke as the sun sees it.
@vertex
fn sprite_for_shadow(@builtin(vertex_index) vertex: u32, @builtin(instance_index) index: u32) -> @builtin(position) vec4f {
    let body = body_at(LIST, index);
    let corner = square_corner(vertex);
    let aside = left_of(unit(SUN.xy)) * corner.x * GIRTH * body.radius;
    return project_off(footing_of_agent(body.position), vec3f(aside, (0.45 + 0.45 * corner.y) * height_of(body)));
}

@fragment
fn flat(in: Shaded) -> @location(0) vec4f {
    return in.colour;
}

// Its colour carries the place within the patch. Where the sun throws shadows, it only grounds the feet.
@vertex
fn shadow(@builtin(vertex_index) vertex: u32, @builtin(instance_index) index: u32) -> Shaded {
    let body = body_at(LIST, index);
    let corner = square_corner(vertex);
    let offset = select(2.0, 3.2, CONTACT) * corner - select(SUN.xy, vec2f(0.0), SHADOWED);
    return Shaded(project(body.position + offset * body.radius, rise_at(body.position, camera.time) * camera.lift), vec4f(corner, body.shade, 0.0));
}

@fragment
fn soft_patch(in: Shaded) -> @location(0) vec4f {
    let inside = saturate(1.0 - dot(in.colour.xy, in.colour.xy));
    return vec4f(0.0, 0.0, 0.0, (select(0.55, 0.3, SHADOWED) + 0.2 * in.colour.z) * inside * inside * select(1.0, inside, CONTACT));
}
