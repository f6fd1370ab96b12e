//! Features as obstacles on open ground, which reaches a little beyond them all.

use rayon::prelude::*;

use super::{
    Layer, indoor, left_out,
    opening::Openings,
    part::Part,
    role::{self, Kind, Role},
};
use crate::{
    input::limits,
    map::{Area, Bounds, Crossings, MARGIN, Map, Options, Solid, check_extent},
};

/// Metres by which a floor is grown before it is cut out, so that rounding leaves no sliver along its edge.
const ROUNDING: f64 = 0.002;

pub fn build(
    format: &'static str,
    layer: &Layer,
    options: &Options,
    warnings: &mut Vec<String>,
) -> Result<Map, String> {
    let is_plain = layer.is_plain();
    let mut parts: Vec<_> = (layer.features.iter())
        .flat_map(|feature| feature.shapes.iter().map(move |shape| (feature, shape)))
        .map(|(feature, shape)| Part {
            feature,
            shape,
            role: role::of(&feature.tags, shape, options, is_plain),
        })
        .collect();
    let ground = extent(layer, &parts)?;
    let mut crossings = Crossings::default();
    parts.iter().for_each(|part| part.add_to(&mut crossings));
    crossings.check()?;
    warnings.extend(left_out::warnings(layer, &parts, options));

    let level = options.level.unwrap_or(0.0);
    let floor = indoor::floor(&parts, level, warnings).confined_to(Some(ground));
    if level != 0.0 && floor.is_empty() {
        return Err(format!(
            "nothing to walk on is mapped on level {level}; its indoor levels are: {}",
            indoor::levels_of(&parts)
        ));
    }
    parts.extend(indoor::outer_walls(&parts, &floor));
    let openings = Openings::new(&parts);
    let solid_of = |part: &Part| {
        let ((kind, height, width), mut warnings) = (part.obstacle()?, Vec::new());
        let mut area = part.covered(width, &mut warnings).confined_to(Some(ground));
        if kind == Kind::Building && part.shape.is_area() && !floor.is_empty() {
            area = area.minus(&area.within(&floor).mitred(ROUNDING));
        }
        Some((Solid::new(openings.cut_from(area, kind), height), warnings))
    };
    let (mut solids, repairs): (Vec<_>, Vec<_>) = parts.par_iter().filter_map(solid_of).unzip();
    if level == 0.0 {
        solids.push(Solid::new(openings.cut_from(sea(&parts, ground), Kind::Water), 0.0));
    }
    solids.retain(|solid| !solid.area.is_empty());
    warnings.extend(repairs.into_iter().flatten());
    let mut surfaces: Vec<_> = parts.iter().filter_map(Part::surface).collect();
    surfaces.sort_by_key(|surface| surface.cover);
    let mut map = Map { surfaces, ..Map::district(format, ground, solids) };
    match level {
        0.0 => map.interior = (!floor.is_empty()).then(|| floor.mitred(indoor::WALL_WIDTH / 2.0)),
        _ => map.walkable = floor.within(&map.walkable),
    }
    Ok(map)
}

/// Roads and rivers run on far beyond what was asked for, so they count only if there is no more.
fn extent(layer: &Layer, parts: &[Part]) -> Result<Bounds, String> {
    let around = |counts: fn(&Part) -> bool| {
        Bounds::around(
            parts.iter().filter(|part| counts(part)).flat_map(|part| part.shape.points()),
        )
    };
    let fits = |bounds: &Bounds| bounds.size().max_element() <= limits::WORLD_SIDE;
    if let Some(stated) = layer.cut_to.filter(fits) {
        return Ok(stated);
    }
    let read = around(|part| match part.shape.is_area() {
        true => part.role != Role::Irrelevant,
        false => matches!(part.obstacle(), Some((Kind::Building | Kind::Barrier, ..))),
    });
    let read = (read
        .or_else(|| around(|part| matches!(part.role, Role::Obstacle { .. } | Role::Way { .. }))))
    .ok_or_else(|| {
        format!("none of its {} features is an area, a barrier or a way", layer.features.len())
    })?;
    check_extent(Some(read))?;
    let ground = read.grown(MARGIN);
    let both = layer.held_by.and_then(|held| Bounds::around([held.ring(), ground.ring()].concat()));
    Ok(both.filter(fits).unwrap_or(ground))
}

/// What lies to the right of a coastline, and is parted by it from what lies to the left.
fn sea(parts: &[Part], ground: Bounds) -> Area {
    let coasts: Vec<_> = (parts.iter())
        .filter(|part| part.feature.tags.is("natural", &["coastline"]))
        .flat_map(Part::lines)
        .collect();
    let pieces = Area::rectangle(ground).minus(&Area::stroked(&coasts, 0.1));
    let sides: Vec<_> = (coasts.iter().flat_map(|coast| coast.windows(2)))
        .filter(|pair| ground.holds(pair[0]) || ground.holds(pair[1]))
        .collect();
    let is_beside = |piece: &Area, metres_left: f64| {
        let probes = sides.iter().step_by(sides.len().div_ceil(64).max(1)).flat_map(|pair| {
            let aside = (pair[1] - pair[0]).normalize_or_zero().perp() * metres_left;
            [0.01, 0.5, 0.99].map(|share| pair[0].lerp(pair[1], share) + aside)
        });
        probes.filter(|&probe| piece.contains(probe)).count()
    };
    let wet = pieces.parts().filter(|piece| is_beside(piece, -0.2) > 4 * is_beside(piece, 0.2));
    Area::gathered(&wet.collect::<Vec<_>>())
}
