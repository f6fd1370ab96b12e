// Explains the social force model: each force on an agent, and their sum. One thread takes one agent.
#import models/social_force/rules
#import render/reasoning

fn main(index: u32) {
    if index >= present_count() {
        return;
    }
    let own = member_at(index);
    if is_explained(own.slot, own.position) {
        let about = subject_in(own.slot, own.position, own.velocity);
        let forces = forces_on(own);
        add_arrow(about, SUM_TERM, forces.sum);
        add_arrow(about, DRIVE_TERM, forces.drive);
        add_arrow(about, ANTICIPATION_TERM, forces.anticipation);
        add_arrow(about, REPULSION_TERM, forces.repulsion);
        add_arrow(about, WALLS_TERM, forces.walls);
        add_arrow(about, FIRMNESS_TERM, forces.firmness);
    }
}
