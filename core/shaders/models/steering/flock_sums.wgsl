// What the flocking rules need to know of the neighbours. The parts that follow from the agent's own motion are
// added when it steers.

struct FlockSums {
    // These two have their weights.
    separation: vec2f,
    mean_heading: vec2f,
    // A unit vector to the neighbours' centre, or zero if there are none.
    to_centre: vec2f,
}
