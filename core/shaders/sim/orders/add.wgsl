// Lets in the agents whom a program adds. One thread takes one of them; each has a slot of its own.
#import sim/enter

struct Newcomer {
    // Its slot plus one, or 0 past the last.
    who: u32,
    x: f32,
    y: f32,
    heading: u32,
    // Its traits.
    id: u32,
    speed: f32,
    radius_and_group: u32,
    // Now, and when it may set out.
    time: f32,
    sets_out: f32,
}

var<storage> newcomers: array<Newcomer>;

fn main(index: u32) {
    if index < arrayLength(&newcomers) && newcomers[index].who != 0u {
        let it = newcomers[index];
        enter(it.who - 1u, Traits(it.id, it.speed, it.radius_and_group), Origin(it.x, it.y, it.time), it.heading, it.sets_out);
    }
}
