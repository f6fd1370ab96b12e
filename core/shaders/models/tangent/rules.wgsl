// Heads for the target, slows near it, and is pushed away from obstacles and along their edges.
// One thread takes one slot. Agents ignore each other.
#import models/wall_avoidance
#import shared/agent
#import shared/intent_table
#import shared/wall_following

var<storage> positions: array<vec2f>;
var<storage> traits: array<Traits>;
var<storage, read_write> motions: array<Motion>;

fn main(slot: u32) {
    if slot >= world.slots || !is_present(positions[slot]) {
        return;
    }
    let intent = intent_at(slot);
    let heading = heading_of(motions[slot]);
    let direction = unit_or(direction_of(intent), heading);
    let top_speed = speed_of(intent);
    let radius = radius_of(traits[slot]);
    let range = params.avoidance_range;
    let near = walls_near(positions[slot], params.forget_range * range + radius);
    let gap = near.distance - radius;
    var velocity = direction * top_speed * min(1.0, intent.remaining / max(params.slow_radius, 1e-3));

    var state = wall_followers[slot].state;
    if gap > params.forget_range * range {
        state = 0u;
    } else if gap < range && params.follow_edges == 0.0 {
        state = with_side(state, (hash(slot, clock.salt) & 1u) == 1u);
        velocity += wall_avoidance(near, gap, side_sign(state), range, params.avoidance, params.side_push)
            + direction * params.boost;
    } else if gap < range && (state & (SWERVES | FOLLOWS)) != 0u {
        // On the wall the intent already runs along the edge. The pushes are taken in proportion to
        // the speed, so that a slow agent walks the same curve as a fast one, and never stop it.
        let along = select(params.side_push, 0.0, (state & FOLLOWS) != 0u);
        let push =
            sideways(wall_avoidance(near, gap, side_sign(state), range, params.avoidance, along), direction);
        velocity = direction * (top_speed + params.boost)
            + truncated(push / USUAL_SPEED, select(SWERVING_PUSH, ALONGSIDE_PUSH, along == 0.0)) * top_speed;
    }
    wall_followers[slot].state = state;

    let way = unit_or(velocity, direction);
    motions[slot] = motion_of(
        way * min(max(length(velocity), params.min_speed), top_speed),
        unit_or(heading + TANGENT_TURNING * way, way),
    );
}
