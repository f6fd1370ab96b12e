// What an agent's animation keeps from one frame to the next.

struct Gait {
    // For a person: where it was, as fractions of PLACE_PERIOD. For a bird: its heading.
    place: u32,
    // A step, in metres, as two half floats.
    stride: u32,
    // For a person, the left foot is down from 0 to 0.5 and the right one from there to 1. For a bird, its bank in
    // radians, to the left.
    phase: f32,
}
