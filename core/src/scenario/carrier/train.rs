//! A `[[trains]]` table.

use glam::DVec2;

use super::{Carrier, NARROWEST_DOOR, Read, SLACK, Site};
use crate::{
    Result,
    input::limits,
    map::Area,
    scenario::{node::Node, places::named, timetable::Timetable},
    tuning::LANDING_DEPTH,
};

/// Metres.
const DOOR_WIDTH: f64 = 1.3;

/// The number among the trains of the one that a start or a goal names, and its table.
pub fn train_named_in<'a>(table: &Node<'a>) -> Result<Option<(usize, Node<'a>)>> {
    let Some(name) = table.get("train") else { return Ok(None) };
    let others =
        ["rect", "circle", "wkt", "place", "point", "points", "line", "ring", "floor", "toward"];
    table.one_of(&[&["train"], &others[..]].concat())?;
    let mut trains = named(&Node::root(table.document), "trains", limits::TRAINS)?;
    let index = name.choice(&trains.iter().map(|(name, _)| *name).collect::<Vec<_>>())?;
    Ok(Some((index, trains.swap_remove(index).1)))
}

/// The times at which its doors open.
pub fn arrivals_of(train: &Node, duration: f64) -> Result<Vec<f64>> {
    let arrives = train.require("arrives")?;
    let (times, dwell) = (Timetable::read_sorted(&arrives, duration)?, dwell_of(train)?);
    match times.windows(2).find(|pair| pair[1] - pair[0] <= dwell) {
        Some(pair) => Err(arrives.error(format!(
            "the train of {} s still stands when that of {} s arrives; its `dwell` is {dwell} s",
            pair[0], pair[1]
        ))),
        None => Ok(times),
    }
}

fn dwell_of(train: &Node) -> Result<f64> {
    train.number_or("dwell", 1.0..=limits::DURATION, 30.0)
}

pub(super) fn read(
    table: &Node,
    name: String,
    site: &Site,
    warnings: &mut Vec<String>,
) -> Result<Read> {
    table.require("name")?;
    let (car, doors) = (site.car(table, warnings)?, table.require("doors")?);
    let floor = table.maybe("floor", |name| site.floor_named(&name))?.unwrap_or(0);
    let width = table.maybe("door_width", |width| match doors.value.is_array() {
        true => Err(width.error("this goes with a number of `doors`, and not with their lines")),
        false => width.number(NARROWEST_DOOR..=1000.0),
    })?;
    let lines = match doors.value.is_array() {
        true => table.each("doors", limits::STAGES_AND_GOALS, |line| site.door(&line, &car))?,
        false => {
            evenly_spaced(&doors, width.unwrap_or(DOOR_WIDTH), &car, &site.floors[floor].ground)?
        }
    };
    if lines.is_empty() {
        return Err(doors.error("a train needs at least one door"));
    }
    let carrier = Carrier {
        name,
        path: table.path.clone(),
        car,
        landings: 0..0,
        capacity: table
            .maybe("capacity", |count| count.count(limits::AGENTS))?
            .unwrap_or(limits::AGENTS),
        dwell: dwell_of(table)?,
        lift: None,
        colour: table.maybe("colour", |colour| colour.colour())?,
    };
    Ok((carrier, lines.into_iter().map(|door| (floor, door)).collect()))
}

/// Along the side of the car that has most ground before it.
fn evenly_spaced(count: &Node, width: f64, car: &Area, ground: &Area) -> Result<Vec<[DVec2; 2]>> {
    let doors = count.count(limits::STAGES_AND_GOALS as u32)?;
    let platform_at = |[a, b]: [DVec2; 2]| {
        let out = (a - b).normalize().perp() * 0.5 * (SLACK + LANDING_DEPTH);
        (Area::strip([a + out, b + out], SLACK).within(ground).square_metres(), [a, b])
    };
    let mut sides: Vec<_> = car.edges().map(platform_at).collect();
    sides.sort_by(|a, b| b.0.total_cmp(&a.0));
    let [(most, [a, b]), (second, _), ..] = sides[..] else { return Ok(Vec::new()) };
    if most == 0.0 {
        return Err(count.error(
            "no side of the train lies at its floor's ground; check its region and its `floor`",
        ));
    } else if second > 0.9 * most {
        return Err(count.error(
            "the train has ground on two sides; give each door as a line `[x0, y0, x1, y1]`",
        ));
    } else if f64::from(doors) * width > a.distance(b) {
        return Err(count.error(format!(
            "{doors} doors of {width} m do not fit a side of {:.1} m",
            a.distance(b)
        )));
    }
    let half = (b - a).normalize() * 0.5 * width;
    let middles = (0..doors).map(|k| a.lerp(b, (f64::from(k) + 0.5) / f64::from(doors)));
    Ok(middles.map(|middle| [middle + half, middle - half]).collect())
}
