// Explains BioCrowds: a line to each marker that an agent owns, their weighted mean, and the velocity that follows.
// One thread takes one agent.
#import models/biocrowds/rules
#import render/reasoning

var<private> about: Subject;
// Where the agent really is. It is drawn a little earlier.
var<private> owner: vec2f;

fn note_markers(axis: vec2f, x: vec4f, y: vec4f, weights: vec4f) {
    for (var row = 0; row < 4; row++) {
        if weights[row] > 0.0 {
            let marker = owner + out_of_rows(axis, vec2f(x[row], y[row]));
            // No weight is over 2 to the power `focus`.
            add_mark(about, MARKER_TERM, about.position, marker - about.position, weights[row] * exp2(-params.focus));
        }
    }
}

fn main(index: u32) {
    if index >= present_count() {
        return;
    }
    let own = member_at(index);
    if is_explained(own.slot, own.position) {
        about = subject_in(own.slot, own.position, own.velocity);
        owner = own.position;
        let choice = choice_of(own);
        add_arrow(about, VELOCITY_TERM, choice.velocity);
        add_arrow(about, MEAN_TERM, choice.mean);
    }
}
