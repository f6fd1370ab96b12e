// What a model that RELAXES proposes to a user's behaviour: the velocity that it has decided on.
#import shared/member

var decisions: PairTable;

fn proposal_of(own: Member) -> Motion {
    return Motion(bitcast<f32>(pair_at(decisions, own.index).x), bitcast<f32>(pair_at(decisions, own.index).y), 0u);
}
