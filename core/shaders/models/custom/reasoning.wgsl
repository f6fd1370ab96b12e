// Explains the model `custom`: the velocity that it proposes, and the one that the agent has after its behaviour
// and the collision constraint. One thread takes one agent.
#import render/reasoning
#import shared/decision

fn main(index: u32) {
    if index >= present_count() {
        return;
    }
    let own = member_at(index);
    if is_explained(own.slot, own.position) {
        let about = subject_in(own.slot, own.position, own.velocity);
        add_arrow(about, VELOCITY_TERM, own.velocity);
        add_arrow(about, PROPOSED_TERM, wanted_direction(own) * speed_of(own.intent));
    }
}
