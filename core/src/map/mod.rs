//! Readers, one file a format. Each gives polygons in metres.

pub mod city;
mod crossings;
pub mod dxf;
mod format;
pub mod gis;
#[cfg(feature = "maps")]
mod image;
mod interior;
#[cfg(feature = "maps")]
mod movingai;
#[cfg(feature = "maps")]
pub mod namelist;
#[cfg(feature = "maps")]
mod netcdf;
#[cfg(feature = "maps")]
pub mod palm;
#[cfg(feature = "maps")]
mod raster;
#[cfg(feature = "maps")]
mod read;
pub mod shape;
mod simplify;
mod surface;
#[cfg(test)]
pub mod tests;
pub mod unknown;

use std::path::PathBuf;

pub use crossings::Crossings;
pub use format::Format;
pub use gis::{Blocked, Selector, project};
use glam::DVec2;
pub use shape::{Area, Bounds, Ring};
pub use surface::{Cover, Surface};

use crate::input::limits;
#[cfg(not(feature = "maps"))]
use crate::{Result, input::Source};

/// The height at which walls are drawn where the file gives none, in metres.
pub const WALL_HEIGHT: f64 = 1.2;
/// The same for a road that is blocked.
const KERB: f64 = 0.15;
/// People walk under what begins this high, in metres.
const HEADROOM: f64 = 2.0;
/// Open ground round a map that has only obstacles, in metres.
const MARGIN: f64 = 10.0;

#[derive(Clone, Debug, Default)]
pub struct Map {
    pub format: &'static str,
    pub walkable: Area,
    /// What to draw where nobody can walk.
    pub solids: Vec<Solid>,
    pub surfaces: Vec<Surface>,
    pub exits: Vec<Area>,
    pub starts: Vec<Area>,
    /// The building within it, where the ground reaches beyond its walls.
    pub interior: Option<Area>,
    /// The longitude and latitude of (0, 0), for a map that came in degrees.
    pub anchor: Option<DVec2>,
    /// Where it lies in the numbers of its file, if those were turned into metres far from them.
    pub as_written: Option<Bounds>,
    /// Other files that went into this map.
    pub companions: Vec<PathBuf>,
    pub warnings: Vec<String>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Solid {
    pub area: Area,
    /// Metres; water has none.
    pub height: f64,
    pub colour: Option<[u8; 3]>,
    /// Metres from its floor to its underside.
    pub base: f64,
    /// Without one, its height decides between a wall and a building.
    pub kind: Option<SolidKind>,
}

/// What a solid is drawn as.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum SolidKind {
    Wall,
    Building,
    Grandstand,
    Train,
    Lamp,
}

impl SolidKind {
    pub const ALL: [Self; 5] =
        [Self::Wall, Self::Building, Self::Grandstand, Self::Train, Self::Lamp];
    pub const NAMES: [&str; 5] = ["wall", "building", "grandstand", "train", "lamp"];
}

impl Solid {
    pub fn new(area: Area, height: f64) -> Self {
        Self { area, height, colour: None, base: 0.0, kind: None }
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Options {
    /// Metres for a pixel, a cell or a drawing unit.
    pub scale: Option<f64>,
    /// Douglas-Peucker tolerance in metres.
    pub tolerance: Option<f64>,
    /// Whether coordinates are degrees, and polygons the ground, whatever the file says.
    pub degrees: Option<bool>,
    pub polygons_are_ground: Option<bool>,
    pub blocked: Blocked,
    /// The features that do not block, whatever their tags say.
    pub opened: Vec<Selector>,
    /// The level of OpenStreetMap's indoor features to read.
    pub level: Option<f64>,
    pub layers: dxf::layers::Named,
    /// Of a picture: the share of white under which it is wall, and the metres under which it is not.
    pub threshold: Option<f64>,
    pub thinnest_wall: Option<f64>,
    pub flag_2d: Option<bool>,
    pub internal_buildings: Option<bool>,
    /// Douglas-Peucker tolerances for a raster in cells, tried in order.
    pub tolerance_dp: Option<Vec<f64>>,
}

impl Map {
    #[cfg(not(feature = "maps"))]
    pub fn read(source: &Source, _: &Options) -> Result<Self> {
        Err(unknown::refusal(source))
    }

    /// A floor whose holes are walls.
    pub fn floor(format: &'static str, walkable: Area) -> Self {
        let holes = walkable.without_holes().minus(&walkable);
        let solids = holes.parts().map(|area| Solid::new(area, WALL_HEIGHT)).collect();
        Self { format, walkable, solids, ..Self::default() }
    }

    /// Open ground on which buildings stand.
    fn district(format: &'static str, ground: Bounds, solids: Vec<Solid>) -> Self {
        let built = Area::union(solids.iter().map(|solid| &solid.area));
        Self { format, walkable: Area::rectangle(ground).minus(&built), solids, ..Self::default() }
    }

    /// Vector formats are simplified only on request.
    fn simplified(mut self, options: &Options) -> Self {
        if let Some(tolerance) = options.tolerance {
            self.walkable = simplify::simplify(&self.walkable, &[tolerance], simplify::STREET);
        }
        self
    }
}

pub fn check_extent(bounds: Option<Bounds>) -> std::result::Result<(), String> {
    let side = bounds.ok_or("there is no ground to walk on")?.size().max_element();
    if side > limits::WORLD_SIDE {
        return Err(format!(
            "the world is {side:.0} m across, over the limit of {} m; check its units",
            limits::WORLD_SIDE
        ));
    }
    Ok(())
}

pub fn check_vertex_count(count: usize) -> std::result::Result<(), String> {
    match count > limits::VERTICES {
        true => Err(format!(
            "more corners than the limit of {}; crop or simplify the map",
            limits::VERTICES
        )),
        false => Ok(()),
    }
}

pub fn check_coordinate(point: DVec2) -> std::result::Result<DVec2, String> {
    match point.abs().cmple(DVec2::splat(limits::COORDINATE)).all() {
        true => Ok(point),
        false => Err(format!(
            "the point ({:e}, {:e}) is not within {:e} m of zero",
            point.x,
            point.y,
            limits::COORDINATE
        )),
    }
}

/// Names with their counts for a message, the largest first.
fn listed<'a>(counts: impl Iterator<Item = (&'a str, usize)>, most: usize) -> String {
    let mut counts: Vec<_> = counts.filter(|(_, count)| *count > 0).collect();
    counts.sort_by_key(|(_, count)| std::cmp::Reverse(*count));
    let shown = counts.iter().take(most).map(|(name, count)| format!("{name:.60} ({count})"));
    let more = (counts.len() > most).then(|| format!("and {} more", counts.len() - most));
    shown.chain(more).collect::<Vec<_>>().join(", ")
}
