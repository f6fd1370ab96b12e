// What the two kinds of stage tell the planner.

// How an agent means to move until the next plan: its intent, before it is packed.
struct Movement {
    direction: vec2f,
    speed: f32,
    // Its rank and its distance, as in shared/priority.
    rank: u32,
    distance: f32,
    // It stands, and gives way to those who walk.
    stands: bool,
    // It is done with its stage.
    is_finished: bool,
}

fn closing_speed(distance: f32) -> f32 {
    return CLOSING_SPEED + max(distance, 0.0) / CLOSING_TIME;
}
