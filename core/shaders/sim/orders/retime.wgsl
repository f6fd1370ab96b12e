// Moves the end of each wait that is under way, when the scenario's waits change. One thread takes one slot.
// It runs twice: REWINDING under the old plans, which leaves in the timer when the wait began, and then under the new.
#import sim/journey

var<storage> now: f32;

fn main(slot: u32) {
    if slot >= world.slots || !is_present(positions[slot]) || activity_in(progress[slot].journey) != WAITING {
        return;
    }
    let walker = walker_in(slot, positions[slot]);
    let stage = task_of(walker, group_at(group_of(walker.traits))).stage;
    let timer = walker.state.timer;
    // A timetable does not tell when someone came, and any of its times that have passed are of no use.
    let is_timetable = load_Draw(stage.wait).kind == TIMETABLE;
    if REWINDING {
        progress[slot].timer = select(timer - end_of_wait(walker, stage, 0.0), now, is_timetable);
    } else if has_wait(stage) {
        progress[slot].timer = end_of_wait(walker, stage, select(timer, now, is_timetable));
    } else {
        progress[slot] = Progress(with_activity(walker.state.journey, WALKING), 0.0, FAR);
    }
}
