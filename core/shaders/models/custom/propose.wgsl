// The model `custom`: each agent decides on its desired velocity, and ignores everyone else. One thread takes
// one agent.
#import shared/decision

fn main(thread: u32) {
    let index = awake_index(thread);
    if index == NONE {
        return;
    }
    let own = member_at(index);
    decide(own, wanted_direction(own) * speed_of(own.intent));
}
