// Collision constraint: projects the proposed displacement onto half-planes, one for each near body,
// wall and closed barrier, as ORCA does with velocities. One thread takes one agent. It uses at most
// half of the gap to each body and the whole gap to each wall or barrier, so that no two bodies overlap
// and none passes a wall or a closed barrier, at any speed.
//
// It is compiled together with a file of behaviour/ that declares `steered_proposal`. That takes the model's
// `fn proposal_of(own: Member) -> Motion` from sim/proposal, or from a file of the model's own.
#import shared/awake
#import shared/barriers
#import shared/neighbour_visit
#import shared/walls
#import sim/constraint
#import sim/measure/least_gap
#import sim/push
#import sim/right_of_way
#import sim/stride

// Metres. An overlap deeper than this comes from rounding or a closing door, and is walked out of.
const OVERLAP = 5e-4;
// Metres a tick by which a body in a wall walks out of it.
const ESCAPE = 0.01;

struct Accumulator {
    near: Walls,
    radius: f32,
    dt: f32,
    yielding: Yielding,
    // No displacement will be longer than this, so nothing farther away matters.
    longest: f32,
    // The sum of the ways to those whom it overlaps.
    overlaps: vec2f,
    least_gap: f32,
    planes: Planes,
}

fn visit(own: ptr<function, Accumulator>, other: u32, neighbour: Neighbour, weight: f32) {
    let distance = length(neighbour.position);
    let normal = neighbour.position * (1.0 / max(distance, 1e-9));
    let is_other = weight > 0.0 && distance > 0.0;
    let gap = select(FAR, distance - own.radius - radius_at(neighbour), is_other);
    if gap < own.yielding.widest_gap && sees(own.near, neighbour.position) {
        own.yielding = yielding_to(own.yielding, neighbour, priority_at(other), normal, gap);
    }
    own.least_gap = min(own.least_gap, gap);
    own.overlaps += select(vec2f(0.0), normal, gap < -OVERLAP);
    if gap < 2.0 * own.longest {
        // A ninth plane has no room, and bounds the displacement's length instead.
        own.longest = min(own.longest, max(own.planes.more_bodies.limit.w, 0.0));
        own.planes.more_bodies = shifted(own.planes.more_bodies, last_of(own.planes.bodies));
        // What rounding allows in each tick must not add up in a wedge.
        let limit = select(0.5 * max(gap, 0.0), -ROUNDING, gap < -OVERLAP);
        own.planes.bodies = shifted(own.planes.bodies, vec3f(normal, limit));
    }
}

// What a displacement crosses.
struct Violation {
    // The half-plane that it crosses most, and by how much.
    plane: vec3f,
    excess: f32,
    // The share of the displacement that crosses none.
    allowed: f32,
}

fn with_plane(before: Violation, plane: vec3f, displacement: vec2f) -> Violation {
    let approach = dot(displacement, plane.xy);
    let excess = approach - plane.z;
    return Violation(
        select(before.plane, plane, excess > before.excess),
        max(before.excess, excess),
        select(before.allowed, min(before.allowed, plane.z / max(approach, 1e-9)), excess > 4.0 * ROUNDING),
    );
}

fn with_walls(before: Violation, near: Walls, radius: f32, displacement: vec2f) -> Violation {
    var found = before;
    var list = near;
    while has_wall(list) {
        let wall = take_wall(&list);
        let point = nearest_to_zero(wall.a, wall.b);
        if faces(wall) {
            found = with_plane(found, vec3f(unit(point), max(length(point) - radius, 0.0)), displacement);
        }
    }
    return found;
}

// A barrier stops the centre of a body, and a car's door all of it. Someone who has just come through it may be on its line, or a
// rounding error behind it, and is stopped too.
fn with_barriers(before: Violation, slot: u32, position: vec2f, intent: Intent, displacement: vec2f) -> Violation {
    var found = before;
    let list = barriers_near(position);
    for (var entry = list.x; entry < list.y; entry++) {
        let barrier = barrier_from(position, entry);
        let point = nearest_to_zero(barrier.a, barrier.b);
        let across = -left_of(unit(barrier.b - barrier.a));
        let is_on_line = length(point) < 0.5 * BARRIER_MARGIN;
        let margin = BARRIER_MARGIN + select(0.0, radius_of(traits[slot]), CARRIERS && (barrier.flags & CAR_DOOR) != 0u);
        let is_near = length(point) < length(displacement) + margin && (is_on_line || dot(point, across) > 0.0);
        if is_near && is_closed_to(barrier, group_at(group_of(traits[slot])).avoids, intent) {
            let plane = vec3f(select(unit(point), across, is_on_line), max(length(point) - margin, 0.0));
            found = with_plane(found, plane, displacement);
        }
    }
    return found;
}

