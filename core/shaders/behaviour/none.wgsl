// For the pass `move`, where no behaviour steers: the model's proposal as it is.
#import shared/steered

fn steered_proposal(own: Member) -> Steered {
    return Steered(proposal_of(own), false);
}
