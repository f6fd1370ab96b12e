//! The atlas: every floor and every flight is a chart, and the charts lie side by side in one plane.
//!
//! A position in that plane so also tells the floor, and the grid, the walls and the measurements
//! need know nothing of floors. A chart is its part of the plan, shifted; that of the ground is not
//! shifted at all. The plane is cut into square tiles, each of which belongs to one chart.

use glam::{DVec2, DVec3, UVec2};

use super::node::Node;
use crate::{
    input::limits,
    map::{Area, Bounds},
};

/// Metres between two charts, at least. Nobody may look farther.
pub const GAP: f64 = 16.0;
const MOST_TILES_A_SIDE: f64 = 512.0;

#[derive(Debug)]
pub struct Chart {
    pub name: String,
    /// In the plan: the bounds before obstacles, and the ground with all doors open.
    pub bounds: Bounds,
    pub ground: Area,
    pub slope: Slope,
    /// From the plan to the atlas: a whole number of tiles.
    pub shift: DVec2,
    /// The part of the atlas that is surely its own, unless all of it is.
    pub room: Option<Bounds>,
}

/// A height that passes evenly from one line of the plan to another.
#[derive(Clone, Copy, Debug)]
pub struct Slope {
    /// Each line as the plane whose product with (x, y, 1) is the distance from it toward the other.
    pub lines: [DVec3; 2],
    pub heights: [f64; 2],
}

#[derive(Debug, Default)]
pub struct Atlas {
    pub charts: Vec<Chart>,
    /// The tiles: where they begin, their side in metres, how many there are, and each one's chart.
    pub low: DVec2,
    pub side: f64,
    pub counts: UVec2,
    pub tiles: Vec<u16>,
}

impl Slope {
    pub fn level(height: f64) -> Self {
        Self { lines: [DVec3::Z; 2], heights: [height; 2] }
    }

    pub fn height_at(&self, in_plan: DVec2) -> f64 {
        let [come, left] = self.lines.map(|line| line.dot(in_plan.extend(1.0)).max(0.0));
        self.heights[0] + (self.heights[1] - self.heights[0]) * come / (come + left).max(1e-9)
    }

    pub fn lowest(&self) -> f64 {
        self.heights[0].min(self.heights[1])
    }
}

impl Chart {
    pub(super) fn new(name: &str, bounds: Bounds, ground: Area, slope: Slope) -> Self {
        Self { name: name.into(), bounds, ground, slope, shift: DVec2::ZERO, room: None }
    }

    /// An area of the plan as it lies in the atlas, without what would reach into another chart.
    pub fn placed(&self, area: &Area) -> Area {
        area.transformed(|point| point + self.shift).confined_to(self.room)
    }
}

impl Atlas {
    /// The floor or the flight that a table names, or else the `usual` one.
    pub(super) fn chart_named_in(&self, table: &Node, usual: usize) -> crate::Result<usize> {
        let names = || self.charts.iter().map(|chart| &chart.name[..]).collect::<Vec<_>>();
        Ok(table.maybe("floor", |name| name.choice(&names()))?.unwrap_or(usual))
    }

    /// Packs the charts in shelves, the first where it is.
    pub(super) fn new(mut charts: Vec<Chart>) -> Result<Self, String> {
        if charts.len() == 1 {
            return Ok(Self {
                charts,
                side: 1.0,
                counts: UVec2::ONE,
                tiles: vec![0],
                low: DVec2::ZERO,
            });
        }
        let sizes = || charts.iter().map(|chart| chart.bounds.size() + 1.5 * GAP);
        let widest = sizes().map(|size| size.x).fold(0.0, f64::max);
        let width = sizes().map(|size| size.element_product()).sum::<f64>().sqrt().max(widest);
        let extent = sizes().map(|size| size.y).fold(width, f64::max);
        let side = (extent / MOST_TILES_A_SIDE).max(GAP / 2.0).log2().ceil().exp2();
        let boxed = |chart: &Chart| {
            let Bounds { low, high } = chart.bounds.grown(GAP / 2.0);
            Bounds { low: (low / side).floor() * side, high: (high / side).ceil() * side }
        };
        let mut order: Vec<_> = (0..charts.len()).collect();
        order[1..].sort_by_key(|&index| -(boxed(&charts[index]).size().y as i64));
        let low = boxed(&charts[0]).low;
        let (mut corner, mut high, mut boxes) = (low, low, Vec::new());
        for index in order {
            let own = boxed(&charts[index]);
            if corner.x > low.x && corner.x + own.size().x > low.x + width + side {
                corner = DVec2::new(low.x, high.y);
            }
            let placed = own.shifted(corner - own.low);
            (charts[index].shift, charts[index].room) =
                (corner - own.low, Some(placed.grown(-1.0)));
            (corner.x, high) = (placed.high.x, high.max(placed.high));
            boxes.push((index, placed));
        }
        if high.max(-low).max_element() > 0.55 * limits::WORLD_SIDE {
            return Err(format!(
                "side by side the floors and flights are {:.0} m across, and would lie over {} m from the middle of the ground",
                (high - low).max_element(),
                limits::WORLD_SIDE / 2.0
            ));
        }
        let counts = ((high - low) / side).round().as_uvec2();
        let mut tiles = vec![0; counts.element_product() as usize];
        for (index, own) in boxes {
            let [first, end] = [own.low, own.high].map(|at| ((at - low) / side).round().as_uvec2());
            for row in (first.y..end.y).map(|row| row * counts.x) {
                tiles[(row + first.x) as usize..(row + end.x) as usize].fill(index as u16);
            }
        }
        Ok(Self { charts, low, side, counts, tiles })
    }

    pub fn index_at(&self, point: DVec2) -> usize {
        let tile = ((point - self.low) / self.side).as_uvec2().min(self.counts - 1);
        self.tiles[(tile.y * self.counts.x + tile.x) as usize].into()
    }

    pub fn chart_at(&self, point: DVec2) -> &Chart {
        &self.charts[self.index_at(point)]
    }

    pub fn in_plan(&self, point: DVec2) -> DVec2 {
        point - self.chart_at(point).shift
    }

    pub fn height_at(&self, point: DVec2) -> f64 {
        self.chart_at(point).slope.height_at(self.in_plan(point))
    }
}
