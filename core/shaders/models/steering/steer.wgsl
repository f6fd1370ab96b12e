// Reynolds' steering: the mode's force, truncated, drives the velocity, truncated.
// It needs no search, and so is a part of the pass `move`.
#import models/wall_avoidance
#import shared/member
#import shared/model_course
#import shared/plans

var model_courses: Table;
// From steering/flock. xy: separation and the neighbours' mean heading, each with its weight. zw: a unit vector
// to the neighbours' centre, or zero if there are none.
var forces: Table;
// Where on its circle each agent's wander target is, as a unit vector with x ahead.
var<storage, read_write> wander_targets: array<u32>;

// The direction of a point that drifts on a circle ahead.
fn wander_direction(slot: u32, heading: vec2f) -> vec2f {
    let bits = scramble(slot * 0x9e3779b9u + clock.salt);
    let jitter = unpack2x16snorm(bits) * params.wander_jitter * sqrt(world.dt);
    let last = unpack2x16snorm(wander_targets[slot]);
    let on_circle = unit_or(last * params.wander_radius + jitter, vec2f(1.0, 0.0));
    wander_targets[slot] = pack2x16snorm(on_circle);
    let point = on_circle * params.wander_radius + vec2f(params.wander_distance, 0.0);
    return unit_or(heading * point.x + left_of(heading) * point.y, heading);
}

fn flocking_force(sums: vec4f, motion: Motion, top_speed: f32) -> vec2f {
    let to_centre = sums.zw * top_speed;
    let cohesion = params.cohesion * (to_centre - velocity_of(motion));
    let flight = params.flee_centre * params.separation * (-to_centre - velocity_of(motion));
    return f32(any(sums.zw != vec2f(0.0))) * (sums.xy - params.alignment * heading_of(motion) + cohesion + flight);
}

fn proposal_of(own: Member) -> Motion {
    let slot = own.slot;
    let intent = own.intent;
    let velocity = own.velocity;
    let motion = Motion(velocity.x, velocity.y, motions[slot].heading);
    let top_speed = speed_of(intent);
    let settings = settings_of(own.group);
    let mode = settings.mode;
    var direction = direction_of(intent);
    var distance = intent.remaining;
    if STEERED && settings.target_kind == AT_GROUP && mode != FOLLOW_PATH {
        // steering/pursuit needs the grid, and so has run after the planner.
        let course = course_in(texel_in(model_courses, slot));
        direction = course.direction;
        distance = course.remaining;
    }
    let has_target = any(direction != vec2f(0.0));

    let seek = direction * top_speed - velocity;
    let wander = wander_direction(slot, heading_of(motion)) * top_speed - velocity;
    let flocking = params.wander * wander + flocking_force(bitcast<vec4f>(texel_in(forces, slot)), motion, top_speed);
    var force = seek;
    if mode == NEIGHBOURHOOD {
        force = flocking + f32(has_target) * params.goal * seek;
    } else if mode == FLEE {
        force = select(
            params.flock_when_calm * flocking,
            -direction * top_speed - velocity,
            distance < params.panic_distance,
        );
    } else if mode == WANDER || distance >= FAR {
        force = wander;
    } else if mode != SEEK && mode != PURSUIT {
        // A path ends as `arrive-normal` does.
        let lead_time = DECELERATION_TIME * select(f32(ARRIVE_FAST + 1u - mode), 2.0, mode == FOLLOW_PATH);
        force = direction * min(distance / lead_time, top_speed) - velocity;
    }

    // Those who are headed somewhere already skirt by their course, and are only nudged aside.
    if WALLED {
        let range = params.avoidance_range;
        let near = walls_near(own.position, range + own.radius);
        if dot(near.nearest, heading_of(motion)) > 0.0 && near.distance < distance {
            let side = select(-1.0, 1.0, cross2(near.nearest, heading_of(motion)) > 0.0);
            let push =
                wall_avoidance(near, near.distance - own.radius, side, range, params.avoidance, params.side_push);
            let is_headed = has_target && mode != FLEE && mode != WANDER;
            force += select(push, truncated(sideways(push, direction), WALL_NUDGE * top_speed), is_headed);
        }
    }
    let acceleration = truncated(force * params.agility, params.max_force);
    let proposed = truncated(velocity + acceleration * world.dt, top_speed);
    return motion_of(proposed, unit_or(proposed, heading_of(motion)));
}
