// Draws a pawn for each of throng's instances, in a parallel projection from the south.

// From metres to the width and the height of the picture.
@group(0) @binding(0) var<uniform> scale: vec2f;

struct Instance {
    @location(1) position: vec2f,
    @location(2) height: f32,
    @location(3) radius: f32,
    @location(4) heading: vec2f,
    @location(5) speed: f32,
    @location(6) gait_phase: f32,
    @location(7) id: u32,
    @location(8) group: u32,
}

struct Shaded {
    @builtin(position) clip: vec4f,
    @location(0) colour: vec3f,
}

@vertex
fn vertex(@location(0) corner: vec3f, agent: Instance) -> Shaded {
    // It leans over the foot that is down. A vacant instance has no radius, and so draws nothing.
    let lean = 0.12 * min(agent.speed, 1.0) * sin(6.2832 * agent.gait_phase);
    let left = vec2f(-agent.heading.y, agent.heading.x);
    let aside = agent.heading * corner.x + left * (corner.y + lean * corner.z);
    let place = vec3f(agent.position, agent.height) + vec3f(aside, corner.z) * agent.radius;
    let on_screen = vec2f(place.x, 0.7 * (place.y + place.z)) * scale;
    let depth = 0.5 + 0.2 * (place.y - place.z) * scale.x;
    let paint = select(vec3f(0.9, 0.85, 0.7), vec3f(0.7, 0.08, 0.05), agent.group % 2u == 1u);
    return Shaded(vec4f(on_screen, depth, 1.0), paint * (0.55 - 0.3 * aside.x + 0.04 * corner.z));
}

@fragment
fn fragment(in: Shaded) -> @location(0) vec4f {
    return vec4f(in.colour, 1.0);
}
