// The seconds in which one agent would expect to reach its present goal from the middle of each cell,
// by the best of the ways that it would choose among; negative off the ground. One thread takes one cell.
#import render/time_map
#import sim/quickest/choice

var<storage, read_write> times: array<f32>;

// No more of a goal's entry points are tried.
const MOST_ENTRIES = 24u;
// In m/s; it keeps the time finite.
const SLOWEST_WALK = 0.1;

fn quicker(best: Way, place: u32, view: Viewpoint) -> Way {
    if place != 0u && clear_way_by(place, view).time < best.time {
        let way = way_by(place, view);
        if way.time < best.time {
            return way;
        }
    }
    return best;
}

fn main(thread: u32) {
    let index = thread * time_map.turns + time_map.turn;
    if index >= time_map.counts.x * time_map.counts.y {
        return;
    }
    let cell = vec2u(index % time_map.counts.x, index / time_map.counts.x);
    let position = world.low + (vec2f(cell) + 0.5) * time_map.side;
    let walker = walker_in(time_map.slot, position);
    let group = group_at(group_of(walker.traits));
    times[index] = -1.0;
    if !has_journey(walker, group) {
        return;
    }
    let task = task_of(walker, group);
    var own = RouteMemory(position, NONE, 0.0, 0u);
    let route = planned_route(walker, group, task, &own);
    let view = viewpoint_of(own, walker, group, task, route);
    var best = planned_way(route, view);
    let sights = sights_of(view);
    for (var at = sights.x; at < sights.y; at += Sight_WORDS) {
        best = quicker(best, place_in(load_Sight(at), view), view);
    }
    for (var entry = 0u; entry < view.entry_points.y; entry += view.entry_points.y / MOST_ENTRIES + 1u) {
        best = quicker(best, entry_place(entry, view), view);
    }
    let metres = best.length + (best.time - best.length) / max(quickest.aversion, 1e-3);
    let is_there = task.goal.kind == REGION && is_within(task.goal, position);
    if view.triangle != NONE && best.time < FAR {
        times[index] = select(metres / max(walker.traits.speed * world.pace, SLOWEST_WALK), 0.0, is_there);
    }
}
