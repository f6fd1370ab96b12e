// Collision constraint: projects the proposed displacement onto half-planes, one for each near body
// and wall, as ORCA does with velocities. One thread takes one agent. It uses at most half of the
// gap to each body and the whole gap to each wall, so that no two bodies overlap and none passes a
// wall, at any speed.
#import shared/neighbour_visit
#import shared/walls
#import sim/constraint

var<storage> aims: array<Aim>;
var<storage, read_write> positions: array<vec2f>;
var<storage, read_write> motions: array<Motion>;

// The gap in metres within which the agent with more way left gives way, and within which one who
// stands steps aside for one who walks. Chosen as a hand's width and a body's.
const YIELD_GAP = 0.08;
const STEP_ASIDE_GAP = 0.4;
// Metres from a wall within which a body leans on it.
const LEANING_GAP = 0.01;
// Metres. An overlap deeper than this comes from rounding or a closing door, and is walked out of.
const OVERLAP = 5e-4;
// Metres a tick by which a body in a wall walks out of it.
const ESCAPE = 0.01;

fn held_to(velocity: vec2f, normal: vec2f, fastest: f32) -> vec2f {
    return velocity - normal * max(dot(velocity, normal) - fastest, 0.0);
}

struct Accumulator {
    near: Walls,
    radius: f32,
    speed: f32,
    way_left: u32,
    stands: bool,
    give_way: f32,
    dt: f32,
    velocity: vec2f,
    // Over those to whom it gives way: the sums of the way to each, its closeness and 1, weighted by closeness.
    pressing: vec4f,
    // No displacement will be longer than this, so nothing farther away matters.
    longest: f32,
    planes: Planes,
}

// Back from a direction, the more so the closer.
fn yielding(own: ptr<function, Accumulator>, toward: vec2f, closeness: f32) {
    let fastest = own.speed * (1.0 - closeness) * (1.0 - closeness) - own.give_way * closeness;
    own.velocity = held_to(own.velocity, toward, fastest);
}

fn give_way_to(own: ptr<function, Accumulator>, other: u32, neighbour: Neighbour, normal: vec2f, gap: f32) {
    let their_way = ways_left[other];
    let steps_aside = STANDERS && own.stands && bitcast<f32>(their_way) < 0.9 * STANDING;
    let closeness = saturate(1.0 - gap / select(YIELD_GAP, STEP_ASIDE_GAP, steps_aside));
    if closeness > 0.0 && (their_way < own.way_left || own.stands) && sees(own.near, neighbour.position) {
        var toward = normal;
        if steps_aside {
            // Out of the walker's line, or it would be pushed along for ever.
            let aside = left_of(direction_at(neighbour));
            toward = unit(normal + aside * select(-1.0, 1.0, dot(aside, normal) > 0.0));
        }
        yielding(own, toward, closeness);
        own.pressing += closeness * vec4f(toward, closeness, 1.0);
    }
}

fn visit(own: ptr<function, Accumulator>, other: u32, neighbour: Neighbour, weight: f32) {
    let distance = length(neighbour.position);
    let normal = neighbour.position * (1.0 / max(distance, 1e-9));
    let is_other = weight > 0.0 && distance > 0.0;
    let gap = select(FAR, distance - own.radius - radius_at(neighbour), is_other);
    if gap < select(YIELD_GAP, STEP_ASIDE_GAP, own.stands) && own.give_way > 0.0 {
        give_way_to(own, other, neighbour, normal, gap);
    }
    own.velocity = held_to(own.velocity, normal, select(FAR, -OVERLAP / own.dt, gap < -OVERLAP));
    if gap < 2.0 * own.longest {
        // A ninth plane has no room, and bounds the displacement's length instead.
        own.longest = min(own.longest, max(own.planes.more_bodies.limit.w, 0.0));
        own.planes.more_bodies = shifted(own.planes.more_bodies, last_of(own.planes.bodies));
        // What rounding allows in each tick must not add up in a wedge.
        let limit = select(0.5 * max(gap, 0.0), -ROUNDING, gap < -OVERLAP);
        own.planes.bodies = shifted(own.planes.bodies, vec3f(normal, limit));
    }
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
    let fastest = length(velocity) + select(0.0, world.give_way, SOLID);
    let longest = min(fastest * dt + 1e-3, world.max_displacement);
    let stands = STANDERS && way_left_of(aim) >= 0.9 * STANDING;
    let widest_gap = max(2.0 * longest, select(YIELD_GAP, STEP_ASIDE_GAP, stands));
    var near: Walls;
    if WALLED {
        near = walls_near(position, radius + select(longest, world.usual_radius + widest_gap, SOLID));
    }
    var own = Accumulator(
        near,
        radius,
        speed_of(aim),
        aim.way_left,
        stands,
        world.give_way,
        dt,
        velocity,
        vec4f(0.0),
        longest,
        Planes(NO_PLANES, NO_PLANES, NO_PLANES),
    );
    if SOLID {
        visit_all(&own, search_contacts(position, radius, widest_gap));
        // Between two on opposite sides, backing off from each in turn leads nowhere. So the keystone
        // of an arch in a door also backs off from all together, and from a wall that it leans on.
        if own.pressing.z > 0.0 {
            let leaning = select(0.0, saturate(1.0 - (near.distance - radius) / LEANING_GAP), WALLED);
            let toward = unit(unit(own.pressing.xy) + leaning * unit(near.nearest));
            yielding(&own, toward, own.pressing.z / own.pressing.w);
        }
    }
    velocity = own.velocity;
    var planes = own.planes;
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
        continuing {
            walls_added++;
            break if allowed == 1.0 || walls_added > 4;
        }
    }
    // The bounds catch only someone on whom an obstacle was drawn that reaches the edge.
    positions[slot] = clamp(wrapped(position + displacement), world.low, world.low + world.size);
    motions[slot].vx = displacement.x / dt;
    motions[slot].vy = displacement.y / dt;
}
