//! The keys of lifts and trains.

use super::{COLOUR, COUNT, Form::*, Key, TIMES};

pub const LIFT: &[Key] = &[
    Key("name", Text, "What `avoid` and the results call it"),
    Key("floors", List(&Text), "The floors that it serves. It starts at the first. Required"),
    Key(
        "door",
        Either(&[Numbers(4), List(&Numbers(4))]),
        "`[x0, y0, x1, y1]` on a side of the car, or a list with such a line for each floor. Required",
    ),
    Key("capacity", Number, "The most persons; by default as many as its floor area holds"),
    Key("speed", Number, "Its top speed in m/s; 1 by default"),
    Key("acceleration", Number, "In m/s², also for braking; 1 by default"),
    Key("door_time", Number, "Seconds for the door to open, and again to close; 2 by default"),
    Key(
        "dwell",
        Number,
        "Seconds for which the door stays open after the last person has passed; 1 by default",
    ),
    COLOUR,
];

pub const TRAIN: &[Key] = &[
    Key("name", Text, "What `train`, the demand table and the results call it. Required"),
    Key(
        "doors",
        Either(&[Number, List(&Numbers(4))]),
        "The number of doors, which are spaced evenly along the side at the platform. Or a list of lines `[x0, y0, x1, y1]` on its sides. Required",
    ),
    Key("door_width", Number, "With a number of doors, the width of each; 1.3 m by default"),
    Key("arrives", TIMES, "A timetable of when its doors open. Required"),
    Key("dwell", Number, "Seconds for which the doors stay open; 30 by default"),
    Key("capacity", COUNT, "How many people can board at each stop; unlimited by default"),
    COLOUR,
];
