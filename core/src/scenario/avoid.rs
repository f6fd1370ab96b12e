//! The key `avoid`: the stairs, ramps, escalators, lifts and doors that a group never uses.

use std::collections::BTreeSet;

use super::{Door, Group, World, flight::Kind, node::Node};
use crate::{Result, input::limits, map::Area};

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Avoided {
    /// The charts of the flights.
    pub flights: BTreeSet<usize>,
    pub doors: BTreeSet<usize>,
    pub lifts: BTreeSet<usize>,
}

impl Avoided {
    /// A word that is a kind of flight means all flights of that kind, even if one has it as its name.
    pub(super) fn read(group: &Node, world: &World, doors: &[Door]) -> Result<Self> {
        let flights = world.floors.len()..world.atlas.charts.len();
        let flight_names = flights.clone().map(|chart| &world.atlas.charts[chart].name[..]);
        let door_names = doors.iter().map(|door| &door.name[..]);
        let lift_names: Vec<_> = world.carriers.lifts().map(|(lift, _)| &lift.name[..]).collect();
        let names: Vec<_> = flight_names
            .chain(door_names)
            .chain(lift_names.clone())
            .chain(Kind::NAMES)
            .chain(["lift"])
            .collect();
        let mut avoided = Self::default();
        for word in group.each("avoid", limits::FLIGHTS + limits::DOORS, Ok)? {
            if let Ok(kind) = Kind::read(word.clone()) {
                let of_kind = flights.clone().zip(&world.flights).filter(|(_, it)| it.kind == kind);
                avoided.flights.extend(of_kind.map(|(chart, _)| chart));
                continue;
            }
            if word.choice(&["lift", "lifts"]).is_ok() {
                avoided.lifts.extend(0..lift_names.len());
                continue;
            }
            let index = word.choice(&names)?;
            let name = names[index];
            match index.checked_sub(flights.len()) {
                _ if names[index + 1..].contains(&name) => {
                    let kinds = match (index < flights.len(), lift_names.contains(&name)) {
                        (true, true) => "a stair and a lift",
                        (true, false) => "a stair and a door",
                        (false, _) => "a door and a lift",
                    };
                    return Err(word.error(format!(
                        "`{name}` is the name of both {kinds}; rename one of them"
                    )));
                }
                Some(door) if door < doors.len() => avoided.doors.insert(door),
                Some(lift) => avoided.lifts.insert(lift - doors.len()),
                None => avoided.flights.insert(flights.start + index),
            };
        }
        Ok(avoided)
    }

    pub fn is_empty(&self) -> bool {
        self.flights.is_empty() && self.doors.is_empty() && self.lifts.is_empty()
    }

    /// The ground under its doors, in the atlas.
    pub fn door_area(&self, doors: &[Door]) -> Area {
        Area::union(self.doors.iter().map(|&door| &doors[door].area))
    }

    /// The different sets that some groups avoid, in order.
    pub fn sets_of(groups: &[Group]) -> Vec<&Self> {
        let sets = groups.iter().map(|group| &group.entry.avoids).filter(|set| !set.is_empty());
        sets.collect::<BTreeSet<_>>().into_iter().collect()
    }
}
