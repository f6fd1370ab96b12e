// Which way an agent means to go: what the tactical level works on.
#import shared/math

struct Course {
    direction: vec2f,
    // Metres to the goal.
    remaining: f32,
    // Metres to the end of the straight stretch that it is on, and the corner there or else 0.
    stretch: f32,
    corner: u32,
    // How much of that stretch may have obstacles on it; 0 if the way is known clear.
    unchecked: f32,
}

// That of an agent without a goal.
const NO_COURSE = Course(vec2f(0.0), FAR, 0.0, 0u, 0.0);
// The share of a goal's reach in which an obstacle does not matter. Under 1, so that an agent
// comes within reach before it stops minding walls.
const SURE_REACH = 0.9;

fn straight_to(offset: vec2f, reach: f32) -> Course {
    let distance = length(offset);
    return Course(unit(offset), distance, distance, 0u, max(distance - SURE_REACH * reach, 0.0));
}
