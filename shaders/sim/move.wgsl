// Takes the step that the model proposed, as far as other bodies and walls allow.
// One thread takes one agent. It uses at most half of the gap to each body and the whole gap to
// each wall, so that no two bodies overlap and none passes a wall, at any speed.
#import constraint
#import survey
#import walls

var<storage, read_write> aims: array<Aim>;
var<storage, read_write> positions: array<vec2f>;
var<storage, read_write> motions: array<Motion>;

// The gap within which the agent with more way left gives way, and within which one who stands
// steps aside for one who walks.
const YIELD_GAP = 0.08;
const STEP_ASIDE_GAP = 0.4;
// An overlap deeper than this comes from rounding or a closing door, and is walked out of.
const OVERLAP = 5e-4;

fn held_to(velocity: vec2f, normal: vec2f, fastest: f32) -> vec2f {
    return velocity - normal * max(dot(velocity, normal) - fastest, 0.0);
}

struct Survey {
    near: Walls,
    radius: f32,
    speed: f32,
    way_left: u32,
    stands: bool,
    give_way: f32,
    dt: f32,
    velocity: vec2f,
    // No step will be longer than this, so nothing farther away matters.
    longest: f32,
    planes: Planes,
}

fn give_way_to(own: ptr<function, Survey>, other: u32, spot: Spot, normal: vec2f, gap: f32) {
    let their_way = ways_left[other];
    let steps_aside = STANDERS && own.stands && bitcast<f32>(their_way) < 0.9 * STANDING;
    let closeness = saturate(1.0 - gap / select(YIELD_GAP, STEP_ASIDE_GAP, steps_aside));
    if closeness > 0.0 && (their_way < own.way_left || own.stands) && sees(own.near, spot.position) {
        var toward = normal;
        if steps_aside {
            // Out of the walker's line, or it would be pushed along for ever.
            let aside = left_of(direction_in(spot.body));
            toward = unit(normal + aside * select(-1.0, 1.0, dot(aside, normal) > 0.0));
        }
        own.velocity = held_to(
            own.velocity,
            toward,
            own.speed * (1.0 - closeness) * (1.0 - closeness) - own.give_way * closeness,
        );
    }
}

fn meet(own: ptr<function, Survey>, other: u32, spot: Spot, weight: f32) {
    let distance = length(spot.position);
    let normal = spot.position * (1.0 / max(distance, 1e-9));
    let gap = select(FAR, distance - own.radius - radius_in(spot.body), weight > 0.0 && distance > 0.0);
    if gap < select(YIELD_GAP, STEP_ASIDE_GAP, own.stands) && own.give_way > 0.0 {
        give_way_to(own, other, spot, normal, gap);
    }
    own.velocity = held_to(own.velocity, normal, select(FAR, -OVERLAP / own.dt, gap < -OVERLAP));
    if gap < 2.0 * own.longest {
        // A ninth plane has no room, and bounds the step's length instead.
        own.longest = min(own.longest, own.planes.more_bodies.limit.w);
        own.planes.more_bodies = shifted(own.planes.more_bodies, last_of(own.planes.bodies));
        own.planes.bodies = shifted(own.planes.bodies, vec3f(normal, 0.5 * max(gap, 0.0)));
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
    let radius = radius_in(aim.body);
    let dt = world.dt;
    var velocity = velocity_of(motions[slot]);
    let longest =
        min((length(velocity) + select(0.0, world.give_way, SOLID)) * dt + 1e-3, world.longest_step);
    let stands = STANDERS && way_left_of(aim) >= 0.9 * STANDING;
    let reach = radius + select(
        longest,
        world.largest_radius + max(2.0 * longest, select(YIELD_GAP, STEP_ASIDE_GAP, stands)),
        SOLID,
    );
    var near: Walls;
    if WALLED {
        near = walls_near(position, reach);
    }
    var own = Survey(
        near,
        radius,
        speed_of(aim),
        aim.way_left,
        stands,
        world.give_way,
        dt,
        velocity,
        longest,
        Planes(NO_PLANES, NO_PLANES, NO_PLANES),
    );
    if SOLID {
        survey_round(&own, position, reach);
    }
    velocity = own.velocity;
    var planes = own.planes;
    if WALLED && near.distance < radius - OVERLAP {
        velocity = held_to(velocity, unit(near.nearest), -min(radius - near.distance, 0.01) / dt);
    }

    // A curved wall has too many sides to hold, so the one crossed most is added until none is.
    // Should four not do, the step is cut back to the first that it meets.
    let wanted = truncated(velocity * dt, own.longest);
    var step = wanted;
    var walls_added = 0;
    loop {
        step = constrained(planes, wanted);
        var worst = vec3f(0.0);
        var worst_excess = 4.0 * ROUNDING;
        var allowed = 1.0;
        var list = near;
        while has_wall(list) {
            let wall = take_wall(&list);
            let point = nearest_to_zero(wall.a, wall.b);
            let plane = vec3f(unit(point), max(length(point) - radius, 0.0));
            let approach = dot(step, plane.xy);
            if faces(wall) && approach - plane.z > 4.0 * ROUNDING {
                allowed = min(allowed, plane.z / approach);
                worst = select(worst, plane, approach - plane.z > worst_excess);
                worst_excess = max(worst_excess, approach - plane.z);
            }
        }
        step *= allowed;
        planes.walls = shifted(planes.walls, worst);
        continuing {
            walls_added++;
            break if allowed == 1.0 || walls_added > 4;
        }
    }
    // The bounds catch only someone on whom an obstacle was drawn that reaches the edge.
    positions[slot] = clamp(wrapped(position + step), world.low, world.low + world.size);
    motions[slot].vx = step.x / dt;
    motions[slot].vy = step.y / dt;
    if SOLID && ROUTED {
        aims[slot].body = with_speed(aim.body, length(step) / dt);
    }
}
