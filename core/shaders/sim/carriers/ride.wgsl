// Each agent's side of lifts and trains: choosing one, asking for a place, boarding, riding and getting off.
// One thread takes one slot, and writes only that slot and the reports. sim/carriers/rides has the states.
//
// A car's door closes only after a plan in which nobody has reported being in it. So the riders of a lift are
// wholly inside when they are moved to its pocket on another floor, and nobody else is.
#import shared/intent_table
#import sim/carriers/boarding
#import sim/carriers/choice
#import sim/carriers/order
#import sim/carriers/reports
#import sim/stages/place

var<storage, read_write> rides: array<Ride>;
var riding_parties: Table;
var ride_orders: texture_storage_2d<rgba32uint, write>;

// Metres by which rounding may leave a rider nearer to the door than its radius.
const INSIDE_SLACK = 0.005;

fn party_of(walker: Walker) -> RidingParty {
    if !PARTIES || walker.party_size == 1u || walker.speed == 0.0 {
        return RidingParty(0u, 1u, radius_of(walker.traits), 1u);
    }
    let texel = texel_in(riding_parties, walker.slot);
    return RidingParty(texel.x, texel.y, bitcast<f32>(texel.z), texel.w);
}

// Someone new is either in the train that brings its group, or in none.
fn first_trip(walker: Walker, group: Group) -> Trip {
    let train = carrier_at(max(group.train, 1u) - 1u);
    if group.train != 0u && car_holds(train, walker.position - landing_at(train.first_landing).shift) {
        return Trip(ALIGHTING, nearest_door(train, walker.position), 0u, 0u, 0u);
    }
    return Trip();
}

// While a train is in, people who are on its platform take the nearest door, and not the one that they were bound for.
fn trip_to_train(walker: Walker, task: Task) -> Trip {
    var landing = task.goal.landing - 1u;
    let train = carrier_at(landing_at(landing).carrier);
    let nearest = nearest_door(train, walker.position);
    let is_open = (landing_notice(nearest).flags & BOARDS_UP) != 0u;
    let door = door_of(nearest, walker.position);
    if is_open && nearest != landing && distance_to(door) < 2.0 * CALLING_DISTANCE {
        landing = nearest;
    }
    return Trip(APPROACHING, landing, landing, 0u, 0u);
}

fn chosen_trip(present: Trip, has_chosen: bool, walker: Walker, group: Group, task: Task, party: RidingParty) -> Trip {
    let glances = (clock.tick / world.planning_ticks + walker.slot) % (u32(LIFT_CHOICE_INTERVAL / planning_time()) + 1u) == 0u;
    let routes = load_LiftRoutes(group.lift_routes);
    var trip = present;
    if firstTrailingBit(party.ranks) != walker.traits.id - walker.party {
        trip = trip_in(party.word);
    } else if LIFTS && group.lift_routes != 0u && (glances || !has_chosen) {
        trip = quickest_trip(present, has_chosen, task, walker, group);
    }
    let takes_lift = trip.phase == APPROACHING && group.lift_routes != 0u && trip.landing < routes.landing_count;
    if takes_lift {
        return trip;
    } else if task.goal.landing == 0u {
        return Trip();
    }
    let is_same_train = trip.phase == APPROACHING && landing_at(trip.landing).carrier == landing_at(task.goal.landing - 1u).carrier;
    if is_same_train && firstTrailingBit(party.ranks) != walker.traits.id - walker.party {
        return trip;
    }
    return trip_to_train(walker, task);
}

