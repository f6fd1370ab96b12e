//! GeoJSON, as one object or as a sequence of them: GeoJSON Lines and RFC 8142.

use geojson::{GeoJson, Geometry, GeometryValue, JsonObject, JsonValue, Position, feature::Id};
use glam::DVec2;

use super::{Feature, Layer, Shape, Tags, crs::WIDEST_DISTRICT, tags::ID};
use crate::{
    Result,
    input::{Source, limits},
    map::{Bounds, Map, Options, check_vertex_count},
};

const RECORD_SEPARATOR: char = '\u{1e}';

pub fn read(source: &Source, options: &Options) -> Result<Map> {
    let text = source.text()?;
    text.check_nesting()?;
    // The parser keeps a list for each bracket. A feature of four corners has about ten.
    let openings = text.content.matches(['[', '{']).count();
    check_vertex_count(openings.saturating_sub(limits::VERTICES))
        .map_err(|cause| text.error(cause))?;
    let content = text.content.replace(RECORD_SEPARATOR, " ");
    let mut layer = Layer { widest_in_degrees: WIDEST_DISTRICT, ..Layer::default() };
    for object in serde_json::Deserializer::from_str(&content).into_iter() {
        let object = object.map_err(|error| {
            text.error_on_line(error.line(), format!("broken GeoJSON: {error}"))
        })?;
        add(&mut layer, object).map_err(|cause| text.error(cause))?;
    }
    layer.into_map("GeoJSON", false, options).map_err(|cause| text.error(cause))
}

fn add(layer: &mut Layer, object: GeoJson) -> Result<(), String> {
    let (features, foreign) = match object {
        GeoJson::FeatureCollection(all) => {
            layer.held_by = match all.bbox.as_deref() {
                Some(&[west, south, east, north] | &[west, south, _, east, north, _]) => {
                    Bounds::around([DVec2::new(west, south), DVec2::new(east, north)])
                }
                _ => None,
            };
            (all.features, all.foreign_members)
        }
        GeoJson::Feature(mut one) => (vec![one.clone()], one.foreign_members.take()),
        GeoJson::Geometry(mut geometry) => {
            (vec![geometry.clone().into()], geometry.foreign_members.take())
        }
    };
    if let Some(crs) =
        foreign.as_ref().and_then(|members| members.get("crs")).filter(|crs| !crs.is_null())
    {
        let named =
            [&crs["properties"]["name"], &crs["properties"]["code"], &crs["properties"]["href"]];
        let name = word(named.into_iter().find(|name| !name.is_null()).unwrap_or(crs));
        layer.set_crs(name)?;
    }
    for feature in features {
        let (name, mut shapes, mut tags) =
            (format!("features[{}]", layer.features.len()), Vec::new(), Tags::default());
        (feature.geometry.iter().try_for_each(|geometry| add_shapes(&mut shapes, geometry)))
            .map_err(|cause| format!("{name}: {cause}"))?;
        feature.properties.iter().for_each(|properties| add_tags(&mut tags, properties));
        match &feature.id {
            Some(Id::String(id)) => tags.add(ID, id),
            Some(Id::Number(id)) => tags.add(ID, &id.to_string()),
            None => {}
        }
        layer.features.push(Feature { name, shapes, tags });
    }
    Ok(())
}

fn word(value: &JsonValue) -> String {
    value.as_str().map_or_else(|| value.to_string(), Into::into)
}

fn add_tags(tags: &mut Tags, properties: &JsonObject) {
    for (key, value) in properties {
        match value {
            JsonValue::Object(inner) if key == "tags" => add_tags(tags, inner),
            _ => tags.add_column(key, &word(value)),
        }
    }
}

fn add_shapes(shapes: &mut Vec<Shape>, geometry: &Geometry) -> Result<(), String> {
    let point = |position: &Position| match *position.as_slice() {
        [x, y, ..] => Ok(DVec2::new(x, y)),
        _ => Err("a position needs two numbers".to_owned()),
    };
    let run =
        |positions: &Vec<Position>| positions.iter().map(point).collect::<Result<Vec<_>, _>>();
    let polygon =
        |rings: &Vec<_>| rings.iter().map(run).collect::<Result<_, _>>().map(Shape::Polygon);
    let found: Vec<_> = match &geometry.value {
        GeometryValue::Point { coordinates } => vec![point(coordinates).map(Shape::Point)],
        GeometryValue::MultiPoint { coordinates } => {
            coordinates.iter().map(|one| point(one).map(Shape::Point)).collect()
        }
        GeometryValue::LineString { coordinates } => vec![run(coordinates).map(Shape::Line)],
        GeometryValue::MultiLineString { coordinates } => {
            coordinates.iter().map(|one| run(one).map(Shape::Line)).collect()
        }
        GeometryValue::Polygon { coordinates } => vec![polygon(coordinates)],
        GeometryValue::MultiPolygon { coordinates } => coordinates.iter().map(polygon).collect(),
        GeometryValue::GeometryCollection { geometries } => {
            return geometries.iter().try_for_each(|geometry| add_shapes(shapes, geometry));
        }
    };
    found.into_iter().try_for_each(|shape| shape.map(|shape| shapes.push(shape)))
}
