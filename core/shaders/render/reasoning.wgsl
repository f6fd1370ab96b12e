// What a model's reasoning pass writes with. The pass lists the marks that explain the coming decision of the
// inspected agent, and with the layer `reasoning` of everyone who is large enough on the screen.
#import render/mark
#import render/view
#import shared/agent

var<storage, read_write> marks: array<Mark>;
var<storage, read_write> draws: array<atomic<u32>>;

fn is_explained(slot: u32, position: vec2f) -> bool {
    let clip = project(position, altitude_of(slot, position));
    let is_near = is_on_screen(clip, camera.reasoning_reach) && camera.focal > camera.reasoning_scale * clip.w;
    return is_present(position) && (slot == camera.selected || is_near);
}

// The agent that marks are about, and where its arrows begin.
struct Subject {
    slot: u32,
    position: vec2f,
    height: f32,
}

fn subject_in(slot: u32, position: vec2f, velocity: vec2f) -> Subject {
    let drawn = position - velocity * camera.lag;
    return Subject(slot, drawn, altitude_of(slot, drawn));
}

// `term` is an index into the model's list of terms.
fn add_mark(about: Subject, term: u32, position: vec2f, vector: vec2f, value: f32) {
    let count = &draws[MARKS_DRAW * DRAW_WORDS + 1u];
    if atomicLoad(count) < arrayLength(&marks) {
        let index = min(atomicAdd(count, 1u), arrayLength(&marks) - 1u);
        marks[index] = Mark(position, vector, about.slot, FIRST_TERM_STYLE + term, value, about.height);
    }
}

fn add_arrow(about: Subject, term: u32, vector: vec2f) {
    if any(vector != vec2f(0.0)) {
        add_mark(about, term, about.position, vector, 1.0);
    }
}
