// Clears the states of those who have left, so that an agent who enters in the same slot starts with zeros.
// One thread takes one slot.
#import shared/agent
#import shared/world

var<storage> positions: array<vec2f>;
var<storage, read_write> states: array<vec4f>;

fn main(slot: u32) {
    if slot < world.slots && !is_present(positions[slot]) {
        states[slot] = vec4f(0.0);
    }
}
