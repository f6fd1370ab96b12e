// The example of docs/new-model.md: each agent heads along its intent, and away from those who are
// within its personal space. One thread takes one agent. Nobody is felt through a wall.
#import shared/intent_table
#import shared/neighbour_visit
#import shared/plans
#import shared/walls

var<storage> positions: array<vec2f>;
var<storage> traits: array<Traits>;
var<storage, read_write> motions: array<Motion>;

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

fn main(member: u32) {
    if member >= present_count() {
        return;
    }
    let slot = members[member];
    let position = positions[slot];
    let space = settings_of(group_of(traits[slot])).space;
    var found = Accumulator(walls_near(position, space), space, vec2f(0.0));
    visit_neighbours(&found, position, space);
    let intent = intent_at(slot);
    let velocity = truncated(direction_of(intent) * speed_of(intent) + params.push * found.away, speed_of(intent));
    motions[slot] = motion_of(velocity, unit_or(velocity, heading_of(motions[slot])));
}
