// Explains a tour: the targets that an agent has still to visit, its home, the pull and the push on it, and the side
// on which it passes an obstacle. One thread takes one slot.
#import models/tangent/rules
#import render/reasoning
#import sim/journey

var<storage> motions: array<Motion>;

// Pixels by which a number stands off its target, toward where the agent comes from. Agents share targets.
const NUMBER_OFFSET = 13.0;
// Metres.
const SIDE_ARROW = 2.0;

fn explain_journey(about: Subject, walker: Walker, group: Group) {
    var journey = walker.state.journey;
    var last = about.position;
    loop {
        let task = task_on(journey, walker, group);
        if task.goal.kind == DIRECTION {
            break;
        }
        let place = walker.position + task.course.direction * task.course.remaining;
        add_mark(about, LEG_TERM, last, place - last, select(0.15, 1.0, journey == walker.state.journey));
        if task.stage.visit != NONE {
            let back = pixel_of(project(last, 0.0)) - pixel_of(project(place, 0.0));
            let offset = NUMBER_OFFSET * unit(back) * vec2f(1.0, -1.0);
            add_mark(about, TARGET_TERM, place, offset, f32(task.stage.visit + 1u));
        } else if task.goal.own_factor != 0.0 {
            add_mark(about, HOME_TERM, place, vec2f(0.0), 1.0);
        }
        // A journey that begins again is shown up to its end.
        if task.stage.next == LEAVE || task.stage.next == STAY || task.stage.next <= stage_in(journey) {
            break;
        }
        journey = with_stage_and_goal(journey, task.stage.next, GOAL_NOT_CHOSEN);
        last = place;
    }
}

fn main(slot: u32) {
    if slot >= world.slots || !is_explained(slot, positions[slot]) {
        return;
    }
    let walker = walker_in(slot, positions[slot]);
    let about = subject_in(slot, walker.position, velocity_of(motions[slot]));
    let group = group_at(group_of(walker.traits));
    if has_journey(walker, group) {
        explain_journey(about, walker, group);
    }
    let skirting = skirting_of(slot, walker.position, heading_of(motions[slot]), radius_of(walker.traits));
    add_arrow(about, SEEK_TERM, skirting.seek);
    add_arrow(about, PUSH_TERM, skirting.push);
    if (skirting.state & HAS_SIDE) != 0u {
        let along = side_sign(skirting.state) * left_of(unit(skirting.to_wall));
        add_mark(about, SIDE_TERM, walker.position + skirting.to_wall, along * SIDE_ARROW, 1.0);
    }
}
