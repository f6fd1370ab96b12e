// Explains the steering model: each force on an agent, and their sum. One thread takes one agent.
#import models/steering/neighbourhood
#import models/steering/rules
#import render/reasoning

fn main(index: u32) {
    if index >= present_count() {
        return;
    }
    let own = member_at(index);
    if is_explained(own.slot, own.position) {
        let about = subject_in(own.slot, own.position, own.velocity);
        let forces = forces_on(own, heading_of(motions[own.slot]), flock_round(own), next_wander_target(own.slot));
        add_arrow(about, SUM_TERM, sum_of(forces));
        add_arrow(about, SEPARATION_TERM, forces.separation);
        add_arrow(about, COHESION_TERM, forces.cohesion);
        add_arrow(about, ALIGNMENT_TERM, forces.alignment);
        add_arrow(about, WANDER_TERM, forces.wander);
        add_arrow(about, TARGET_TERM, forces.aim);
        add_arrow(about, WALLS_TERM, forces.walls);
    }
}
