//! A list of times, such as those at which a door opens or a train arrives.

use super::node::{Node, SECONDS};
use crate::{Result, input::limits};

/// Seconds for which a repetition without an end goes on, at least. The window runs past a `duration`.
const LEAST_HORIZON: f64 = 3600.0;

#[derive(Default)]
pub struct Timetable {
    /// The times that are written out, and those that follow from a `{ from, every, until }`.
    pub listed: Vec<f64>,
    pub repeated: Vec<f64>,
}

impl Timetable {
    /// From a time, a repetition, or a list of either. A repetition without an end lasts for `duration`.
    pub(super) fn read(node: &Node, duration: f64) -> Result<Self> {
        let mut own = Self::default();
        for entry in node.one_or_more(limits::TIMES)? {
            if !entry.value.is_object() {
                own.listed.push(entry.number(SECONDS)?);
                continue;
            }
            let from = entry.number_or("from", SECONDS, 0.0)?;
            let every = entry.require("every")?.number(1e-3..=limits::DURATION)?;
            let until = entry.maybe("until", |until| until.number(from..=limits::DURATION))?;
            let count_before = |end: f64| ((end - from) / every - 1e-9).ceil().max(1.0) as usize;
            let needed = count_before(until.unwrap_or(duration));
            let room = limits::TIMES.saturating_sub(own.repeated.len());
            if needed > room {
                return Err(entry.error(format!(
                    "it repeats {needed} times, and a timetable may hold {}; give it an earlier `until`",
                    limits::TIMES
                )));
            }
            let count = count_before(until.unwrap_or(duration.max(LEAST_HORIZON))).min(room);
            own.repeated.extend((0..count).map(|index| from + index as f64 * every));
        }
        Ok(own)
    }

    /// All of them, in order and each once. There must be one.
    pub(super) fn read_sorted(node: &Node, duration: f64) -> Result<Vec<f64>> {
        let Self { mut listed, repeated } = Self::read(node, duration)?;
        listed.extend(repeated);
        listed.sort_by(f64::total_cmp);
        listed.dedup();
        if listed.is_empty() { Err(node.error("needs at least one time")) } else { Ok(listed) }
    }
}