// The planner has marked those who wait within sight of their landing.
fn call_and_bid(trip: Trip, walker: Walker, party: RidingParty) {
    let intent = intent_at(walker.slot);
    let index = landing_at(trip.landing).carrier;
    let carrier = carrier_at(index);
    report(trip.landing, COMING, 1u);
    report(trip.landing, COMING_LOAD, load_of(party.radius, carrier));
    report(trip.landing, COMING_METRES, u32(min(intent.remaining, 1000.0) + 0.5));
    let is_ready = cleared_barrier(intent) == AT_LANDING_ID && (is_standing(intent.priority) || intent.remaining < CALLING_DISTANCE);
    let apart = distance(landing_at(trip.landing).point, walker.position);
    if !is_ready || apart > BARRIER_SIGHT {
        return;
    }
    report(trip.landing, READY, 1u);
    if firstTrailingBit(party.ranks) != walker.traits.id - walker.party || party.is_gathered == 0u {
        return;
    }
    let way = u32(trip.exit < trip.landing);
    atomicOr(&tallies[report_of(trip.landing, CALLS)], 1u << way);
    let fits = countOneBits(party.ranks) * load_of(party.radius, carrier) <= car_notice(index).room;
    if fits && (landing_notice(trip.landing).flags & (BOARDS_UP << way)) != 0u {
        let farness = u32(31.0 * sqrt(saturate(apart / BARRIER_SIGHT)));
        atomicMax(&tallies[report_of(trip.landing, BEST_BID)], ~((farness << countOneBits(BIDDER_BITS)) | walker.slot));
    }
}

// Those who board a train are gone once they are well inside.
fn board_train(trip: ptr<function, Trip>, walker: ptr<function, Walker>, task: Task) -> RideOrder {
    let door = door_of(trip.landing, walker.position);
    let is_still_bound = task.goal.landing != 0u && landing_at(task.goal.landing - 1u).carrier == landing_at(trip.landing).carrier;
    let is_inside = car_holds(carrier_at(landing_at(trip.landing).carrier), walker.position - landing_at(trip.landing).shift);
    let is_too_late = (landing_notice(trip.landing).flags & TOO_LATE) != 0u;
    if is_still_bound && is_inside && (depth_before(door) < -TRAIN_DEPTH || is_too_late) {
        walker.state.journey = task.journey;
        _ = arrive(walker, task);
        progress[walker.slot] = walker.state;
        note_departure(LEFT, walker.traits.id, walker.position, clock.step + 1u);
        positions[walker.slot] = VACANT;
    } else if is_too_late || !is_still_bound {
        report(trip.landing, LOST_PLACES, 1u);
        trip.phase = ALIGHTING;
    } else {
        report(trip.landing, ENTERING, 1u);
    }
    return RideOrder(trip.phase, trip.landing, through_door(door, -1.0, *walker), true, false);
}

fn ride_lift(trip: ptr<function, Trip>, walker: ptr<function, Walker>) -> RideOrder {
    let index = landing_at(trip.landing).carrier;
    let lift = carrier_at(index);
    let car = car_notice(index);
    if car.landing != trip.landing {
        walker.position += landing_at(car.landing).shift - landing_at(trip.landing).shift;
        positions[walker.slot] = walker.position;
        trip.landing = car.landing;
    }
    let flags = landing_notice(trip.landing).flags;
    let door = door_of(trip.landing, walker.position);
    let shift = landing_at(trip.landing).shift;
    let is_open = (flags & DOOR_IS_OPEN) != 0u;
    let is_inside = !is_open || (car_holds(lift, walker.position - shift) && depth_before(door) < INSIDE_SLACK - radius_of(walker.traits));
    if is_open && (trip.landing == trip.exit || (!is_inside && (flags & TOO_LATE) != 0u)) {
        report(trip.landing, LOST_PLACES, u32(trip.landing != trip.exit));
        trip.phase = ALIGHTING;
        return RideOrder();
    }
    report(trip.exit, BOUND_HERE, 1u);
    report(lift.first_landing, CAR_LOAD, load_of(radius_of(walker.traits), lift));
    atomicOr(&tallies[report_of(lift.first_landing, TAKEN_SPOTS)], 1u << trip.spot);

    var order = RideOrder(HAS_PLACE, trip.landing, standing_in_car(door, *walker), false, is_inside);
    if (flags & (MAKE_WAY | TOO_LATE)) == MAKE_WAY {
        order.movement = making_way(door, *walker);
        order.is_cleared = true;
    } else if !is_inside {
        order.movement = through_door(door, -1.0, *walker);
        order.is_cleared = true;
    } else if (flags & (BOARDS_UP | BOARDS_DOWN)) != 0u {
        order.movement = to_spot(point_at(lift.spots + 2u * (trip.spot % lift.spot_count)) + shift, door, *walker);
    }
    report(trip.landing, ENTERING, u32(order.is_cleared));
    return order;
}

