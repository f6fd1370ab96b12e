//! Block references that show only what lies within a boundary, as AutoCAD's XCLIP makes them.

use glam::{DAffine2, DAffine3, DVec2};

use super::{figure::Figure, records::Record, solids::is_closed};
use crate::map::{Area, Bounds, Ring};

/// Metres by which a boundary is grown, so that a line which lies on it is shown.
pub const SLACK: f64 = 0.001;

/// In metres in the plan. `None` if the clipping is turned off.
pub fn boundary(filter: Record, metres_from_block: DAffine3) -> Option<Ring> {
    let mut corners: Ring = filter.split_at(10).map(|corner| corner.point(10)).collect();
    if corners.len() == 2 {
        corners = Bounds::around(corners)?.ring();
    }
    // It ends with two matrices of three rows each. The first leads from the boundary to the block.
    let numbers: Vec<_> = filter.numbers(40).collect();
    let block_from_boundary = numbers.last_chunk::<24>().map_or(DAffine2::IDENTITY, |rows| {
        DAffine2::from_cols_array(&[0, 4, 1, 5, 3, 7].map(|index| rows[index]))
    });
    let in_plan = |corner| {
        metres_from_block
            .transform_point3(block_from_boundary.transform_point2(corner).extend(0.0))
            .truncate()
    };
    (filter.number_or(71, 1.0) != 0.0).then(|| corners.into_iter().map(in_plan).collect())
}

/// Such a boundary hides its inside. It is usually stored as one ring that goes round the outside too, and it has
/// an extension dictionary.
pub fn is_inverted(filter: Record) -> bool {
    !filter.text(360).is_empty()
}

/// What is left of a figure. A closed outline stays closed if it stands for its inside, and is else cut open.
pub fn clipped(figure: Figure, shown: &Area, outlines_are_areas: bool) -> Vec<Figure> {
    let filled = |area: Area| {
        Some(area.within(shown))
            .filter(|area| !area.is_empty())
            .map(|area| Figure::Filled(area.rings().collect()))
    };
    match figure {
        Figure::Filled(rings) => filled(Area::from_nested_rings(&rings)).into_iter().collect(),
        Figure::Line { points, .. } if outlines_are_areas && is_closed(&points) => {
            filled(Area::from_polygon(&[points]).0).into_iter().collect()
        }
        Figure::Line { points, band } => {
            let lines = pieces_within(&points, shown)
                .into_iter()
                .map(|points| Figure::Line { points, band: Ring::new() });
            lines.chain(filled(Area::from_polygon(&[band]).0)).collect()
        }
    }
}

fn pieces_within(points: &[DVec2], shown: &Area) -> Vec<Vec<DVec2>> {
    let mut pieces = Vec::<Vec<DVec2>>::new();
    for pair in points.windows(2) {
        let (from, to) = (pair[0], pair[1]);
        let cuts =
            shown.crossings([from, to]).into_iter().map(|distance| from.move_towards(to, distance));
        let stops: Vec<_> = [from].into_iter().chain(cuts).chain([to]).collect();
        for ends in stops.windows(2).filter(|ends| shown.contains(ends[0].midpoint(ends[1]))) {
            match pieces.last_mut().filter(|piece| piece.last() == Some(&ends[0])) {
                Some(piece) => piece.push(ends[1]),
                None => pieces.push(ends.into()),
            }
        }
    }
    // What only touches the boundary from outside is not shown.
    pieces.retain(|piece| piece.iter().any(|point| point.distance(piece[0]) > 3.0 * SLACK));
    pieces
}
