//! The keys of `[behaviour]`.

use super::{Form::*, Key};

pub const BEHAVIOUR: &[Key] = &[
    Key("wgsl", Text, "The code"),
    Key("file", Text, "A file that holds the code, relative to the scenario, in place of `wgsl`"),
    Key(
        "parameters",
        Named(&Table(&[PARAMETER])),
        "Numbers that the code reads as `params.NAME`. Each has a slider, and is set as `behaviour.NAME`",
    ),
];

pub const PARAMETER: &[Key] = &[
    Key("value", Number, "Its default. Required"),
    Key("min", Number, "The least that it may be. Required"),
    Key("max", Number, "The most that it may be. Required"),
    Key("unit", Text, "Shown after its value"),
    Key("help", Text, "Shown when the pointer is on its slider"),
];
