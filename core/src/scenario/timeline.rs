//! What happens at set times: doors open and close, and agents are removed.

use glam::DVec2;
use serde_json::Value;

use super::{
    World,
    node::{Node, SECONDS},
};
use crate::{Result, input::limits, map::Area};

#[derive(Clone, Debug, PartialEq)]
pub struct Door {
    pub name: String,
    pub area: Area,
    pub starts_open: bool,
    /// Times in order, each with whether the door is open from then on.
    pub changes: Vec<(f64, bool)>,
}

/// A door at some moment of a run.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct DoorState {
    pub is_open: bool,
    /// When it last opened or closed, unless it has been like this from the start.
    pub since: Option<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Event {
    pub time: f64,
    pub removal: Removal,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Removal {
    Id(u32),
    Leader,
    Circle(DVec2, f64),
}

const MOST_CHANGES: usize = 10_000;

impl Door {
    pub(super) fn read_all(
        root: &Node,
        world: &World,
        warnings: &mut Vec<String>,
    ) -> Result<Vec<Self>> {
        let nodes = root.each("doors", limits::DOORS, Ok)?;
        let read = |(node, name): (&Node, String)| {
            let mut changes = Vec::new();
            for (key, open) in [("opens", true), ("closes", false)] {
                let times = match node.get(key) {
                    Some(single) if !single.value.is_array() => vec![single.number(SECONDS)?],
                    _ => node.each(key, MOST_CHANGES, |time| time.number(SECONDS))?,
                };
                changes.extend(times.into_iter().map(|time| (time, open)));
            }
            changes.sort_by(|a, b| a.0.total_cmp(&b.0));
            if let Some(pair) =
                changes.windows(2).find(|pair| pair[0].0 == pair[1].0 && pair[0].1 != pair[1].1)
            {
                return Err(node.error(format!("it both opens and closes at {} s", pair[0].0)));
            }
            let starts_open = node
                .maybe("open", |open| open.flag())?
                .unwrap_or(changes.first().is_none_or(|first| !first.1));
            Ok(Self { name, area: world.region_under(node, warnings)?, starts_open, changes })
        };
        nodes.iter().zip(super::node::unique_names(&nodes, "door")?).map(read).collect()
    }

    pub fn is_open_at(&self, time: f64) -> bool {
        self.changes
            .iter()
            .rev()
            .find(|(at, _)| *at <= time)
            .map_or(self.starts_open, |&(_, open)| open)
    }

    /// `is_open` may lag behind the timetable, since doors move only between two steps.
    pub fn state_at(&self, time: f64, is_open: bool) -> DoorState {
        let states = std::iter::once(self.starts_open).chain(self.changes.iter().map(|it| it.1));
        let moves = self.changes.iter().zip(states).filter(|(change, before)| change.1 != *before);
        let since =
            moves.filter(|&(&(at, open), _)| open == is_open && at > 0.0 && at <= time).last();
        DoorState { is_open, since: since.map(|(change, _)| change.0) }
    }

    pub fn ever_closes(&self) -> bool {
        !self.starts_open || self.changes.iter().any(|&(_, open)| !open)
    }

    pub fn ever_opens(&self) -> bool {
        self.starts_open || self.changes.iter().any(|&(_, open)| open)
    }
}

impl Event {
    /// In order of time.
    pub(super) fn read_all(root: &Node, world: &World, agents: u32) -> Result<Vec<Self>> {
        let mut events = root.each("events", MOST_CHANGES, |event| {
            let remove = event.require("remove")?;
            let removal = match remove.value {
                Value::String(_) => remove.choice(&["leader"]).map(|_| Removal::Leader)?,
                Value::Object(_) => (world.frame_for(&remove)?)
                    .circle(&remove.require("circle")?)
                    .map(|(centre, radius)| Removal::Circle(centre, radius))?,
                _ => match remove.count(limits::AGENTS)? {
                    id if id < agents => Removal::Id(id),
                    id => {
                        return Err(remove.error(format!(
                            "there is no agent {id}; the {agents} ids count from 0"
                        )));
                    }
                },
            };
            Ok(Self { time: event.require("time")?.number(SECONDS)?, removal })
        })?;
        events.sort_by(|a, b| a.time.total_cmp(&b.time));
        Ok(events)
    }
}
