//! A navigation mesh in the table of plans.

use crate::{
    gpu::Words,
    route::{NONE, NavMesh},
    scenario::World,
    sim::{constants::SEAM, records},
};

/// Writes its triangles, and gives the record that finds them.
pub fn write_mesh(mesh: &NavMesh, world: &World, words: &mut Words) -> records::NavMesh {
    let count = mesh.triangle_count();
    let triangles = words.records(
        &(0..count)
            .map(|index| mesh.triangle(index).map(|corner| corner.as_vec2()))
            .collect::<Vec<_>>(),
    );
    let inner = world.bounds.grown(-mesh.clearance);
    let link = |side: u32| {
        let [start, end] = mesh.end_vertices(side).map(|vertex| mesh.vertices[vertex as usize]);
        let twin = mesh.twins[side as usize];
        [
            if twin == NONE && inner.has_on_side(mesh.side(side), world.wrap) {
                SEAM
            } else {
                twin
            },
            end.leaving,
            start.reaching,
        ]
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
        corners: 0,
        sights: 0,
    }
}
