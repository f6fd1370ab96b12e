//! Points and regions of a document, brought into the simulation's coordinates.
//!
//! Those have the world's centre at zero, so that survey coordinates survive becoming `f32`.

use glam::DVec2;

use super::{World, document::plain, node::Node};
use crate::{
    Error, Result,
    input::{Text, limits, matches_pattern},
    map::{self, Area, Bounds},
};

pub const REGION_KEYS: [&str; 3] = ["rect", "circle", "wkt"];

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Frame {
    /// The simulation's zero, in the coordinates of results.
    pub origin: DVec2,
    /// By how much an elastic layout has grown.
    pub stretch: f64,
    /// In a world with floors, the part of the atlas that is this floor's.
    pub room: Option<Bounds>,
}

impl Frame {
    pub const AS_WRITTEN: Self = Self::new(DVec2::ZERO, 1.0);

    pub const fn new(origin: DVec2, stretch: f64) -> Self {
        Self { origin, stretch, room: None }
    }

    /// By how much heights have grown. They never shrink, since people do not.
    pub fn rise(self) -> f64 {
        self.stretch.max(1.0)
    }

    pub fn inward(self, written: DVec2) -> DVec2 {
        written * self.stretch - self.origin
    }

    /// What to write in a document for a point of the simulation, to the millimetre.
    pub fn written(self, point: DVec2) -> [f64; 2] {
        (((point + self.origin) / self.stretch * 1e3).round() / 1e3).to_array()
    }

    pub(super) fn point(self, node: Node) -> Result<DVec2> {
        self.on_floor(self.inward(node.numbers("[x, y]")?.into()), &node)
    }

    fn on_floor(self, point: DVec2, node: &Node) -> Result<DVec2> {
        match self.room.is_none_or(|room| room.holds(point)) {
            true => Ok(point),
            false => Err(node.error("it lies far outside its floor; `floor` names another")),
        }
    }

    pub(super) fn points(self, node: Node, most: usize) -> Result<Vec<DVec2>> {
        let points: Vec<_> =
            node.items(most)?.into_iter().map(|item| self.point(item)).collect::<Result<_>>()?;
        if points.is_empty() { Err(node.error("needs at least one point")) } else { Ok(points) }
    }

    pub(super) fn segment(self, node: &Node) -> Result<[DVec2; 2]> {
        let [x0, y0, x1, y1] = node.numbers("[x0, y0, x1, y1]")?;
        Ok([self.inward(DVec2::new(x0, y0)), self.inward(DVec2::new(x1, y1))])
    }

    pub(super) fn circle(self, node: &Node) -> Result<(DVec2, f64)> {
        match node.numbers("[x, y, r]")? {
            [x, y, radius] if (1e-3..=limits::WORLD_SIDE).contains(&radius) => {
                Ok((self.on_floor(self.inward(DVec2::new(x, y)), node)?, radius * self.stretch))
            }
            [.., radius] => Err(node.error(format!(
                "the radius {radius} is not between 0.001 and {}",
                limits::WORLD_SIDE
            ))),
        }
    }

    /// The region that a table gives as `rect`, `circle` or `wkt`.
    pub(super) fn region(self, table: &Node, warnings: &mut Vec<String>) -> Result<Area> {
        let (key, node) = table.one_of(&REGION_KEYS)?;
        let area = match key {
            "rect" => {
                match Bounds::around(self.segment(&node)?) {
                    Some(bounds) if bounds.size().min_element() >= 1e-4 => Area::rectangle(bounds),
                    _ => return Err(node.error(
                        "the rectangle has no area; it is [x0, y0, x1, y1], two opposite corners",
                    )),
                }
            }
            "circle" => self.circle(&node).map(|(centre, radius)| Area::circle(centre, radius))?,
            _ => {
                let text = Text::new("WKT", node.text()?);
                let (area, notes) = map::gis::wkt::parse(&text).map_err(|error| match error {
                    Error::Input { cause, .. } => node.error(cause),
                    other => other,
                })?;
                warnings.extend(notes.into_iter().map(|note| format!("{}: {note}", node.path)));
                area.transformed(|point| self.inward(point))
            }
        };
        // Polygon arithmetic rounds in proportion to the largest shape that takes part.
        let widest = area.bounds().map_or(0.0, |bounds| bounds.size().max_element());
        if widest > 4.0 * limits::WORLD_SIDE {
            return Err(node.error(format!(
                "the region is {widest:.0} m across; a world has at most {} m",
                limits::WORLD_SIDE
            )));
        }
        Ok(area.confined_to(self.room))
    }
}

impl World {
    pub fn frame_of(&self, chart: usize) -> Frame {
        let chart = &self.atlas.charts[chart];
        Frame { origin: self.frame.origin - chart.shift, room: chart.room, ..self.frame }
    }

    /// The floor or the flight that a table names, or else the `usual` one.
    pub(super) fn chart_of(&self, table: &Node, usual: usize) -> Result<usize> {
        let names = || self.atlas.charts.iter().map(|chart| &chart.name[..]).collect::<Vec<_>>();
        Ok(table.maybe("floor", |name| name.choice(&names()))?.unwrap_or(usual))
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
