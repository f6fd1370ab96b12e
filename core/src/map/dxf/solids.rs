//! From figures to areas. Lines are not followed from end to end: what counts is the faces that
//! they enclose together, so they may be doubled, shared, crossed or in any order.

use glam::DVec2;

use super::figure::Figure;
use crate::map::Area;

/// Lines nearer than this, in metres, meet.
const JOIN_GAP: f64 = 0.002;
/// The thickness in metres of a wall that is one line.
pub const LINE_WALL: f64 = 0.05;
/// Metres. A narrower face between walls is the inside of a wall, or a column.
const NARROWEST_ROOM: f64 = 0.8;

#[derive(Default)]
pub struct Solids {
    pub areas: Vec<Area>,
    /// The lines that bound none of them, as walls.
    pub loose: Area,
}

fn lines<'a>(figures: &[&'a Figure]) -> impl Iterator<Item = &'a Vec<DVec2>> {
    figures.iter().filter_map(|figure| match figure {
        Figure::Line { points, .. } => {
            points.iter().any(|point| *point != points[0]).then_some(points)
        }
        Figure::Filled(_) => None,
    })
}

pub fn is_closed(points: &[DVec2]) -> bool {
    points.len() > 3 && points[0].distance(points[points.len() - 1]) < JOIN_GAP
}

/// Everything that is filled, or that lines go round. `repaired` hears of outlines that cross themselves.
pub fn outlined(figures: &[&Figure], repaired: &mut dyn FnMut(DVec2)) -> Solids {
    let mut areas = filled(figures, |points| !is_closed(points));
    for points in lines(figures).filter(|points| is_closed(points)) {
        let (area, is_repaired) = Area::from_polygon(std::slice::from_ref(points));
        is_repaired.then(|| repaired(points[0]));
        areas.push(area);
    }
    let mut found = Solids::default();
    if lines(figures).any(|points| !is_closed(points)) {
        found = enclosed(figures, &areas, |_| true);
        let exact = Area::union(&areas).mitred(JOIN_GAP);
        found.areas.retain(|area| !area.minus(&exact).is_empty());
    }
    areas.retain(|area| area.square_metres() > 1e-6);
    Solids { areas: [areas, found.areas].concat(), loose: found.loose }
}

/// All lines and what is filled, with the faces that are no rooms: the narrow ones, and those that
/// `is_solid` picks.
pub fn walls(figures: &[&Figure], mut is_solid: impl FnMut(&Area) -> bool) -> Area {
    let areas = filled(figures, |_| true);
    let found = enclosed(figures, &areas, |face| {
        face.mitred(-NARROWEST_ROOM / 2.0).is_empty() || is_solid(face)
    });
    Area::union(areas.iter().chain(&found.areas).chain([&found.loose]))
}

/// Hatches, and those of the polylines with a width that `counts` picks.
fn filled(figures: &[&Figure], counts: fn(&[DVec2]) -> bool) -> Vec<Area> {
    let area = |figure: &&Figure| match figure {
        Figure::Filled(rings) => Some(Area::from_nested_rings(rings)),
        Figure::Line { points, band } => (!band.is_empty() && counts(points))
            .then(|| Area::from_polygon(std::slice::from_ref(band)).0.straightened()),
    };
    figures.iter().filter_map(area).collect()
}

/// The lines are drawn as thin as can be, the faces between them filled, and the rim taken off again.
fn enclosed(figures: &[&Figure], known: &[Area], is_solid: impl FnMut(&Area) -> bool) -> Solids {
    let thin = Area::stroked(lines(figures), JOIN_GAP);
    let faces: Vec<_> = thin.without_holes().minus(&thin).parts().filter(is_solid).collect();
    let solid =
        Area::union(faces.iter().chain([&thin])).mitred(-0.75 * JOIN_GAP).mitred(0.25 * JOIN_GAP);
    let loose = thin.minus(&Area::union(known.iter().chain([&solid])).mitred(2.0 * JOIN_GAP));
    let areas = solid.straightened().parts().filter(|part| part.square_metres() > 1e-4).collect();
    Solids { areas, loose: loose.straightened().mitred((LINE_WALL - JOIN_GAP) / 2.0) }
}
