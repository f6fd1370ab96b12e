// Copies solid bodies and their new intents into the order of the grid, when the planner has run
// between two sortings. One thread takes one member.
#import sim/grid/fill

fn main(index: u32) {
    if index < present_count() {
        let slot = slot_in(members[index]);
        fill(index, slot, positions[slot]);
    }
}
