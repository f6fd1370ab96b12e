// What a model that RELAXES decides: a velocity, which the agent's own approaches in each tick until the
// next decision.
#import shared/awake
#import shared/member

var decisions: texture_storage_2d<rg32uint, write>;

// Those without a goal walk on as they face.
fn wanted_direction(own: Member) -> vec2f {
    var direction = direction_of(own.intent);
    if own.intent.direction == 0u {
        direction = heading_of(motions[own.slot]);
    }
    return unit(direction);
}

fn decide(own: Member, velocity: vec2f) {
    textureStore(decisions, texel_of(own.index), vec4u(bitcast<vec2u>(velocity), 0u, 0u));
}

// Decides so that the agent has a velocity at the next decision, if nothing is in its way.
fn decide_to_reach(own: Member, velocity: vec2f) {
    let share = 1.0 - pow(max(1.0 - world.approach, 1e-9), world.decision_time / world.dt);
    decide(own, own.velocity + (velocity - own.velocity) / share);
}