// The limit grows with the speed of those who run, or they could not take a corner.
fn within_acceleration(agent: Member, wanted: vec2f) -> vec2f {
    let haste = max(max(speed_of(agent.intent), length(agent.velocity)) * (1.0 / BRISK_SPEED), 1.0);
    let most = select(FAR, world.max_acceleration * haste * haste * world.dt, world.max_acceleration > 0.0);
    return select(wanted, agent.velocity + unit(wanted - agent.velocity) * most, distance(wanted, agent.velocity) > most);
}

fn main(thread: u32) {
    // Solid bodies go in the order of the grid, for the sake of their neighbours.
    var index = select(NONE, thread, thread < world.slots);
    if SOLID {
        index = awake_index(thread);
    }
    if index == NONE {
        return;
    }
    var agent: Member;
    if SOLID {
        agent = member_at(index);
    } else {
        agent = member_in_slot(index);
    }
    let slot = agent.slot;
    let position = agent.position;
    if !is_present(position) {
        stay_away(agent);
        return;
    }
    let steered = pushed(steered_proposal(agent), position);
    if steered.is_diverted {
        agent.intent = unhindered(agent.intent, length(velocity_of(steered.motion)));
    }
    let intent = agent.intent;
    let radius = agent.body_radius;
    let dt = world.dt;
    let proposal = steered.motion;
    var velocity = velocity_of(proposal);
    if FLOORS {
        let chart = load_Chart(tile_at(position).chart);
        velocity = select(velocity, chart.axis * chart.belt, chart.belt > 0.0);
    }
    if URGENT && !steered.is_diverted {
        velocity = pressing_on(velocity, intent, agent.urgency);
    }
    let fastest = select(length(velocity), max(length(velocity) + world.give_way, length(agent.velocity)), SOLID);
    let longest = min(fastest * dt + 1e-3, world.max_displacement);
    let yielding = before_yielding(intent, velocity, agent.urgency);
    let widest_gap = max(2.0 * longest, yielding.widest_gap);
    var near: Walls;
    if WALLED {
        near = walls_near(position, radius + select(longest, world.usual_radius + widest_gap, SOLID));
    }
    var own = Accumulator(near, agent.radius, dt, yielding, longest, vec2f(0.0), FAR, Planes(NO_PLANES, NO_PLANES, NO_PLANES));
    if SOLID {
        var so_far = -FAR;
        if MEASURES_GAP {
            so_far = least_gap_so_far();
        }
        visit_others(&own, search_contacts(agent.centre, agent.radius, max(widest_gap, so_far + 2.0 * RADIUS_STEP)));
        if MEASURES_GAP {
            note_gap(own.least_gap, so_far);
        }
        let wall_gap = select(FAR, near.distance - radius, WALLED);
        velocity = within_acceleration(agent, velocity_after(own.yielding, unit(near.nearest), wall_gap));
        velocity = limited_along(velocity, unit(own.overlaps), select(FAR, -OVERLAP / dt, any(own.overlaps != vec2f(0.0))));
    }
    var planes = own.planes;
    if WALLED && near.distance < radius - OVERLAP {
        velocity = limited_along(velocity, unit(near.nearest), -min(radius - near.distance, ESCAPE) / dt);
    }

    // A curved wall has too many sides to hold, so the one crossed most is added until none is.
    // Should four not do, the displacement is cut back to the first that it meets.
    let wanted = truncated(velocity * dt, own.longest);
    var displacement = wanted;
    var walls_added = 0;
    loop {
        displacement = constrained(planes, wanted);
        var crossed = with_walls(Violation(vec3f(0.0), 4.0 * ROUNDING, 1.0), near, radius, displacement);
        if BARRIERS {
            crossed = with_barriers(crossed, slot, position, intent, displacement);
        }
        displacement *= crossed.allowed;
        planes.walls = shifted(planes.walls, crossed.plane);
        walls_added++;
        if crossed.allowed == 1.0 || walls_added > 4 {
            break;
        }
    }
    take_stride(agent, displacement / dt, proposal.heading);
}
