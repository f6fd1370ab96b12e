// A mark is an arrow, a line, a ring or a number that explains something in the scene.

struct Mark {
    // In the atlas.
    position: vec2f,
    // For an arrow or a line, the vector from there in its own unit. For a ring or a number, an offset in pixels.
    vector: vec2f,
    // The agent that it is about, or NONE.
    slot: u32,
    // Its index in `mark_styles`.
    style: u32,
    // For a number, the number. For the others, how strongly they are drawn, from 0 to 1.
    value: f32,
    // Metres above the ground.
    height: f32,
}

struct MarkStyle {
    // ARROW_MARK, LINE_MARK, RING_MARK or NUMBER_MARK.
    kind: u32,
    colour: u32,
    // Metres for a unit of its vector.
    scale: f32,
    // Pixels: the width of a stroke, or the radius of a ring or a number.
    size: f32,
}
