// One lift, under collective control (Barney and Al-Sharif 2016): it keeps its direction for as long as a rider
// or a call lies ahead, and stops for the calls in that direction.
#import sim/carriers/car

// What lies ahead of a lift in one direction.
struct Demand {
    // The landing to go to next, or NONE.
    next: u32,
    // The farthest to which a rider is bound, or else the one that it is at.
    farthest: u32,
}

// Landings are in the order of their heights. A lift that set off `elapsed` seconds ago can still stop only at some.
fn demand_from(landing: u32, goes_down: u32, lift: Carrier, elapsed: f32) -> Demand {
    var demand = Demand(NONE, landing);
    var last_call = NONE;
    let has_room = f32(reported(lift.first_landing, CAR_LOAD)) < BYPASS_LOAD * f32(FULL_LOAD);
    let step = select(1u, NONE, goes_down == 1u);
    for (var other = landing + step; other - lift.first_landing < lift.landing_count; other += step) {
        let can_stop = braking_time(lift, landing_at(other).height - landing_at(landing).height) >= elapsed;
        let calls = select(0u, reported(other, CALLS), can_stop);
        let is_wanted = reported(other, BOUND_HERE) > 0u;
        if demand.next == NONE && ((is_wanted && can_stop) || (has_room && ((calls >> goes_down) & 1u) == 1u)) {
            demand.next = other;
        }
        demand.farthest = select(demand.farthest, other, is_wanted);
        last_call = select(last_call, other, calls != 0u);
    }
    demand.next = select(demand.next, last_call, demand.next == NONE);
    return demand;
}

fn has_work(landing: u32, goes_down: u32, lift: Carrier) -> bool {
    return ((reported(landing, CALLS) >> goes_down) & 1u) == 1u || demand_from(landing, goes_down, lift, 0.0).next != NONE;
}

// People get out first. Gives the load that has been given places.
fn serve_landing(car: ptr<function, Car>, lift: Carrier, landing: u32) -> u32 {
    let leaving = reported(landing, LEAVING) + reported(landing, BOUND_HERE);
    note_passing(car, leaving + reported(landing, ENTERING));
    let stalled = clock.time - car.last_change;
    if (car.trouble & TOO_LATE) != 0u {
        car.trouble |= select(0u, MAKE_WAY, stalled > 2.0 * BOARDING_PATIENCE);
        car.last_passing = -FAR;
    } else if leaving > 0u {
        car.trouble = select(car.trouble, MAKE_WAY, stalled > STEPPING_OUT_PATIENCE);
    } else {
        car.trouble = select(0u, TOO_LATE, car.passing > 0u && stalled > BOARDING_PATIENCE);
    }
    var load = 0u;
    if leaving == 0u && car.trouble == 0u {
        load = give_places(car, lift, landing, FULL_LOAD - min(reported(lift.first_landing, CAR_LOAD), FULL_LOAD));
    }
    // A call needs two plans to become a place.
    if car.passing == 0u && has_lasted(car.last_passing, lift.dwell) && has_lasted(car.since, 3.0 * planning_time()) {
        car.trouble = 0u;
        car.left_behind += select(0u, reported(landing, READY), ((reported(landing, CALLS) >> car.goes_down) & 1u) == 1u);
        begin_phase(car, CLOSING, clock.time);
    }
    return load;
}

