// An agent's journey as all passes may read it: its stage, its goal there, and the straight line to
// that goal. Nothing here changes any state. sim/stages/stage moves an agent on.
#import shared/agent
#import shared/atlas
#import shared/course
#import shared/polygon
#import sim/party/membership

var<storage, read_write> positions: array<vec2f>;
var<storage> traits: array<Traits>;
var<storage> origins: array<Origin>;
var<storage, read_write> progress: array<Progress>;

// An agent while it plans.
struct Walker {
    slot: u32,
    traits: Traits,
    position: vec2f,
    // The speed at which it likes to walk.
    speed: f32,
    state: Progress,
    // The id of the first member of its party, by which the party makes its draws, and the party's size.
    party: u32,
    party_size: u32,
}

// Where an agent's stage sends it now.
struct Task {
    stage: Stage,
    goal: Goal,
    // The straight line to the goal, or to the agent's own place there.
    course: Course,
    // The agent's `journey` word, with that stage and that goal.
    journey: u32,
    // It walks along `course`, and needs no route.
    is_direct: bool,
}

fn walker_in(slot: u32, position: vec2f) -> Walker {
    let own = traits[slot];
    let party = membership_of(own.id, group_at(group_of(own)));
    return Walker(slot, own, position, own.speed * world.pace, progress[slot], own.id - party.rank, party.size);
}

fn activity_of(walker: Walker) -> u32 {
    return activity_in(walker.state.journey);
}

// One of the marks that sim/gather has left since the last plan.
fn has_mark(walker: Walker, mark: u32) -> bool {
    return (walker.state.journey & mark) != 0u;
}

// Times are rounded to the nearest run of the planner.
fn is_timer_due(walker: Walker) -> bool {
    return walker.state.timer <= clock.time + 0.5 * planning_time() - TIME_SLACK * world.dt;
}

// The share of its speed at which it has lately got nearer to its goal, up to FREE_RATE. It follows from
// the difference between the remaining distance and its running mean.
fn progress_rate(walker: Walker, remaining: f32) -> f32 {
    let gained = walker.state.mean_remaining - remaining;
    let rate = clamp(gained / ((PROGRESS_MEMORY + clock.since_planning) * max(walker.speed, 1e-3)), 0.0, FREE_RATE);
    return select(rate, FREE_RATE, gained < -NEW_ROUTE_DISTANCE);
}

fn next_mean_remaining(walker: Walker, remaining: f32, rate: f32) -> f32 {
    return remaining + rate * walker.speed * PROGRESS_MEMORY;
}

fn has_journey(walker: Walker, group: Group) -> bool {
    return GOALS && (group.stages != 0u || is_redirected(walker.state.journey));
}

fn has_wait(stage: Stage) -> bool {
    let wait = load_Draw(stage.wait);
    return JOURNEYS && wait.a + wait.b > 0.0;
}

// When an agent's wait at its stage ends, if it began at some time.
fn end_of_wait(walker: Walker, stage: Stage, began: f32) -> f32 {
    let wait = load_Draw(stage.wait);
    if TABULATED && wait.kind == TIMETABLE {
        return max(curve_at(wait.least_or_curve, began - TIME_SLACK * world.dt), began);
    }
    return began + drawn(stage.wait, own_random(walker.party, FOR_WAIT + stage_in(walker.state.journey)));
}

fn is_service(stage: Stage) -> bool {
    return SERVICES && stage.queues != 0u;
}

fn is_gathering(task: Task) -> bool {
    return STANDERS && task.goal.is_gathered_at == 1u && task.stage.next != LEAVE;
}

fn goal_at(stage: Stage, index: u32) -> Goal {
    return load_Goal(stage.goals + index * Goal_WORDS);
}

// By the goals' weights, or the next of a tour. It is the same whenever it is asked for.
fn drawn_goal(stage: Stage, stage_index: u32, id: u32) -> u32 {
    var chosen = 0u;
    if JOURNEYS && stage.visit != NONE {
        // The visit-th card of a shuffled deck: undo the shuffle's swaps, last first.
        chosen = stage.visit;
        for (var turn = i32(stage.visit); turn >= 0; turn--) {
            let swap = u32(turn);
            let partner = swap + min(
                u32(own_random(id, FOR_TOUR + swap) * f32(stage.goal_count - swap)),
                stage.goal_count - swap - 1u,
            );
            chosen = select(select(chosen, swap, chosen == partner), partner, chosen == swap);
        }
    } else if JOURNEYS {
        let share = own_random(id, FOR_CHOICE + stage_index);
        while chosen + 1u < stage.goal_count && goal_at(stage, chosen).share <= share {
            chosen++;
        }
    }
    return chosen;
}

fn reach_of(goal: Goal) -> f32 {
    return select(goal.radius, world.arrival_radius, goal.radius < 0.0);
}

fn straight_course(goal: Goal, position: vec2f, start: vec2f) -> Course {
    if goal.kind == DIRECTION {
        // Whoever is ahead has less distance left. It stays positive in the largest world.
        let remaining = length(world.size) - dot(position, goal.aim_low);
        return Course(goal.aim_low, remaining, remaining, 0u, remaining);
    }
    let centre = shortest(0.5 * (goal.aim_low + goal.aim_high) + goal.own_factor * start - position);
    let half = 0.5 * (goal.aim_high - goal.aim_low);
    var offset = clamp(vec2f(0.0), centre - half, centre + half);
    if POLYGON_GOALS && goal.core_edges != 0u {
        offset = offset_to_polygon(goal.core_edges, position);
    }
    return straight_to(offset, select(reach_of(goal), 0.0, goal.kind == REGION));
}

fn is_within(region: Goal, position: vec2f) -> bool {
    var inside = all(position >= region.low) && all(position <= region.high);
    if POLYGON_GOALS && inside && region.edges != 0u {
        inside = polygon_holds(region.edges, position);
    }
    return inside;
}

fn start_of(walker: Walker) -> vec2f {
    return vec2f(origins[walker.slot].x, origins[walker.slot].y);
}

fn stage_on(journey: u32, group: Group) -> Stage {
    let stages = select(group.stages, group.sent_stages - REDIRECTED * Stage_WORDS, is_redirected(journey));
    return load_Stage(stages + stage_in(journey) * Stage_WORDS);
}

// The task of the stage and the goal that `journey` names, which need not be the agent's own.
fn task_on(journey: u32, walker: Walker, group: Group) -> Task {
    var task: Task;
    task.journey = journey;
    let index = stage_in(journey);
    task.stage = stage_on(journey, group);
    if goal_in(journey) == GOAL_NOT_CHOSEN {
        task.journey = with_stage_and_goal(journey, index, drawn_goal(task.stage, index, walker.party));
    }
    task.goal = goal_at(task.stage, goal_in(task.journey));
    var start = vec2f(0.0);
    if OWN_GOALS {
        start = start_of(walker);
    }
    task.course = straight_course(task.goal, walker.position, start);
    return task;
}

fn task_of(walker: Walker, group: Group) -> Task {
    return task_on(walker.state.journey, walker, group);
}
