// The camera and the look of one frame. Colours are in sRGB throughout.
#import sim/carriers/notices

struct Camera {
    clip_from_world: mat4x4f,
    // From (x, y, 1, 0) of a pixel to the way in which the eye looks through it.
    ray_from_pixel: mat4x4f,
    // For the near cascade of the shadow map, and the far one.
    sun_from_world: array<mat4x4f, 2>,
    // Eight colours to draw from, or the stops of a ramp.
    palette: array<vec4f, 8>,
    ground_ramp: array<vec4f, 8>,
    eye: vec3f,
    // Pixels that a metre covers at a distance of one metre.
    focal: f32,
    pixels: vec2f,
    // Seconds by which the frame lies before the last step's end, and after the last frame. The second
    // is negative if there was none, or if time has gone back.
    lag: f32,
    elapsed: f32,
    // The speed or density at the top of the ramp.
    ramp_top: f32,
    // The slot of the inspected agent or NONE, and how far its neighbours reach.
    selected: u32,
    reach: f32,
    // Metres between the fine lines of the ground's grid.
    grid: f32,
    // No agent is drawn narrower than this many pixels.
    least_width: f32,
    padding: f32,
    // The tick that comes next, and its salt.
    tick: u32,
    salt: u32,
    // Floors above this height are hidden, and the heights of the others are drawn so many times as great.
    ceiling: f32,
    lift: f32,
    // Metres a texel of each cascade.
    sun_texels: vec2f,
    // Metres from the eye at which the haze begins, and over which it then thickens.
    haze: vec2f,
    // The height of the land round the world.
    land: f32,
    // The value at the top of the ground's ramp.
    ground_top: f32,
    // How many of a list can be posed.
    pose_room: u32,
    // The share of the way that a fading solid goes in this frame.
    easing: f32,
    // The simulated seconds that the frame shows.
    time: f32,
    // Metres that the model's arrows usually reach, and the pixels a metre from which everyone gets them.
    reasoning_reach: f32,
    reasoning_scale: f32,
    // The mean height at which birds fly.
    flight_height: f32,
    // The colour of the ground just outside the world, and the metres for which that goes on.
    apron: u32,
    apron_width: f32,
    // The low and the high corner of the plan.
    site: vec4f,
    // A bit for each signal that is green.
    greens: array<vec4u, 2>,
}

var<uniform> camera: Camera;

// An agent that is near enough to be drawn as a shape.
struct Instance {
    // Above SLOT_BITS: how far it has sat down, in 31sts.
    slot: u32,
    // The alpha tells how much its neighbours shade it.
    colour: u32,
}

// A dot on the ground, with the agent that it belongs to.
struct Dot {
    position: vec2f,
    slot: u32,
    colour: u32,
}

// A pixel's ink is summed in these fractions.
const FULL_INK = 4096.0;

// Behind the eye, so that nothing is drawn there.
const HIDDEN = vec4f(0.0, 0.0, 0.0, -1.0);

// Where a point of a floor or a flight is drawn. The last part is 1, or 0 if that is hidden.
fn footing_of(position: vec2f) -> vec4f {
    if !FLOORS {
        return vec4f(position, 0.0, 1.0);
    }
    let tile = tile_at(position);
    let chart = load_Chart(tile.chart);
    let is_shown = min(chart.heights.x, chart.heights.y) <= camera.ceiling;
    return vec4f(position - tile.shift, height_on(chart, position) * camera.lift, f32(is_shown));
}

// The same for an agent, whom a lift may have raised.
fn footing_of_agent(position: vec2f) -> vec4f {
    return footing_of(position) + vec4f(0.0, 0.0, rise_at(position, camera.time) * camera.lift, 0.0);
}

struct Shaded {
    @builtin(position) clip: vec4f,
    @location(0) colour: vec4f,
}

fn project_off(footing: vec4f, offset: vec3f) -> vec4f {
    return select(camera.clip_from_world * vec4f(footing.xyz + offset, 1.0), HIDDEN, footing.w == 0.0);
}

fn project(position: vec2f, height: f32) -> vec4f {
    return project_off(footing_of(position), vec3f(0.0, 0.0, height));
}

// A corner of the scenery, whose height counts from its floor or its slope.
struct Painted {
    x: f32,
    y: f32,
    z: f32,
    colour: u32,
}

// Whether something within `margin` metres of a projected point can be on the screen.
fn is_on_screen(clip: vec4f, margin: f32) -> bool {
    return clip.w > 0.0 && all(abs(clip.xy) < clip.w + 2.0 * margin * camera.focal / camera.pixels);
}

fn pixel_of(clip: vec4f) -> vec2f {
    return (clip.xy / clip.w * vec2f(0.5, -0.5) + 0.5) * camera.pixels;
}

// Metres above the ground at which an agent is drawn. Birds follow slow waves, so that neighbours climb together.
// render/birds.rs has the same waves.
fn altitude_of(slot: u32, position: vec2f) -> f32 {
    if !BIRDS {
        return rise_at(position, camera.time) * camera.lift;
    }
    let at = position / camera.flight_height;
    let swell = sin(0.61 * at.x + 0.3 * at.y + 0.11 * camera.time) * cos(0.23 * at.x - 0.52 * at.y + 0.07 * camera.time);
    let ripple = sin(1.3 * at.x - 1.7 * at.y - 0.19 * camera.time);
    let own = unpack2x16unorm(hash(slot, 5u));
    let offset = (own.x - 0.5) * 2.0 + 0.3 * sin(0.8 * camera.time + TAU * own.y);
    return camera.flight_height * (1.0 + 0.55 * swell + 0.12 * ripple) + offset * min(0.2 * camera.flight_height, 1.6);
}

fn body_height(radius: f32) -> f32 {
    return 1.7 * sqrt(radius / 0.2);
}

// The corners of a square, as two triangles.
fn square_corner(vertex: u32) -> vec2f {
    return vec2f((vec2u(0x32u, 0x2cu) >> vec2u(vertex % 6u)) & vec2u(1u)) * 2.0 - 1.0;
}

// A corner of a line of some width in pixels. It is cut where it passes behind the eye.
fn line_corner(a: vec4f, b: vec4f, width: f32, vertex: u32) -> vec4f {
    if FLOORS && (all(a == HIDDEN) || all(b == HIDDEN)) {
        return HIDDEN;
    }
    let corner = square_corner(vertex);
    let cut = mix(a, b, saturate((0.1 - a.w) / select(b.w - a.w, 1.0, a.w == b.w)));
    let start = select(a, cut, a.w < 0.1);
    let end = select(b, cut, b.w < 0.1);
    let across = left_of(unit((end.xy / end.w - start.xy / start.w) * camera.pixels));
    let point = select(start, end, corner.x > 0.0);
    return vec4f(point.xy + across * corner.y * width / camera.pixels * point.w, point.zw);
}
