// Stores each agent's flocking sums until its next decision. One thread takes one agent.
#import models/steering/neighbourhood

var forces: texture_storage_2d<rgba32uint, write>;

fn main(member: u32) {
    if member >= present_count() {
        return;
    }
    let own = member_at(member);
    if is_present(own.position) {
        let sums = flock_round(own);
        textureStore(forces, texel_of(own.slot), bitcast<vec4u>(vec4f(sums.separation + sums.mean_heading, sums.to_centre)));
    }
}
