// Each agent whose turn it is decides which way to take through the crowd: first the door or the
// street, then the place within it. One thread takes one slot, and writes only its `navigation`.
#import sim/quickest/choice
#import sim/quickest/veer

fn main(thread: u32) {
    let slot = thread * quickest.turns + clock.tick / quickest.decision_ticks % quickest.turns;
    if slot >= world.slots || !is_present(positions[slot]) {
        return;
    }
    let walker = walker_in(slot, positions[slot]);
    let group = believed_group(walker);
    if group.guidance != QUICKEST_ROUTE || !has_journey(walker, group) || !is_travelling(activity_of(walker)) {
        return;
    }
    let task = task_of(walker, group);
    var own = route_memory_of(slot, walker.position);
    let route = planned_route(walker, group, task, &own);
    let view = viewpoint_of(own, walker, group, task, route);
    // Where the shortest route has a penalty, every route has.
    if route.penalty != 0u {
        own.detour = 0u;
    } else if view.tree != NONE || view.entry_points.y != 0u {
        own.detour = chosen_place(view, route, own.detour, walker.traits.id);
    }
    // No dog-leg leads past the queue for a flight. Those who come to it from the other side are no stream to keep clear of.
    let boards = (view.flights.have_queue || view.flights.are_close) && !view.flights.have_oncoming;
    own.veer = select(chosen_veer(view, route, own), 0.0, boards);
    store_route_memory(slot, own);
}
