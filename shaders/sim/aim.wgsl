// The first two of the three levels of pedestrian behaviour (Hoogendoorn and Bovy 2004): where to
// go, and which way. The third, how to step, is the model's passes and sim/move.
// One thread takes one slot, and leaves the agent's wish in `aims`.
#import sim/journey
#import sim/wayfinding

var<storage> traits: array<Traits>;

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
    let stands = progress[slot].stands_until > clock.time + TIME_SLACK * world.dt;
    let walker = Walker(slot, own, position, select(own.speed * world.pace, 0.0, stands), stands);
    var course = Course(vec2f(0.0), AIMLESS, 0.0, vec3u(0u));

    if GOALS && group.legs != 0u {
        // Strategic: where to go.
        let goal = follow_journey(walker, group);
        if goal.has_left {
            return;
        }
        // Tactical: which way.
        if !STEERED || group.is_steered == 0u {
            course = find_way(walker, group, goal);
        }
    }
    var aim = aim_of(own, course.direction, course.way_left, walker.speed);
    aim.direction |= warning_of(aims[slot]);
    aims[slot] = aim;
}
