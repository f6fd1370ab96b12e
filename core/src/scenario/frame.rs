//! Points and regions of a document, brought into the simulation's coordinates.
//!
//! Those have the world's centre at zero, so that survey coordinates survive becoming `f32`.

use glam::DVec2;

use super::node::Node;
use crate::{
    Error, Result,
    input::{Text, limits},
    map::{self, Area, Bounds},
};

pub const REGION_KEYS: [&str; 3] = ["rect", "circle", "wkt"];
/// Metres.
const WALL_WIDTH: f64 = 0.2;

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

    /// The same as `region`, or a wall along a `line`. That goes on past its ends by half its width, so that two
    /// which meet make a whole corner.
    pub(super) fn region_or_wall(self, table: &Node, warnings: &mut Vec<String>) -> Result<Area> {
        let ("line", line) = table.one_of(&[&REGION_KEYS[..], &["line"]].concat())? else {
            return match table.get("width") {
                Some(width) => Err(width.error("only a `line` has a width")),
                None => self.region(table, warnings),
            };
        };
        let [from, to] = self.segment(&line)?;
        if !(1e-4..=4.0 * limits::WORLD_SIDE).contains(&from.distance(to)) {
            return Err(line.error("its ends must differ, and lie within 128 km of each other"));
        }
        let half = 0.5 * table.number_or("width", 0.001..=1000.0, WALL_WIDTH)? * self.stretch;
        let cap = (to - from).normalize() * half;
        Ok(Area::strip([from - cap, to + cap], half).confined_to(self.room))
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
