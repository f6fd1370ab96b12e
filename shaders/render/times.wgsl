// The seconds in which one agent would expect to reach its present goal from the middle of each cell,
// by the best of the ways that it would choose among; negative off the ground. One thread takes one cell.
#import render/time_map
#import sim/quickest/choice

var<storage, read_write> times: array<f32>;

// No more of a goal's gates are tried.
const MOST_GATES = 24u;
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
    var own = RouteMemory(position, 0u, 0u, 0.0, 0u);
    let route = planned_route(walker, group, task, &own);
    var view = viewpoint_of(own, walker, group, task, route);
    var best = planned_way(route.course, view);
    var beyond = 0.0;
    if WAYPOINTS && route.list != 0u {
        // Waypoints lead only from the agent's start, but their landmark's tree from everywhere.
        let list = load_WaypointList(route.list);
        let landmark = waypoint_at(route.list, list.landmark);
        view.tree = list.tree;
        best = planned_way(task.course, view);
        if list.tree != NONE && !is_in_sight(view, task.course.direction * task.course.stretch) {
            best = way_by(place_of(landmark.corner, list.tree, view.mesh), view);
            beyond = landmark.cost_to_go;
        } else {
            view.tree = NONE;
        }
    }
    let sights = sights_of(view);
    for (var at = sights.x; at < sights.y; at += Sight_WORDS) {
        best = quicker(best, place_in(load_Sight(at), view), view);
    }
    for (var gate = 0u; gate < gate_count(view); gate += gate_count(view) / MOST_GATES + 1u) {
        best = quicker(best, gate_place(gate, view), view);
    }
    let metres = best.length + beyond + (best.time - best.length) / max(quickest.aversion, 1e-3);
    let is_there = task.goal.kind == REGION && is_within(task.goal, position);
    if view.triangle != NONE && best.time < FAR {
        times[index] = select(metres / max(walker.traits.speed * world.pace, SLOWEST_WALK), 0.0, is_there);
    }
}
