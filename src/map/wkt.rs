//! Well-known text: polygons, multipolygons and collections of them, nested or empty.

use std::str::FromStr;

use geo::Geometry;

use super::{Area, Map, Options, Ring, check_coordinate, check_vertex_count, shape::point};
use crate::{
    Result,
    input::{Source, Text},
};

pub(super) fn read(source: &Source, options: &Options) -> Result<Map> {
    let (area, warnings) = parse(&source.text()?)?;
    let scale = options.scale.unwrap_or(1.0);
    Ok(Map { warnings, ..Map::floor("WKT", area.transformed(|p| p * scale)) }.simplified(options))
}

/// The union of all polygons in the text, which may hold several geometries, and any warnings.
pub fn parse(text: &Text) -> Result<(Area, Vec<String>)> {
    text.check_nesting()?;
    check_vertex_count(text.content.matches(',').count()).map_err(|cause| text.error(cause))?;
    let mut found = Found::default();
    for (offset, piece) in geometries(text)? {
        let located = |cause: String| text.error_at(offset + fault_offset(piece), cause);
        let parsed = wkt::Wkt::<f64>::from_str(piece)
            .map_err(|cause| located(format!("broken WKT: {cause}")))?;
        let geometry =
            Geometry::try_from(parsed).map_err(|cause| located(format!("broken WKT: {cause}")))?;
        found.add(geometry).map_err(|cause| text.error_at(offset, cause))?;
    }
    let area = Area::union(&found.areas);
    if area.is_empty() {
        return Err(text.error("the WKT holds no polygon with an area"));
    }
    if found.skipped > 0 {
        found.warnings.push(format!("skipped {} geometries that are not areas", found.skipped));
    }
    Ok((area, found.warnings))
}

/// Splits the text after each outermost closing bracket.
fn geometries(text: &Text) -> Result<Vec<(usize, &str)>> {
    let content = &text.content;
    let mut pieces = Vec::new();
    let mut keep = |from: usize, to: usize| {
        // A `;` ends the `SRID=...;` that PostGIS puts in front.
        let piece = content[from..to].rsplit(';').next().unwrap_or_default().trim_start();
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

/// Where the first malformed point is. The parser says what is wrong, but not where.
fn fault_offset(piece: &str) -> usize {
    let mut offset = 0;
    for part in piece.split_inclusive(['(', ')', ',']) {
        let words: Vec<_> = part.trim_end_matches([')', ',']).split_whitespace().collect();
        let is_point =
            !part.ends_with('(') && !words.is_empty() && !part.to_lowercase().contains("empty");
        if is_point && (words.len() < 2 || words.iter().any(|word| word.parse::<f64>().is_err())) {
            return offset + part.len() - part.trim_start().len();
        }
        offset += part.len();
    }
    0
}

#[derive(Default)]
struct Found {
    areas: Vec<Area>,
    skipped: usize,
    warnings: Vec<String>,
}

impl Found {
    fn add(&mut self, geometry: Geometry) -> std::result::Result<(), String> {
        match geometry {
            Geometry::GeometryCollection(all) => {
                all.into_iter().try_for_each(|part| self.add(part))?
            }
            Geometry::MultiPolygon(all) => {
                all.into_iter().try_for_each(|part| self.add(part.into()))?
            }
            Geometry::Polygon(polygon) => {
                let rings = std::iter::once(polygon.exterior()).chain(polygon.interiors());
                let rings =
                    rings.map(|ring| ring.coords().map(|&c| check_coordinate(point(c))).collect());
                let (area, repaired) =
                    Area::from_polygon(&rings.collect::<std::result::Result<Vec<Ring>, _>>()?);
                self.areas.push(area);
                if repaired {
                    self.warnings.push(format!(
                        "polygon {} crosses itself and was repaired",
                        self.areas.len()
                    ));
                }
            }
            _ => self.skipped += 1,
        }
        Ok(())
    }
}
