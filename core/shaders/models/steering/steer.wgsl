// The proposal of the steering model. It needs no search, and so is a part of the pass `move`.
#import models/steering/rules

// From steering/flock. xy: the sum of `separation` and `mean_heading`. zw: `to_centre`.
var forces: Table;

fn proposal_of(own: Member) -> Motion {
    let heading = heading_of(motions[own.slot]);
    let on_circle = next_wander_target(own.slot);
    wander_targets[own.slot] = pack2x16snorm(on_circle);
    let stored = bitcast<vec4f>(texel_in(forces, own.slot));
    let force = sum_of(forces_on(own, heading, FlockSums(stored.xy, vec2f(0.0), stored.zw), on_circle));
    let acceleration = truncated(force * params.agility, params.max_force);
    let proposed = truncated(own.velocity + acceleration * world.dt, speed_of(own.intent));
    return motion_of(proposed, unit_or(proposed, heading));
}
