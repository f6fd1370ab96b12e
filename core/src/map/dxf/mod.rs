//! DXF floor plans: JuPedSim's, and architects'.

mod band;
mod binary;
mod clip;
mod contents;
mod curves;
mod encoding;
mod figure;
pub mod layers;
mod records;
mod solids;
mod unit;

use std::collections::BTreeMap;

use glam::DVec2;

use self::{
    contents::{Contents, Fault},
    figure::Figure,
    layers::{Role, Roles},
    records::Drawing,
};
use super::{
    Area, Bounds, Crossings, MARGIN, Map, Options, Solid, WALL_HEIGHT, check_extent,
    interior::interior,
};
use crate::{Result, input::Source};

pub(super) fn read(source: &Source, options: &Options) -> Result<Map> {
    let (text, guessed_encoding) = encoding::text_of(source)?;
    let located = |(line, cause): Fault| match source.bytes.starts_with(binary::SENTINEL) {
        true => text.error(cause),
        false => text.error_on_line(line, cause),
    };
    let pairs = records::pairs(&text)?;
    let drawing = Drawing::new(&pairs);
    let counted = Contents::new(&drawing, &options.layers, &|_| None, 1.0).map_err(located)?;
    let roles = options
        .layers
        .roles(&counted.layers.keys().copied().collect())
        .map_err(|cause| text.error(cause))?;
    let role_of = |layer: &str| roles.of.get(layer).copied();
    let at_scale =
        |scale| Contents::new(&drawing, &options.layers, &role_of, scale).map_err(located);

    let usual = options.scale.unwrap_or(unit::stated(&drawing).map_or(1.0, |unit| unit.2));
    let (mut contents, mut warnings) = (at_scale(usual)?, Vec::from_iter(guessed_encoding));
    if options.scale.is_none() {
        let (drawn, has_ground) = ground_or_walls(&contents, &roles);
        let (scale, warning) = unit::choose(&drawing, drawn.into_iter(), has_ground);
        warnings.extend(warning);
        if scale != usual {
            contents = at_scale(scale)?;
        }
    }
    warnings.extend(layer_warnings(&contents, &roles));
    warnings.extend((contents.inverted_clips > 0).then(|| {
        format!("{} blocks have an inverted clipping boundary, which programs store in different ways; check the picture", contents.inverted_clips)
    }));
    let map = build(&contents, &roles, &mut warnings).map_err(|cause| text.error(cause))?;
    Ok(Map { warnings, ..map }.simplified(options))
}

fn figures<'a>(contents: &'a Contents, roles: &Roles, wanted: &[Role]) -> Vec<&'a Figure> {
    let is_wanted = |name: &str| roles.of.get(name).is_some_and(|role| wanted.contains(role));
    contents
        .layers
        .iter()
        .filter(|(name, _)| is_wanted(name))
        .flat_map(|(_, layer)| &layer.figures)
        .collect()
}

/// What gives the plan its size, and whether that is the ground.
fn ground_or_walls<'a>(contents: &'a Contents, roles: &Roles) -> (Vec<&'a Figure>, bool) {
    match figures(contents, roles, &[Role::Ground]) {
        ground if ground.is_empty() => {
            (figures(contents, roles, &[Role::Walls, Role::Obstacles]), false)
        }
        ground => (ground, true),
    }
}

