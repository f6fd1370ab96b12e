//! Tells a building from what lies round it, where a drawing has only walls.

use super::{Area, Bounds};

/// Half the widths of the openings that are shut in turn, in metres: none, doors, and gates.
const HALF_OPENINGS: [f64; 4] = [0.0, 0.6, 1.2, 3.0];
/// Metres by which the two lines of a wall must grow to meet.
const HALF_WALL: f64 = 0.2;
/// In m². A smaller hole is the inside of a letter or a symbol.
const SMALLEST_ROOM: f64 = 1.0;
/// A map with more is a town, and would take long.
const MOST_CORNERS: usize = 50_000;

/// The building's footprint, walls included. `None` unless the drawing is mostly of one. `page` is
/// the edge of the paper.
pub fn interior(walls: &Area, page: Option<Bounds>) -> Option<Area> {
    let walls =
        without_border(Some(walls).filter(|walls| walls.corner_count() <= MOST_CORNERS)?, page);
    // Growing the walls shuts the openings; the holes that are left are rooms.
    let rooms = HALF_OPENINGS.map(|half| {
        let grown = walls.mitred(half);
        let holes: Vec<_> = grown
            .without_holes()
            .minus(&grown)
            .parts()
            .filter(|hole| hole.square_metres() > SMALLEST_ROOM)
            .collect();
        Area::gathered(&holes).mitred(half + HALF_WALL)
    });
    let rooms = Area::union(&rooms);
    // Titles and arrows touch no room. Corridors lie between the walls of those that do.
    let built: Vec<_> = Area::union([&rooms, &walls.mitred(HALF_WALL)])
        .without_holes()
        .parts()
        .filter(|part| !part.within(&rooms).is_empty())
        .collect();
    let widest = HALF_OPENINGS[HALF_OPENINGS.len() - 1];
    let wings: Vec<_> = Area::gathered(&built)
        .mitred(widest)
        .without_holes()
        .mitred(-widest - HALF_WALL)
        .parts()
        .collect();
    let largest = wings.iter().map(Area::square_metres).fold(0.0, f64::max);
    let footprint =
        Area::gathered(wings.iter().filter(|wing| wing.square_metres() > 0.1 * largest));
    let (drawn, floor) =
        (walls.bounds()?.size().element_product(), footprint.minus(&walls).square_metres());
    (largest > 0.2 * drawn && floor > 0.5 * footprint.square_metres()).then_some(footprint)
}

/// A border runs near the edge of the page, and is thinner than the walls within it.
fn without_border(walls: &Area, page: Option<Bounds>) -> Area {
    let spans = |part: &Area, share: f64| {
        part.bounds()
            .zip(page)
            .is_some_and(|(own, page)| own.size().cmpgt(page.size() * share).all())
    };
    let thickness = |part: &Area| {
        2.0 * part.square_metres() / part.edges().map(|[a, b]| a.distance(b)).sum::<f64>()
    };
    let (outer, inner): (Vec<_>, Vec<_>) = walls.parts().partition(|part| spans(part, 0.85));
    let thickest = inner
        .iter()
        .filter(|part| {
            spans(part, 0.25)
                && part.square_metres()
                    < 0.5 * part.bounds().map_or(0.0, |own| own.size().element_product())
        })
        .map(thickness)
        .fold(0.0, f64::max);
    Area::gathered(outer.iter().filter(|part| thickness(part) > 0.7 * thickest).chain(&inner))
}
