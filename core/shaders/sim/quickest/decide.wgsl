// Each agent whose turn it is decides which way to take through the crowd: first the door or the
// street, then the place within it. One thread takes one slot, and writes only its `navigation`.
#import sim/carriers/approach
#import sim/party/walking
#import sim/quickest/choice
#import sim/quickest/veer

// Whether a member of a party can take the leader's detour: it belongs to the same tree, and is in sight.
fn can_share(detour: u32, view: Viewpoint) -> bool {
    if detour == 0u {
        return true;
    }
    let is_on_tree = detour >= IS_END || (ROUTED && view.tree != NONE && place_of(record_of(detour), view.tree, view.mesh) == detour);
    return is_on_tree && toll_to(detour, view) < FAR;
}

fn main(thread: u32) {
    let slot = thread * quickest.turns + clock.tick / quickest.decision_ticks % quickest.turns;
    if slot >= world.slots || !is_present(positions[slot]) {
        return;
    }
    let walker = walker_in(slot, positions[slot]);
    let group = believed_group(walker);
    if group.guidance != QUICKEST_ROUTE || !has_journey(walker, group) || !is_travelling(activity_of(walker))
        || ride_order_of(slot).phase >= HAS_PLACE {
        return;
    }
    let task = task_by_lift(task_of(walker, group), walker, group);
    var own = route_memory_of(slot, walker.position);
    let route = planned_route(walker, group, task, &own);
    let view = viewpoint_of(own, walker, group, task, route);
    let company = company_of(walker);
    // Where the shortest route has a penalty, every route has.
    if route.penalty != 0u {
        own.detour = 0u;
    } else if (company.flags & SHARES_ROUTE) != 0u && can_share(company.detour, view) {
        own.detour = company.detour;
    } else if view.tree != NONE || view.entry_points.y != 0u {
        own.detour = chosen_place(view, route, own.detour, walker.party);
    }
    // No dog-leg leads past the queue for a flight. Those who come to it from the other side are no stream to keep clear of.
    let boards = (view.flights.have_queue || view.flights.are_close) && !view.flights.have_oncoming;
    if boards || (company.flags & IN_FORMATION) != 0u {
        own.veer = 0.0;
    } else {
        own.veer = chosen_veer(view, route, own);
    }
    store_route_memory(slot, own);
}
