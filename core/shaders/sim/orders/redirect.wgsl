// Gives agents a goal in place of their journey. An order's value is the stage and the goal, as in
// `Progress`, and its point is the goal if that is the agent's own. The same goal again changes nothing.
#import shared/navigation
#import shared/wall_following
#import sim/orders/order

var<storage, read_write> origins: array<Origin>;
var<storage, read_write> progress: array<Progress>;

fn carry_out(order: Order, slot: u32) -> bool {
    var own = progress[slot];
    if with_stage_and_goal(0u, stage_in(own.journey), goal_in(own.journey)) == order.value
        && origins[slot].x == order.x && origins[slot].y == order.y {
        return false;
    }
    origins[slot].x = order.x;
    origins[slot].y = order.y;
    // A goal that moves a little in every step leaves the veer and the progress rate as they are.
    if ROUTED || GUIDED {
        navigation[slot].detour = 0u;
    }
    if WALL_FOLLOWING {
        wall_followers[slot] = WallFollower();
    }
    let activity = activity_in(own.journey);
    if !is_redirected(own.journey) || !is_travelling(activity) {
        own.mean_remaining = FAR;
    }
    let sent = (own.journey & LASTING_FLAGS) | order.value;
    own.journey = with_activity(sent, select(WALKING, PREMOVEMENT, activity == PREMOVEMENT));
    progress[slot] = own;
    return true;
}
