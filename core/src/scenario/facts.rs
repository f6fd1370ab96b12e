//! What a program may ask of a scenario, and change in it.

use glam::DVec2;

use super::{Scenario, document::parse_values};
use crate::{
    Result,
    input::{index_among, plain},
    map::Area,
};

/// A number or a switch that can be tuned while a run goes on. A switch is 1 or 0.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Parameter {
    /// What [`Scenario::set`] calls it.
    pub key: String,
    /// The value in force.
    pub value: f64,
    /// What the model and its preset make it.
    pub default: f64,
    /// The least that it may be.
    pub low: f64,
    /// The most that it may be.
    pub high: f64,
    /// Empty for a pure number.
    pub unit: &'static str,
    /// It is set as `true` or `false`.
    pub is_switch: bool,
    /// What it does.
    pub help: &'static str,
}

/// A piece of ground. No ring repeats its first corner.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Polygon {
    /// Its corners.
    pub outline: Vec<[f64; 2]>,
    /// Those of the obstacles within.
    pub holes: Vec<Vec<[f64; 2]>>,
}

impl Scenario {
    /// Changes any key of the file, such as `biocrowds.radius`, `groups[0].speed` or `agents`.
    /// The value is written as in TOML; text needs no quotes. On an error nothing changes.
    pub fn set(&mut self, key: &str, value: impl ToString) -> Result<()> {
        self.set_all([(key, value)])
    }

    /// Changes several keys as one: what results is checked, and not what lies between.
    pub fn set_all(
        &mut self,
        keys: impl IntoIterator<Item = (impl AsRef<str>, impl ToString)>,
    ) -> Result<()> {
        *self = self.changed(&parse_values(keys)?)?;
        Ok(())
    }

    /// The general parameters, then those of the chosen model, and then those of the behaviour.
    pub fn parameters(&self) -> Vec<Parameter> {
        let tables = self.parameter_tables();
        let listed = tables.iter().flat_map(|(table, values)| {
            let acting =
                values.iter().zip(&values.defaults).filter(|((param, _), _)| !param.is_retired);
            acting.map(move |((param, value), &default)| Parameter {
                key: format!("{table}{}", param.name),
                value,
                default,
                low: param.low,
                high: param.high,
                unit: param.unit,
                is_switch: param.is_switch,
                help: param.help,
            })
        });
        listed.collect()
    }

    /// The value in force of a parameter such as `biocrowds.radius` or `time_step`, or `None` if
    /// the chosen model has no such parameter. A switch is 1 or 0.
    pub fn parameter(&self, key: &str) -> Option<f64> {
        match plain(key).split_once('.') {
            Some(("behaviour", name)) => self.behaviour.as_ref()?.values.find(name),
            Some((table, name)) => {
                self.params.find(name).filter(|_| table == plain(self.model.name))
            }
            None => self.general.find(&plain(key)),
        }
    }

    /// The name of the chosen model.
    pub fn model(&self) -> &str {
        self.model.name
    }

    /// How many agents will enter, those of sources included.
    pub fn agent_count(&self) -> u64 {
        self.groups.iter().map(|group| u64::from(group.entry.count)).sum()
    }

    /// The names of the floors, `ground` first, and then of the stairs, ramps and escalators.
    pub fn floors(&self) -> impl Iterator<Item = &str> {
        self.world.atlas.charts.iter().map(|chart| &chart.name[..])
    }

    /// The names of the groups, in the order of their indices.
    pub fn groups(&self) -> impl Iterator<Item = &str> {
        self.groups.iter().map(|group| &group.name[..])
    }

    /// The names of the doors.
    pub fn doors(&self) -> impl Iterator<Item = &str> {
        self.doors.iter().map(|door| &door.name[..])
    }

    /// The pieces of a floor or a flight where people can walk, with all doors open, in the
    /// coordinates of results.
    pub fn walkable_area(&self, floor: &str) -> Result<Vec<Polygon>> {
        let chart = &self.world.atlas.charts[index_among("floor", floor, self.floors())?];
        let polygon = |piece: Area| {
            let outward = |point: DVec2| (point + self.world.frame.origin).to_array();
            let mut rings = piece.rings().map(|ring| ring.into_iter().map(outward).collect());
            Polygon { outline: rings.next().unwrap_or_default(), holes: rings.collect() }
        };
        Ok(chart.ground.parts().map(polygon).collect())
    }

    /// The simulated seconds after which a run stops.
    pub fn duration(&self) -> f64 {
        self.duration
    }

    /// What was repaired, skipped or guessed while reading.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The scenario as a file, with every change made since it was loaded.
    pub fn to_toml(&self) -> String {
        self.document.to_toml()
    }
}
