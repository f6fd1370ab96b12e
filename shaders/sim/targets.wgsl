// Where each agent is bound for: a point, or the nearest part of a region. One thread takes one slot.
#import sim/journey

var<storage, read_write> targets: array<vec2f>;

fn main(slot: u32) {
    if slot >= world.slots {
        return;
    }
    targets[slot] = VACANT;
    let group = group_at(group_of(traits[slot]));
    if !is_present(positions[slot]) || !has_goal(slot, group) {
        return;
    }
    var position = positions[slot];
    let goal = goal_of(walker_in(slot, traits[slot], position), group);
    if goal.stop.kind == POINT {
        targets[slot] = wrapped(position + goal.course.direction * goal.course.way_left);
    } else if goal.stop.kind == REGION {
        position = beside(goal.stop.aim_low, position);
        var nearest = clamp(position, goal.stop.low, goal.stop.high);
        if goal.stop.edges != 0u && !is_within(goal.stop, position) {
            nearest = position + offset_to_polygon(goal.stop.edges, position);
        }
        targets[slot] = nearest;
    }
}
