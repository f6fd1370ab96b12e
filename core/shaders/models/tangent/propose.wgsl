// The proposal of the tangent model. One thread takes one slot.
#import models/tangent/rules

var<storage> positions: array<vec2f>;
var<storage> traits: array<Traits>;
var<storage, read_write> motions: array<Motion>;

fn main(slot: u32) {
    if slot >= world.slots || !is_present(positions[slot]) {
        return;
    }
    let heading = heading_of(motions[slot]);
    let skirting = skirting_of(slot, positions[slot], heading, radius_of(traits[slot]));
    wall_followers[slot].state = skirting.state;

    let velocity = skirting.seek + skirting.push;
    let way = unit_or(velocity, skirting.direction);
    motions[slot] = motion_of(
        way * min(max(length(velocity), params.min_speed), speed_of(intent_at(slot))),
        unit_or(heading + TANGENT_TURNING * way, way),
    );
}
