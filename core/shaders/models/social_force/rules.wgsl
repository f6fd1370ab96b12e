// Social forces: a drive toward the goal, and pushes from neighbours and walls, per unit mass.
// Nothing pushes through a wall.
#import models/pedestrian
#import shared/walls

// Karamouzas, Skinner and Guy (2014): the push that puts off a collision. `x` is the offset of the
// other, `u` the own velocity less theirs, and `reach` the sum of the radii.
fn anticipation(x: vec2f, u: vec2f, reach: f32, horizon: f32) -> vec2f {
    let a = dot(u, u);
    let b = dot(x, u);
    let c = dot(x, x) - reach * reach;
    let q = b * b - a * c;
    let root = sqrt(max(q, 1e-12));
    // The same as (b - root) / a, but exact where a is small.
    let t = clamp(c / max(b + root, 1e-9), 1e-3, 1e3);
    let strength = exp(-t / horizon) * (2.0 * horizon + t) / (horizon * t * t * t * max(a, 1e-6) * root);
    return select(vec2f(0.0), -strength * (u * root - (b * u - a * x)), q > 1e-12 && b > 0.0 && c > 0.0);
}

// After Helbing and Molnár (1995), for bodies that touch.
fn touch(distance: f32, strength: f32, range: f32) -> f32 {
    let b = 0.5 * sqrt(distance);
    return 0.125 * strength / (range * b) * exp(-b / range);
}

fn wall_push(near: Walls) -> vec2f {
    var push = vec2f(0.0);
    var list = near;
    while has_wall(list) {
        let wall = take_wall(&list);
        let point = nearest_to_zero(wall.a, wall.b);
        // A corner pushes once, as the start of the next wall.
        if faces(wall) && dot(wall.b, wall.b - wall.a) > 0.0 {
            push -= unit(point) * params.wall_strength / params.wall_range
                * exp(-length(point) / params.wall_range);
        }
    }
    return push;
}

struct Accumulator {
    near: Walls,
    given: Params,
    velocity: vec2f,
    is_blocked: bool,
    // People are counted in a disc that lies ahead, with a weight that fades toward its rim.
    view_centre: vec2f,
    view_scale: f32,
    crowd: f32,
    // Their weighted offsets to the left.
    imbalance: f32,
    ahead: Ahead,
    avoidance: vec2f,
    contact: vec2f,
    // The weighted velocities of those who pass it while it is blocked.
    passers: vec2f,
}

fn visit(found: ptr<function, Accumulator>, other: u32, whole: Neighbour, weight: f32) {
    let neighbour = facing_part(whole);
    let offset = neighbour.position;
    let squared = dot(offset, offset);
    let reach = found.ahead.radius + radius_at(neighbour);
    let closing = found.velocity - velocity_at(neighbour);
    if weight > 0.0 && squared > 0.0 && squared < found.given.radius * found.given.radius
        && is_seen(found.near, offset) {
        let push = found.given.anticipation * anticipation(offset, closing, reach, found.given.horizon);
        let hardest = select(FAR, length(closing) / found.given.braking, found.given.braking > 0.0);
        // Someone who is blocked no longer keeps clear of those who pass, or it would never get its turn.
        let passes = found.is_blocked && length(velocity_at(neighbour)) > STANDING_SPEED;
        let heed = select(weight, 0.0, passes);
        found.avoidance += heed * truncated(push, hardest);
        let nearness = exp(min((reach - sqrt(squared)) / found.given.repulsion_range, 0.0));
        found.contact -= heed * unit(offset) * found.given.repulsion * nearness;
        let is_with = dot(direction_at(neighbour), found.ahead.direction) > -SAME_WAY;
        found.passers += select(0.0, weight * nearness, passes && is_with) * velocity_at(neighbour);
        if !SOLID && squared < reach * reach {
            let distance = sqrt(squared) + 1e-6;
            found.contact -=
                offset / distance * touch(distance, found.given.touch_strength, found.given.touch_range);
        }
        let off_centre = offset - found.view_centre;
        let share = weight * max(1.0 - dot(off_centre, off_centre) * found.view_scale, 0.0);
        found.crowd += share;
        found.imbalance += share * (cross2(found.ahead.direction, offset) - sign(world.keep_right) * OVERTAKING_OFFSET);
        found.ahead = with_neighbour(found.ahead, neighbour, true);
    }
}

// The share of the weight of the disc ahead that lies within some distance of the agent, given as a share
// of the disc's diameter. It is the integral of the weight, in closed form.
fn share_of_view(distance: f32) -> f32 {
    let u = clamp(distance, 0.05, 1.0);
    return (4.0 / TAU) * (asin(u) - 8.0 * u * u * u * u * acos(u) + u * sqrt(1.0 - u * u) * (10.0 * u * u - 1.0));
}

// In m/s².
struct Forces {
    drive: vec2f,
    anticipation: vec2f,
    repulsion: vec2f,
    walls: vec2f,
    // Cancels the pushes from behind, and those of walls from the front.
    firmness: vec2f,
    // Within `max_force`.
    sum: vec2f,
    ahead: Ahead,
}

fn forces_on(own: Member) -> Forces {
    let position = own.position;
    let intent = own.intent;
    let velocity = own.velocity;
    let goal = wanted_direction(own);
    let given = params;
    let near = walls_near(position, given.radius);
    let view = min(given.view, 0.5 * given.radius);
    var found = Accumulator(
        near,
        given,
        velocity,
        SOLID && is_blocked(intent),
        goal * view,
        1.0 / (view * view),
        0.0,
        0.0,
        nobody_ahead(own, goal, given.radius),
        vec2f(0.0),
        vec2f(0.0),
        vec2f(0.0),
    );
    visit_nearest(&found, own, near);

    // Where the list covers only a part of the disc, the rest is taken to be as dense.
    let covered = select(1.0, share_of_view(reach_when_listed(own) / (2.0 * view)), LISTED);
    let density = given.crowding * found.crowd * found.view_scale / (0.25 * TAU * covered);
    let slowing = max(1.0 - exp(-DENSITY_STEEPNESS * (1.0 / max(density, 0.05) - 1.0 / JAM_DENSITY)), given.creep);
    let sidestep = clamp(-given.sidestep * found.imbalance / view, -WIDEST_SIDESTEP, WIDEST_SIDESTEP);
    let speed = with_least_speed(speed_of(intent) * slowing, speed_of(intent), found.ahead);
    // It falls in beside those who pass, and so takes the outside of their bend.
    let own_way = rotated(kept_right(found.ahead), sidestep);
    let wanted = select(own_way, unit(own_way + FALLING_IN * unit(found.passers)), found.is_blocked) * speed;
    let caution = 1.0 - given.daring * opposition_of(found.ahead);
    let from_others = caution * found.avoidance + found.contact;
    let from_walls = wall_push(near);
    // Otherwise a door's flow would depend on how many press behind it.
    let resisted = given.firmness * (max(dot(from_others, goal), 0.0) + min(dot(from_walls, goal), 0.0));
    let pushes = from_others + from_walls - goal * resisted;
    let drive = (wanted - velocity) / given.relaxation;
    let sum = truncated(drive + pushes, given.max_force);
    return Forces(drive, caution * found.avoidance, found.contact, from_walls, -goal * resisted, sum, found.ahead);
}
