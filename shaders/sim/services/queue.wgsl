// Leads those who are bound for a service: to the tail of the quickest queue, up that queue, and to a
// desk. One thread takes one slot. It makes the stop of the agent's journey the bend from which its
// place can be seen, so that `aim` brings it there, and takes over the aim once the place is in sight.
// What it reports to a queue is a sum, a maximum or one agent's alone, and so owes nothing to chance.
#import shared/walls
#import sim/footing
#import sim/route
#import sim/services/tickets

var<storage, read_write> aims: array<Aim>;

// A queue as one leg has it.
struct Queue {
    // Its block in `queues`.
    state: u32,
    places: u32,
    place_count: u32,
    spacing: f32,
    // Its stops in the leg: so many bends from the head on, and then its desks.
    first_stop: u32,
    bends: u32,
    time: u32,
    // The mean seconds from one call to the next, while it is busy.
    turnover: f32,
}
#record Queue

struct QueuePlace {
    position: vec2f,
    bend: u32,
}
#record QueuePlace

// Metres from the tail within which one joins a queue. Chosen so that a crowd which comes at once
// has sorted itself out before the tail has passed it.
const JOINING = 4.0;
// Seconds between two looks at the other queues, and the seconds that another must save.
const GLANCE = 0.5;
const LEAST_QUEUE_GAIN = 0.5;
// Metres from its place at which one stops, and at which it steps up again; and from a desk at which
// it is served. Chosen by eye.
const STOPPING = 0.15;
const STARTING = 0.35;
const AT_DESK = 0.3;
// It moves up at this many m/s, and at 1 m/s more for each so many metres that it has to go.
const SHUFFLING = 0.35;
const EASING = 0.6;

// Where an agent belongs now.
struct Berth {
    position: vec2f,
    stop: u32,
    // Places from the desk.
    rank: f32,
    // Behind the last place people gather round it, within this many metres.
    leeway: f32,
}

fn counter(queue: Queue, which: u32) -> u32 {
    return atomicLoad(&queues[queue.state + which]);
}

fn stop_point(goal: Goal, stop: u32) -> vec2f {
    return load_Stop(goal.leg.stops + stop * Stop_WORDS).aim_low;
}

fn place_in_line(queue: Queue, number: u32) -> Berth {
    let rank = (number - counter(queue, CALLED)) & NUMBER_BITS;
    let index = min(rank, queue.place_count - 1u);
    let place = load_QueuePlace(queue.places + index * QueuePlace_WORDS);
    let leeway = 0.7 * queue.spacing * sqrt(f32(rank - index));
    return Berth(place.position, queue.first_stop + place.bend, f32(rank + 1u), leeway);
}

// By the walk to its head, and the wait behind those who are in it or at its desks.
fn quickest_queue(walker: Walker, group: Group, goal: Goal, has_chosen: bool) -> u32 {
    var best = goal.stop.queue;
    var least = FAR;
    for (var index = 0u; index < plan_word(goal.leg.queues); index++) {
        let at = goal.leg.queues + 4u + index * Queue_WORDS;
        let queue = load_Queue(at);
        let head = goal_on(with_leg_and_stop(goal.journey, leg_in(goal.journey), queue.first_stop), walker, group);
        var own = Bearings(walker.position, 0u, 0u, 0.0, 0u);
        if ROUTED {
            own = bearings_of(walker.slot, walker.position);
        }
        let walk = planned_route(walker, group, head, &own).course.way_left / max(walker.speed, 0.1);
        let ahead = counter(queue, ISSUED) - counter(queue, CALLED) + counter(queue, AT_DESKS);
        let loyalty = select(0.0, LEAST_QUEUE_GAIN, has_chosen && at == goal.stop.queue);
        let time = walk + f32(ahead) * queue.turnover - loyalty;
        best = select(best, at, time < least);
        least = min(least, time);
    }
    return best;
}

// The stretch from a place to its bend is known to be clear, though it may run close by a wall.
fn can_walk_to(berth: Berth, walker: Walker, group: Group, goal: Goal) -> bool {
    if !OCCLUDED {
        return true;
    }
    let position = walker.position;
    let to_line = nearest_to_zero(berth.position - position, stop_point(goal, berth.stop) - position);
    let reach = 2.0 * radius_of(walker.traits);
    if length(to_line) < reach && sees(walls_near(position, reach), to_line) {
        return true;
    }
    let mesh = mesh_at(group.mesh, position);
    return is_clear_to(berth.position, mesh, locate(mesh, position, last_triangle(walker.slot)), position);
}

