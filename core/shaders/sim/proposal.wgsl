// The proposal that a model's passes have left for the pass `move`.
#import shared/member

var decisions: PairTable;

// A model that does not relax has written it over the agent's motion.
fn proposal_of(own: Member) -> Motion {
    var velocity = own.velocity;
    if RELAXES {
        velocity = mix(velocity, bitcast<vec2f>(pair_at(decisions, own.index)), world.approach);
    }
    return Motion(velocity.x, velocity.y, motions[own.slot].heading);
}
