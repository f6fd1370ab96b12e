//! Geographic data: features with tags, in some coordinate system. Each format gives a `Layer`.

mod crs;
mod district;
#[cfg(feature = "maps")]
pub(super) mod geojson;
mod indoor;
mod left_out;
mod opening;
#[cfg(feature = "maps")]
pub(super) mod osm;
mod part;
mod role;
mod selection;
mod tags;
pub mod wkt;

pub use crs::project;
use glam::DVec2;
pub use selection::{Blocked, Selector};

use self::{crs::Projection, tags::Tags};
use super::{
    Area, Bounds, Crossings, MARGIN, Map, Options, Ring, check_coordinate, check_vertex_count,
};

#[derive(Default)]
struct Layer {
    features: Vec<Feature>,
    /// It comes from one of OpenStreetMap's own formats.
    is_osm: bool,
    /// The name of the coordinate system.
    crs: Option<String>,
    /// Without one, the widest span that is still taken for degrees.
    widest_in_degrees: f64,
    /// The box that the data were cut to, and one that only holds them.
    cut_to: Option<Bounds>,
    held_by: Option<Bounds>,
    warnings: Vec<String>,
}

struct Feature {
    /// Where the file has it.
    name: String,
    shapes: Vec<Shape>,
    tags: Tags,
}

enum Shape {
    Point(DVec2),
    Line(Vec<DVec2>),
    /// The outline, and then its holes.
    Polygon(Vec<Ring>),
    /// Outlines and holes in any order.
    Rings(Vec<Ring>),
}

impl Shape {
    /// Each ring or line, or the point.
    fn runs(&self) -> impl Iterator<Item = &[DVec2]> {
        let (single, rings): (Option<&[DVec2]>, &[Ring]) = match self {
            Self::Point(point) => (Some(std::slice::from_ref(point)), &[]),
            Self::Line(points) => (Some(points), &[]),
            Self::Polygon(rings) | Self::Rings(rings) => (None, rings),
        };
        single.into_iter().chain(rings.iter().map(Vec::as_slice))
    }

    fn points(&self) -> impl Iterator<Item = DVec2> {
        self.runs().flatten().copied()
    }

    fn transform(&mut self, transform: impl Fn(DVec2) -> DVec2) {
        let runs = match self {
            Self::Point(point) => return *point = transform(*point),
            Self::Line(points) => std::slice::from_mut(points),
            Self::Polygon(rings) | Self::Rings(rings) => rings,
        };
        runs.iter_mut().flatten().for_each(|point| *point = transform(*point));
    }

    fn is_area(&self) -> bool {
        matches!(self, Self::Polygon(_) | Self::Rings(_))
    }
}

impl Feature {
    /// The ground that one of its shapes encloses.
    fn area_of(&self, shape: &Shape, warnings: &mut Vec<String>) -> Area {
        match shape {
            Shape::Polygon(rings) => {
                let (area, repaired) = Area::from_polygon(rings);
                warnings.extend(
                    repaired.then(|| format!("{} crosses itself and was repaired", self.name)),
                );
                area
            }
            Shape::Rings(rings) => Area::from_nested_rings(rings),
            Shape::Point(_) | Shape::Line(_) => Area::default(),
        }
    }

    fn check(&self) -> Result<(), String> {
        let mut points = self.shapes.iter().flat_map(Shape::points);
        (points.try_for_each(|point| check_coordinate(point).map(drop)))
            .map_err(|cause| format!("{}: {cause}", self.name))
    }
}

/// All areas of the features as one.
fn ground_of(features: &[Feature], warnings: &mut Vec<String>) -> Result<Area, String> {
    let shapes =
        || features.iter().flat_map(|one| one.shapes.iter().map(move |shape| (one, shape)));
    let mut crossings = Crossings::default();
    let outlines =
        shapes().filter(|(_, shape)| shape.is_area()).flat_map(|(_, shape)| shape.runs());
    outlines.for_each(|ring| crossings.add_ring(ring));
    crossings.check()?;
    let areas: Vec<_> = shapes().map(|(one, shape)| one.area_of(shape, warnings)).collect();
    let skipped = shapes().filter(|(_, shape)| !shape.is_area()).count();
    warnings
        .extend((skipped > 0).then(|| format!("skipped {skipped} geometries that are not areas")));
    Ok(Area::union(&areas))
}

impl Layer {
    /// Each part of a file may name the system, and all must agree.
    fn set_crs(&mut self, name: String) -> Result<(), String> {
        match self.crs.replace(name.clone()).filter(|other| *other != name) {
            Some(other) => {
                Err(format!("it mixes the coordinate systems {other:.60} and {name:.60}"))
            }
            None => Ok(()),
        }
    }

    /// Whether its areas are drawn by hand or have attributes of some other scheme, like most files of footprints.
    fn is_plain(&self) -> bool {
        let described = || self.features.iter().filter(|feature| !feature.tags.is_bare());
        !self.is_osm
            && 2 * described().filter(|feature| role::are_known(&feature.tags)).count()
                < described().count()
    }

    fn shapes(&self) -> impl Iterator<Item = &Shape> {
        self.features.iter().flat_map(|feature| &feature.shapes)
    }

    /// Brings all into metres, and gives the longitude and latitude of their zero if they have one.
    fn project(&mut self, options: &Options) -> Result<Option<DVec2>, String> {
        check_vertex_count(self.shapes().map(|shape| shape.points().count()).sum())?;
        self.features.iter().try_for_each(Feature::check)?;
        // The zero depends on no tag and on no key, as scenarios hold coordinates that count from it.
        let areas = self.shapes().filter(|shape| shape.is_area()).flat_map(Shape::points);
        let bounds = (self.cut_to.or(Bounds::around(areas)))
            .or_else(|| Bounds::around(self.shapes().flat_map(Shape::points)))
            .ok_or_else(|| format!("none of its {} features has a shape", self.features.len()))?;
        let (crs, widest) = (self.crs.as_deref(), self.widest_in_degrees);
        let projection = Projection::choose(crs, bounds, widest, options, &mut self.warnings)?;
        let in_metres = |point| projection.apply(point);
        for shape in self.features.iter_mut().flat_map(|feature| &mut feature.shapes) {
            shape.transform(in_metres);
        }
        for bounds in [&mut self.cut_to, &mut self.held_by] {
            *bounds =
                bounds.and_then(|bounds| Bounds::around(bounds.ring().into_iter().map(in_metres)));
        }
        Ok(projection.anchor())
    }

    /// `are_ground` says what its areas are, unless the options do.
    fn into_map(
        mut self,
        format: &'static str,
        are_ground: bool,
        options: &Options,
    ) -> Result<Map, String> {
        let written = Bounds::around(self.shapes().flat_map(Shape::points));
        let anchor = self.project(options)?;
        let mut warnings = std::mem::take(&mut self.warnings);
        let map = match options.polygons_are_ground.unwrap_or(are_ground) {
            true => Map::floor(format, ground_of(&self.features, &mut warnings)?),
            false => district::build(format, &self, options, &mut warnings)?,
        };
        // Degrees lie too near the metres from their centre to be told from them.
        let as_written = (written.map(|bounds| bounds.grown(MARGIN)))
            .filter(|written| options.scale.is_none() && written.low.abs().max_element() > 360.0)
            .filter(|written| map.walkable.bounds().is_some_and(|own| !own.touches(*written)));
        Ok(Map { anchor, as_written, warnings, ..map }.simplified(options))
    }
}
