// A stage that is a service: queues, each of which leads to one or more desks.
//
//     travelling --gets a ticket--> QUEUING --is called--> CALLED --reaches the desk--> BEING_SERVED
//     BEING_SERVED --its time is over--> finished
//     QUEUING or CALLED --a door cuts it off, and another queue is open--> travelling
//
// sim/stages/call hands out the tickets and makes the calls. What an agent reports to it is a sum, a
// maximum or one agent's alone, so the order of the threads does not matter. The agent's goal is the
// bend of the queue from which its place can be seen. Once the place is in sight, it goes straight there.
#import shared/priority
#import shared/walls
#import sim/route
#import sim/stages/movement
#import sim/stages/queues

// A queue as one group's stage has it.
struct Queue {
    // Counted over all services.
    index: u32,
    places: u32,
    place_count: u32,
    spacing: f32,
    // Its goals in the stage: so many bends from the head on, and then its desks.
    first_goal: u32,
    bends: u32,
    time: u32,
    // The mean seconds that one person keeps a desk busy.
    turnover: f32,
    // A bit for each desk that the group can use: with the doors as they are, and with all open.
    open_desks: u32,
    desks: u32,
}
#record Queue

struct QueuePlace {
    position: vec2f,
    bend: u32,
}
#record QueuePlace

// Where an agent belongs in a service.
struct Spot {
    position: vec2f,
    goal: u32,
    // Places from the desk.
    order: f32,
    // Behind the last place people gather round it, within this many metres.
    leeway: f32,
}

fn counter(queue: Queue, which: u32) -> u32 {
    return atomicLoad(&tallies[counters_of(queue.index) + which]);
}

fn place_in_line(queue: Queue, number: u32) -> Spot {
    let ahead = number - counter(queue, NEXT_CALLED);
    let index = min(ahead, queue.place_count - 1u);
    let place = load_QueuePlace(queue.places + index * QueuePlace_WORDS);
    let leeway = 0.7 * queue.spacing * sqrt(f32(ahead - index));
    return Spot(place.position, queue.first_goal + place.bend, f32(ahead + 1u), leeway);
}

// Its desk, its place in line, or the tail.
fn spot_of(walker: Walker, stage: Stage, queue: Queue) -> Spot {
    let activity = activity_of(walker);
    let ticket = tickets[walker.slot];
    if activity == CALLED || activity == BEING_SERVED {
        let desk = queue.first_goal + queue.bends + ticket;
        return Spot(goal_at(stage, desk).aim_low, desk, 0.0, 0.0);
    }
    return place_in_line(queue, select(counter(queue, NEXT_ISSUED), ticket, activity == QUEUING));
}

// The queue with the least expected time: the walk to its head, the wait behind those who are in it or
// at its desks, and the delay of closed doors. The present one is favoured by `loyalty` seconds.
fn quickest_queue(walker: Walker, group: Group, task: Task, loyalty: f32) -> u32 {
    var best = task.goal.queue;
    var least = FAR;
    for (var number = 0u; number < plan_word(task.stage.queues); number++) {
        let at = task.stage.queues + 4u + number * Queue_WORDS;
        let queue = load_Queue(at);
        var walk = distance(goal_at(task.stage, queue.first_goal).aim_low, walker.position);
        var penalty = u32(queue.open_desks == 0u);
        if ROUTED {
            let to_head = with_stage_and_goal(task.journey, stage_in(task.journey), queue.first_goal);
            var own = route_memory_of(walker.slot, walker.position);
            let route = planned_route(walker, group, task_on(to_head, walker, group), &own);
            walk = route.course.remaining;
            penalty = max(penalty, route.penalty);
        }
        let ahead = counter(queue, NEXT_ISSUED) - counter(queue, NEXT_CALLED) + counter(queue, AT_DESKS);
        let desks = countOneBits(select(queue.open_desks, queue.desks, queue.open_desks == 0u));
        let wait = f32(ahead) * queue.turnover / f32(max(desks, 1u));
        let time = walk / max(walker.speed, 0.1) + wait + f32(penalty) * CLOSED_DOOR - select(0.0, loyalty, at == task.goal.queue);
        if time < least && desks != 0u && penalty < NO_WAY {
            best = at;
            least = time;
        }
    }
    return best;
}

// The stretch from a place to its bend is known to be clear, though it may run close by a wall.
fn can_walk_to(spot: Spot, walker: Walker, group: Group, stage: Stage) -> bool {
    if !OCCLUDED {
        return true;
    }
    let position = walker.position;
    let to_line = nearest_to_zero(spot.position - position, goal_at(stage, spot.goal).aim_low - position);
    let reach = 2.0 * radius_of(walker.traits);
    if length(to_line) < reach && sees(walls_near(position, reach), to_line) {
        return true;
    }
    let mesh = mesh_at(group.mesh, position);
    let nearest_copy = position + shortest(spot.position - position);
    return is_clear_to(nearest_copy, mesh, locate(mesh, position, last_triangle(walker.slot)), position);
}

