// Wall following, a Bug algorithm: getting round obstacles by sight alone. An agent whose way is
// blocked follows the boundary to one side. It lets go only when the straight way would bring it
// nearer than it has ever been, so it cannot circle: it gets there from any pocket, if there is a
// way at all.
#import shared/agent
#import shared/course
#import shared/nav_mesh

struct WallFollower {
    // The nearest that it has been, or could have gone straight.
    nearest: f32,
    // Bits 0-27: the side of the boundary that it follows. 28-31: the flags below.
    state: u32,
    // Tells the target that all this is about.
    target_key: u32,
}

var<storage, read_write> wall_followers: array<WallFollower>;

const FOLLOWS = 0x80000000u;
// An obstacle is in sight ahead, and the agent is free to start going round it.
const SWERVES = 0x40000000u;
// It has chosen on which side to pass.
const HAS_SIDE = 0x20000000u;
const WALL_ON_LEFT = 0x10000000u;
const SIDE_INDEX = 0x0fffffffu;

// Metres ahead in which another wall counts as in the way. It only outweighs rounding.
const FEELER = 0.02;
// The cosine of the angle beyond which a wall in the way is no longer the one being followed.
const SAME_WALL = 0.3;

// Differs for each agent, stage, goal and waypoint.
fn target_key_of(id: u32, journey: u32, waypoint: u32) -> u32 {
    return hash(id, with_stage_and_goal(waypoint << 16u, stage_in(journey), goal_in(journey)));
}

// 1 to keep the wall on the right, which is the boundary's own direction.
fn side_sign(state: u32) -> f32 {
    return select(1.0, -1.0, (state & WALL_ON_LEFT) != 0u);
}

fn with_side(state: u32, wall_on_left: bool) -> u32 {
    return select(state | HAS_SIDE | select(0u, WALL_ON_LEFT, wall_on_left), state, (state & HAS_SIDE) != 0u);
}

// A side's ends as seen from a point, in the order in which they are passed.
fn wall_ends(mesh: NavMesh, side: u32, position: vec2f, sign: f32) -> vec4f {
    let corners = mesh.triangles + side / 3u * Triangle_WORDS;
    let own = in_plan_of(mesh, position);
    let ends =
        vec4f(point_at(corners + side % 3u * 2u) - own, point_at(corners + (side + 1u) % 3u * 2u) - own);
    return select(ends.zwxy, ends, sign > 0.0);
}

// Moves on along the boundary as far as the agent has come, and gives the direction to walk in.
fn along_wall(mesh: NavMesh, side: ptr<function, u32>, position: vec2f, sign: f32) -> vec2f {
    var lead = vec2f(0.0);
    for (var moves = 0; moves < 8; moves++) {
        let ends = wall_ends(mesh, *side, position, sign);
        let next = plan_word(mesh.links + 3u * *side + select(2u, 1u, sign > 0.0));
        let along = unit(ends.zw - ends.xy);
        let next_ends = wall_ends(mesh, next, position, sign);
        let is_inner_corner = sign * cross2(along, next_ends.zw - next_ends.xy) > 0.0;
        let left_to_go = dot(ends.zw, along);
        let foot = nearest_to_zero(ends.xy, ends.zw);
        lead = foot + along * select(FOLLOWING_LEAD, min(FOLLOWING_LEAD, dot(ends.zw - foot, along)), is_inner_corner);
        let next_is_nearer = length(nearest_to_zero(next_ends.xy, next_ends.zw)) < length(foot) + SIGHT_SLACK;
        if left_to_go > 0.0 && !(is_inner_corner && next_is_nearer && left_to_go < 2.0 * FOLLOWING_LEAD) {
            break;
        }
        *side = next;
    }
    return unit(lead);
}

// The direction to take on a course whose `unchecked` stretch must be walked. `drift` is how many
// metres a tick the target may have moved.
fn following_walls(
    memory: ptr<function, WallFollower>,
    mesh: NavMesh,
    target_key: u32,
    position: vec2f,
    course: Course,
    drift: f32,
) -> vec2f {
    let direction = course.direction;
    let distance = course.remaining;
    let stretch = course.unchecked;
    let has_wrapped = (WRAP_X || WRAP_Y) && distance > memory.nearest + 0.5 * min(world.size.x, world.size.y);
    if memory.target_key != (target_key | 1u) || has_wrapped {
        *memory = WallFollower(FAR, 0u, target_key | 1u);
    }
    memory.nearest = min(memory.nearest + drift, distance);
    memory.state &= ~SWERVES;
    let location = locate(mesh, position, NONE);
    if location.triangle == NONE {
        return direction;
    }
    let start = position + location.offset;
    let ahead = cast_ray(mesh, location.triangle, start, direction, min(stretch, world.lookahead));
    let gains = ahead.distance > FOLLOWING_DISTANCE
        && distance - ahead.distance < memory.nearest - 0.5 * FOLLOWING_DISTANCE;
    if gains || (ahead.side == NONE && stretch <= world.lookahead) {
        memory.state &= ~FOLLOWS;
    }
    if (memory.state & FOLLOWS) == 0u {
        if ahead.side == NONE {
            memory.state &= select(0u, NONE, RANDOM_SIDE);
            return direction;
        }
        let ends = wall_ends(mesh, ahead.side, position, 1.0);
        let aimed_at = direction * stretch;
        let back_is_shorter =
            length(ends.xy) + length(aimed_at - ends.xy) < length(ends.zw) + length(aimed_at - ends.zw);
        memory.state = with_side(
            memory.state,
            select(back_is_shorter, (hash(target_key, clock.salt) & 1u) == 1u, RANDOM_SIDE),
        );
        if ahead.distance > FOLLOWING_DISTANCE {
            memory.state |= select(0u, SWERVES, distance <= memory.nearest);
            return direction;
        }
        memory.nearest = min(memory.nearest, distance - ahead.distance);
        memory.state = (memory.state & ~SIDE_INDEX) | FOLLOWS | ahead.side;
    }
    var side = memory.state & SIDE_INDEX;
    let way = along_wall(mesh, &side, position, side_sign(memory.state));
    // Whatever stands in the way of that is what must be followed now.
    let obstacle = cast_ray(mesh, location.triangle, start, way, FEELER).side;
    if obstacle != NONE {
        let ends = wall_ends(mesh, obstacle, position, side_sign(memory.state));
        side = select(side, obstacle, dot(unit(ends.zw - ends.xy), way) < SAME_WALL);
    }
    memory.state = select((memory.state & ~SIDE_INDEX) | side, 0u, plan_word(mesh.links + 3u * side) == SEAM);
    return way;
}

// The same, with the memory of a slot.
fn way_round(slot: u32, group: Group, target_key: u32, position: vec2f, course: Course, drift: f32) -> vec2f {
    var memory = wall_followers[slot];
    let direction = following_walls(&memory, mesh_at(group.mesh, position), target_key, position, course, drift);
    wall_followers[slot] = memory;
    return direction;
}
