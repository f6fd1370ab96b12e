//! A scenario for a map that came without one: a crowd in its largest piece of ground, indoors if it is of a building, bound for
//! the map's exits, or else for open places far apart.

use std::collections::BTreeMap;

use glam::DVec2;
use serde_json::json;

use crate::{
    Result,
    map::{Area, shape::signed_area},
    route::NavMesh,
    scenario::{World, document::Document},
};

const GOALS: usize = 8;
/// What the default body needs, in metres.
const CLEARANCE: f64 = 0.21;

pub(super) fn fill(document: &mut Document, world: &World) -> Result<()> {
    let map = world.map();
    let inward = |area: &Area| area.transformed(|point| world.frame.inward(point));
    let inside = map.interior.as_ref().map(|inside| world.walkable.within(&inward(inside)));
    let mesh = inside
        .map_or_else(|| world.mesh(CLEARANCE), |inside| NavMesh::new(&inside, CLEARANCE).into());
    let mut areas = BTreeMap::<u32, f64>::new();
    for triangle in 0..mesh.triangle_count() {
        *areas.entry(mesh.pieces[triangle as usize]).or_default() +=
            signed_area(&mesh.triangle(triangle));
    }
    let (piece, area) = areas.into_iter().max_by(|a, b| a.1.total_cmp(&b.1)).ok_or_else(|| {
        document.error("", "the map has no room for a person; check its units, or give `--scale`")
    })?;
    let wkt = |areas: &[Area]| json!({ "wkt": Area::union(areas).to_wkt() });
    let mut start = match map.interior.as_ref().filter(|_| document.get("world.outside") != false) {
        Some(inside) => wkt(std::slice::from_ref(inside)),
        None => json!("anywhere"),
    };
    // Sparse in a city, where the whole crowd comes together at a few goals.
    let mut count = (0.3 * area).min(12.0 * area.sqrt()).min(20_000.0);
    if !map.starts.is_empty() {
        start = wkt(&map.starts);
        count = inward(&Area::union(&map.starts)).within(&mesh.area).square_metres();
    }
    let goal = match map.exits.is_empty() {
        false => wkt(&map.exits),
        true => {
            let circle = |(centre, radius): (DVec2, f64)| {
                let [x, y] = world.frame.written(centre);
                json!({ "circle": [x, y, (radius * 100.0).round() / 100.0] })
            };
            json!({ "choice": open_places(&mesh, piece, area).into_iter().map(circle).collect::<Vec<_>>() })
        }
    };
    document.push("groups", json!({ "name": "crowd", "count": count.ceil().max(1.0) as u32, "start": start, "goal": goal }))
}

/// Discs in the roomier triangles of a piece, each as far as can be from those before it.
fn open_places(mesh: &NavMesh, piece: u32, area: f64) -> Vec<(DVec2, f64)> {
    let incircle = |triangle| {
        let [a, b, c] = mesh.triangle(triangle);
        let sides = [b.distance(c), c.distance(a), a.distance(b)];
        let perimeter: f64 = sides.iter().sum();
        (
            (a * sides[0] + b * sides[1] + c * sides[2]) / perimeter,
            2.0 * signed_area(&[a, b, c]) / perimeter,
        )
    };
    let triangles =
        (0..mesh.triangle_count()).filter(|&triangle| mesh.pieces[triangle as usize] == piece);
    let mut discs: Vec<_> = triangles.map(incircle).collect();
    discs.sort_by(|a, b| b.1.total_cmp(&a.1));
    discs.truncate((discs.len() / 20).max(3 * GOALS).min(discs.len().div_ceil(2)));
    let mut chosen: Vec<(DVec2, f64)> = Vec::new();
    while chosen.len() < GOALS.min(discs.len()) {
        let remoteness = |disc: &(DVec2, f64)| {
            chosen.iter().map(|other| other.0.distance(disc.0)).reduce(f64::min).unwrap_or(disc.1)
        };
        chosen.extend(discs.iter().copied().max_by(|a, b| remoteness(a).total_cmp(&remoteness(b))));
    }
    chosen
        .into_iter()
        .map(|(centre, radius)| (centre, radius.min(area.sqrt() / 40.0).max(0.5)))
        .collect()
}
