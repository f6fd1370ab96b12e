// Passing a waypoint: the agent heads for the next goal as directly as still takes it past this one.
// The more a crowd slows it, the wider it may pass, so nobody circles to get at the very centre.
#import sim/route

struct Passage {
    direction: vec2f,
    has_passed: bool,
}

fn is_waypoint(stage: Stage) -> bool {
    return stage.next < STAY && stage.is_arrival == 0u && !has_wait(stage) && !is_service(stage);
}

// `course` runs straight to the waypoint, and is known to be clear. `rate` is the progress rate.
fn passing(walker: Walker, group: Group, task: Task, own: RouteMemory, course: Course, rate: f32) -> Passage {
    let next = task_on(with_stage_and_goal(task.journey, task.stage.next, GOAL_NOT_CHOSEN), walker, group);
    var from_here = RouteMemory(walker.position, own.triangle, 0.0, 0u);
    let onward = planned_route(walker, group, next, &from_here).course.direction;
    let miss = select(0.0, WIDEST_MISS * saturate(1.0 - rate / SLOWED_RATE), SOLID);
    let reach = select(0.0, reach_of(task.goal), task.goal.kind == POINT);
    // A tour's targets are not cut short.
    let aimed = select(0.0, AIMED_REACH * reach, task.stage.visit == NONE) + AIMED_REACH * miss;
    let widest = asin(min(aimed / max(course.remaining, 1e-6), AIMED_REACH));
    let turn = atan2(cross2(course.direction, onward), dot(course.direction, onward) + 1e-20);
    let is_abeam = miss > 0.0 && course.remaining < reach + miss && dot(course.direction, onward) < IN_FRONT;
    return Passage(rotated(course.direction, clamp(turn, -widest, widest)), is_abeam);
}
