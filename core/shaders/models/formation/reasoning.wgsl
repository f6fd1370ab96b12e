// Explains the formation: each follower's four rules and their mean, and the leader with its line. One thread
// takes one slot.
#import models/formation/rules
#import render/reasoning

// The offset at which a ray leaves the floor.
fn to_edge(position: vec2f, direction: vec2f) -> vec2f {
    var low = world.low;
    var high = world.low + world.size;
    if FLOORS {
        let chart = load_Chart(tile_at(position).chart);
        low = chart.low;
        high = chart.high;
    }
    let distances = select(position - low, high - position, direction > vec2f(0.0)) / max(abs(direction), vec2f(1e-6));
    return direction * min(distances.x, distances.y);
}

fn main(slot: u32) {
    // Nobody leads before the first step.
    if slot >= world.slots || !is_present(positions[slot]) || all(leader.heading == vec2f(0.0)) {
        return;
    }
    let position = positions[slot];
    let about = subject_in(slot, position, velocity_of(motions[slot]));
    // The record has the leader's position from before its last move.
    var head = leader;
    head.position = select(leader.position, positions[leader.slot], is_present(positions[leader.slot]));
    if slot == leader.slot {
        let along = select(left_of(head.heading), -head.heading, params.single_file == 1.0);
        add_mark(about, LINE_TERM, about.position, to_edge(about.position, along), 1.0);
        if params.single_file == 0.0 {
            add_mark(about, LINE_TERM, about.position, to_edge(about.position, -along), 1.0);
        }
        add_mark(about, LEADER_TERM, about.position, vec2f(0.0), 1.0);
    } else if is_explained(slot, position) {
        let rules = rules_for(position, heading_of(motions[slot]), head);
        add_arrow(about, MEAN_TERM, rules * vec4f(1.0));
        add_arrow(about, APART_TERM, rules[0]);
        add_arrow(about, ALIGN_TERM, rules[1]);
        add_arrow(about, GATHER_TERM, rules[2]);
        add_arrow(about, JOIN_TERM, rules[3]);
    }
}
