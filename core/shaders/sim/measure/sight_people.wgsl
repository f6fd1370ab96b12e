// Begins the record of each new person, and notes where everyone is before the planner may take them out.
// One thread takes one slot.
#import sim/measure/person

fn main(slot: u32) {
    if slot >= world.slots {
        return;
    }
    let walker = walker_in(slot, positions[slot]);
    before_plan[slot] = Sighting(walker.position.x, walker.position.y, walker.state.journey);
    if is_present(walker.position) && people[walker.traits.id].group == 0u {
        let entered = origins[slot].time;
        let is_new = clock.time - entered < 1.5 * world.dt;
        let set_out = select(select(UNKNOWN, entered, is_new), NOT_YET, activity_of(walker) == PREMOVEMENT);
        let arrived = select(NOT_YET, UNKNOWN, (walker.state.journey & HAS_ARRIVED) != 0u);
        people[walker.traits.id] = Person(group_of(walker.traits) + 1u, entered, set_out, arrived, NONE, 0.0, 0.0);
    }
}
