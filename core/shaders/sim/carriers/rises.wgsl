// How far above its floor each agent is, for those who read the agents back. One thread takes one slot.
#import sim/carriers/notices

var<uniform> first_asked: u32;
var<uniform> asked_time: f32;
var<storage> positions: array<vec2f>;
var<storage, read_write> rises: array<f32>;

fn main(thread: u32) {
    if first_asked + thread < world.slots && thread < arrayLength(&rises) {
        rises[thread] = rise_at(positions[first_asked + thread], asked_time);
    }
}
