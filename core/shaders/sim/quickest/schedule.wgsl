// What the passes of quickest routing share. src/sim/quickest.rs says when each runs.
//
// They reckon time in metres: the way that a walker could have gone in it alone.
#import shared/world

struct Quickest {
    // Offsets in `plans`, and counts.
    links: u32,
    link_count: u32,
    links_a_round: u32,
    nodes: u32,
    batches: u32,
    batch_count: u32,
    // Ticks between two crowd fields, two batches of trees, and two turns of deciding.
    round_ticks: u32,
    tree_ticks: u32,
    decision_ticks: u32,
    turns: u32,
    // The cells of the crowd field, and the entries of its table.
    field_counts: vec2u,
    field_size: u32,
    // The offset of the points at which ways end.
    ends: u32,
    // How far a link's delay moves toward a new measurement.
    blend: f32,
    // The parameters `crowd_aversion` and `informed`.
    aversion: f32,
    informed: f32,
}

var<uniform> quickest: Quickest;