fn alight(trip: ptr<function, Trip>, walker: Walker) -> RideOrder {
    let door = door_of(trip.landing, walker.position);
    let is_inside = car_holds(carrier_at(landing_at(trip.landing).carrier), walker.position - landing_at(trip.landing).shift);
    if !is_inside && length(nearest_to_zero(door.a, door.b)) > radius_of(walker.traits) + 2.0 * BARRIER_MARGIN {
        // Its triangle may be that of another floor.
        navigation[walker.slot] = Navigation();
        *trip = Trip();
        return RideOrder();
    } else if (landing_notice(trip.landing).flags & DOOR_IS_OPEN) == 0u && is_inside {
        return RideOrder(ALIGHTING, trip.landing, standing_in_car(door, walker), false, true);
    }
    report(trip.landing, LEAVING, 1u);
    return RideOrder(ALIGHTING, trip.landing, out_of_car(door, landing_notice(trip.landing).flags, walker), true, false);
}

fn main(slot: u32) {
    if slot >= world.slots || !is_present(positions[slot]) {
        return;
    }
    var walker = walker_in(slot, positions[slot]);
    let group = believed_group(walker);
    var trip = trip_in(rides[slot].word);
    let stage = stage_in(walker.state.journey) % 16u;
    let has_chosen = rides[slot].who == walker.traits.id + 1u && trip.stage == stage && trip.phase < HAS_PLACE;
    if rides[slot].who != walker.traits.id + 1u {
        trip = first_trip(walker, group);
    }
    var task: Task;
    if has_journey(walker, group) {
        task = task_of(walker, group);
    }

    var order: RideOrder;
    if trip.phase == HAS_PLACE && is_lift(carrier_at(landing_at(trip.landing).carrier)) {
        order = ride_lift(&trip, &walker);
    } else if trip.phase == HAS_PLACE {
        order = board_train(&trip, &walker, task);
    }
    if trip.phase == ALIGHTING {
        order = alight(&trip, walker);
    }
    if trip.phase < HAS_PLACE {
        let party = party_of(walker);
        let before = trip;
        trip = Trip();
        if has_journey(walker, group) && group.guidance != BY_MODEL && is_travelling(activity_of(walker)) && walker.speed > 0.0 {
            trip = chosen_trip(before, has_chosen, walker, group, task, party);
        }
        if trip.phase != before.phase || trip.landing != before.landing {
            forget_route(slot);
        } else if trip.phase == APPROACHING {
            call_and_bid(trip, walker, party);
        }
        // The doors of a train follow each other among the goals of its stage.
        if trip.phase == APPROACHING && !is_lift(carrier_at(landing_at(trip.landing).carrier)) {
            let goal = goal_in(task.journey) + trip.landing + 1u - task.goal.landing;
            progress[slot].journey = with_stage_and_goal(task.journey, stage_in(task.journey), goal);
        }
        // Someone who is not under way has yet to choose.
        trip.stage = select(stage ^ 8u, stage, is_travelling(activity_of(walker)));
        order = RideOrder(trip.phase, trip.landing, Movement(), false, false);
    }
    rides[slot] = Ride(walker.traits.id + 1u, packed_trip(trip));
    textureStore(ride_orders, texel_of(slot), packed_order(order));
}
