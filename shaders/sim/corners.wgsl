// Passing corners at a distance. The shortest way touches every corner, and a crowd that kept to
// it would file past each one. So an agent heads along the tangent to a circle round the corner.
#import shared/path_map

// Under a right angle from the shortest way, so that every step still shortens it.
const WIDEST_TURN = 1.25;

// How an agent takes corners; each from 0 to 1.
struct Cornering {
    // Its own place between the nearest and the farthest distance.
    share: f32,
    // How much of its speed it loses to the crowd.
    hindrance: f32,
    // How strongly it has been warned of a jam, which makes it keep to its side.
    warning: f32,
}

// The turn to the left and the turn to the right that one corner calls for, in radians.
fn turns_for(at: u32, direction: vec2f, position: vec2f, manner: Cornering) -> vec2f {
    let corner = load_Corner(at);
    let offset = corner.position - position;
    let room = unpack2x16snorm(corner.room) * ROOM_SCALE;
    let is_on_right = cross2(direction, room) > 0.0;
    // Whoever keeps far from one side of a street keeps near to the other.
    let share = select(1.0 - manner.share, manner.share, is_on_right);
    let width = length(room);
    // In a passage of up to 3.5 m people use all of the width, right up to the jambs.
    let openness = saturate(width / 2.0 - 1.75);
    let own = mix(world.corner_near, world.corner_far, share);
    var radius = openness * min(own, 0.4 * width);
    // Whoever is held up stops closing in: it keeps about the distance that it has from the wall.
    let lane = clamp(0.4 * length(offset) - dot(offset, unit(room)), 0.0, 0.9 * width);
    radius = max(radius, manner.hindrance * openness * lane * f32(own > 0.0));
    // Of two streams, the one that has the corner on its own side takes the inner lane.
    radius = mix(
        radius,
        select(0.6 * width, min(radius, 0.18 * width), is_on_right == (world.keep_right > 0.0)),
        manner.warning,
    );
    // Sines stand for the angles: that of the tangent, less that by which the way already clears it.
    let turn = (min(radius, length(offset)) - abs(cross2(direction, offset))) / max(length(offset), 1e-6);
    let counts = at != 0u && dot(direction, offset) > 0.0;
    return WIDEST_TURN * select(0.0, max(turn, 0.0), counts) * vec2f(vec2(is_on_right, !is_on_right));
}

// Turns a unit vector along the shortest way, for up to three corners ahead.
fn past_corners(direction: vec2f, position: vec2f, corners: vec3u, manner: Cornering) -> vec2f {
    var turns = vec2f(0.0);
    if ROUTED {
        turns = max(
            turns_for(corners.x, direction, position, manner),
            turns_for(corners.y, direction, position, manner),
        );
        turns = max(turns, turns_for(corners.z, direction, position, manner));
    }
    return rotated(
        direction,
        clamp(turns.x - turns.y - world.keep_right * manner.warning, -WIDEST_TURN, WIDEST_TURN),
    );
}
