//! Well-known text, with PostGIS's extensions, in a file of its own or in a column of CSV.

use std::str::FromStr;

use geo::{Geometry, LineString};

use super::{Feature, Layer, Shape, Tags, ground_of, role};
use crate::{
    Error, Result,
    input::{Source, Table, Text},
    map::{Area, Crossings, Map, Options, check_vertex_count, shape::point},
};

/// The names that GIS programs give the column.
const COLUMNS: [&str; 6] = ["wkt", "geometry", "geom", "the_geom", "wkt_geom", "wkt_geometry"];
/// Degrees across the widest world. As metres they would have no room for a person.
const WIDEST_IN_DEGREES: f64 = 0.3;

pub(in crate::map) fn read(source: &Source, options: &Options) -> Result<Map> {
    let (text, mut layer) = (source.text()?, empty_layer(options));
    let geometries = geometries(&text, &mut layer)?;
    let map = match jupedsim(&geometries, options) {
        Some(map) => Ok(map),
        None => Layer { features: features(&geometries), ..layer }.into_map("WKT", true, options),
    };
    map.map_err(|cause| text.error(cause))
}

/// The union of all polygons in the text, which may hold several geometries, and any warnings.
pub fn parse(text: &Text) -> Result<(Area, Vec<String>)> {
    let (features, mut warnings) =
        (features(&geometries(text, &mut Layer::default())?), Vec::new());
    features.iter().try_for_each(Feature::check).map_err(|cause| text.error(cause))?;
    match ground_of(&features, &mut warnings).map_err(|cause| text.error(cause))? {
        area if area.is_empty() => Err(text.error("the WKT holds no polygon with an area")),
        area => Ok((area, warnings)),
    }
}

pub(in crate::map) fn table_in(text: &Text) -> Option<Table<'_>> {
    let is_header = |names: &[String]| names.iter().any(|name| COLUMNS.contains(&&name[..]));
    Table::find(text, is_header)
        .filter(|table| table.separator != b' ' && !table.names[0].starts_with('#'))
}

/// The other columns are tags. If any are OpenStreetMap's it is a district, and otherwise a floor.
pub(in crate::map) fn read_csv(source: &Source, options: &Options) -> Result<Map> {
    let (text, mut layer) = (source.text()?, empty_layer(options));
    let table = table_in(&text).ok_or_else(|| text.error("no header with a column `WKT`"))?;
    let column = COLUMNS.iter().find_map(|name| table.column(name).transpose()).unwrap_or(Ok(0))?;
    check_vertex_count(text.filled_lines().count()).map_err(|cause| text.error(cause))?;
    let mut corners = 0;
    for row in table.rows("put the WKT in quotes") {
        let ((line, row), mut shapes, mut tags) = (row?, Vec::new(), Tags::default());
        let cell = Text::new("WKT", row.get(column).unwrap_or_default());
        corners += cell.content.matches(',').count();
        check_vertex_count(corners).map_err(|cause| text.error(cause))?;
        let geometries = geometries(&cell, &mut layer).map_err(|error| match error {
            Error::Input { cause, .. } => text.error_on_line(line, cause),
            other => other,
        })?;
        geometries.iter().for_each(|geometry| add_shapes(&mut shapes, geometry));
        let others = table.names.iter().zip(&row).enumerate().filter(|&(index, _)| index != column);
        others.for_each(|(_, (name, value))| tags.add_column(name, value));
        layer.features.push(Feature { name: format!("the polygon on line {line}"), shapes, tags });
    }
    let is_floor = !layer.features.iter().any(|feature| role::are_known(&feature.tags));
    let mut map = layer.into_map("CSV", is_floor, options).map_err(|cause| text.error(cause))?;
    let pieces = map.walkable.parts().count();
    if is_floor && pieces > 1 && options.polygons_are_ground.is_none() {
        map.warnings.push(format!(
            "the polygons are taken for ground, in {pieces} pieces; for buildings, set `world.polygons = \"obstacles\"`"
        ));
    }
    Ok(map)
}

