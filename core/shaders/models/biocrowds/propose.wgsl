// The decision pass of BioCrowds. One thread takes one agent.
#import models/biocrowds/rules

fn note_markers(axis: vec2f, x: vec4f, y: vec4f, weights: vec4f) {}

fn main(thread: u32) {
    let index = awake_index(thread);
    if index == NONE {
        return;
    }
    let own = member_at(index);
    if is_present(own.position) {
        decide(own, choice_of(own).velocity);
    }
}
