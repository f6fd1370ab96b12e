// Reynolds' steering: the forces of an agent's mode. Their truncated sum drives its velocity.
#import models/steering/flock_sums
#import models/wall_avoidance
#import shared/member
#import shared/model_course
#import shared/plans

var model_courses: Table;
// Where on its circle each agent's wander target is, as a unit vector with x ahead.
var<storage, read_write> wander_targets: array<u32>;

// The same after this tick's drift.
fn next_wander_target(slot: u32) -> vec2f {
    let bits = scramble(slot * 0x9e3779b9u + clock.salt);
    let jitter = unpack2x16snorm(bits) * params.wander_jitter * sqrt(world.dt);
    return unit_or(unpack2x16snorm(wander_targets[slot]) * params.wander_radius + jitter, vec2f(1.0, 0.0));
}

// The direction of that point, on a circle ahead.
fn wander_direction(on_circle: vec2f, heading: vec2f) -> vec2f {
    let point = on_circle * params.wander_radius + vec2f(params.wander_distance, 0.0);
    return unit_or(heading * point.x + left_of(heading) * point.y, heading);
}

// Each with its weight, in m/s.
struct Forces {
    separation: vec2f,
    cohesion: vec2f,
    alignment: vec2f,
    wander: vec2f,
    // Seek, arrive or flee.
    aim: vec2f,
    walls: vec2f,
}

fn forces_on(own: Member, heading: vec2f, sums: FlockSums, on_circle: vec2f) -> Forces {
    let velocity = own.velocity;
    let top_speed = speed_of(own.intent);
    let settings = settings_of(own.group);
    let mode = settings.mode;
    var direction = direction_of(own.intent);
    var distance = own.intent.remaining;
    if STEERED && settings.target_kind == AT_GROUP && mode != FOLLOW_PATH {
        // steering/pursuit needs the grid, and so has run after the planner.
        let course = course_in(texel_in(model_courses, own.slot));
        direction = course.direction;
        distance = course.remaining;
    }
    let has_target = any(direction != vec2f(0.0));

    // The weights of the flocking rules and of wandering, and the force for the target.
    var flocks = 0.0;
    var wanders = 0.0;
    var aim = direction * top_speed - velocity;
    if mode == NEIGHBOURHOOD {
        flocks = 1.0;
        aim *= f32(has_target) * params.goal;
    } else if mode == FLEE {
        let is_calm = distance >= params.panic_distance;
        flocks = f32(is_calm) * params.flock_when_calm;
        aim = f32(!is_calm) * (-direction * top_speed - velocity);
    } else if mode == WANDER || distance >= FAR {
        wanders = 1.0;
        aim = vec2f(0.0);
    } else if mode != SEEK && mode != PURSUIT {
        // A path ends as `arrive-normal` does.
        let lead_time = DECELERATION_TIME * select(f32(ARRIVE_FAST + 1u - mode), 2.0, mode == FOLLOW_PATH);
        aim = direction * min(distance / lead_time, top_speed) - velocity;
    }

    // Those who are headed somewhere already skirt by their course, and are only nudged aside.
    var from_walls = vec2f(0.0);
    if WALLED {
        let range = params.avoidance_range;
        let near = walls_near(own.position, range + own.radius);
        if dot(near.nearest, heading) > 0.0 && near.distance < distance {
            let side = select(-1.0, 1.0, cross2(near.nearest, heading) > 0.0);
            let push =
                wall_avoidance(near, near.distance - own.radius, side, range, params.avoidance, params.side_push);
            let is_headed = has_target && mode != FLEE && mode != WANDER;
            from_walls = select(push, truncated(sideways(push, direction), WALL_NUDGE * top_speed), is_headed);
        }
    }
    let to_centre = sums.to_centre * top_speed;
    let share = flocks * f32(any(sums.to_centre != vec2f(0.0)));
    return Forces(
        share * (sums.separation + params.flee_centre * params.separation * (-to_centre - velocity)),
        share * params.cohesion * (to_centre - velocity),
        share * (sums.mean_heading - params.alignment * heading),
        (wanders + flocks * params.wander) * (wander_direction(on_circle, heading) * top_speed - velocity),
        aim,
        from_walls,
    );
}

fn sum_of(all: Forces) -> vec2f {
    return all.separation + all.cohesion + all.alignment + all.wander + all.aim + all.walls;
}
