//! The parts of a scenario that the tool Select can take hold of, move and delete.

use glam::DVec2;
use serde_json::Value;

use super::{edits::number, session::Changes};
use crate::{
    Scenario,
    input::Text,
    map::{Area, gis::wkt},
    scenario::{Group, Place, SettingValue, Start, Target},
};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Obstacle,
    /// Of the group with this index.
    Start(usize),
    /// A goal, a waypoint, a target or a point of a path.
    Goal(usize),
    Door(usize),
    Signal(usize),
    /// A line or an area that measures.
    Probe,
}

#[derive(Clone, Debug)]
pub struct Item {
    pub kind: Kind,
    /// Its key in the document. A goal that groups share has one for each of them.
    pub keys: Vec<String>,
    /// In the atlas.
    pub area: Area,
}

/// Metres on each side of a line or a point, by which it is outlined.
const HALF_WIDTH: f64 = 0.2;

impl Item {
    /// The smallest of those that come within `reach` of a point.
    pub fn at(scenario: &Scenario, point: DVec2, reach: f64) -> Option<Self> {
        let circle = Area::circle(point, reach);
        let is_near = |item: &Self| {
            item.area.bounds().is_some_and(|bounds| bounds.grown(reach).holds(point))
                && !item.area.within(&circle).is_empty()
        };
        let mut near: Vec<_> = all(scenario).filter(is_near).collect();
        // A door wins over the wall that it lies on.
        if near.iter().any(|item| matches!(item.kind, Kind::Door(_))) {
            near.retain(|item| item.kind != Kind::Obstacle);
        }
        let by_size =
            |a: &Self, b: &Self| a.area.square_metres().total_cmp(&b.area.square_metres());
        near.into_iter().min_by(by_size).map(|item| item.with_copies(scenario))
    }

    /// The same item after the scenario has changed, if that still has it.
    pub fn again(&self, scenario: &Scenario) -> Option<Self> {
        all(scenario).find(|item| item.keys[0] == self.keys[0]).map(|it| it.with_copies(scenario))
    }

    fn with_copies(self, scenario: &Scenario) -> Self {
        if !matches!(self.kind, Kind::Goal(_)) {
            return self;
        }
        let copies = goals(scenario).filter(|it| it.area == self.area && it.keys != self.keys);
        let keys = self.keys.iter().cloned().chain(copies.flat_map(|it| it.keys)).collect();
        Self { keys, ..self }
    }

    /// By an offset in metres.
    pub fn moved(&self, scenario: &Scenario, offset: DVec2) -> Changes {
        let shift = offset / scenario.world.frame.stretch;
        let edit = |key: &String| {
            let table = scenario.document.get(key);
            let shapes = ["rect", "line", "circle", "ring", "point", "points", "wkt"];
            match shapes.into_iter().find(|&shape| table.get(shape).is_some()) {
                Some(shape) => (format!("{key}.{shape}"), shifted(&table[shape], shift)),
                None => (key.clone(), shifted(table, shift)),
            }
        };
        self.keys.iter().map(edit).collect()
    }

    /// A group goes with its start.
    pub fn deleted(&self, scenario: &Scenario) -> Changes {
        let mut document = scenario.document.clone();
        // From the last, so that the others keep their numbers.
        let mut keys: Vec<_> = self.keys.iter().map(|key| key.trim_end_matches(".start")).collect();
        keys.sort_by_key(|key| std::cmp::Reverse((key.len(), *key)));
        let mut changes = Changes::new();
        for key in keys {
            _ = document.set(key, Value::Null);
            // Changes are kept by their keys, so an entry is taken out by setting its whole list.
            let list = key.strip_suffix(']').and_then(|key| Some(key.rsplit_once('[')?.0));
            let rest = list.map(|list| document.get(list)).filter(|rest| !rest[0].is_null());
            changes.push((list.unwrap_or(key).into(), rest.cloned().unwrap_or_default()));
        }
        changes
    }
}