fn run_lift(car: ptr<function, Car>, index: u32, lift: Carrier) {
    var origin = lift.home + car.origin;
    var here = lift.home + car.destination;
    if car.phase == MOVING {
        let elapsed = clock.time - car.since;
        let next = demand_from(origin, car.goes_down, lift, elapsed).next;
        if next != NONE && elapsed <= braking_time(lift, landing_at(here).height - landing_at(origin).height) {
            here = next;
        }
        let seconds = travel_time(lift, landing_at(here).height - landing_at(origin).height);
        if has_lasted(car.since, seconds) {
            begin_phase(car, OPENING, car.since + seconds);
            origin = here;
        }
    }
    if car.phase != MOVING && !has_work(here, car.goes_down, lift) && has_work(here, 1u - car.goes_down, lift) {
        car.goes_down = 1u - car.goes_down;
    }
    var load = reported(lift.first_landing, CAR_LOAD);
    if car.phase == OPENING && has_lasted(car.since, lift.door_time) {
        begin_phase(car, OPEN, car.since + lift.door_time);
    } else if car.phase == OPEN {
        load += serve_landing(car, lift, here);
    } else if car.phase == SHUT || (car.phase == CLOSING && has_lasted(car.since, lift.door_time)) {
        let now = select(car.since + lift.door_time, clock.time, car.phase == SHUT);
        let next = demand_from(here, car.goes_down, lift, 0.0).next;
        if load == 0u && ((reported(here, CALLS) >> car.goes_down) & 1u) == 1u {
            begin_phase(car, OPENING, now);
        } else {
            begin_phase(car, select(MOVING, SHUT, next == NONE), now);
            here = select(next, here, next == NONE);
        }
    }
    car.origin = origin - lift.home;
    car.destination = here - lift.home;
    post_lift(*car, index, lift, load);
}

fn post_lift(car: Car, index: u32, lift: Carrier, load: u32) {
    let here = lift.home + car.destination;
    let heights = vec2f(landing_at(lift.home + car.origin).height, landing_at(here).height);
    let height = heights.x + travelled(lift, heights.y - heights.x, clock.time - car.since);
    let is_free = reported(here, LEAVING) + reported(here, BOUND_HERE) == 0u && car.trouble == 0u;
    let flags = select(0u, DOOR_IS_OPEN | car.trouble | select(0u, BOARDS_UP << car.goes_down, is_free), car.phase == OPEN);

    // People expect it to finish this trip, to take its riders where they go, and to stop for each call on the way.
    let stop = 2.0 * lift.door_time + lift.dwell + TRANSFER_TIME * 0.5 * f32(lift.capacity);
    let turn = landing_at(demand_from(here, car.goes_down, lift, 0.0).farthest).height;
    var busy = select(0.0, max(car.since + travel_time(lift, heights.y - heights.x) - clock.time, 0.0), car.phase == MOVING);
    var nearest = here;
    for (var landing = lift.first_landing; landing < lift.first_landing + lift.landing_count; landing++) {
        busy += select(0.0, stop, reported(landing, CALLS) + reported(landing, BOUND_HERE) > 0u);
        let is_nearer = abs(landing_at(landing).height - height) < abs(landing_at(nearest).height - height);
        nearest = select(nearest, landing, is_nearer && car.phase == MOVING);
    }
    let ends = vec2f(landing_at(lift.first_landing).height, landing_at(lift.first_landing + lift.landing_count - 1u).height);
    let round_trip = 2.0 * (travel_time(lift, ends.y - ends.x) + stop + TRANSFER_TIME * 0.5 * f32(lift.capacity));
    for (var landing = lift.first_landing; landing < lift.first_landing + lift.landing_count; landing++) {
        let own_stop = select(0.0, stop, reported(landing, CALLS) + reported(landing, BOUND_HERE) > 0u);
        var coming = busy - own_stop + travel_time(lift, turn - heights.y) + travel_time(lift, landing_at(landing).height - turn) + lift.door_time;
        let has_room = f32(load) < BYPASS_LOAD * f32(FULL_LOAD);
        coming = select(coming, 0.0, landing == here && has_room && (car.phase == OPENING || car.phase == OPEN));
        let mean_distance = f32(reported(landing, COMING_METRES)) / f32(max(reported(landing, COMING), 1u));
        let queue = vec2f(f32(reported(landing, COMING_LOAD)) / f32(FULL_LOAD), mean_distance);
        post_landing(landing, LandingNotice(select(0u, flags, landing == here), coming, round_trip, queue));
    }
    let trip = vec3f(heights - landing_at(lift.home).height, car.since);
    post_car(index, CarNotice(trip, nearest, FULL_LOAD - min(load, FULL_LOAD)));
}
