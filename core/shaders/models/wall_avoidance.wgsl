// The push with which `steering` and `tangent` skirt an obstacle.
#import shared/walls

// Metres added to the gap, and the least share of the push along the edge; the tangent model's.
const GAP_FLOOR = 0.01;
const LEAST_SIDE_PUSH = 0.5;

// The push away from the nearest wall and along it, for a body `gap` metres from it. `side` is 1
// to keep the wall on the right, and -1 to keep it on the left.
fn wall_avoidance(near: Walls, gap: f32, side: f32, range: f32, away: f32, along: f32) -> vec2f {
    let toward = unit(near.nearest);
    return side * left_of(toward) * along * max(LEAST_SIDE_PUSH, 1.0 - gap / range)
        - toward * away / (max(gap, 0.0) + GAP_FLOOR);
}

// The part of a push at right angles to a unit vector. Such a push cannot stop anyone.
fn sideways(push: vec2f, direction: vec2f) -> vec2f {
    return push - direction * dot(push, direction);
}
