// The grid of the layer `time`.
struct TimeMap {
    counts: vec2u,
    // Metres a cell.
    side: f32,
    // The agent whose goal it is about.
    slot: u32,
    // Of every `turns` cells, this frame takes the one at `turn`.
    turn: u32,
    turns: u32,
}

var<uniform> time_map: TimeMap;
