// The routes by which a group uses lifts. src/sim/plans/lift_routes.rs plans them.
#import shared/plans

struct LiftRoutes {
    // A bit for each lift that the group can use.
    usable: u32,
    // A Goal for each landing of a lift, and a Connection for each pair of those.
    goals: u32,
    rides: u32,
    landing_count: u32,
}
#record LiftRoutes

// The quickest way by lifts from one landing to another.
struct Connection {
    seconds: f32,
    // The landing at which to leave the first lift.
    first_exit: u32,
}

fn goal_of_landing(routes: LiftRoutes, landing: u32) -> Goal {
    return load_Goal(routes.goals + landing * Goal_WORDS);
}

fn connection_between(routes: LiftRoutes, origin: u32, destination: u32) -> Connection {
    let at = routes.rides + 2u * (origin * routes.landing_count + destination);
    return Connection(bitcast<f32>(plan_word(at)), plan_word(at + 1u));
}
