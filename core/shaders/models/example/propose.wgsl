// The example of docs/new-model.md: each agent heads along its intent, and away from those who are
// within its personal space. One thread takes one agent. Nobody is felt through a wall.
#import shared/member
#import shared/neighbour_visit
#import shared/plans
#import shared/walls

struct Accumulator {
    near: Walls,
    space: f32,
    away: vec2f,
}

fn visit(found: ptr<function, Accumulator>, other: u32, neighbour: Neighbour, weight: f32) {
    let offset = neighbour.position;
    if weight > 0.0 && sees(found.near, offset) {
        found.away -= weight * unit(offset) * max(1.0 - length(offset) / found.space, 0.0);
    }
}

fn main(index: u32) {
    if index >= present_count() {
        return;
    }
    let own = member_at(index);
    let space = settings_of(group_of(traits[own.slot])).space;
    var found = Accumulator(walls_near(own.position, space), space, vec2f(0.0));
    visit_neighbours(&found, own.centre, space);
    let speed = speed_of(own.intent);
    let velocity = truncated(direction_of(own.intent) * speed + params.push * found.away, speed);
    motions[own.slot] = motion_of(velocity, unit_or(velocity, heading_of(motions[own.slot])));
}
