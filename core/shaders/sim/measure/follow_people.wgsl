// Adds a tick to the record of each person who has not arrived yet. It runs right after the planner. One thread takes
// one slot, which may have been emptied just now.
#import shared/intent_table
#import sim/measure/person
#import sim/stages/exits

var<storage> motions: array<Motion>;

fn main(slot: u32) {
    if slot >= world.slots || !is_present(vec2f(before_plan[slot].x, 0.0)) {
        return;
    }
    let before = before_plan[slot];
    let walker = walker_in(slot, vec2f(before.x, before.y));
    var person = people[walker.traits.id];
    if person.arrived != NOT_YET {
        return;
    }
    let activity = activity_of(walker);
    let speed = length(velocity_of(motions[slot]));
    let is_jammed = activity == WALKING && speed < SLOWED_RATE * speed_of(intent_at(slot));
    person.distance += speed * world.dt;
    person.queued += select(0.0, world.dt, is_jammed || activity == QUEUING || activity == AT_BARRIER);
    if person.set_out == NOT_YET && activity != PREMOVEMENT {
        person.set_out = clock.time;
    }
    if (walker.state.journey & HAS_ARRIVED) != 0u {
        // The planner may have gone on to the next stage, or have come from the one before.
        let group = group_at(group_of(walker.traits));
        let had_last_stage = task_on(before.who, walker, group).stage.is_arrival == 1u;
        person.exit = exit_at(task_on(select(walker.state.journey, before.who, had_last_stage), walker, group).goal, walker.position);
        person.arrived = clock.time;
    }
    people[walker.traits.id] = person;
}
