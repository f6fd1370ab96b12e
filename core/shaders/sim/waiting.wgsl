// Waiting at a red signal, a door, a lift or a train. People walk up to it, or up to those who wait there, and stand. As in a
// queue, they go in the order of their distance from the front, and step aside for others.
#import shared/doorways
#import shared/priority
#import shared/walls
#import sim/carriers/boarding
#import sim/journey
#import sim/look_ahead
#import sim/stages/movement
#import sim/tallies
#import sim/wayfinding

// Metres beyond a body's radius within which a route that bends at a door's post counts as leading through.
const DOOR_POST_SLACK = 0.15;

// Someone who stands already does not move up at once. Otherwise each passer-by would leave the crowd denser.
fn leeway_of(walker: Walker) -> f32 {
    return select(0.0, MOVING_UP_GAP, activity_of(walker) == AT_BARRIER);
}

// It stops `stop` metres before the front.
fn waiting_in_line(usual: Movement, walker: Walker, to_front: f32, stop: f32) -> Movement {
    var movement = usual;
    movement.rank = IN_LINE;
    movement.distance = to_front;
    movement.speed = min(movement.speed, closing_speed(to_front - stop));
    movement.stands = to_front < stop + leeway_of(walker) || has_mark(walker, HAS_MET_LINE);
    return movement;
}

// sim/gather reads this in the same tick, and marks those who are going in.
fn note_leaver(door: u32) {
    atomicMax(&tallies[LAST_LEAVERS + door], clock.tick + 1u);
}

// The nearest doorway that the straight stretch of a route leads through. Its `lets_out_until` is 0 if there is none.
// Someone who is on the way out of a door, before it or within it, is noted.
fn doorway_ahead(walker: Walker, course: Course, is_under_way: bool) -> Doorway {
    var nearest: Doorway;
    var least = FAR;
    let list = doorways_near(walker.position);
    for (var entry = list.x; entry < list.y; entry++) {
        let doorway = doorway_from(walker.position, entry);
        let approach = cross2(course.direction, doorway.b - doorway.a);
        let point = course.direction * min(cross2(doorway.a, doorway.b) / max(approach, 1e-6), course.stretch);
        let miss = length(nearest_to_zero(doorway.a - point, doorway.b - point));
        let leads_through = miss < radius_of(walker.traits) + DOOR_POST_SLACK;
        if leads_through && doorway.door != NONE && distance_to(doorway) < least {
            least = distance_to(doorway);
            nearest = doorway;
        }
        let is_before = (doorway.flags & IS_WAY_OUT) != 0u && leads_through && distance_to(doorway) < LEAVING_DISTANCE;
        let is_within = (doorway.flags & IS_WAY_IN) != 0u && approach < 0.0 && cross2(doorway.a, doorway.b) < 0.0
            && length(nearest_to_zero(doorway.a, doorway.b)) < KERB_DISTANCE && clock.time < doorway.lets_out_until;
        if is_under_way && (is_before || is_within) {
            note_leaver(doorway.door);
        }
    }
    return nearest;
}

fn must_wait_at(doorway: Doorway, walker: Walker, passes_closed_door: bool) -> bool {
    let lets_others_out = (doorway.flags & IS_WAY_IN) != 0u && has_mark(walker, HAS_MET_LEAVERS);
    return select(lets_others_out, passes_closed_door, (doorway.flags & IS_CLOSED) != 0u);
}

// From an agent to the nearer edge of a doorway's lane: metres along the doorway, and how deep it is in the lane.
fn way_to_edge(doorway: Doorway, radius: f32) -> vec2f {
    let along = unit(doorway.b - doorway.a);
    let is_mirrored = (doorway.flags & IS_ONE_SIDED) != 0u && world.keep_right < 0.0;
    let lane = select(doorway.lane, distance(doorway.a, doorway.b) - doorway.lane.yx, is_mirrored);
    let depths = vec2f(dot(along, -doorway.a) - lane.x, lane.y + dot(along, doorway.a)) + radius;
    let depth = select(-FAR, min(depths.x, depths.y), lane.x < lane.y);
    return vec2f(select(1.0, -1.0, depths.x < depths.y) * (depth + STOPPING_DISTANCE), depth);
}

