// How long a person's steps are.

// In m/s. Whoever is slower stands.
const SHUFFLE = 0.08;

// Weidmann's (1993) length of a step, for one of 1.7 m; it shrinks to nothing as one stops.
fn step_length(speed: f32) -> f32 {
    return min(0.235 + 0.302 * min(speed, 3.0), 2.0 * max(speed - SHUFFLE, 0.0));
}
