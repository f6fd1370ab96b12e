//! A generated district: irregular blocks of houses, streets of several widths, and squares.

use glam::{DVec2, IVec2};

use super::{Area, Bounds, Cover, Map, Solid, SolidKind, Surface, check_vertex_count};
use crate::random::Random;

/// The usual distance between parallel streets, in metres.
const BLOCK: f64 = 46.0;
/// Open ground along the edge, in metres.
const RING_ROAD: f64 = 9.0;
const SHARE_OF_SQUARES: f64 = 0.1;
/// The share of a street, from either side to its middle, that is pavement.
const PAVED: f64 = 0.4;

/// A larger district has more blocks, not larger ones.
pub fn generate(size: DVec2, seed: u64) -> Result<Map, String> {
    let built = (size - 2.0 * RING_ROAD).max(DVec2::ZERO);
    let blocks = (built / BLOCK).round().as_ivec2();
    check_vertex_count(8 * blocks.element_product() as usize)?;
    let random =
        |place: IVec2, purpose: u64| Random::new(&[seed, place.x as u64, place.y as u64, purpose]);
    let junction = |place: IVec2| {
        let mut random = random(place, 0);
        let jitter = DVec2::new(random.between(-0.24, 0.24), random.between(-0.24, 0.24));
        let on_edge = place.cmpeq(IVec2::ZERO) | place.cmpeq(blocks);
        RING_ROAD
            + (place.as_dvec2() + DVec2::select(on_edge, DVec2::ZERO, jitter)) * built
                / blocks.as_dvec2()
    };
    // A street keeps its width from end to end; some are avenues.
    let half_width = |line: IVec2| 2.5 + 4.5 * random(line, 1).unit().powi(3);

    let mut solids = Vec::new();
    let (ground, mut footprints) = (Bounds { low: DVec2::ZERO, high: size }, Vec::new());
    let mut surfaces = vec![Surface::within(Cover::Street, vec![ground.ring()])];
    for place in (0..blocks.y).flat_map(|y| (0..blocks.x).map(move |x| IVec2::new(x, y))) {
        let (is_green, mut random) = (random(place, 3).unit() < 0.6, random(place, 2));
        let corners =
            [IVec2::ZERO, IVec2::X, IVec2::ONE, IVec2::Y].map(|step| junction(place + step));
        let streets = [(-1, place.y), (place.x + 1, -1), (-1, place.y + 1), (place.x, -1)];
        let block = set_back(corners, streets.map(|line| half_width(line.into())));
        let kerb = set_back(corners, streets.map(|line| (1.0 - PAVED) * half_width(line.into())));
        surfaces.push(Surface::within(Cover::Pavement, vec![kerb.into()]));
        if place == blocks / 2 || random.unit() < SHARE_OF_SQUARES {
            let cover = if is_green && place != blocks / 2 { Cover::Park } else { Cover::Square };
            surfaces.push(Surface::within(cover, vec![block.into()]));
            let middle = block.iter().sum::<DVec2>() / 4.0;
            let grove = block.iter().map(|corner| corner.lerp(middle, 0.4)).collect();
            surfaces
                .extend((cover == Cover::Park).then(|| Surface::within(Cover::Wood, vec![grove])));
            continue;
        }
        // Two houses a block, with an alley between them now and then.
        let [a, b, c, d] =
            if random.unit() < 0.5 { block } else { [block[1], block[2], block[3], block[0]] };
        let split = random.between(0.35, 0.65);
        let alley = if random.unit() < 0.3 { 2.0 / a.distance(b) } else { 0.0 };
        let houses = [(0.0, split - alley), (split + alley, 1.0)].map(|(from, to)| {
            Area::convex(&[a.lerp(b, from), a.lerp(b, to), d.lerp(c, to), d.lerp(c, from)])
        });
        if alley > 0.0 {
            footprints.extend(houses.clone())
        } else {
            footprints.push(Area::convex(&block))
        }
        solids.extend(houses.map(|area| Solid {
            kind: Some(SolidKind::Building),
            ..Solid::new(area, 4.0 + 9.0 * random.unit().powi(2))
        }));
    }
    let walkable = Area::rectangle(ground).minus(&Area::union(&footprints));
    Ok(Map { format: "generated district", walkable, solids, surfaces, ..Map::default() })
}

/// Moves each side of a quadrilateral inward by its own distance.
fn set_back(corners: [DVec2; 4], distances: [f64; 4]) -> [DVec2; 4] {
    let along = |side: usize| (corners[(side + 1) % 4] - corners[side]).normalize();
    std::array::from_fn(|k| {
        let before = (k + 3) % 4;
        let sine = along(before).perp_dot(along(k));
        corners[k] + (along(k) * distances[before] - along(before) * distances[k]) / sine
    })
}