fn main(slot: u32) {
    if slot >= world.slots || !is_present(positions[slot]) {
        return;
    }
    let walker = walker_in(slot, traits[slot], positions[slot]);
    let group = group_at(group_of(walker.traits));
    if group.legs == 0u || walker.waits {
        return;
    }
    let goal = goal_of(walker, group);
    if goal.leg.queues == 0u {
        return;
    }
    let id = walker.traits.id;
    let has_chosen = tickets[slot].who == id + 1u;
    var ticket = Ticket(id + 1u, select(SEEKS, tickets[slot].state, has_chosen), tickets[slot].time);
    let phase = ticket.state & PHASE_BITS;
    var queue = load_Queue(goal.stop.queue);
    if phase == SEEKS {
        let tail = place_in_line(queue, counter(queue, ISSUED));
        let is_at_tail = distance(tail.position, walker.position) < JOINING + tail.leeway;
        if !has_chosen || is_at_tail || (clock.tick + slot) % (u32(GLANCE / world.dt) + 1u) == 0u {
            queue = load_Queue(quickest_queue(walker, group, goal, has_chosen));
        }
    }

    let number = ticket.state & NUMBER_BITS;
    var berth = place_in_line(queue, select(number, counter(queue, ISSUED), phase == SEEKS));
    if phase >= IS_CALLED {
        let stop = queue.first_stop + queue.bends + number;
        berth = Berth(stop_point(goal, stop), stop, 0.0, 0.0);
        atomicOr(&queues[queue.state + BUSY_DESKS], 1u << number);
    } else if phase == IN_LINE {
        atomicAdd(&queues[queue.state + COUNTED], 1u);
        atomicMax(&queues[queue.state + FIRST_IN_LINE], select(0u, slot + 1u, berth.rank == 1.0));
    }
    let offset = shortest(berth.position - walker.position);
    let way = max(length(offset) - berth.leeway, 0.0);
    let is_in_sight = can_walk_to(berth, walker, group, goal);
    var journey = with_leg_and_stop(goal.journey, leg_in(goal.journey), berth.stop);
    if phase == SEEKS && is_in_sight && way < JOINING {
        let head = stop_point(goal, queue.first_stop);
        let behind = distance(head, walker.position) - distance(head, berth.position);
        let farness = u32(31.0 * saturate(0.5 + 0.5 * behind / JOINING));
        atomicMax(&queues[queue.state + BID], ~((farness << countOneBits(SLOT_BITS)) | slot));
    } else if phase == IS_CALLED && way < AT_DESK + select(0.0, world.arrival_radius, is_held(aims[slot])) {
        ticket.state |= IS_SERVED;
        ticket.time = clock.time + drawn(queue.time, own_random(id, FOR_WAIT + leg_in(journey)));
    } else if phase == IS_SERVED && clock.time + TIME_SLACK * world.dt >= ticket.time {
        atomicAdd(&queues[queue.state + SERVED], 1u);
        journey = with_leg_and_stop(journey, goal.leg.next, STOP_NOT_CHOSEN);
        ticket.who = 0u;
    }
    if (ROUTED || GUIDED) && (journey != goal.journey || is_in_sight) {
        navigation[slot].waypoint_and_veer = 0u;
        navigation[slot].detour = 0u;
    }
    progress[slot].journey = journey;

    let reach = select(STOPPING, STARTING, (ticket.state & STANDS) != 0u || phase == IS_SERVED);
    let stands = is_in_sight && way < reach && phase != SEEKS && phase != IS_CALLED;
    ticket.state = (ticket.state & ~STANDS) | select(0u, STANDS, stands);
    tickets[slot] = ticket;
    if is_in_sight {
        var speed = speed_on_ground(walker.speed, group, walker.position, unit(offset), last_triangle(slot));
        speed = select(speed, min(speed, SHUFFLING + way / EASING), phase == IN_LINE);
        let way_left = QUEUE_WAY + berth.rank * queue.spacing + way;
        var direction = unit(offset);
        if stands {
            let ahead = place_in_line(queue, number - 1u).position;
            let looked_at = select(stop_point(goal, queue.first_stop + queue.bends), ahead, berth.rank > 1.0);
            let from_head = berth.position - stop_point(goal, queue.first_stop);
            direction = unit(select(looked_at - walker.position, from_head, phase == IS_SERVED));
        }
        var aim = aim_of(walker.traits, direction, way_left, select(speed, 0.0, stands));
        aim.way_left = select(aim.way_left, tagged(gathered_way(way_left), aim.way_left), stands);
        aims[slot] = aim;
    }
}
