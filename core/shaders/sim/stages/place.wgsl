// A stage that is a place: an exit, a waypoint, a waiting area, or a goal to stay at.
//
//     travelling --reaches it--> finished, or WAITING, or STAYING for good
//     WAITING --its time is over--> finished
//
// An agent is counted as arrived once, however often it comes back.
#import shared/priority
#import shared/walls
#import sim/journey
#import sim/stages/exits
#import sim/stages/movement
#import sim/stages/seats
#import sim/tallies

// A stride is taken to be this many times as long as the agent's speed makes it, since it may be hurried.
const LONG_STRIDE = 1.25;

fn goal_holds(goal: Goal, position: vec2f, to_point: vec2f) -> bool {
    let is_at_point = goal.kind == POINT && length(to_point) <= reach_of(goal);
    return select(is_at_point, is_within(goal, position), goal.kind == REGION);
}

fn is_audience(task: Task) -> bool {
    return AUDIENCES && is_gathering(task) && task.goal.seats != 0u;
}

// One who lingers in a region goes straight to its seat. If it is jostled out, its route leads it back.
fn task_at_place(walker: Walker, usual: Task) -> Task {
    var task = usual;
    let to_point = task.course.direction * task.course.remaining;
    if is_lingering(activity_of(walker)) && task.goal.seats != 0u && goal_holds(task.goal, walker.position, to_point) {
        let seating = seating_at(task.goal.seats, walker.position);
        task.course = straight_to(shortest(seat_of_member(seating, walker.party, walker.traits.id - walker.party) - walker.position), FAR);
        if is_audience(task) {
            task.course = course_in_audience(seating, walker.party, walker.position);
        }
        task.is_direct = true;
    }
    return task;
}

// A goal can be so thin that an agent crosses the whole of it between two plans. Its timer is then set to
// when it will be there, and it arrives at that time.
fn is_at_goal(walker: ptr<function, Walker>, task: Task, course: Course) -> bool {
    let to_point = task.course.direction * task.course.remaining;
    if goal_holds(task.goal, walker.position, to_point) {
        return true;
    }
    let stride = LONG_STRIDE * walker.speed * planning_time();
    let is_outlined = task.goal.edges == 0u || task.goal.core_edges != 0u;
    var is_near = task.goal.kind != DIRECTION && course.remaining > 0.0 && course.remaining < stride;
    if is_near && course.unchecked != 0.0 {
        is_near = is_outlined && (!OCCLUDED || sees(walls_near(walker.position, stride), to_point));
    }
    let was_due = is_timer_due(*walker);
    let ahead = course.direction * stride;
    let will_cross = is_near && !goal_holds(task.goal, walker.position + ahead, to_point - ahead);
    walker.state.timer = select(FAR, clock.time + course.remaining / max(walker.speed, 1e-3), will_cross);
    return is_near && was_due;
}

// Whether one who lingers is where it wants to stand.
fn is_in_its_place(task: Task) -> bool {
    if task.goal.seats != 0u {
        return task.is_direct && task.course.remaining <= PLACE_REACH;
    }
    return task.goal.kind == REGION || task.course.remaining <= reach_of(task.goal);
}

// Tells whether the stage is finished at once.
fn arrive(walker: ptr<function, Walker>, task: Task) -> bool {
    let stage = task.stage;
    let journey = walker.state.journey;
    if stage.is_arrival == 1u && (journey & HAS_ARRIVED) == 0u {
        note_arrival(group_of(walker.traits), clock.time - origins[walker.slot].time);
        note_exit(exit_at(task.goal, walker.position), clock.time);
        walker.state.journey |= HAS_ARRIVED;
    }
    var end = clock.time;
    if JOURNEYS {
        end = end_of_wait(*walker, stage, clock.time);
    }
    let stays = STANDERS && stage.next == STAY;
    if stays || end > clock.time {
        walker.state.journey = with_activity(walker.state.journey, select(WAITING, STAYING, stays));
        walker.state.timer = end;
    }
    return !stays && end <= clock.time;
}

// Whoever is nearer to the focus is further ahead. People stop behind those who stand there, and face the focus.
fn in_audience(usual: Movement, walker: Walker, task: Task, is_blocked: bool) -> Movement {
    var movement = usual;
    let seating = seating_at(task.goal.seats, walker.position);
    if share_a_chart(seating.front, walker.position) {
        movement.distance = max(distance(seating.front, walker.position), select(usual.distance, 0.0, task.is_direct));
    }
    if is_lingering(activity_of(walker)) {
        let is_walled_off = is_blocked && faces_wall(walker.position, radius_of(walker.traits), usual.direction);
        movement.stands = is_in_its_place(task) || is_walled_off || has_mark(walker, HAS_MET_GATHERING);
    }
    movement.direction = select(usual.direction, unit_or(seating.focus - walker.position, usual.direction), movement.stands);
    return movement;
}

// `has_passed` says that it has gone by a waypoint as closely as the crowd allows.
fn carry_on_at_place(
    walker: ptr<function, Walker>,
    task: Task,
    course: Course,
    is_blocked: bool,
    has_passed: bool,
) -> Movement {
    var movement = Movement(course.direction, walker.speed, TO_GOAL, course.remaining, false, false);
    let activity = activity_of(*walker);
    if is_lingering(activity) {
        // Standing in its place is not being blocked, so it walks back after it has stepped aside.
        let is_in_place = is_in_its_place(task);
        walker.state.mean_remaining = select(walker.state.mean_remaining, FAR, is_in_place);
        movement.stands = is_in_place || (is_blocked && (task.is_direct || task.goal.seats == 0u));
        let nears_place = task.is_direct || task.goal.kind == POINT;
        movement.speed = min(movement.speed, select(FAR, closing_speed(course.remaining), nears_place));
        movement.rank = select(TO_GOAL, IDLE, movement.stands && !is_gathering(task));
        movement.is_finished = activity == WAITING && is_timer_due(*walker);
    } else if is_travelling(activity) && task.goal.is_covered == 0u && !(CARRIERS && task.goal.landing != 0u) {
        let has_gathered = is_blocked && is_gathering(task) && has_mark(*walker, HAS_MET_GATHERING);
        if has_passed || has_gathered || is_at_goal(walker, task, course) {
            movement.is_finished = arrive(walker, task);
        }
    }
    if is_audience(task) {
        movement = in_audience(movement, *walker, task, is_blocked);
    }
    return movement;
}
