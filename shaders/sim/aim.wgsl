// The first two of the three levels of pedestrian behaviour (Hoogendoorn and Bovy 2004): where to
// go, and which way. The third, how to step, is the model's passes and sim/move.
// One thread takes one slot, and leaves the agent's wish in `aims`.
#import sim/journey
#import sim/wayfinding

var<storage, read_write> aims: array<Aim>;

fn main(slot: u32) {
    if slot >= world.slots {
        return;
    }
    let position = positions[slot];
    if !is_present(position) {
        return;
    }
    let own = traits[slot];
    let group = group_at(group_of(own));
    let walker = walker_in(slot, own, position);
    var course = Course(vec2f(0.0), AIMLESS, 0.0, 0u, 0.0);

    if GOALS && group.legs != 0u {
        // Strategic: where to go.
        let goal = follow_journey(walker, group);
        if goal.has_left {
            return;
        }
        // Tactical: which way.
        if !STEERED || group.guidance != BY_MODEL {
            course = find_way(walker, group, goal);
        }
    }
    aims[slot] = aim_of(own, course.direction, course.way_left, walker.speed);
}
