// Collision constraint: projects the proposed displacement onto half-planes, one for each near body
// and wall, as ORCA does with velocities. One thread takes one agent. It uses at most half of the
// gap to each body and the whole gap to each wall, so that no two bodies overlap and none passes a
// wall, at any speed.
#import shared/neighbour_visit
#import shared/walls
#import sim/constraint
#import sim/measure/least_gap
#import sim/right_of_way

var<storage> traits: array<Traits>;
var<storage, read_write> aims: array<Aim>;
var<storage, read_write> positions: array<vec2f>;
var<storage, read_write> motions: array<Motion>;

// Metres. An overlap deeper than this comes from rounding or a closing door, and is walked out of.
const OVERLAP = 5e-4;
// Metres a tick by which a body in a wall walks out of it.
const ESCAPE = 0.01;
// The cosine of the angle to an escalator within which one heads for it, and not past it.
const HEADS_FOR = 0.1;

struct Accumulator {
    near: Walls,
    radius: f32,
    dt: f32,
    manners: Manners,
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
    if gap < own.manners.widest_gap && sees(own.near, neighbour.position) {
        own.manners = heeding(own.manners, neighbour, ways_left[other], normal, gap);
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

// Nobody is pushed onto a flight that its group avoids, nor onto an escalator that it does not head for.
fn with_barred_joins(walls: Four, slot: u32, position: vec2f, aim: Aim, reach: f32) -> Four {
    var planes = walls;
    for (var at = join_in_reach(tile_at(position).joins, position, reach); at != 0u;) {
        let join = load_Join(at);
        let onward = way_through(join);
        let unwanted = select(0u, ESCALATOR, dot(direction_of(aim), onward) < HEADS_FOR);
        if (join.flags & (group_at(group_of(traits[slot])).avoids | EXIT_ONLY | unwanted)) != 0u {
            planes = shifted(planes, vec3f(onward, max(dot(join.a - position, onward) - ON_JOIN, 0.0)));
        }
        at = join_in_reach(join.after, position, reach);
    }
    return planes;
}

fn main(thread: u32) {
    // Solid bodies go in the order of the grid, for the sake of their neighbours.
    if thread >= select(world.slots, present_count(), SOLID) {
        return;
    }
    let slot = select(thread, members[thread], SOLID);
    let position = positions[slot];
    if !is_present(position) {
        return;
    }
    let aim = aims[slot];
    let radius = radius_in(aim);
    let dt = world.dt;
    var velocity = velocity_of(motions[slot]);
    if FLOORS {
        let chart = load_Chart(tile_at(position).chart);
        velocity = select(velocity, chart.axis * chart.belt, chart.belt > 0.0);
    }
    let fastest = length(velocity) + select(0.0, world.give_way, SOLID);
    let longest = min(fastest * dt + 1e-3, world.max_displacement);
    let manners = manners_of(aim, velocity);
    let widest_gap = max(2.0 * longest, manners.widest_gap);
    var near: Walls;
    if WALLED {
        near = walls_near(position, radius + select(longest, world.usual_radius + widest_gap, SOLID));
    }
    var own = Accumulator(near, radius, dt, manners, longest, vec2f(0.0), FAR, Planes(NO_PLANES, NO_PLANES, NO_PLANES));
    if SOLID {
        var so_far = -FAR;
        if MEASURES_GAP {
            so_far = least_gap_so_far();
        }
        visit_others(&own, search_contacts(position, radius, max(widest_gap, so_far + 2.0 * RADIUS_STEP)));
        if MEASURES_GAP {
            note_gap(own.least_gap, so_far);
        }
        let wall_gap = select(FAR, near.distance - radius, WALLED);
        velocity = polite_velocity(own.manners, unit(near.nearest), wall_gap);
        velocity = held_to(velocity, unit(own.overlaps), select(FAR, -OVERLAP / dt, any(own.overlaps != vec2f(0.0))));
        if STANDERS && own.manners.has_joined {
            aims[slot].way_left = tagged(gathered_way(way_left_of(aim)), aim.way_left);
        }
    }
    var planes = own.planes;
    if FLOORS {
        planes.walls = with_barred_joins(planes.walls, slot, position, aim, longest + ON_JOIN);
    }
    if WALLED && near.distance < radius - OVERLAP {
        velocity = held_to(velocity, unit(near.nearest), -min(radius - near.distance, ESCAPE) / dt);
    }

    // A curved wall has too many sides to hold, so the one crossed most is added until none is.
    // Should four not do, the displacement is cut back to the first that it meets.
    let wanted = truncated(velocity * dt, own.longest);
    var displacement = wanted;
    var walls_added = 0;
    loop {
        displacement = constrained(planes, wanted);
        var worst = vec3f(0.0);
        var worst_excess = 4.0 * ROUNDING;
        var allowed = 1.0;
        var list = near;
        while has_wall(list) {
            let wall = take_wall(&list);
            let point = nearest_to_zero(wall.a, wall.b);
            let plane = vec3f(unit(point), max(length(point) - radius, 0.0));
            let approach = dot(displacement, plane.xy);
            if faces(wall) && approach - plane.z > 4.0 * ROUNDING {
                allowed = min(allowed, plane.z / approach);
                worst = select(worst, plane, approach - plane.z > worst_excess);
                worst_excess = max(worst_excess, approach - plane.z);
            }
        }
        displacement *= allowed;
        planes.walls = shifted(planes.walls, worst);
        walls_added++;
        if allowed == 1.0 || walls_added > 4 {
            break;
        }
    }
    // The bounds catch only someone on whom an obstacle was drawn that reaches the edge.
    positions[slot] = clamp(wrapped(stepped(position, displacement)), world.low, world.low + world.size);
    motions[slot].vx = displacement.x / dt;
    motions[slot].vy = displacement.y / dt;
}
