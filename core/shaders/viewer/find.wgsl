// Finds the slot of the agent who has some id. One thread takes one slot.
#import shared/agent
#import shared/world

struct Sought {
    id: u32,
    slot: u32,
}

var<storage> positions: array<vec2f>;
var<storage> traits: array<Traits>;
var<storage, read_write> sought: Sought;

fn main(slot: u32) {
    if slot < world.slots && is_present(positions[slot]) && traits[slot].id == sought.id {
        sought.slot = slot;
    }
}
