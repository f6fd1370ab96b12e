// Where some of the agents have been: for each followed slot, a ring of past positions.
struct TrailShape {
    // Every `stride`-th slot is followed, `count` in all, for `length` positions each.
    stride: u32,
    count: u32,
    length: u32,
    // Ticks between two positions.
    every: u32,
}

struct Footprint {
    x: f32,
    y: f32,
    // The id plus one, or zero for nobody. A slot can pass from one agent to another.
    who: u32,
}

var<uniform> trail_shape: TrailShape;
