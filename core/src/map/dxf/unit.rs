//! A drawing's unit: that of its header, unless it makes the plan absurd.

use super::{figure::Figure, records::Drawing};
use crate::{input::limits, map::Bounds};

/// The header's code, the name, and the metres.
type Unit = (u32, &'static str, f64);

const INCHES: Unit = (1, "inches", 0.0254);
const MILLIMETRES: Unit = (4, "millimetres", 0.001);
const CENTIMETRES: Unit = (5, "centimetres", 0.01);
const METRES: Unit = (6, "metres", 1.0);
const UNITS: [Unit; 9] = [
    INCHES,
    (2, "feet", 0.3048),
    MILLIMETRES,
    CENTIMETRES,
    METRES,
    (7, "kilometres", 1000.0),
    (10, "yards", 0.9144),
    (14, "decimetres", 0.1),
    (21, "survey feet", 0.3048),
];
/// Metres across: under the first a plan holds nobody, and over the second it is hardly a building.
const SMALLEST: f64 = 1.0;
const LARGEST_BUILDING: f64 = 300.0;
/// As metres, a plan that is wider and has most sides longer is no place for walking.
const WIDEST: f64 = 3000.0;
const LONGEST_SIDES: f64 = 100.0;

pub fn stated(drawing: &Drawing) -> Option<Unit> {
    UNITS.into_iter().find(|unit| Some(unit.0) == drawing.variable("$INSUNITS"))
}

/// The metres of a unit, and a warning if that is in doubt. The `figures` are in the stated unit.
/// A plan with its ground drawn was made for a simulation, and is trusted further.
pub fn choose<'a>(
    drawing: &Drawing,
    figures: impl Iterator<Item = &'a Figure> + Clone,
    has_ground: bool,
) -> (f64, Option<String>) {
    let (stated, runs) = (stated(drawing), figures.flat_map(Figure::runs));
    let usual = stated.unwrap_or(METRES);
    let across =
        Bounds::around(runs.clone().flatten().copied()).map_or(0.0, |all| all.size().max_element());
    let mut sides: Vec<_> =
        runs.flat_map(|run| run.windows(2)).map(|pair| pair[0].distance(pair[1])).collect();
    sides.sort_by(f64::total_cmp);
    // Curves have many short sides, so it is the middle of the length that counts.
    let mut rest = sides.iter().sum::<f64>() / 2.0;
    let usual_side = sides.into_iter().find(|side| {
        rest -= side;
        rest <= 0.0
    });
    let (units, has_long_sides) = (across / usual.2, usual_side > Some(LONGEST_SIDES));
    let is_absurd = (across < SMALLEST * if has_ground { 1.0 } else { 3.0 } && usual.2 < 1.0)
        || across > limits::WORLD_SIDE;
    let guess = match () {
        _ if stated.is_some() && !is_absurd => usual,
        _ if units > WIDEST && has_long_sides => MILLIMETRES,
        _ if units > LARGEST_BUILDING && !has_ground => {
            if is_imperial(drawing) {
                INCHES
            } else {
                CENTIMETRES
            }
        }
        _ => METRES,
    };
    let is_doubtful = guess != usual
        || across
            > if stated.is_none() {
                LARGEST_BUILDING
            } else if has_long_sides {
                WIDEST
            } else {
                f64::MAX
            };
    let warning = is_doubtful.then(|| {
        let says = stated.map_or("names no unit".into(), |unit| format!("says {}", unit.1));
        format!(
            "the header {says}, and the plan is {units:.0} units across; read as {}, which makes that {:.1} m (`--scale` or `world.scale` sets the unit)",
            guess.1,
            units * guess.2
        )
    });
    (guess.2, warning)
}

/// By its settings, or by lengths that are written in feet and inches.
fn is_imperial(drawing: &Drawing) -> bool {
    let has_feet = |record: &super::records::Record| record.text(1).contains("'-");
    drawing.variable("$MEASUREMENT") == Some(0)
        || matches!(drawing.variable("$LUNITS"), Some(3 | 4))
        || drawing.blocks.values().flatten().chain(&drawing.entities).any(has_feet)
}