// People aim to be out of a lane where it begins. Within it they step sideways, and go back along the line if
// that is in the way. A shoulder may reach into it, and so may someone whom a wall stops. If the agent `needs_room`,
// the line steps aside for it as it does for a passer-by.
fn out_of_lane(usual: Movement, doorway: Doorway, walker: Walker, to_front: f32, needs_room: bool) -> Movement {
    var movement = usual;
    let edge = way_to_edge(doorway, radius_of(walker.traits));
    let along = unit(doorway.b - doorway.a);
    let has_met_line = has_mark(walker, HAS_MET_LINE);
    let back = select(-max(to_front - LANE_LENGTH, 0.0), abs(edge.x), has_met_line);
    let direction = unit(along * edge.x + left_of(along) * back);
    let radius = radius_of(walker.traits);
    let may_stand = edge.y < radius || to_front > LANE_LENGTH || faces_wall(walker.position, radius, direction);
    if edge.y > 0.0 && !(has_met_line && may_stand) {
        movement.direction = direction;
        movement.speed = min(walker.speed, closing_speed(length(vec2f(edge.x, max(to_front, 0.0)))));
        movement.stands = false;
        movement.rank = select(IN_LINE, TO_GOAL, needs_room && !may_stand);
    }
    return movement;
}

// Where the door has a lane, people head for its nearer edge, and leave a way along the wall too.
fn waiting_at_door(usual: Movement, walker: Walker, doorway: Doorway, is_blocked: bool) -> Movement {
    let radius = radius_of(walker.traits);
    if doorway.lane.x == doorway.lane.y {
        return waiting_in_line(usual, walker, distance_to(doorway), radius + AT_DOOR_GAP);
    }
    let along = unit(doorway.b - doorway.a);
    let to_front = cross2(along, -doorway.a) - radius - NARROWEST_LANE;
    let to_place = along * way_to_edge(doorway, radius).x - left_of(along) * to_front;
    var movement = waiting_in_line(usual, walker, length(to_place), STOPPING_DISTANCE);
    movement.direction = select(unit(to_place), usual.direction, movement.stands);
    return out_of_lane(movement, doorway, walker, to_front, is_blocked);
}

// A kerb's lane is wide enough to pass someone who is blocked in it, so the line does not stir for them.
fn waiting_at_kerb(usual: Movement, walker: Walker, to_red: f32) -> Movement {
    let in_line = waiting_in_line(usual, walker, to_red, KERB_DISTANCE);
    return out_of_lane(in_line, nearest_doorway(walker.position, IS_KERB), walker, to_red - KERB_DISTANCE, false);
}

// What the barriers and doors on its route make of an agent's movement.
struct Approach {
    movement: Movement,
    must_wait: bool,
    waits_at_door: bool,
    is_on_road: bool,
    // The barrier for its intent.
    next_barrier: u32,
}

// `landing` is as in Goal.
fn approach_barriers(usual: Movement, walker: Walker, group: Group, way: WayAhead, landing: u32, is_under_way: bool, is_blocked: bool) -> Approach {
    let ahead = barriers_ahead(walker.position, way.course);
    let doorway = doorway_ahead(walker, way.course, is_under_way);
    let waits_at_door = DOORWAYS && is_under_way && group.urgency < PUSHING_URGENCY && distance_to(doorway) < ahead.to_red
        && must_wait_at(doorway, walker, way.is_closed);
    let must_wait = waits_at_door || (is_under_way && ahead.to_red < FAR);
    var movement = usual;
    if waits_at_door {
        movement = waiting_at_door(movement, walker, doorway, is_blocked);
    } else if must_wait {
        movement = waiting_at_kerb(movement, walker, ahead.to_red);
    }
    let door = door_of(max(landing, 1u) - 1u, walker.position);
    let sees_landing = way.course.stretch >= way.course.remaining - SIGHT_SLACK && way.course.unchecked == 0.0 && distance_to(door) < FAR;
    if CARRIERS && landing != 0u && is_under_way && !must_wait && !way.is_closed && !ahead.is_on_road && sees_landing {
        return Approach(waiting_at_door(movement, walker, door, is_blocked), true, true, false, AT_LANDING_ID);
    }
    movement.speed *= select(1.0, HURRYING, BARRIERS && ahead.is_on_red);
    return Approach(movement, must_wait, waits_at_door, ahead.is_on_road, select(ahead.cleared, CLOSED_DOOR_ID, waits_at_door && way.is_closed));
}
