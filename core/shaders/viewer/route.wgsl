// Traces the way that one agent now means to take, by the functions that lead it. One thread does it.
#import sim/carriers/approach
#import sim/follower

struct Trace {
    slot: u32,
    count: u32,
}

var<storage, read_write> trace: Trace;
var<storage, read_write> bends: array<vec2f>;

// Metres for which its veer is drawn, and the way of a goal that is a direction.
const VEER_SHOWN = 2.0;
const ENDLESS_SHOWN = 20.0;
// Metres between the points of a way that may lead up and down.
const TRACED_STRIDE = 0.5;

fn main(thread: u32) {
    if thread != 0u || !is_present(positions[trace.slot]) {
        return;
    }
    var walker = walker_in(trace.slot, positions[trace.slot]);
    let group = believed_group(walker);
    var own = route_memory_of(walker.slot, walker.position);
    let lap = own.position - walker.position;
    var count = 1u;
    var remaining = FAR;
    bends[0] = walker.position;
    while has_journey(walker, group) && group.guidance != BY_MODEL && count + 1u < arrayLength(&bends) {
        let task = task_by_lift(task_of(walker, group), walker, group);
        let route = planned_route(walker, group, task, &own);
        let course = course_along(route, &own, is_informed(walker, group));
        if count == 1u && own.veer != 0.0 {
            let shown = min(VEER_SHOWN, 0.5 * course.stretch);
            bends[count] = walker.position + rotated(course.direction, own.veer) * shown;
            count++;
        }
        // Within a closed door, the trace would get no further.
        let is_stopped = route.penalty != 0u && course.remaining >= remaining;
        remaining = course.remaining;
        let is_at_anchor = own.detour == 0u && course.stretch + SIGHT_SLACK < remaining && route.beyond_tree > SIGHT_SLACK;
        let is_last = is_stopped || (course.corner == 0u && !is_at_anchor && (own.detour == 0u || own.detour >= IS_END));
        let is_endless = is_last && task.goal.kind == DIRECTION;
        let length = min(course.stretch, select(FAR, ENDLESS_SHOWN, is_endless));
        let strides = select(1.0, max(ceil(length / TRACED_STRIDE), 1.0), FLOORS);
        for (var stride = 1.0; stride <= strides; stride += 1.0) {
            own.position = stepped(own.position, course.direction * (length / strides));
            if stride < strides && count + 2u < arrayLength(&bends) {
                bends[count] = own.position;
                count++;
            }
        }
        if course.corner != 0u {
            own.position = point_at(course.corner);
        }
        walker.position = own.position - lap;
        bends[count] = walker.position;
        count++;
        if is_last {
            break;
        }
    }
    trace.count = count;
}
