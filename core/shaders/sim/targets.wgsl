// Where each agent is bound for: a point, or the nearest part of a region. One thread takes one slot.
#import sim/journey

var<uniform> first_asked: u32;
var<storage, read_write> targets: array<vec2f>;

fn main(thread: u32) {
    let slot = first_asked + thread;
    if slot >= world.slots || thread >= arrayLength(&targets) {
        return;
    }
    targets[thread] = VACANT;
    var position = positions[slot];
    let walker = walker_in(slot, position);
    let group = group_at(group_of(walker.traits));
    if !is_present(position) || !has_journey(walker, group) {
        return;
    }
    let task = task_of(walker, group);
    if task.goal.kind == POINT {
        targets[thread] = wrapped(position + task.course.direction * task.course.remaining);
    } else if task.goal.kind == REGION {
        position = beside(task.goal.aim_low, position);
        var nearest = clamp(position, task.goal.low, task.goal.high);
        if task.goal.edges != 0u && !is_within(task.goal, position) {
            nearest = position + offset_to_polygon(task.goal.edges, position);
        }
        targets[thread] = nearest;
    }
}
