// The planner: the upper two of the three levels of pedestrian behaviour (Hoogendoorn and Bovy 2004).
// The strategic level decides where to go, and the tactical level which way. The third, how to step,
// is the model's passes and sim/move.
//
// One thread takes one slot. It runs the agent's state machine, and is the only writer of its intent.
#import shared/intent
#import shared/model_course
#import sim/footing
#import sim/party/walking
#import sim/stages/stage
#import sim/waiting
#import sim/wayfinding

var intents: texture_storage_2d<rgba32uint, write>;
var model_courses: Table;

// What sim/gather leaves for one plan.
const MARKS = HAS_MET_GATHERING | HAS_MET_LINE | HAS_MET_LEAVERS | MUST_BACK_OUT;

fn store_intent(walker: Walker, movement: Movement, remaining: f32, cleared: u32, is_blocked: bool) {
    let tag = select(walker.traits.id, group_of(walker.traits), TAGS_GROUP);
    let distance = select(movement.distance, 0.0, movement.rank == IDLE);
    let speed = pack2x16float(vec2f(0.0, select(movement.speed, 0.0, movement.stands)));
    textureStore(intents, texel_of(walker.slot), vec4u(
        pack2x16snorm(movement.direction),
        bitcast<u32>(remaining),
        priority_of(movement.rank, distance, movement.stands, tag),
        speed | cleared | select(0u, IS_BLOCKED, is_blocked),
    ));
}

// Someone who has a place in a lift or a train, or is getting off one, moves as sim/carriers/ride has ordered.
fn plan_for_rider(slot: u32, order: RideOrder) {
    var walker = walker_in(slot, positions[slot]);
    if is_travelling(activity_of(walker)) {
        walker.state.journey = with_activity(walker.state.journey, select(WALKING, RIDING, order.is_inside));
    }
    progress[slot] = Progress(walker.state.journey & ~MARKS, walker.state.timer, FAR);
    store_intent(walker, order.movement, order.movement.distance, select(0u, FIRST_LANDING_ID + order.landing, order.is_cleared), false);
}

// Tells whether its intent is out of date already, because it has just arrived or moved on to another stage.
fn plan_for(slot: u32) -> bool {
    var walker = walker_in(slot, positions[slot]);
    look_for_closed_doors(&walker);
    let group = believed_group(walker);
    let company = company_of(walker);
    walker.speed = company.pace;
    let activity_before = activity_of(walker);
    let is_on_journey = has_journey(walker, group);
    let is_steered = STEERED && group.guidance == BY_MODEL;
    if STANDERS && activity_of(walker) == PREMOVEMENT && is_timer_due(walker) {
        walker.state = Progress(with_activity(walker.state.journey, WALKING), 0.0, FAR);
    }

    // Where to go, and which way.
    var task = Task(Stage(), Goal(), NO_COURSE, walker.state.journey, true);
    if is_on_journey {
        task = current_task(&walker, group);
    }
    var way = straight_way(task.course);
    if is_steered {
        way.course = course_in(texel_in(model_courses, slot));
    } else if !task.is_direct {
        way = planned_way_of(walker, group, task);
    }
    if LAYERED {
        walker.speed = speed_on_ground(walker.speed, group, walker.position, way.course.direction, last_triangle(slot));
    }
    let is_led = is_on_journey && !is_steered;
    let is_waiting_to_start = STANDERS && activity_of(walker) == PREMOVEMENT;
    let rate = select(FREE_RATE, progress_rate(walker, way.course.remaining), is_led && !is_waiting_to_start);
    walker.state.mean_remaining = next_mean_remaining(walker, way.course.remaining, rate);
    if is_led && !task.is_direct {
        adjust_way(&way, walker, group, task, rate);
    }

    // What its stage makes of that.
    let remaining = way.course.remaining;
    let is_blocked = rate < BLOCKED_RATE;
    let rank = select(TO_GOAL, IDLE, remaining >= FAR);
    var movement = Movement(way.course.direction, walker.speed, rank, remaining, false, false);
    if is_led {
        movement = carry_on(&walker, task, way.course, is_blocked, way.has_passed);
    } else if STEERED && is_on_journey {
        movement.stands = carry_on(&walker, task, task.course, false, false).stands;
    }
    if is_waiting_to_start || walker.speed == 0.0 {
        movement.rank = IDLE;
        movement.stands = true;
    }

    // What is in its way. One who is shut in does not count as standing, and so keeps its right of way.
    let approach = approach_barriers(movement, walker, group, way, task.goal.landing, is_led && !movement.stands, is_blocked);
    let must_wait = approach.must_wait;
    movement = approach.movement;
    way.is_shut_in &= !approach.waits_at_door;
    if way.is_shut_in {
        movement.speed = 0.0;
    } else if GUIDED && !movement.stands && !approach.waits_at_door && way.veer != 0.0 {
        movement.direction = rotated(movement.direction, way.veer);
    }
    let backs_out = SOLID && OCCLUDED && has_mark(walker, MUST_BACK_OUT) && !movement.stands;
    if backs_out {
        movement.direction = way_back(group, way);
        movement.speed = walker.speed;
        movement.rank = BACKING_OUT;
        movement.distance = backing_distance(remaining);
    }
    if is_travelling(activity_of(walker)) {
        let is_free = PARTIES && is_led && !(movement.stands || must_wait || backs_out || way.is_shut_in || task.is_direct);
        if is_free {
            let is_at_crossing = approach.is_on_road || nearest_doorway(walker.position, IS_KERB).flags != 0u;
            movement = in_company(movement, company, is_at_crossing);
        }
        // A crowd that waits for a stair lets people off it, or the stair would fill up and stop both ways.
        if FLOORS && movement.rank == TO_GOAL && !is_gathering(task) && is_leaving_flight(walker.position, movement.direction) {
            movement.distance *= LEAVERS_PRIORITY;
        }
        let waits_for_party = is_free && movement.stands;
        let is_at_barrier = way.is_shut_in || (must_wait && movement.stands);
        let activity = select(select(WALKING, RIDING, is_on_escalator(walker.position)), AT_BARRIER, is_at_barrier);
        walker.state.journey = with_activity(walker.state.journey, select(activity, WAITING_FOR_PARTY, waits_for_party));
        // Waiting is not being blocked, so it sets off briskly.
        walker.state.mean_remaining = select(walker.state.mean_remaining, FAR, (must_wait && movement.stands) || waits_for_party);
    }

    walker.state.journey &= ~MARKS;
    progress[slot] = walker.state;
    store_intent(walker, movement, remaining, approach.next_barrier, is_blocked && !backs_out && !must_wait);
    return select(is_lingering(activity_of(walker)) && !is_lingering(activity_before), task.stage.next != LEAVE, movement.is_finished);
}

fn main(slot: u32) {
    if slot >= world.slots || !is_present(positions[slot]) {
        return;
    }
    let order = ride_order_of(slot);
    if CARRIERS && order.phase >= HAS_PLACE {
        plan_for_rider(slot, order);
        return;
    }
    // It then plans again at once, and so loses no interval.
    var plans_left = 1u + u32(JOURNEYS || STANDERS);
    loop {
        plans_left = select(0u, plans_left - 1u, plan_for(slot));
        if plans_left == 0u {
            break;
        }
    }
}