fn empty_layer(options: &Options) -> Layer {
    let widest_in_degrees = if options.scale.is_none() { WIDEST_IN_DEGREES } else { 0.0 };
    Layer { widest_in_degrees, ..Layer::default() }
}

/// JuPedSim's converter writes one collection of collections: the ground, the exits, the starts.
fn jupedsim(geometries: &[Geometry], options: &Options) -> Option<Map> {
    let [Geometry::GeometryCollection(all)] = geometries else { return None };
    let is_nested = all.iter().all(|member| matches!(member, Geometry::GeometryCollection(_)));
    let (ground, others) = all.0.split_first().filter(|_| is_nested)?;
    let (scale, mut warnings) = (options.scale.unwrap_or(1.0), Vec::new());
    let mut areas = |members: &[Geometry]| -> Option<Vec<Area>> {
        let features = features(members);
        features.iter().try_for_each(Feature::check).ok()?;
        let mut crossings = Crossings::default();
        features
            .iter()
            .flat_map(|one| &one.shapes)
            .flat_map(Shape::runs)
            .for_each(|ring| crossings.add_ring(ring));
        crossings.check().ok()?;
        let each = features.chunks(1).filter_map(|one| ground_of(one, &mut warnings).ok());
        Some(
            each.filter(|area| !area.is_empty())
                .map(|area| area.transformed(|p| p * scale))
                .collect(),
        )
    };
    let ground = Area::union(&areas(std::slice::from_ref(ground))?);
    let mut marked = others.chunks(1).map(areas).collect::<Option<Vec<_>>>()?.into_iter();
    let (exits, starts) = (marked.next()?, marked.next().unwrap_or_default());
    let unused = marked.flatten().count();
    warnings.extend(
        (unused > 0).then(|| {
            format!("skipped {unused} polygons after the ground, the exits and the starts")
        }),
    );
    // Exits may stick out a little. Collections that lie side by side are all ground.
    let (site, all) = (ground.without_holes(), Area::union(exits.iter().chain(&starts)));
    (all.minus(&site).square_metres()
        < (0.5 * all.square_metres()).max(0.05 * site.square_metres())
        && !all.is_empty())
    .then(|| {
        Map { exits, starts, warnings, ..Map::floor("JuPedSim WKT", ground) }.simplified(options)
    })
}

/// One for each shape.
fn features(geometries: &[Geometry]) -> Vec<Feature> {
    let mut shapes = Vec::new();
    geometries.iter().for_each(|geometry| add_shapes(&mut shapes, geometry));
    let feature = |(number, shape)| Feature {
        name: format!("polygon {number}"),
        shapes: vec![shape],
        tags: Tags::default(),
    };
    (1..).zip(shapes).map(feature).collect()
}

fn add_shapes(shapes: &mut Vec<Shape>, geometry: &Geometry) {
    let run = |line: &LineString| line.coords().map(|&c| point(c)).collect::<Vec<_>>();
    let polygon = |polygon: &geo::Polygon| {
        Shape::Polygon(
            std::iter::once(polygon.exterior()).chain(polygon.interiors()).map(run).collect(),
        )
    };
    match geometry {
        Geometry::GeometryCollection(all) => all.iter().for_each(|one| add_shapes(shapes, one)),
        Geometry::MultiPolygon(all) => shapes.extend(all.iter().map(polygon)),
        Geometry::Polygon(one) => shapes.push(polygon(one)),
        Geometry::MultiLineString(all) => {
            shapes.extend(all.iter().map(|one| Shape::Line(run(one))))
        }
        Geometry::LineString(one) => shapes.push(Shape::Line(run(one))),
        Geometry::MultiPoint(all) => {
            shapes.extend(all.iter().map(|one| Shape::Point(point(one.0))))
        }
        Geometry::Point(one) => shapes.push(Shape::Point(point(one.0))),
        // WKT has no words for these.
        Geometry::Line(_) | Geometry::Rect(_) | Geometry::Triangle(_) => {}
    }
}

