// Removes the agent with some id, or all within a circle. One thread takes one slot.
// To remove the leader it runs twice: FINDING first, which settles on the lowest living id.
#import shared/agent
#import shared/atlas
#import sim/tallies

struct Removal {
    centre: vec2f,
    // Negative to go by the id.
    radius: f32,
    id: atomic<u32>,
    step: u32,
}

var<storage, read_write> removal: Removal;
var<storage> traits: array<Traits>;
var<storage, read_write> positions: array<vec2f>;

fn main(slot: u32) {
    if slot >= world.slots || !is_present(positions[slot]) {
        return;
    }
    let id = traits[slot].id;
    if FINDING {
        atomicMin(&removal.id, id);
    } else if id == atomicLoad(&removal.id)
        || (length(shortest(positions[slot] - removal.centre)) <= removal.radius
            && share_a_chart(positions[slot], removal.centre)) {
        note_departure(REMOVED, id, positions[slot], removal.step);
        positions[slot] = VACANT;
    }
}