fn build(contents: &Contents, roles: &Roles, warnings: &mut Vec<String>) -> Result<Map, String> {
    let (drawn, has_ground) = ground_or_walls(contents, roles);
    let extent = Bounds::around(drawn.iter().flat_map(|figure| figure.runs()).flatten().copied()).ok_or_else(|| {
        let layers = contents.layers.iter().map(|(name, layer)| (*name, layer.shown));
        format!(
            "no layer is known to hold the ground or the walls; name them, as in `--set world.layers.walls=A-WALL`. The layers are: {}",
            listed(layers, 40)
        )
    })?;
    check_extent(Some(extent))?;
    let mut crossings = Crossings::default();
    contents
        .layers
        .values()
        .flat_map(|layer| &layer.figures)
        .for_each(|figure| figure.add_to(&mut crossings));
    crossings.check()?;
    let mut outlined = |role, what: &str| {
        let mut repaired = |at: DVec2| {
            warnings.push(format!("the outline at {at:.2} crosses itself and was repaired"))
        };
        let found = solids::outlined(&figures(contents, roles, &[role]), &mut repaired);
        let (count, fate) = (
            found.loose.parts().count(),
            if role == Role::Obstacles { "took for walls" } else { "skipped" },
        );
        warnings.extend(
            (count > 0).then(|| format!("{fate} {count} lines of the {what} that enclose nothing")),
        );
        found
    };
    let ground = Area::union(&outlined(Role::Ground, "ground").areas);
    let obstacles = outlined(Role::Obstacles, "obstacles");
    let (exits, starts) =
        (outlined(Role::Exits, "exits").areas, outlined(Role::Starts, "starts").areas);
    if has_ground && ground.is_empty() {
        return Err(
            "the lines on the ground's layer enclose nothing; their ends must meet within 2 mm"
                .into(),
        );
    }
    // On ground that is drawn, a closed box with nothing in it is a block, and no room.
    let (marked, half, mut blocks) =
        (Area::union(exits.iter().chain(&starts)), ground.square_metres() / 2.0, 0);
    let walls = solids::walls(&figures(contents, roles, &[Role::Walls]), |face| {
        let is_block = face.square_metres() < half
            && face.rings().count() == 1
            && face.within(&marked).is_empty();
        blocks += usize::from(is_block);
        is_block
    });
    warnings.extend(
        (blocks > 0)
            .then(|| format!("took {blocks} outlines of walls that have no door for solid")),
    );
    let solids: Vec<_> =
        (obstacles.areas.into_iter().chain(obstacles.loose.parts()).chain(walls.parts()))
            .map(|area| Solid::new(area, WALL_HEIGHT))
            .collect();
    let built = Area::union(solids.iter().map(|solid| &solid.area));
    let (ground, interior) = match has_ground {
        true => (ground, None),
        false => (Area::rectangle(extent.grown(MARGIN)), interior(&built, &Area::default(), None)),
    };
    Ok(Map {
        format: "DXF",
        walkable: ground.minus(&built),
        solids,
        exits,
        starts,
        interior,
        ..Map::default()
    })
}

fn layer_warnings(contents: &Contents, roles: &Roles) -> impl Iterator<Item = String> {
    let layers = |are_used: bool| {
        contents.layers.iter().filter(move |(name, _)| roles.of.contains_key(**name) == are_used)
    };
    let mut unread = BTreeMap::<&str, usize>::new();
    for (kind, count) in layers(true).flat_map(|(_, layer)| &layer.unread) {
        *unread.entry(kind).or_default() += count;
    }
    let guessed = roles.guessed.iter().map(|name| (&name[..], contents.layers[&name[..]].shown));
    // JuPedSim's other layers hold journeys and notes.
    let unused = layers(false).filter(|(name, _)| !layers::short(name).starts_with("jps"));
    [
        ("took for walls, by their names (`world.layers.walls` names others)", listed(guessed, 12)),
        ("left out these layers", listed(unused.map(|(name, layer)| (*name, layer.shown)), 12)),
        (
            "left out what is frozen, switched off or invisible",
            listed(layers(true).map(|(name, layer)| (*name, layer.hidden)), 12),
        ),
        (
            "read what does not lie flat as it looks from above",
            listed(layers(true).map(|(name, layer)| (*name, layer.tilted)), 12),
        ),
        ("cannot read these entities", listed(unread.into_iter(), 12)),
        (
            "left out other drawings that it refers to (bind them)",
            listed(contents.references.iter().map(|name| (*name, 1)), 12),
        ),
    ]
    .into_iter()
    .filter(|(_, list)| !list.is_empty())
    .map(|(what, list)| format!("{what}: {list}"))
}

/// Without the names of the drawings that the layers were bound in from.
fn listed<'a>(counts: impl Iterator<Item = (&'a str, usize)>, most: usize) -> String {
    super::listed(counts.map(|(name, count)| (layers::own_name(name), count)), most)
}
