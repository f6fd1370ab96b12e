// The decision pass of the social force model. One thread takes one agent.
#import models/social_force/rules

fn main(thread: u32) {
    let index = awake_index(thread);
    if index == NONE {
        return;
    }
    let own = member_at(index);
    if !is_present(own.position) {
        return;
    }
    let forces = forces_on(own);
    let fastest = min(params.max_speed, params.haste * max(speed_of(own.intent), LEAST_TOP_SPEED));
    // The pushes are held until the next decision, while the drive fades as the velocity nears its aim.
    let ticks = world.decision_time / world.dt;
    let lasting = params.relaxation * (1.0 - pow(1.0 - world.dt / params.relaxation, ticks));
    decide_to_reach(own, behind_leader(truncated(own.velocity + forces.sum * lasting, fastest), forces.ahead));
}