/// WKT, a list of points, or pairs of coordinates that may be followed by a radius.
fn shifted(shape: &Value, shift: DVec2) -> Value {
    match shape {
        Value::String(text) => {
            wkt::parse(&Text::new("WKT", text)).map_or(shape.clone(), |(area, _)| {
                area.transformed(|point| ((point + shift) * 1e3).round() / 1e3).to_wkt().into()
            })
        }
        Value::Array(items) => {
            let part = |(index, item): (usize, &Value)| match item.as_f64() {
                Some(value) if index < items.len() / 2 * 2 => number(value + shift[index % 2]),
                _ => shifted(item, shift),
            };
            items.iter().enumerate().map(part).collect()
        }
        other => other.clone(),
    }
}

fn item(kind: Kind, key: String, area: Area) -> Item {
    Item { kind, keys: vec![key], area }
}

fn all(scenario: &Scenario) -> impl Iterator<Item = Item> {
    let world = &scenario.world;
    let obstacles = world.floors.iter().zip(&world.atlas.charts).flat_map(|(floor, chart)| {
        floor.obstacles.iter().enumerate().map(move |(index, area)| {
            item(Kind::Obstacle, format!("{}.obstacles[{index}]", floor.path), chart.placed(area))
        })
    });
    let starts = scenario.groups.iter().enumerate().filter_map(|(index, group)| {
        Some(item(Kind::Start(index), format!("{}.start", group.path), start_of(group)?))
    });
    let doors = (scenario.doors.iter().enumerate())
        .map(|(index, door)| item(Kind::Door(index), format!("doors[{index}]"), door.area.clone()));
    let signals = scenario.signals.iter().enumerate().map(|(index, signal)| {
        item(Kind::Signal(index), format!("signals[{index}]"), signal.area.clone())
    });
    let lines = scenario.measure.lines.iter().enumerate().map(|(index, (_, line))| {
        item(Kind::Probe, format!("measure.lines[{index}]"), Area::strip(*line, HALF_WIDTH))
    });
    let areas = (scenario.measure.areas.iter().enumerate()).map(|(index, (_, area))| {
        item(Kind::Probe, format!("measure.areas[{index}]"), area.clone())
    });
    obstacles
        .chain(starts)
        .chain(goals(scenario))
        .chain(doors)
        .chain(signals)
        .chain(lines)
        .chain(areas)
}

/// `None` for a start that is anywhere, in a train, or on several floors.
pub fn start_of(group: &Group) -> Option<Area> {
    group.entry.chart?;
    match &group.entry.start {
        Start::Anywhere | Start::Train(_) => None,
        Start::Region(region) => Some(region.clone()),
        Start::Points(points) => {
            let bounds = crate::map::Bounds::around(points.iter().copied())?;
            Some(Area::rectangle(bounds.grown(HALF_WIDTH)))
        }
        Start::Line(ends) => Some(Area::strip(*ends, HALF_WIDTH)),
        Start::Ring(centre, radius) => Some(Area::circle(*centre, *radius)),
    }
}

fn goals(scenario: &Scenario) -> impl Iterator<Item = Item> {
    let dot = |centre| Area::circle(centre, scenario.general["arrival_radius"]);
    scenario.groups.iter().enumerate().flat_map(move |(index, group)| {
        let goals = group.journey.places().filter_map(move |goal| match &goal.place {
            Place::Point(centre) => Some((goal.path.clone(), dot(*centre))),
            Place::Disc(centre, radius) => {
                Some((goal.path.clone(), Area::circle(*centre, *radius)))
            }
            Place::Region(region) => Some((goal.path.clone(), region.clone())),
            Place::Own { .. } | Place::Direction(_) => None,
        });
        let points = group.settings.0.iter().flat_map(move |(setting, value)| {
            let key = format!("{}.{}", group.path, setting.name);
            match value {
                SettingValue::Points(points) => (points.iter().enumerate())
                    .map(|(index, &point)| (format!("{key}[{index}]"), dot(point)))
                    .collect(),
                SettingValue::Target(Some(Target::Point(point))) => vec![(key, dot(*point))],
                _ => Vec::new(),
            }
        });
        goals.chain(points).map(move |(key, area)| item(Kind::Goal(index), key, area))
    })
}
