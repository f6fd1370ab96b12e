//! Parameters that two models have in common.

use crate::scenario::Param;

pub const KEEP_RIGHT: Param = Param::number(
    "keep_right",
    0.45,
    [-1.5, 1.5],
    "rad",
    "How far an agent turns for one who comes toward it. Negative keeps left, and 0 to no side",
)
.key();
pub const fn own_side(default: f64) -> Param {
    Param::number(
        "own_side",
        default,
        [0.2, 0.5],
        "",
        "The share of a two-way passage that an agent keeps within; at a half, the streams brush",
    )
}
pub const TIME_GAP: Param = Param::number(
    "time_gap",
    0.62,
    [0.0, 3.0],
    "s",
    "The time that an agent keeps between itself and the one whom it follows; 0 turns that off",
)
.key();
pub const fn keep_up(default: f64) -> Param {
    Param::number(
        "keep_up",
        default,
        [0.0, 1.0],
        "",
        "How far an agent takes on the speed of those ahead who draw away",
    )
}
pub const SQUEEZE: Param = Param::number(
    "squeeze",
    0.8,
    [0.0, 1.0],
    "",
    "The share of its own speed with which an agent edges past those who go another way",
);
pub const MAX_ACCELERATION: Param = Param::number(
    "max_acceleration",
    4.5,
    [0.0, 20.0],
    "m/s²",
    "How abruptly a solid walker changes its velocity, unless it bumps into something; 0 sets no limit",
);
pub const ALL_NEIGHBOURS: Param = Param::switch(
    "all_neighbours",
    false,
    "An agent reacts to everyone within reach, and not only to the 12 nearest. That is slower",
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
