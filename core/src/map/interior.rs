//! Tells a building from what lies round it, where a drawing has only walls.

use super::{Area, Bounds};

/// Half the widths of the openings that are shut in turn, in metres: from none to doors, windows and gates.
/// A room is found only if it is wider than the width that shuts its openings, so the steps are small.
const HALF_OPENINGS: [f64; 6] = [0.0, 0.6, WIDEST_HALF_DOOR, 1.8, 2.4, WIDEST_HALF_OPENING];
const WIDEST_HALF_DOOR: f64 = 1.2;
const WIDEST_HALF_OPENING: f64 = 3.0;
/// Metres by which the two lines of a wall must grow to meet.
const HALF_WALL: f64 = 0.2;
/// In m². A smaller hole is the inside of a letter or a symbol.
const SMALLEST_ROOM: f64 = 1.0;
/// A map with more is a town, and would take long.
const MOST_CORNERS: usize = 50_000;

/// The pieces of pale ink that keep within the extent of the walls, such as windows. A grid or a dimension line
/// reaches beyond that. `ink` includes the walls, whose blurred rim is `blur` metres wide.
pub fn between_walls(ink: &Area, walls: &Area, blur: f64, page: Bounds) -> Area {
    if walls.corner_count().max(ink.corner_count()) > MOST_CORNERS {
        return Area::default();
    }
    let Some(extent) = without_lettering(&without_border(walls, Some(page))).bounds() else {
        return Area::default();
    };
    let is_within = |piece: &Area| {
        piece
            .bounds()
            .is_some_and(|own| own.ring().into_iter().all(|it| extent.grown(HALF_WALL).holds(it)))
    };
    let pieces: Vec<_> = ink.minus(&walls.grown(blur)).parts().filter(is_within).collect();
    Area::gathered(&pieces).grown(2.0 * blur).within(ink)
}

/// The building's footprint, walls included. `None` unless the drawing is mostly of one. `panes` close it like
/// walls, but are floor. `page` is the edge of the paper.
pub fn interior(walls: &Area, panes: &Area, page: Option<Bounds>) -> Option<Area> {
    let solid =
        without_border(Some(walls).filter(|walls| walls.corner_count() <= MOST_CORNERS)?, page);
    let walls = Area::union([&solid, panes]);
    // Growing the walls shuts the openings; the holes that are left are rooms.
    let heavy = without_lettering(&solid);
    let rooms = HALF_OPENINGS.map(|half| {
        // A caption beside the building would make a room with it.
        let grown = if half > WIDEST_HALF_DOOR { &heavy } else { &walls }.mitred(half);
        let holes: Vec<_> = grown
            .without_holes()
            .minus(&grown)
            .parts()
            .filter(|hole| hole.square_metres() > SMALLEST_ROOM)
            .collect();
        // A mitre at a sharp corner of a hole would reach through the wall.
        Area::gathered(&holes).grown(half + HALF_WALL)
    });
    // A room that is tinted is no hole.
    let tinted = panes.minus(&solid).mitred(-2.0 * HALF_WALL).mitred(3.0 * HALF_WALL);
    let rooms = Area::union(rooms.iter().chain([&tinted]));
    // Titles and arrows touch no room. Corridors lie between the walls of those that do.
    let built: Vec<_> = Area::union([&rooms, &walls.mitred(HALF_WALL)])
        .without_holes()
        .parts()
        .filter(|part| !part.within(&rooms).is_empty())
        .collect();
    let built = Area::gathered(&built);
    // The mitres of ragged walls leave bulges, which the hull cuts off.
    let wings: Vec<_> = built
        .mitred(WIDEST_HALF_OPENING)
        .without_holes()
        .mitred(-WIDEST_HALF_OPENING - HALF_WALL)
        .within(&walls.within(&built).convex_hull())
        .parts()
        .collect();
    let largest = wings.iter().map(Area::square_metres).fold(0.0, f64::max);
    let footprint =
        Area::gathered(wings.iter().filter(|wing| wing.square_metres() > 0.1 * largest));
    let (drawn, floor) =
        (walls.bounds()?.size().element_product(), footprint.minus(&solid).square_metres());
    (largest > 0.2 * drawn && floor > 0.5 * footprint.square_metres()).then_some(footprint)
}

/// A border runs near the edge of the page, and is thinner than the walls within it.
fn without_border(walls: &Area, page: Option<Bounds>) -> Area {
    let spans = |part: &Area, share: f64| {
        part.bounds()
            .zip(page)
            .is_some_and(|(own, page)| own.size().cmpgt(page.size() * share).all())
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

/// The mean of its strokes.
fn thickness(part: &Area) -> f64 {
    2.0 * part.square_metres() / part.edges().map(|[a, b]| a.distance(b)).sum::<f64>()
}

/// Without the parts that are much thinner than the largest, such as letters.
fn without_lettering(walls: &Area) -> Area {
    let largest = walls.parts().max_by(|a, b| a.square_metres().total_cmp(&b.square_metres()));
    let least = largest.map_or(0.0, |largest| 0.5 * thickness(&largest));
    Area::gathered(&walls.parts().filter(|part| thickness(part) > least).collect::<Vec<_>>())
}
