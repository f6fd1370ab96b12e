// Takes the step that the model proposed, as far as other bodies and walls allow.
// One thread takes one agent. It uses at most half of the gap to each body and the whole gap to
// each wall, so that no two bodies overlap and none passes a wall, at any speed.
#import constraint
#import neighbours
#import walls

var<storage> aims: array<Aim>;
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

fn main(member: u32) {
    if member >= present_count() {
        return;
    }
    let slot = members[member];
    let position = positions[slot];
    let aim = aims[slot];
    let radius = radius_in(aim.body);
    let dt = world.dt;
    var velocity = velocity_of(motions[slot]);
    // No step will be longer than this, so nothing farther away matters.
    var longest = min((length(velocity) + select(0.0, world.give_way, SOLID)) * dt + 1e-3, world.longest_step);
    var planes = Planes(NO_PLANES, NO_PLANES, NO_PLANES);
    let stands = way_left_of(aim) >= 0.9 * STANDING;
    let yield_gap = select(YIELD_GAP, STEP_ASIDE_GAP, STANDERS && stands);
    let reach = radius + select(longest, world.largest_radius + max(2.0 * longest, yield_gap), SOLID);
    let near = walls_near(position, reach);

    if SOLID {
        let give_way = world.give_way;
        let speed = speed_of(aim);
        var search = search_round(position, reach);
        while next_run(&search) {
            for (var other = search.first; other < search.end; other++) {
                let offset = spots[other] - search.origin;
                let distance = length(offset);
                if distance > 0.0 && distance < reach {
                    let body = signals[other].body;
                    let normal = offset / distance;
                    let gap = distance - radius - radius_in(body);
                    let their_way = signals[other].way_left;
                    let they_walk = bitcast<f32>(their_way) < 0.9 * STANDING;
                    let zone = select(YIELD_GAP, yield_gap, they_walk);
                    if gap < zone && give_way > 0.0 && (their_way < aim.way_left || stands) && sees(near, offset) {
                        let closeness = saturate(1.0 - gap / zone);
                        var toward = normal;
                        if STANDERS && stands && they_walk {
                            // Out of the walker's line, or it would be pushed along for ever.
                            let aside = left_of(direction_in(body));
                            toward = unit(normal + aside * select(-1.0, 1.0, dot(aside, normal) > 0.0));
                        }
                        velocity = held_to(velocity, toward, speed * (1.0 - closeness) * (1.0 - closeness) - give_way * closeness);
                    }
                    if gap < -OVERLAP {
                        velocity = held_to(velocity, normal, -OVERLAP / dt);
                    }
                    if gap < 2.0 * longest {
                        // A ninth plane has no room, and bounds the step's length instead.
                        longest = min(longest, select(FAR, planes.more_bodies.limit.w, planes.more_bodies.x.w != 0.0 || planes.more_bodies.y.w != 0.0));
                        planes.more_bodies = shifted(planes.more_bodies, last_of(planes.bodies));
                        planes.bodies = shifted(planes.bodies, vec3f(normal, 0.5 * max(gap, 0.0)));
                    }
                }
            }
        }
    }
    if near.distance < radius - OVERLAP {
        velocity = held_to(velocity, unit(near.nearest), -min(radius - near.distance, 0.01) / dt);
    }

    // A curved wall has too many sides to hold, so the one crossed most is added until none is.
    // Should four not do, the step is cut back to the first that it meets.
    let wanted = truncated(velocity * dt, longest);
    var step = wanted;
    for (var walls_added = 0; walls_added <= 4; walls_added++) {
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
        if allowed == 1.0 {
            break;
        }
        planes.walls = shifted(planes.walls, worst);
    }
    positions[slot] = wrapped(position + step);
    motions[slot].vx = step.x / dt;
    motions[slot].vy = step.y / dt;
}
