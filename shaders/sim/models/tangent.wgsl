// Heads for the target, slows near it, and is pushed away from obstacles and along their edges.
// One thread takes one slot. Agents ignore each other.
#import agent
#import skirt
#import walls

var<storage> positions: array<vec2f>;
var<storage> aims: array<Aim>;
var<storage, read_write> motions: array<Motion>;
var<storage, read_write> skirts: array<Skirt>;

fn main(slot: u32) {
    if slot >= world.slots || !is_present(positions[slot]) {
        return;
    }
    let aim = aims[slot];
    let heading = heading_of(motions[slot]);
    let direction = unit_or(direction_of(aim), heading);
    let top_speed = speed_of(aim);
    let radius = radius_in(aim.body);
    let range = params.avoidance_range;
    let near = walls_near(positions[slot], 1.2 * range + radius);
    let gap = near.distance - radius;
    var velocity = direction * top_speed * min(1.0, way_left_of(aim) / max(params.slow_radius, 1e-3));

    var state = skirts[slot].state;
    if gap > 1.2 * range {
        state = 0u;
    } else if gap < range && params.follow_edges == 0.0 {
        state = with_side(state, (hash(slot, clock.salt) & 1u) == 1u);
        velocity += skirting_push(near, gap, side_sign(state), range, params.avoidance, params.side_push)
            + direction * params.boost;
    } else if gap < range && (state & (SWERVES | FOLLOWS)) != 0u {
        // On the rim the aim already runs along the edge. The pushes are taken in proportion to
        // the speed, so that a slow agent walks the same curve as a fast one, and never stop it.
        let along = select(params.side_push, 0.0, (state & FOLLOWS) != 0u);
        let push =
            sideways(skirting_push(near, gap, side_sign(state), range, params.avoidance, along), direction);
        velocity = direction * (top_speed + params.boost)
            + truncated(push / USUAL_SPEED, select(1.5, 0.7, along == 0.0)) * top_speed;
    }
    skirts[slot].state = state;

    let way = unit_or(velocity, direction);
    motions[slot] = motion_of(
        way * min(max(length(velocity), params.min_speed), top_speed),
        unit_or(heading + 0.5 * way, way),
    );
}
