// Walking into a car, within it and out of it. A car is convex, so every way is straight.
#import shared/doorways
#import sim/carriers/notices
#import sim/journey
#import sim/stages/movement

// With its ends as offsets from a position.
fn door_of(landing: u32, position: vec2f) -> Doorway {
    var door = load_Doorway(landing_at(landing).doorway);
    door.a -= position;
    door.b -= position;
    return door;
}

// Metres by which a position is outside the door's line; negative within the car.
fn depth_before(door: Doorway) -> f32 {
    return cross2(unit(door.b - door.a), -door.a);
}

fn nearest_door(carrier: Carrier, position: vec2f) -> u32 {
    var nearest = carrier.first_landing;
    var least = FAR;
    for (var landing = carrier.first_landing; landing < carrier.first_landing + carrier.landing_count; landing++) {
        let apart = distance(landing_at(landing).point, position);
        nearest = select(nearest, landing, apart < least);
        least = min(least, apart);
    }
    return nearest;
}

fn heading_for(offset: vec2f, walker: Walker) -> Movement {
    return Movement(unit(offset), walker.speed, TO_GOAL, length(offset), false, false);
}

// Out of the car if `side` is 1, and into it if that is -1. The agent first lines up with the opening.
fn through_door(door: Doorway, side: f32, walker: Walker) -> Movement {
    // Metres by which a body aims to keep clear of the posts.
    const CLEARANCE = 0.15;
    let radius = radius_of(walker.traits);
    let along = unit(door.b - door.a);
    let inset = along * min(radius + CLEARANCE, 0.5 * distance(door.a, door.b));
    let aside = dot(along, nearest_to_zero(door.a + inset, door.b - inset));
    let before = -side * depth_before(door);
    let is_in_line = abs(aside) < CLEARANCE || (before < 0.5 * radius && abs(aside) < radius + CLEARANCE);
    let beyond = select(-radius - 0.5 * CLEARANCE, radius + LANDING_DEPTH, is_in_line);
    var movement = heading_for(along * aside + left_of(along) * side * (before + beyond), walker);
    movement.distance = max(abs(aside) + before + 2.0 * LANDING_DEPTH, 0.0);
    return movement;
}

// When nobody has got out for a while, bodies may be wedged before the door. Each then steps back at random times,
// so that one soon has the door to itself.
fn out_of_car(door: Doorway, flags: u32, walker: Walker) -> Movement {
    let draws = share_of(hash(walker.traits.id, u32(clock.time / STEPPING_BACK_TIME)));
    if (flags & MAKE_WAY) != 0u && draws < 0.5 && depth_before(door) < 0.0 {
        var back = heading_for(-left_of(unit(door.b - door.a)), walker);
        back.rank = IN_LINE;
        return back;
    }
    return through_door(door, 1.0, walker);
}

// It faces the door, and steps aside for those who pass.
fn standing_in_car(door: Doorway, walker: Walker) -> Movement {
    return Movement(left_of(unit(door.b - door.a)) * -sign(depth_before(door)), walker.speed, IN_LINE, 0.0, true, false);
}

// Those who are inside give way to all who are passing the door.
fn to_spot(spot: vec2f, door: Doorway, walker: Walker) -> Movement {
    let offset = spot - walker.position;
    var movement = heading_for(offset, walker);
    movement.rank = IN_LINE;
    movement.speed = min(walker.speed, closing_speed(length(offset)));
    if length(offset) < STOPPING_DISTANCE {
        movement = standing_in_car(door, walker);
    }
    return movement;
}

// A rider who is in the way steps out, and waits beside the door.
fn making_way(door: Doorway, walker: Walker) -> Movement {
    let radius = radius_of(walker.traits);
    if depth_before(door) < radius + BARRIER_MARGIN {
        return out_of_car(door, MAKE_WAY, walker);
    }
    let post = select(door.b, door.a, length(door.a) < length(door.b));
    let aside = unit(post - 0.5 * (door.a + door.b));
    return to_spot(walker.position + post + aside * radius + left_of(unit(door.b - door.a)) * (radius + LANDING_DEPTH), door, walker);
}
