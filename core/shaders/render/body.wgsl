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
    // From 0 to 1: how much its neighbours shade it, and how far it has sat down.
    shade: f32,
    sitting: f32,
}

fn body_at(list: u32, index: u32) -> Body {
    let instance = instances[list * (arrayLength(&instances) / 3u) + index];
    let slot = instance.slot & ((1u << SLOT_BITS) - 1u);
    let motion = motions[slot];
    let position = positions[slot] - velocity_of(motion) * camera.lag;
    let depth = project(position, altitude_of(slot, position)).w;
    let radius = max(radius_of(traits[slot]), 0.5 * camera.least_width * depth / camera.focal);
    let colour = unpack4x8unorm(instance.colour);
    let sitting = f32(instance.slot >> SLOT_BITS) / 31.0;
    return Body(position, heading_of(motion), velocity_of(motion), radius, colour.rgb, slot, colour.a, sitting);
}
