// Linear flocking: each follower turns toward the weighted mean of four rules, and advances the
// faster the longer that mean is. One thread takes one slot.
#import models/formation/rules
#import shared/intent_table

fn main(slot: u32) {
    if slot >= world.slots || !is_present(positions[slot]) {
        return;
    }
    let position = positions[slot];
    let heading = heading_of(motions[slot]);
    let goal = rules_for(position, heading, leader) * vec4f(1.0);

    let widest_turn = radians(params.max_turn) * world.dt;
    var turned =
        unit_or(rotated(heading, clamp(angle_between(heading, goal), -widest_turn, widest_turn)), heading);
    let pull = select(length(goal), max(dot(goal, turned), 0.0), params.turn_first == 1.0);
    var speed = min(params.min_speed + params.gain * pull, params.max_speed);
    if slot == leader.slot {
        turned = leader.heading;
        speed = params.leader_speed;
    }
    motions[slot] = motion_of(turned * speed * world.pace * f32(speed_of(intent_at(slot)) > 0.0), turned);
}
