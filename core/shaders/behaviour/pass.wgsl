// A user's behaviour as a pass of its own. One thread takes one agent, and writes nothing of another's.
#import behaviour/apply

// For behaviour/result: the velocity, the heading, and whether the agent is diverted.
var steered_proposals: texture_storage_2d<rgba32uint, write>;

fn main(thread: u32) {
    let own = member_for(thread);
    if !is_present(own.position) {
        return;
    }
    let steered = steered_proposal(own);
    if STEERS {
        let velocity = bitcast<vec2u>(velocity_of(steered.motion));
        textureStore(steered_proposals, texel_of(own.index), vec4u(velocity, steered.motion.heading, u32(steered.is_diverted)));
    }
}
