//! A navigation mesh in the table of plans.

use std::collections::HashSet;

use crate::{
    gpu::Words,
    route::{NONE, NavMesh, Patch, Traffic, WRONG_WAY},
    scenario::World,
    sim::{
        constants::SEAM,
        records::{self, pack_fractions},
    },
    tuning,
};

/// Writes its triangles, and gives the record that finds them. To a ray, a closed door is a wall.
pub fn write_mesh(mesh: &NavMesh, world: &World, words: &mut Words) -> records::NavMesh {
    let count = mesh.triangle_count();
    let patch = |patch: &Patch| {
        let (traversal, is_floor) = (patch.traversal, world.flight_of(patch.layer).is_none());
        records::Patch {
            shift: patch.shift.as_vec2(),
            one_way: if traversal.traffic == Traffic::OneWay {
                pack_fractions(traversal.axis)
            } else {
                0
            },
            pace: if is_floor { traversal.paces[0] as f32 } else { 1.0 },
        }
    };
    let patches = words.records(&mesh.patchwork.patches.iter().map(patch).collect::<Vec<_>>());
    let part_of = |triangle: u32| {
        let index = mesh.patchwork.patch_of.get(triangle as usize);
        index.map_or(0, |index| patches + index * Words::stride::<records::Patch>())
    };
    let triangle = |index| {
        let [a, b, c] = mesh.triangle(index).map(|corner| corner.as_vec2());
        // Less than the clearance, and more than a body can be within a closed door's patch.
        let (patch, most) = (mesh.patch(index), mesh.clearance - 0.005);
        let is_slow = world.flight_of(patch.layer).is_none() && patch.traversal.paces[0] < 1.0;
        let depth = match () {
            _ if patch.is_closed => most,
            _ if is_slow => most.min(tuning::ZONE_TOLERANCE),
            _ => 0.0,
        };
        let handicap = depth * depth;
        records::Triangle { a, b, c, part: part_of(index), handicap: handicap as f32 }
    };
    let triangles = words.records(&(0..count).map(triangle).collect::<Vec<_>>());
    let inner = world.bounds.grown(-mesh.clearance);
    // Only the edges of patches add vertices that are on no wall.
    let ends = |side: u32| mesh.side(side).map(|end| end.to_array().map(f64::to_bits));
    let on_walls: Option<HashSet<_>> = (!mesh.patchwork.patch_of.is_empty())
        .then(|| (0..3 * count).filter(|&side| !mesh.is_passable(side)).flat_map(ends).collect());
    let spans_walls = |side: u32| {
        on_walls.as_ref().is_none_or(|all| ends(side).iter().all(|end| all.contains(end)))
    };
    let link = |side: u32| {
        let twin = mesh.twins[side as usize];
        if mesh.is_passable(side) {
            let (toll, beyond) = (mesh.toll(side).min(WRONG_WAY) as f32, part_of(twin / 3));
            let toll = toll.copysign(if spans_walls(side) { 1.0 } else { -1.0 });
            return [twin, toll.to_bits(), if beyond == part_of(side / 3) { 0 } else { beyond }];
        }
        let is_seam = twin == NONE && inner.has_on_side(mesh.side(side), world.wrap);
        let [next, last] = mesh.along_obstacle(side);
        [if is_seam { SEAM } else { NONE }, next, last]
    };
    let links = words.push(&(0..3 * count).map(link).collect::<Vec<_>>());
    let cells = &mesh.cells;
    let entries = words.push(&cells.entries);
    let lists = words.push(&cells.starts.iter().map(|start| entries + start).collect::<Vec<_>>());
    records::NavMesh {
        low: cells.low.as_vec2(),
        scale: (1.0 / cells.side) as f32,
        columns: cells.counts.x,
        rows: cells.counts.y,
        lists,
        triangles,
        triangle_count: count,
        links,
        clearance: mesh.clearance as f32,
        ..Default::default()
    }
}
