// The density round some of the agents, and their speed. One thread takes one of them.
#import shared/density

var members: WordTable;
var<storage> positions: array<vec2f>;
var<storage> motions: array<Motion>;
var<storage, read_write> samples: array<vec2f>;

fn main(index: u32) {
    let count = arrayLength(&samples);
    if index >= count {
        return;
    }
    samples[index] = vec2f(-1.0);
    let member = index * max(present_count() / count, 1u);
    if member < present_count() {
        let slot = slot_in(word_at(members, member));
        samples[index] = vec2f(density_at(positions[slot]), length(velocity_of(motions[slot])));
    }
}
