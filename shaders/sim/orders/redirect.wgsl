// Gives agents a goal in place of their journey: an order's point, on the stage that is its value.
// One who is sent to the same goal again forgets only its waypoints, which have been planned anew,
// and its way round to them.
#import shared/navigation
#import shared/wall_following
#import sim/orders/order

var<storage, read_write> origins: array<Origin>;
var<storage, read_write> progress: array<Progress>;

fn carry_out(order: Order, slot: u32) {
    if ROUTED || GUIDED {
        let veer = navigation[slot].waypoint_and_veer & ~WAYPOINT_BITS;
        forget_route(slot);
        navigation[slot].waypoint_and_veer = veer;
    }
    var own = progress[slot];
    let is_same = stage_in(own.journey) == order.value && origins[slot].x == order.x && origins[slot].y == order.y;
    if WALL_FOLLOWING && (WAYPOINTS || !is_same) {
        wall_followers[slot] = WallFollower();
    }
    if is_same {
        return;
    }
    origins[slot].x = order.x;
    origins[slot].y = order.y;
    let activity = activity_in(own.journey);
    // A goal that only moves leaves the progress rate as it is.
    if !is_redirected(own.journey) || !is_travelling(activity) {
        own.mean_remaining = FAR;
    }
    let sent = with_stage_and_goal(own.journey & HAS_ARRIVED, order.value, 0u);
    own.journey = with_activity(sent, select(WALKING, PREMOVEMENT, activity == PREMOVEMENT));
    progress[slot] = own;
}
