// Runs a user's `steer` and `update` for one agent. It is compiled together with the file that declares the
// model's `proposal_of`, into behaviour/pass or into the pass `move`.
#import behaviour/calls
#import shared/steered

// From behaviour/remember.
var last_velocities: PairTable;

fn steered_proposal(own: Member) -> Steered {
    var velocity = own.velocity;
    if REMEMBERS_VELOCITY {
        velocity = bitcast<vec2f>(pair_at(last_velocities, own.slot));
    }
    let dt = select(world.dt, clock.since_decision, RELAXES);
    let agent = begin_calls(own, velocity, clock.time, dt, clock.salt);
    var steered: Steered;
    if STEERS {
        let proposal = proposal_of(own);
        let wanted = call_steer(agent, velocity_of(proposal));
        let change = distance(wanted, velocity_of(proposal));
        let heading = select(proposal.heading, pack2x16snorm(unit_or(wanted, heading_of(proposal))), change > 0.0);
        let is_diverted = change > select(STANDING_SPEED, 0.0, speed_of(own.intent) == 0.0);
        steered = Steered(Motion(wanted.x, wanted.y, heading), is_diverted);
    }
    if HAS_STATE {
        call_update(agent, own.slot);
    }
    end_calls();
    return steered;
}
