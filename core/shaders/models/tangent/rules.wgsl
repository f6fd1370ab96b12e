// The tangent model: an agent heads for its target, slows near it, and is pushed away from obstacles and along their
// edges. Agents ignore each other.
#import models/wall_avoidance
#import shared/agent
#import shared/intent_table
#import shared/wall_following

struct Skirting {
    direction: vec2f,
    // In m/s. Their sum is the velocity, before its speed is limited.
    seek: vec2f,
    push: vec2f,
    // The agent's next `WallFollower.state`.
    state: u32,
    // The offset of the nearest wall.
    to_wall: vec2f,
}

fn skirting_of(slot: u32, position: vec2f, heading: vec2f, radius: f32) -> Skirting {
    let intent = intent_at(slot);
    let direction = unit_or(direction_of(intent), heading);
    let top_speed = speed_of(intent);
    let range = params.avoidance_range;
    let near = walls_near(position, params.forget_range * range + radius);
    let gap = near.distance - radius;
    var seek = direction * top_speed * min(1.0, intent.remaining / max(params.slow_radius, 1e-3));
    var push = vec2f(0.0);

    var state = wall_followers[slot].state;
    if gap > params.forget_range * range {
        state = 0u;
    } else if gap < range && params.follow_edges == 0.0 {
        state = with_side(state, (hash(slot, clock.salt) & 1u) == 1u);
        push = wall_avoidance(near, gap, side_sign(state), range, params.avoidance, params.side_push);
        seek += direction * params.boost;
    } else if gap < range && (state & (SWERVES | FOLLOWS)) != 0u {
        // On the wall the intent already runs along the edge. The pushes are taken in proportion to
        // the speed, so that a slow agent walks the same curve as a fast one, and never stop it.
        let along = select(params.side_push, 0.0, (state & FOLLOWS) != 0u);
        let whole = sideways(wall_avoidance(near, gap, side_sign(state), range, params.avoidance, along), direction);
        push = truncated(whole / USUAL_SPEED, select(SWERVING_PUSH, ALONGSIDE_PUSH, along == 0.0)) * top_speed;
        seek = direction * (top_speed + params.boost);
    }
    return Skirting(direction, seek, push, state, near.nearest);
}
