// For the pass `move`: the proposal that behaviour/pass has left.
#import shared/member
#import shared/steered

var steered_proposals: Table;

fn steered_proposal(own: Member) -> Steered {
    let texel = texel_in(steered_proposals, own.index);
    var velocity = bitcast<vec2f>(texel.xy);
    var heading = texel.z;
    if RELAXES {
        velocity = mix(own.velocity, velocity, world.approach);
        heading = motions[own.slot].heading;
    }
    return Steered(Motion(velocity.x, velocity.y, heading), texel.w != 0u);
}
