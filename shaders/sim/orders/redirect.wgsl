// Gives agents a goal in place of their journey: an order's point, on the leg that is its value.
// One who is sent to the same goal again forgets only its waypoints, which have been planned anew,
// and its way round to them.
#import shared/navigation
#import shared/wall_following
#import sim/orders/order
#import sim/services/tickets

var<storage, read_write> origins: array<Origin>;
var<storage, read_write> progress: array<Progress>;

fn carry_out(order: Order, slot: u32) {
    if ROUTED || GUIDED {
        navigation[slot].place &= TRIANGLE_BITS | IN_OPEN_MESH;
        navigation[slot].waypoint_and_veer &= ~WAYPOINT_BITS;
        navigation[slot].detour = 0u;
    }
    let journey = progress[slot].journey;
    let is_same = leg_in(journey) == order.value && origins[slot].x == order.x && origins[slot].y == order.y;
    if WALL_FOLLOWING && (WAYPOINTS || !is_same) {
        wall_followers[slot] = WallFollower();
    }
    if is_same {
        return;
    }
    origins[slot].x = order.x;
    origins[slot].y = order.y;
    // A goal that only moves leaves it its sense of how it gets on.
    let stop = select(STOP_NOT_CHOSEN, stop_in(journey), is_redirected(journey) && (journey & LINGERS) == 0u);
    progress[slot].journey = with_leg_and_stop(journey & ~LINGERS, order.value, stop);
    if (journey & LINGERS) != 0u {
        progress[slot].stands_until = 0.0;
    }
    if SERVICES {
        tickets[slot].who = 0u;
    }
}