fn task_at_service(walker: ptr<function, Walker>, group: Group, usual: Task) -> Task {
    let has_chosen = goal_in(walker.state.journey) != GOAL_NOT_CHOSEN;
    var queue = load_Queue(usual.goal.queue);
    if activity_of(*walker) == CALLED && ((queue.open_desks >> tickets[walker.slot]) & 1u) == 0u {
        walker.state.journey = with_activity(walker.state.journey, WALKING);
    }
    let activity = activity_of(*walker);
    let tail = place_in_line(queue, counter(queue, NEXT_ISSUED));
    let is_at_tail = !has_ticket(activity) && distance(tail.position, walker.position) < JOINING_DISTANCE + tail.leeway;
    let glances = (clock.tick / world.planning_ticks + walker.slot) % (u32(QUEUE_CHOICE_INTERVAL / planning_time()) + 1u) == 0u;
    if !has_chosen || is_at_tail || (activity != BEING_SERVED && glances) {
        // A ticket is given up only to escape the delay of a closed door.
        let loyalty = select(select(0.0, LEAST_QUEUE_GAIN, has_chosen), 0.5 * CLOSED_DOOR, has_ticket(activity));
        let chosen = quickest_queue(*walker, group, usual, loyalty);
        if chosen != usual.goal.queue && has_ticket(activity) {
            walker.state.journey = with_activity(walker.state.journey & ~IS_IN_PLACE, WALKING);
        }
        queue = load_Queue(chosen);
    }

    let spot = spot_of(*walker, usual.stage, queue);
    let is_in_sight = can_walk_to(spot, *walker, group, usual.stage);
    var course = straight_to(shortest(spot.position - walker.position), select(0.0, FAR, is_in_sight));
    course.remaining = max(course.remaining - spot.leeway, 0.0);
    let journey = with_stage_and_goal(walker.state.journey, stage_in(usual.journey), spot.goal);
    return Task(usual.stage, goal_at(usual.stage, spot.goal), course, journey, is_in_sight);
}

// Of those near the tail, the one who is nearest to the head gets the next ticket.
fn bid_for_ticket(walker: Walker, stage: Stage, queue: Queue, tail: Spot) {
    let head = goal_at(stage, queue.first_goal).aim_low;
    let behind = distance(head, walker.position) - distance(head, tail.position);
    let farness = u32(31.0 * saturate(0.5 + 0.5 * behind / JOINING_DISTANCE));
    atomicMax(&tallies[counters_of(queue.index) + BID], ~((farness << countOneBits(SLOT_BITS)) | walker.slot));
}

// One who stands faces the person ahead of it, or the desk.
fn facing_in_line(walker: Walker, stage: Stage, queue: Queue, spot: Spot) -> vec2f {
    if activity_of(walker) == BEING_SERVED {
        return unit(spot.position - goal_at(stage, queue.first_goal).aim_low);
    }
    let desk = goal_at(stage, queue.first_goal + queue.bends).aim_low;
    let ahead = place_in_line(queue, tickets[walker.slot] - 1u).position;
    return unit(select(desk, ahead, spot.order > 1.0) - walker.position);
}

fn carry_on_at_service(walker: ptr<function, Walker>, task: Task, course: Course, is_blocked: bool) -> Movement {
    let queue = load_Queue(task.goal.queue);
    let at = counters_of(queue.index);
    let spot = spot_of(*walker, task.stage, queue);
    let activity = activity_of(*walker);
    let to_spot = task.course.remaining;
    var movement = Movement(course.direction, walker.speed, TO_GOAL, course.remaining, false, false);

    if is_travelling(activity) && task.is_direct && to_spot < JOINING_DISTANCE {
        bid_for_ticket(*walker, task.stage, queue, spot);
    } else if activity == QUEUING {
        atomicAdd(&tallies[at + COUNTED], 1u);
        if spot.order == 1.0 {
            atomicStore(&tallies[at + FIRST_IN_LINE], walker.slot + 1u);
            atomicStore(&tallies[at + DESKS_OF_FIRST], queue.open_desks);
        }
    } else if activity == CALLED || (activity == BEING_SERVED && walker.state.timer > clock.time + 1.5 * planning_time()) {
        // A desk is given up one plan early, since whoever is called to it sets out at the next plan.
        atomicOr(&tallies[at + BUSY_DESKS], 1u << tickets[walker.slot]);
    }
    if activity == CALLED && to_spot < PLACE_REACH + select(0.0, world.arrival_radius, is_blocked) {
        let time = drawn(queue.time, own_random(walker.traits.id, FOR_WAIT + stage_in(task.journey)));
        walker.state.journey = with_activity(walker.state.journey, BEING_SERVED);
        walker.state.timer = clock.time + time;
    } else if activity == BEING_SERVED && is_timer_due(*walker) {
        atomicAdd(&tallies[at + SERVED], 1u);
        movement.is_finished = true;
    }

    if task.is_direct {
        let was_in_place = (walker.state.journey & IS_IN_PLACE) != 0u || activity == BEING_SERVED;
        movement.stands = (activity == QUEUING || activity == BEING_SERVED)
            && to_spot < select(STOPPING_DISTANCE, STARTING_DISTANCE, was_in_place);
        movement.rank = IN_LINE;
        movement.distance = spot.order * queue.spacing + to_spot;
        movement.speed = min(movement.speed, select(FAR, closing_speed(to_spot), activity == QUEUING));
        movement.direction = select(course.direction, facing_in_line(*walker, task.stage, queue, spot), movement.stands);
    }
    walker.state.journey = with_flag(walker.state.journey, IS_IN_PLACE, movement.stands);
    return movement;
}
