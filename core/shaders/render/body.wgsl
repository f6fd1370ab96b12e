// An agent of one of the lists, read from the simulation's own buffers.
#import render/view
#import shared/agent

var<storage> positions: array<vec2f>;
var<storage> motions: array<Motion>;
var<storage> traits: array<Traits>;
var<storage> instances: array<Instance>;

struct Body {
    position: vec2f,
    heading: vec2f,
    velocity: vec2f,
    radius: f32,
    colour: vec3f,
    slot: u32,
}

fn body_at(list: u32, index: u32) -> Body {
    let instance = instances[list * (arrayLength(&instances) / 3u) + index];
    let motion = motions[instance.slot];
    let position = positions[instance.slot] - velocity_of(motion) * camera.lag;
    let radius = max(
        radius_of(traits[instance.slot]),
        0.5 * camera.least_width * project(position, 0.0).w / camera.focal,
    );
    let colour = unpack4x8unorm(instance.colour).rgb;
    return Body(position, heading_of(motion), velocity_of(motion), radius, colour, instance.slot);
}
