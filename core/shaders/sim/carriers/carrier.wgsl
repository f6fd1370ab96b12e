// Lifts and trains, as src/scenario/carrier describes them. The lifts come first, and so do their landings.
//
// A car is a pocket with walls of its own, off the navigation mesh, on each floor that it stops at. Its door is a
// barrier that stops whole bodies, except those of agents who are cleared for it.
#import shared/polygon

struct Carrier {
    // The car in the plan: its bounds, and its edges unless it is just a box.
    low: vec2f,
    high: vec2f,
    edges: u32,
    first_landing: u32,
    landing_count: u32,
    capacity: u32,
    dwell: f32,
    // Of a train: a curve from the number of an arrival to its time. 0 for a lift.
    timetable: u32,
    // The rest is for lifts. Riders stand at these points of the plan.
    spots: u32,
    spot_count: u32,
    speed: f32,
    acceleration: f32,
    door_time: f32,
    area: f32,
    // The landing at which it starts.
    home: u32,
}
#record Carrier

struct Landing {
    // Where the routes to it end, and the shift of its chart.
    point: vec2f,
    shift: vec2f,
    carrier: u32,
    height: f32,
    // Its Doorway.
    doorway: u32,
}
#record Landing

fn carrier_at(index: u32) -> Carrier {
    return load_Carrier(world.carriers + index * Carrier_WORDS);
}

fn landing_at(index: u32) -> Landing {
    return load_Landing(world.landings + index * Landing_WORDS);
}

fn is_lift(carrier: Carrier) -> bool {
    return LIFTS && carrier.timetable == 0u;
}

fn car_holds(carrier: Carrier, in_plan: vec2f) -> bool {
    let is_in_box = all(in_plan > carrier.low) && all(in_plan < carrier.high);
    return is_in_box && (carrier.edges == 0u || polygon_holds(carrier.edges, in_plan));
}

// The square metres of a car that someone takes.
fn footprint_of(radius: f32) -> f32 {
    return (2.0 * radius + CAR_ELBOW_ROOM) * (2.0 * radius + CAR_ELBOW_ROOM);
}

// A train counts persons. A lift counts shares of FULL_LOAD, by persons or by floor area, whichever is more.
fn load_of(radius: f32, carrier: Carrier) -> u32 {
    let by_area = u32(f32(FULL_LOAD) * footprint_of(radius) / max(carrier.area, 1e-3) - 0.5);
    return select(1u, max(FULL_LOAD / max(carrier.capacity, 1u), by_area), is_lift(carrier));
}

// A lift speeds up and brakes at a constant rate. This is its highest speed on a trip of some metres.
fn peak_speed(lift: Carrier, metres: f32) -> f32 {
    return max(min(lift.speed, sqrt(abs(metres) * lift.acceleration)), 1e-6);
}

// The seconds after which it begins to brake.
fn braking_time(lift: Carrier, metres: f32) -> f32 {
    return abs(metres) / peak_speed(lift, metres);
}

fn travel_time(lift: Carrier, metres: f32) -> f32 {
    return braking_time(lift, metres) + peak_speed(lift, metres) / lift.acceleration;
}

// The metres that it has come after some seconds of a trip, with the trip's sign.
fn travelled(lift: Carrier, metres: f32, seconds: f32) -> f32 {
    let ramp = peak_speed(lift, metres) / lift.acceleration;
    let times = clamp(vec2f(seconds, travel_time(lift, metres) - seconds), vec2f(0.0), vec2f(ramp));
    let cruise = clamp(seconds - ramp, 0.0, max(braking_time(lift, metres) - ramp, 0.0));
    let come = 0.5 * lift.acceleration * (times.x * times.x + ramp * ramp - times.y * times.y) + cruise * peak_speed(lift, metres);
    return sign(metres) * min(come, abs(metres));
}
