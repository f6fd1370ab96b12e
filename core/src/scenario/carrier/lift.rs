//! A `[[lifts]]` table.

use super::{Carrier, Read, Site};
use crate::{Result, input::limits, scenario::node::Node};

/// Square metres of a car that may lie on the other side of the ground's edge from the rest.
const OVERHANG: f64 = 0.02;
/// Metres: the radius of the people by whom a capacity is counted.
const USUAL_RADIUS: f64 = 0.2;

#[derive(Clone, Debug, PartialEq)]
pub struct Lift {
    /// In m/s and m/s².
    pub speed: f64,
    pub acceleration: f64,
    /// Seconds to open, and again to close.
    pub door_time: f64,
    /// Which of its landings it starts at.
    pub home: usize,
}

impl Lift {
    /// The seconds from setting off to standing still, some metres away.
    pub fn travel_time(&self, metres: f64) -> f64 {
        let peak = self.speed.min((metres * self.acceleration).sqrt());
        if metres > 0.0 { metres / peak + peak / self.acceleration } else { 0.0 }
    }
}

pub(super) fn read(
    table: &Node,
    name: String,
    site: &Site,
    warnings: &mut Vec<String>,
) -> Result<Read> {
    let (car, names) = (site.car(table, warnings)?, table.require("floors")?);
    let mut floors = Vec::new();
    for name in names.items(limits::LANDINGS)? {
        let floor = site.floor_named(&name)?;
        let on_ground = car.within(&site.floors[floor].ground).square_metres();
        if floors.contains(&floor) {
            return Err(name.error("this floor is in the list twice"));
        } else if on_ground.min(car.square_metres() - on_ground) > OVERHANG {
            return Err(table.error(format!(
                "it goes through a wall of `{}`; the car must lie wholly on that floor's free ground, or wholly beside it",
                site.floors[floor].name
            )));
        }
        floors.push(floor);
    }
    if floors.len() < 2 {
        return Err(names.error("a lift serves at least two floors"));
    }
    let door = table.require("door")?;
    let lines = match door.value[0].is_array() {
        true => door.items(limits::LANDINGS)?,
        false => vec![door.clone(); floors.len()],
    };
    if lines.len() != floors.len() {
        return Err(
            door.error(format!("give one line, or one for each of the {} floors", floors.len()))
        );
    }
    let doors = floors.iter().zip(&lines).map(|(&floor, line)| Ok((floor, site.door(line, &car)?)));
    let mut doors = doors.collect::<Result<Vec<_>>>()?;
    doors.sort_by(|a, b| {
        site.floors[a.0].slope.lowest().total_cmp(&site.floors[b.0].slope.lowest())
    });

    let lift = Lift {
        speed: table.number_or("speed", 0.05..=30.0, 1.0)?,
        acceleration: table.number_or("acceleration", 0.05..=100.0, 1.0)?,
        door_time: table.number_or("door_time", 0.0..=600.0, 2.0)?,
        home: doors.iter().position(|door| door.0 == floors[0]).unwrap_or(0),
    };
    let given = table.maybe("capacity", |count| match count.count(limits::LIFT_CAPACITY)? {
        0 => Err(count.error("a lift holds at least 1 person")),
        persons => Ok(persons),
    })?;
    let mut carrier = Carrier {
        name,
        path: table.path.clone(),
        car,
        landings: 0..0,
        capacity: given.unwrap_or(limits::LIFT_CAPACITY),
        dwell: table.number_or("dwell", 0.0..=600.0, 1.0)?,
        lift: Some(lift),
        colour: table.maybe("colour", |colour| colour.colour())?,
    };
    let room = carrier.room_for(USUAL_RADIUS);
    warnings.extend(given.filter(|&given| given > room).map(|given| {
        format!(
            "{}: its car has room for {room} people of the usual size, and not for {given}",
            table.path
        )
    }));
    carrier.capacity = given.unwrap_or(room.max(1));
    Ok((carrier, doors))
}
