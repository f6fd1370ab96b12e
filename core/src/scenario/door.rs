//! A `[[doors]]` table: a region that opens and closes at set times.

use std::{collections::HashSet, sync::Arc};

use super::{World, node::Node, timetable::Timetable};
use crate::{Result, input::limits, map::Area};

#[derive(Clone, Debug, PartialEq)]
pub struct Door {
    pub name: String,
    pub area: Area,
    pub starts_open: bool,
    /// Times in order, each with whether the door is open from then on.
    pub changes: Arc<[(f64, bool)]>,
}

/// A door at some moment of a run.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct DoorState {
    pub is_open: bool,
    /// When it last opened or closed, unless it has been like this from the start.
    pub since: Option<f64>,
}

impl Door {
    pub(super) fn read_all(
        root: &Node,
        world: &World,
        duration: f64,
        warnings: &mut Vec<String>,
    ) -> Result<Vec<Self>> {
        let nodes = root.each("doors", limits::DOORS, Ok)?;
        let read = |(node, name): (&Node, String)| {
            let (mut changes, mut repeated) = (Vec::new(), Vec::new());
            for (key, open) in [("opens", true), ("closes", false)] {
                let times =
                    node.maybe(key, |times| Timetable::read(&times, duration))?.unwrap_or_default();
                changes.extend(times.listed.into_iter().map(|time| (time, open)));
                repeated.extend(times.repeated.into_iter().map(|time| (time, open)));
            }
            // A time that is written out replaces a repetition's, so that one change can be skipped.
            let microseconds = |change: &(f64, bool)| (change.0 * 1e6).round() as u64;
            let listed: HashSet<_> = changes.iter().map(microseconds).collect();
            changes.extend(repeated.into_iter().filter(|it| !listed.contains(&microseconds(it))));
            changes.sort_by(|a, b| a.0.total_cmp(&b.0));
            if let Some(pair) =
                changes.windows(2).find(|pair| pair[0].0 == pair[1].0 && pair[0].1 != pair[1].1)
            {
                return Err(node.error(format!("it both opens and closes at {} s", pair[0].0)));
            }
            let starts_open = node
                .maybe("open", |open| open.flag())?
                .unwrap_or(changes.first().is_none_or(|first| !first.1));
            Ok(Self {
                name,
                area: world.region_under(node, warnings)?,
                starts_open,
                changes: changes.into(),
            })
        };
        nodes.iter().zip(super::node::unique_names(&nodes, "door")?).map(read).collect()
    }

    pub fn is_open_at(&self, time: f64) -> bool {
        let past = self.changes.partition_point(|(at, _)| *at <= time);
        self.changes[..past].last().map_or(self.starts_open, |&(_, open)| open)
    }

    pub fn next_change_after(&self, time: f64) -> Option<f64> {
        self.changes.get(self.changes.partition_point(|(at, _)| *at <= time)).map(|change| change.0)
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
