// Choosing the door or the street. A way costs the time to a place in sight, through the crowd as
// it is now, plus the time from there by the goal's tree.
#import sim/quickest/cost
#import sim/quickest/viewpoint

// Entry points of the goal that are drawn for each decision.
const ENTRY_DRAWS = 6u;
// Places that someone at a queue for a flight looks at in one decision. Most of those in sight lead onto the same
// flight or are hidden by its sides, so one would seldom find the flight beside it.
const DRAWS_AT_A_QUEUE = 8u;

// A way to the goal, by the place that it first heads for: 0 for the planned route.
struct Way {
    place: u32,
    time: f32,
    length: f32,
}

// As if nobody stood between the agent and the place.
fn clear_way_by(place: u32, view: Viewpoint) -> Way {
    var rest = vec2f(0.0);
    if ROUTED && place < IS_END {
        let costs = costs_at(place - 1u, view.is_informed);
        rest = vec2f(costs.time, costs.length);
    }
    let distance = length(offset_to(place, view.position)) + view.beyond_tree;
    return Way(place, distance + rest.x, distance + rest.y);
}

// The metres that are lost on the way to a point in sight, straight or round the crowd.
fn loss_toward(offset: vec2f, view: Viewpoint) -> f32 {
    var least = delay_along(view.position, offset, 0.5, view.room, true);
    for (var ray = -2.0; ray <= 2.0 && least > WORTH_GOING_ROUND; ray += select(1.0, 2.0, ray == -1.0)) {
        let direction = rotated(unit(offset), ray * GOING_ROUND_ANGLE);
        let via = direction * room_toward(view, direction, min(LONG_DOG_LEG, 0.6 * length(offset)));
        let longer = length(via) + distance(via, offset) - length(offset);
        let delay = delay_along(view.position, via, 0.5, view.room, false)
            + delay_along(view.position + via, offset - via, 0.5, view.room, false);
        if longer + delay < least && leads_on(via, offset, FAR, view) {
            least = longer + delay;
        }
    }
    return least;
}

fn way_by(place: u32, view: Viewpoint) -> Way {
    let way = clear_way_by(place, view);
    let offset = offset_to(place, view.position);
    let time = way.time + loss_toward(offset, view);
    let toll = toll_to(place, view);
    return Way(place, select(FAR, time + toll, toll < FAR), way.length + select(0.0, toll, toll < FAR));
}

fn planned_way(route: Route, view: Viewpoint) -> Way {
    let course = route.course;
    var delay = loss_toward(course.direction * course.stretch, view);
    if ROUTED && route.is_on_tree && course.corner != 0u && view.tree != NONE {
        let node = place_of(course.corner, view.tree, view.mesh) - 1u;
        let beyond_corner = costs_at(node, view.is_informed).shortest_time - node_at(node).distance;
        delay += select(beyond_corner, 0.0, node_at(node).link == NONE);
    }
    return Way(0u, course.remaining + delay, course.remaining);
}

// A corner that can be made for from a triangle, from between two rays that leave the corner.
struct Sight {
    corner: u32,
    right: u32,
    left: u32,
}
#record Sight

// The place that a sight offers, or 0. The way on must bend round the corner.
fn place_in(sight: Sight, view: Viewpoint) -> u32 {
    let corner = load_Corner(sight.corner);
    let position = beside(corner.position, view.position);
    let own = position - corner.position;
    let outside = max(cross2(own, unpack2x16snorm(sight.right)), cross2(unpack2x16snorm(sight.left), own));
    let place = place_of(sight.corner, view.tree, view.mesh);
    if outside > SIGHT_SLACK || node_at(place - 1u).link == NONE {
        return 0u;
    }
    let ahead = offset_to(costs_at(place - 1u, view.is_informed).next, corner.position);
    return select(0u, place, hides(corner, ahead, position));
}

// Where the sights of the agent's triangle begin and end.
fn sights_of(view: Viewpoint) -> vec2u {
    if ROUTED && view.tree != NONE && view.triangle != NONE {
        let at = view.mesh.sights + view.triangle;
        return vec2u(plan_word(at), plan_word(at + 1u));
    }
    return vec2u(0u);
}

fn entry_place(index: u32, view: Viewpoint) -> u32 {
    return (view.entry_points.x + 4u * index) | IS_END | IS_ENTRY;
}

// One of the places that would beat a time if the way there were clear, or 0. The more it would save,
// the likelier it is drawn. Looking at one a decision bounds the work, and the others' turn comes.
fn promising_place(view: Viewpoint, to_beat: f32, seed: u32) -> u32 {
    let sights = sights_of(view);
    let end = sights.y;
    let entries = view.entry_points.y;
    let last = end + select(0u, ENTRY_DRAWS * Sight_WORDS, entries != 0u);
    var best = 0u;
    var most = 0.0;
    for (var at = sights.x; at < last; at += Sight_WORDS) {
        let bits = hash(seed, at);
        var place = entry_place((bits >> 16u) % max(entries, 1u), view);
        if ROUTED && at < end {
            place = place_in(load_Sight(at), view);
        }
        let saving = to_beat - clear_way_by(max(place, 1u), view).time;
        let luck = share_of(bits << 16u);
        if place != 0u && saving * luck * luck > most {
            most = saving * luck * luck;
            best = place;
        }
    }
    return best;
}

// The time of a way to someone who is on another, and allows for its delay being longer than it looks.
fn doubted(way: Way, margin: f32) -> f32 {
    return way.time + margin * (way.time - way.length);
}

// What the agent heads for from now on: a detour, or 0 for its planned route.
fn chosen_place(view: Viewpoint, route: Route, detour: u32, id: u32) -> u32 {
    let planned = planned_way(route, view);
    var own = planned;
    if detour != 0u {
        own = way_by(detour, view);
        if ROUTED && detour < IS_END {
            // Whoever sees the next place already need not touch this one.
            let next = way_by(costs_at(detour - 1u, view.is_informed).next, view);
            if next.time < own.time + RETURN_MARGIN {
                own = next;
            }
        }
    }
    let is_out_of_sight = own.time >= FAR;
    let margin = mix(LEAST_MARGIN, MOST_MARGIN, own_random(id, FOR_PATIENCE));
    // On a detour that has joined the planned route, the two are the same way.
    let is_joined = abs(planned.time - own.time) + abs(planned.length - own.length) < RETURN_MARGIN;
    if is_joined || doubted(planned, margin) <= own.time + RETURN_MARGIN {
        own = planned;
    }
    // Nor does it trust all of the delay where it is. A detour that it has lost sight of is replaced by any as good.
    let to_beat = select(doubted(own, -0.5 * margin) - LEAST_SAVING, own.time - RETURN_MARGIN, is_out_of_sight);
    if to_beat > min(own.length, planned.length) || is_out_of_sight {
        var draws_left = select(1u, DRAWS_AT_A_QUEUE, view.flights.have_queue);
        loop {
            let place = promising_place(view, to_beat, hash(id, clock.salt + draws_left - 1u));
            if place != 0u && doubted(way_by(place, view), margin) < to_beat {
                return place;
            }
            draws_left--;
            if !FLOORS || draws_left == 0u {
                break;
            }
        }
    }
    return own.place;
}
