//! Parameters that two models have in common.

use crate::scenario::Param;

pub const KEEP_RIGHT: Param = Param::number(
    "keep_right",
    0.8,
    [-1.5, 1.5],
    "rad",
    "How far an agent turns for one who comes toward it; negative keeps left",
);
pub const AVOIDANCE_RANGE: Param =
    Param::number("avoidance_range", 3.0, [0.1, 20.0], "m", "How near an obstacle skirting begins");
pub const AVOIDANCE: Param = Param::number(
    "avoidance",
    2.0,
    [0.0, 20.0],
    "m²/s",
    "The push away from an obstacle, over the distance to it",
);
