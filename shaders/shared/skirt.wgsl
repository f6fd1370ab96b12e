// Getting round obstacles by sight alone. An agent whose way is blocked follows the rim to one
// side. It lets go only when the straight way would bring it nearer than it has ever been, so it
// cannot circle: it gets there from any pocket, if there is a way at all.
#import mesh

struct Skirt {
    // The nearest that it has been, or could have gone straight.
    nearest: f32,
    // The side of the rim that it follows, in the low bits, under the flags below.
    state: u32,
    // Tells the target that all this is about.
    errand: u32,
}

const FOLLOWS = 0x80000000u;
// An obstacle is in sight ahead, and the agent is free to start going round it.
const SWERVES = 0x40000000u;
const HAS_SIDE = 0x20000000u;
const WALL_ON_LEFT = 0x10000000u;
const SIDE_INDEX = 0x0fffffffu;

// How near an obstacle the following begins, and how far along the rim the agent then aims.
const TOUCH = 0.5;
const LEAD = 1.0;

// 1 to keep the wall on the right, which is the rim's own direction.
fn side_sign(state: u32) -> f32 {
    return select(1.0, -1.0, (state & WALL_ON_LEFT) != 0u);
}

fn with_side(state: u32, wall_on_left: bool) -> u32 {
    return select(state | HAS_SIDE | select(0u, WALL_ON_LEFT, wall_on_left), state, (state & HAS_SIDE) != 0u);
}

// A side's ends as seen from a point, in the order in which they are passed.
fn rim_ends(mesh: Mesh, side: u32, position: vec2f, sign: f32) -> vec4f {
    let corners = mesh.triangles + side / 3u * Triangle_WORDS;
    let ends = vec4f(
        point_at(corners + side % 3u * 2u) - position,
        point_at(corners + (side + 1u) % 3u * 2u) - position,
    );
    return select(ends.zwxy, ends, sign > 0.0);
}

// Moves on along the rim as far as the agent has come, and gives the direction to walk in.
fn along_rim(mesh: Mesh, side: ptr<function, u32>, position: vec2f, sign: f32) -> vec2f {
    var lead = vec2f(0.0);
    for (var moves = 0; moves < 8; moves++) {
        let ends = rim_ends(mesh, *side, position, sign);
        let next = plan_word(mesh.links + 3u * *side + select(2u, 1u, sign > 0.0));
        let along = unit(ends.zw - ends.xy);
        let next_ends = rim_ends(mesh, next, position, sign);
        let is_inner_corner = sign * cross2(along, next_ends.zw - next_ends.xy) > 0.0;
        let left_to_go = dot(ends.zw, along);
        let foot = nearest_to_zero(ends.xy, ends.zw);
        lead = foot + along * select(LEAD, min(LEAD, dot(ends.zw - foot, along)), is_inner_corner);
        let next_is_nearer = length(nearest_to_zero(next_ends.xy, next_ends.zw)) < length(foot) + 0.05;
        if left_to_go > 0.0 && !(is_inner_corner && next_is_nearer && left_to_go < 2.0 * LEAD) {
            break;
        }
        *side = next;
    }
    return unit(lead);
}

// The direction to take for a target `distance` away in `direction`, of which the first `stretch`
// must be walked. `drift` is how many metres a step the target may have moved.
fn skirted(
    memory: ptr<function, Skirt>,
    mesh: Mesh,
    errand: u32,
    position: vec2f,
    direction: vec2f,
    distance: f32,
    stretch: f32,
    drift: f32,
) -> vec2f {
    let has_wrapped = (WRAP_X || WRAP_Y) && distance > memory.nearest + 0.5 * min(world.size.x, world.size.y);
    if memory.errand != (errand | 1u) || has_wrapped {
        *memory = Skirt(FAR, 0u, errand | 1u);
    }
    memory.nearest = min(memory.nearest + drift, distance);
    memory.state &= ~SWERVES;
    let footing = locate(mesh, position, NONE);
    if footing.triangle == NONE {
        return direction;
    }
    let start = position + footing.offset;
    let ahead = look(mesh, footing.triangle, start, direction, min(stretch, world.lookahead));
    let gains = ahead.distance > TOUCH && distance - ahead.distance < memory.nearest - 0.5 * TOUCH;
    if gains || (ahead.side == NONE && stretch <= world.lookahead) {
        memory.state &= ~FOLLOWS;
    }
    if (memory.state & FOLLOWS) == 0u {
        if ahead.side == NONE {
            memory.state &= select(0u, NONE, RANDOM_SIDE);
            return direction;
        }
        let ends = rim_ends(mesh, ahead.side, position, 1.0);
        let aimed_at = direction * stretch;
        let back_is_shorter =
            length(ends.xy) + length(aimed_at - ends.xy) < length(ends.zw) + length(aimed_at - ends.zw);
        memory.state = with_side(
            memory.state,
            select(back_is_shorter, (hash(errand, clock.salt) & 1u) == 1u, RANDOM_SIDE),
        );
        if ahead.distance > TOUCH {
            memory.state |= select(0u, SWERVES, distance <= memory.nearest);
            return direction;
        }
        memory.nearest = min(memory.nearest, distance - ahead.distance);
        memory.state = (memory.state & ~SIDE_INDEX) | FOLLOWS | ahead.side;
    }
    var side = memory.state & SIDE_INDEX;
    let way = along_rim(mesh, &side, position, side_sign(memory.state));
    // Whatever stands in the way of that is what must be followed now.
    let obstacle = look(mesh, footing.triangle, start, way, 0.02).side;
    if obstacle != NONE {
        let ends = rim_ends(mesh, obstacle, position, side_sign(memory.state));
        side = select(side, obstacle, dot(unit(ends.zw - ends.xy), way) < 0.3);
    }
    memory.state = select((memory.state & ~SIDE_INDEX) | side, 0u, plan_word(mesh.links + 3u * side) == SEAM);
    return way;
}