/// An `SRID=...;` in front of one becomes the layer's coordinate system.
fn geometries(text: &Text, layer: &mut Layer) -> Result<Vec<Geometry>> {
    text.check_nesting()?;
    check_vertex_count(text.content.matches(',').count()).map_err(|cause| text.error(cause))?;
    let geometry = |(start, piece): (usize, &str)| {
        let (prefix, body) = piece.rsplit_once(';').unwrap_or(("", piece));
        let code =
            prefix.to_lowercase().split_once("srid=").map(|(_, code)| code.trim().to_owned());
        if let Some(code) = code.filter(|code| !["0", "-1"].contains(&&code[..])) {
            layer.set_crs(format!("EPSG:{code}")).map_err(|cause| text.error_at(start, cause))?;
        }
        let broken = |cause: &dyn std::fmt::Display| {
            let offset = start + piece.len() - body.len() + fault_offset(body);
            text.error_at(offset, format!("broken WKT: {cause}"))
        };
        let parsed =
            wkt::Wkt::<f64>::from_str(&with_dimensions(body)).map_err(|cause| broken(&cause))?;
        Geometry::try_from(parsed).map_err(|cause| broken(&cause))
    };
    pieces(text)?.into_iter().map(geometry).collect()
}

/// Splits the text after each outermost closing bracket.
fn pieces(text: &Text) -> Result<Vec<(usize, &str)>> {
    let content = &text.content;
    let mut pieces = Vec::new();
    let mut keep = |from: usize, to: usize| {
        let piece = content[from..to].trim_start_matches(|c: char| c.is_whitespace() || c == ';');
        if !piece.is_empty() {
            pieces.push((to - piece.len(), piece));
        }
    };
    let (mut start, mut open) = (0, Vec::new());
    for (offset, bracket) in content.match_indices(['(', ')']) {
        if bracket == "(" {
            open.push(offset);
        } else if open.pop().is_none() {
            return Err(text.error_at(offset, "broken WKT: this bracket closes nothing"));
        } else if open.is_empty() {
            keep(start, offset + 1);
            start = offset + 1;
        }
    }
    if let Some(&offset) = open.last() {
        return Err(text.error_at(offset, "broken WKT: this bracket is never closed"));
    }
    keep(start, content.len());
    Ok(pieces)
}

/// Each point with its offset, as its words.
fn points(piece: &str) -> impl Iterator<Item = (usize, Vec<&str>)> {
    let parts = piece.split_inclusive(['(', ')', ',']).scan(0, |offset, part| {
        *offset += part.len();
        Some((*offset - part.trim_start().len(), part))
    });
    parts
        .filter(|(_, part)| !part.ends_with('(') && !part.to_lowercase().contains("empty"))
        .map(|(offset, part)| {
            (offset, part.trim_end_matches([')', ',']).split_whitespace().collect::<Vec<_>>())
        })
        .filter(|(_, words)| !words.is_empty())
}

/// PostGIS leaves out the `Z` that announces a third number.
fn with_dimensions(piece: &str) -> String {
    let mark = match points(piece).next().map(|(_, words)| words.len()) {
        Some(3) => " Z ",
        Some(4) => " ZM ",
        _ => return piece.into(),
    };
    let marked = |part: &str| {
        let is_bare =
            part.trim_end_matches('(').trim_end().ends_with(['N', 'n', 'G', 'g', 'T', 't']);
        part.replace('(', &format!("{}(", if is_bare { mark } else { "" }))
    };
    piece.split_inclusive('(').map(marked).collect()
}

/// Where the first malformed point is. The parser says what is wrong, but not where.
fn fault_offset(piece: &str) -> usize {
    let numbers = points(piece).next().map_or(2, |(_, words)| words.len().max(2));
    let is_malformed = |words: &[&str]| {
        words.len() != numbers || words.iter().any(|word| word.parse::<f64>().is_err())
    };
    points(piece).find(|(_, words)| is_malformed(words)).map_or(0, |(offset, _)| offset)
}
