//! GeoJSON: every area is an obstacle, on open ground that reaches a little beyond them all.

use geojson::{GeoJson, Geometry, GeometryValue, JsonObject, JsonValue, Position};
use glam::DVec2;

use super::{
    Area, Bounds, Map, Options, Ring, Solid, check_coordinate, check_extent, check_vertex_count,
};
use crate::{
    Result,
    input::{Source, parse_number},
};

const STOREY: f64 = 3.0;
const USUAL_HEIGHT: f64 = 12.0;
/// Open ground round the outermost buildings, in metres.
const MARGIN: f64 = 10.0;
/// Longitudes and latitudes that span more than this are no district: they are metres.
const WIDEST_IN_DEGREES: f64 = 1.0;

struct Footprint {
    feature: usize,
    rings: Vec<Ring>,
    height: f64,
}

pub(super) fn read(source: &Source, options: &Options) -> Result<Map> {
    let text = source.text()?;
    text.check_nesting()?;
    let openings = text.content.matches(['[', '{']).count();
    check_vertex_count(openings).map_err(|cause| text.error(cause))?;
    let document: GeoJson = serde_json::from_str(&text.content)
        .map_err(|error| text.error_on_line(error.line(), format!("broken GeoJSON: {error}")))?;
    let features = match document {
        GeoJson::FeatureCollection(all) => all.features,
        GeoJson::Feature(one) => vec![one],
        GeoJson::Geometry(geometry) => vec![geometry.into()],
    };

    let (mut footprints, mut skipped) = (Vec::new(), 0);
    for (index, feature) in features.iter().enumerate() {
        let polygons = feature.geometry.as_ref().map(polygons).unwrap_or_default();
        skipped += usize::from(polygons.is_empty());
        for polygon in polygons {
            let rings = polygon.iter().map(|ring| ring.iter().map(position).collect());
            let rings = rings.collect::<std::result::Result<_, _>>();
            let rings = rings.map_err(|cause| text.error(format!("features[{index}]: {cause}")))?;
            let height = feature.properties.as_ref().map_or(USUAL_HEIGHT, height);
            footprints.push(Footprint { feature: index, rings, height });
        }
    }
    let corners = footprints.iter().flat_map(|footprint| footprint.rings.iter().flatten().copied());
    let bounds = Bounds::around(corners)
        .ok_or_else(|| text.error(format!("none of its {} features is an area", features.len())))?;

    let on_globe = bounds.low.abs().max(bounds.high.abs()).cmple(DVec2::new(180.0, 90.0)).all();
    let degrees =
        options.degrees.unwrap_or(on_globe && bounds.size().max_element() < WIDEST_IN_DEGREES);
    if degrees && !on_globe {
        return Err(text.error("the coordinates are not longitudes and latitudes; set `world.coordinates = \"metres\"`"));
    }
    let anchor = degrees.then(|| bounds.centre());
    let in_metres =
        |p: &DVec2| anchor.map_or(*p * options.scale.unwrap_or(1.0), |anchor| project(*p, anchor));

    let (mut solids, mut warnings) = (Vec::new(), Vec::new());
    for Footprint { feature, rings, height } in footprints {
        let rings: Vec<Ring> =
            rings.iter().map(|ring| ring.iter().map(in_metres).collect()).collect();
        let (area, repaired) = Area::from_polygon(&rings);
        if repaired {
            warnings.push(format!("features[{feature}] crosses itself and was repaired"));
        }
        if !area.is_empty() {
            solids.push(Solid { area, height });
        }
    }
    if skipped > 0 {
        warnings.push(format!("skipped {skipped} features that are not areas"));
    }
    if on_globe && !degrees && options.degrees.is_none() {
        warnings.push(
            "read as metres, since it spans over a degree; `world.coordinates` says otherwise"
                .into(),
        );
    }
    let built =
        Bounds::around(solids.iter().flat_map(|solid| solid.area.bounds()).flat_map(Bounds::ring));
    check_extent(built).map_err(|cause| text.error(cause))?;
    let ground = built.unwrap_or(bounds).grown(MARGIN);
    Ok(Map { anchor, warnings, ..Map::district("GeoJSON", ground, solids) }.simplified(options))
}

fn polygons(geometry: &Geometry) -> Vec<&Vec<Vec<Position>>> {
    match &geometry.value {
        GeometryValue::Polygon { coordinates } => vec![coordinates],
        GeometryValue::MultiPolygon { coordinates } => coordinates.iter().collect(),
        GeometryValue::GeometryCollection { geometries } => {
            geometries.iter().flat_map(polygons).collect()
        }
        _ => Vec::new(),
    }
}

fn position(position: &Position) -> std::result::Result<DVec2, String> {
    match *position.as_slice() {
        [x, y, ..] => check_coordinate(DVec2::new(x, y)),
        _ => Err("a position needs two numbers".into()),
    }
}

/// From OpenStreetMap's tags.
fn height(properties: &JsonObject) -> f64 {
    let tag = |key: &str| {
        properties.iter().find(|(name, _)| name.eq_ignore_ascii_case(key)).map(|(_, value)| value)
    };
    let number = |key| match tag(key)? {
        JsonValue::String(words) => parse_number(words.trim_end_matches([' ', 'm'])),
        value => value.as_f64(),
    };
    if tag("natural").is_some_and(|kind| kind == "water") {
        return 0.0;
    }
    let stated = number("height").or(number("building:levels").map(|levels| levels * STOREY));
    stated.filter(|height| (0.1..1000.0).contains(height)).unwrap_or(USUAL_HEIGHT)
}

/// Metres east and north of `anchor`, on the plane that touches the WGS 84 ellipsoid there.
pub fn project(degrees: DVec2, anchor: DVec2) -> DVec2 {
    const EQUATOR_RADIUS: f64 = 6_378_137.0;
    const ECCENTRICITY_SQUARED: f64 = 6.694_379_990_14e-3;
    let in_space = |place: DVec2| {
        let (longitude, (sin, cos)) =
            ((place.x - anchor.x).to_radians(), place.y.to_radians().sin_cos());
        let normal = EQUATOR_RADIUS / (1.0 - ECCENTRICITY_SQUARED * sin * sin).sqrt();
        let north = normal * (1.0 - ECCENTRICITY_SQUARED) * sin;
        glam::DVec3::new(normal * cos * longitude.cos(), normal * cos * longitude.sin(), north)
    };
    let offset = in_space(degrees) - in_space(anchor);
    let (sin, cos) = anchor.y.to_radians().sin_cos();
    DVec2::new(offset.y, offset.z * cos - offset.x * sin)
}
