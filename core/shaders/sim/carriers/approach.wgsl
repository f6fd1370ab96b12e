// How the planner and the choice of routes heed an agent's ride.
#import sim/carriers/carrier
#import sim/carriers/lift_routes
#import sim/carriers/order
#import sim/journey

var ride_orders: Table;

fn ride_order_of(slot: u32) -> RideOrder {
    if !CARRIERS {
        return RideOrder();
    }
    return order_in(texel_in(ride_orders, slot));
}

// On the way to a lift, its landing takes the place of the stage and its goal. A train's door is a goal already.
fn task_by_lift(usual: Task, walker: Walker, group: Group) -> Task {
    var task = usual;
    let order = ride_order_of(walker.slot);
    let routes = load_LiftRoutes(group.lift_routes);
    if LIFTS && order.phase == APPROACHING && group.lift_routes != 0u && order.landing < routes.landing_count {
        task.stage = Stage();
        task.stage.next = LEAVE;
        task.goal = goal_of_landing(routes, order.landing);
        task.course = straight_course(task.goal, walker.position, vec2f(0.0));
    }
    return task;
}
