// Turns the leader and tells the others where it is. One thread takes one slot, and only that of
// the lowest living id acts. The heading belongs to the formation, so a new leader keeps the course.
#import models/formation/fleet
#import shared/agent
#import shared/intent_table
#import shared/walls

var<storage> positions: array<vec2f>;
var<storage> traits: array<Traits>;
var<storage> fleet: array<u32>;
var<storage, read_write> leader: Leader;

fn main(slot: u32) {
    if slot >= world.slots || !is_present(positions[slot]) || ~traits[slot].id != fleet[0] {
        return;
    }
    var heading = leader.heading;
    if leader.commanded != params.leader_heading || all(heading == vec2f(0.0)) {
        heading = rotated(vec2f(1.0, 0.0), radians(params.leader_heading));
    }
    heading = rotated(heading, radians(params.leader_turn) * world.dt);
    let near = walls_near(positions[slot], WALL_RANGE);
    if intent_at(slot).direction != 0u {
        heading = direction_of(intent_at(slot));
    } else if dot(near.nearest, heading) > 0.0 {
        let side = select(-1.0, 1.0, cross2(near.nearest, heading) > 0.0);
        heading = rotated(heading, side * max(params.leader_speed * world.pace, 0.1) * world.dt);
    }
    leader = Leader(positions[slot], unit_or(heading, vec2f(1.0, 0.0)), slot, params.leader_heading);
}
