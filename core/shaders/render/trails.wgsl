// Each trail as a line from the agent back through its footprints, fading with age.
#import render/view
#import shared/agent
#import shared/trails
#import shared/world

var<storage> trails: array<Footprint>;
var<storage> positions: array<vec2f>;
var<storage> motions: array<Motion>;
var<storage> traits: array<Traits>;

fn footprint(trail: u32, age: u32) -> Footprint {
    let newest = (max(camera.tick, 1u) - 1u) / trail_shape.every;
    return trails[trail * trail_shape.length + (newest + trail_shape.length - age) % trail_shape.length];
}

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> Shaded {
    let trail = index / 6u / trail_shape.length;
    let age = index / 6u % trail_shape.length;
    let slot = trail * trail_shape.stride;
    let older = footprint(trail, age);
    var newer = footprint(trail, max(age, 1u) - 1u);
    if age == 0u && is_present(positions[slot]) {
        let now = positions[slot] - velocity_of(motions[slot]) * camera.lag;
        newer = Footprint(now.x, now.y, traits[slot].id + 1u);
    }
    let a = vec2f(older.x, older.y);
    let b = vec2f(newer.x, newer.y);
    // No line joins two agents, or the two edges of a wrapped world.
    if older.who == 0u || older.who != newer.who || length(shortest(b - a) - (b - a)) > 0.5 {
        return Shaded(vec4f(0.0, 0.0, 0.0, 1.0), vec4f(0.0));
    }
    let entry = select(group_of(traits[slot]), scramble(older.who - 1u), COLOURING == BY_AGENT);
    let colour = camera.palette[entry % 8u].rgb;
    let strength = select(0.85, 0.45, trail_shape.count > 200u)
        * saturate(2.0 - 2.0 * f32(age) / f32(trail_shape.length));
    return Shaded(line_corner(project(a, 0.0), project(b, 0.0), 1.6, index), vec4f(colour, strength));
}

@fragment
fn fragment(in: Shaded) -> @location(0) vec4f {
    return in.colour;
}
