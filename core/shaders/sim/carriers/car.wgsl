// The state of a lift or a train, and what the two have in common: giving out places, and minding the door.
#import sim/carriers/notice
#import sim/carriers/reports
#import sim/carriers/rides
#import sim/party/membership
#import shared/agent

// Zeros are a lift that is shut at its home, or a train that has not come yet.
struct Car {
    phase: u32,
    // When the phase began.
    since: f32,
    // The landings of a lift's present or last trip, counted from its home.
    origin: u32,
    destination: u32,
    goes_down: u32,
    // The flags MAKE_WAY and TOO_LATE.
    trouble: u32,
    // Those who were passing its doors at the last plan, when that number last changed, and when it was last above 0.
    passing: u32,
    last_change: f32,
    last_passing: f32,
    // Those who were given a place at this stop.
    boarded: u32,
    // For the results. The waits are summed in CARRIER_WAIT_UNITS.
    stops: u32,
    carried: u32,
    left_behind: u32,
    waiting: u32,
    peak_waiting: u32,
    wait_sum: u32,
}

const SHUT = 0u;
const OPENING = 1u;
const OPEN = 2u;
const CLOSING = 3u;
const MOVING = 4u;

var<storage, read_write> cars: array<Car>;
var<storage, read_write> rides: array<Ride>;
var<storage> traits: array<Traits>;
var riding_parties: Table;
var notices: texture_storage_2d<rgba32uint, write>;

// Times are rounded to the nearest plan, and the remainder is carried on to the next phase.
fn has_lasted(since: f32, seconds: f32) -> bool {
    return clock.time + 0.5 * planning_time() >= since + seconds;
}

fn begin_phase(car: ptr<function, Car>, phase: u32, time: f32) {
    car.phase = phase;
    car.since = time;
    if phase == OPEN {
        car.last_change = time;
        car.last_passing = time;
        car.boarded = 0u;
        car.stops++;
    }
}

fn sum_of_reports(carrier: Carrier, which: u32) -> u32 {
    var sum = 0u;
    for (var index = 0u; index < carrier.landing_count; index++) {
        sum += reported(carrier.first_landing + index, which);
    }
    return sum;
}

fn note_passing(car: ptr<function, Car>, passing: u32) {
    car.last_change = select(car.last_change, clock.time, passing != car.passing);
    car.last_passing = select(car.last_passing, clock.time, passing + car.passing > 0u);
    car.passing = passing;
}

// Gives places to the best bidder at a landing and to its party, if they fit. Gives their load. Each agent
// reports to one carrier, so no two threads write the same ride.
fn give_places(car: ptr<function, Car>, carrier: Carrier, landing: u32, room: u32) -> u32 {
    let bid = reported(landing, BEST_BID);
    if bid == 0u {
        return 0u;
    }
    let slot = ~bid & BIDDER_BITS;
    let own = traits[slot];
    let group = group_at(group_of(own));
    let member = membership_of(own.id, group);
    var party = vec4u(0u, 1u, bitcast<u32>(radius_of(own)), 1u);
    if member.size > 1u {
        party = texel_in(riding_parties, slot);
    }
    var trip = trip_in(rides[slot].word);
    let load = countOneBits(party.y) * load_of(bitcast<f32>(party.z), carrier);
    if load > room || u32(trip.exit < trip.landing) != car.goes_down {
        return 0u;
    }
    trip.phase = HAS_PLACE;
    var taken = reported(carrier.first_landing, TAKEN_SPOTS);
    for (var rest = party.y; rest != 0u; rest &= rest - 1u) {
        // The first free spot. In a very large car, people share them.
        trip.spot = select(firstTrailingBit(~taken), slot + countOneBits(rest), taken == NONE) % SPOTS_A_CAR;
        taken |= 1u << trip.spot;
        rides[select(slot, slot_beside(slot, firstTrailingBit(rest) - member.rank, group), member.size > 1u)].word = packed_trip(trip);
    }
    car.boarded += countOneBits(party.y);
    car.carried += countOneBits(party.y);
    car.passing += countOneBits(party.y);
    car.last_change = clock.time;
    return load;
}

fn post_car(index: u32, notice: CarNotice) {
    textureStore(notices, texel_of(2u * index), vec4u(bitcast<vec3u>(notice.trip), notice.landing));
    textureStore(notices, texel_of(2u * index + 1u), vec4u(notice.room, 0u, 0u, 0u));
}

fn post_landing(landing: u32, notice: LandingNotice) {
    let queue = pack2x16float(min(notice.queue, vec2f(6e4)));
    textureStore(notices, texel_of(notice_of_landing(landing)), vec4u(notice.flags, bitcast<u32>(notice.coming), bitcast<u32>(notice.round_trip), queue));
}
