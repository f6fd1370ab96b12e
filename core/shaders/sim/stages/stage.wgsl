// The interface of a stage, after JuPedSim's. The planner asks a stage two things at each plan:
//
// - `current_task`: which of its goals is available and best for this agent, and so where to go now;
// - `carry_on`: given the way there, what the agent's activity becomes, how it should move, and whether
//   it is finished.
//
// A new kind of stage answers both in a file of its own, and gets a branch in each function here.
#import sim/carriers/approach
#import sim/stages/place
#import sim/stages/service

fn current_task(walker: ptr<function, Walker>, group: Group) -> Task {
    var task = task_by_lift(task_of(*walker, group), *walker, group);
    if is_service(task.stage) {
        task = task_at_service(walker, group, task);
    } else {
        task = task_at_place(*walker, task);
    }
    if goal_in(task.journey) != goal_in(walker.state.journey) || task.is_direct {
        forget_route(walker.slot);
    }
    walker.state.journey = task.journey;
    return task;
}

fn carry_on(walker: ptr<function, Walker>, task: Task, course: Course, is_blocked: bool, has_passed: bool) -> Movement {
    let was_lingering = is_lingering(activity_of(*walker));
    var movement: Movement;
    if is_service(task.stage) {
        movement = carry_on_at_service(walker, task, course, is_blocked);
    } else {
        movement = carry_on_at_place(walker, task, course, is_blocked, has_passed);
    }
    if movement.is_finished || was_lingering != is_lingering(activity_of(*walker)) {
        forget_route(walker.slot);
    }
    if movement.is_finished && task.stage.next == LEAVE {
        note_departure(LEFT, walker.traits.id, walker.position, clock.step + 1u);
        positions[walker.slot] = VACANT;
    } else if movement.is_finished {
        let onward = with_stage_and_goal(walker.state.journey & LASTING_FLAGS, task.stage.next, GOAL_NOT_CHOSEN);
        walker.state = Progress(with_activity(onward, WALKING), 0.0, FAR);
    }
    return movement;
}
