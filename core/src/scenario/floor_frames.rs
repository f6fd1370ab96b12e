//! Which floor or flight a table of the document lies on, and the frame of its coordinates there.

use super::{World, document::plain, frame::Frame, node::Node};
use crate::{
    Result,
    input::matches_pattern,
    map::{Area, Bounds},
};

impl World {
    pub fn frame_of(&self, chart: usize) -> Frame {
        let chart = &self.atlas.charts[chart];
        Frame { origin: self.frame.origin - chart.shift, room: chart.room, ..self.frame }
    }

    /// The floor or the flight that a table names, or else the `usual` one.
    pub(super) fn chart_of(&self, table: &Node, usual: usize) -> Result<usize> {
        self.atlas.chart_named_in(table, usual)
    }

    /// The floors and flights that a table names, where `*` stands for any letters.
    pub(super) fn charts_of(&self, table: &Node) -> Result<Vec<usize>> {
        let Some(pattern) =
            table.get("floor").filter(|name| name.text().is_ok_and(|name| name.contains('*')))
        else {
            return Ok(vec![self.chart_of(table, 0)?]);
        };
        let (wanted, charts) = (plain(pattern.text()?), &self.atlas.charts);
        let found: Vec<_> = (0..charts.len())
            .filter(|&chart| matches_pattern(&wanted, &plain(&charts[chart].name)))
            .collect();
        if found.is_empty() {
            Err(pattern.error("no floor or flight has such a name"))
        } else {
            Ok(found)
        }
    }

    pub(super) fn frame_for(&self, table: &Node) -> Result<Frame> {
        self.chart_of(table, 0).map(|chart| self.frame_of(chart))
    }

    /// For what is drawn across a flight on the plan of a floor, that of the flight. `shape` is in
    /// the coordinates of the plan.
    pub(super) fn frame_under(&self, table: &Node, shape: &Area) -> Result<Frame> {
        let (named, charts) = (self.chart_of(table, 0)?, &self.atlas.charts);
        let overlap = |chart: usize| shape.within(&charts[chart].ground).square_metres();
        let middle = shape.bounds().map(Bounds::centre);
        let is_on =
            |chart: usize| middle.is_some_and(|middle| charts[chart].ground.contains(middle));
        let lies_across =
            |flight| is_on(flight) && !is_on(named) && overlap(flight) > 0.5 * overlap(named);
        let mut flights: Vec<_> = (self.joins.iter())
            .filter(|join| join.floor == named && lies_across(join.flight))
            .map(|join| join.flight)
            .collect();
        flights.dedup();
        match flights[..] {
            [] => Ok(self.frame_of(named)),
            [only] => Ok(self.frame_of(only)),
            [first, second, ..] => Err(table.error(format!(
                "it lies on both `{}` and `{}`; give the name of one as its `floor`",
                charts[first].name, charts[second].name
            ))),
        }
    }

    /// The region of a table, on its floor or on a flight there.
    pub(super) fn region_under(&self, table: &Node, warnings: &mut Vec<String>) -> Result<Area> {
        let shape = self.frame.region(table, &mut Vec::new())?;
        self.frame_under(table, &shape)?.region(table, warnings)
    }
}
