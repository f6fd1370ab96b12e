//! The key `wait` of a waypoint.

use super::{
    Distribution,
    curve::Curve,
    node::{Node, SECONDS},
    timetable::Timetable,
};
use crate::Result;

#[derive(Clone, Debug, PartialEq)]
pub enum Wait {
    /// Seconds that each agent draws.
    For(Distribution),
    /// For each time of arrival, the next time of a timetable. After the last, nobody waits.
    Until(Curve),
}

impl Wait {
    pub const NONE: Self = Self::For(Distribution::fixed(0.0));

    pub(super) fn read(node: Node, duration: f64) -> Result<Self> {
        let Some(until) = node.get("until") else {
            return Distribution::read(node, SECONDS).map(Self::For);
        };
        if node.value.as_object().is_some_and(|keys| keys.len() > 1) {
            return Err(node.error("give `until` or a length of time, not both"));
        }
        let times = Timetable::read_sorted(&until, duration)?;
        let steps = times.windows(2).flat_map(|pair| [[pair[0], pair[0]], [pair[0], pair[1]]]);
        Ok(Self::Until(Curve::through([[0.0, times[0]]].into_iter().chain(steps))))
    }

    /// Whether anybody can have to wait.
    pub fn exists(&self) -> bool {
        match self {
            Self::For(seconds) => seconds.highest() > 0.0,
            Self::Until(times) => times.last() > 0.0,
        }
    }

    pub fn is_tabulated(&self) -> bool {
        !matches!(self, Self::For(seconds) if !seconds.is_tabulated())
    }
}
