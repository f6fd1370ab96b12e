//! The scenery and the bodies as plain triangles, for files that other programs draw.

use glam::{DVec2, DVec3, Vec3};

use super::{
    building::paving,
    figure,
    look::Rgb,
    meshes,
    names::{Painted, STYLE_SHIFT},
    scenery::{Canvas, DOOR},
    theme::DAYLIGHT,
};
use crate::{
    Scenario,
    map::{Solid, WALL_HEIGHT},
    models,
    scenario::{Door, World},
    sim::presentation::Shape,
};

/// The radius in metres of the agent that `body` is made for.
pub const BODY_RADIUS: f64 = 0.2;
/// Metres between one surface on the ground and the next, so that a renderer can tell which is on top.
const COAT: f64 = 0.002;

pub struct Triangle {
    /// In the plan, with heights above the ground floor.
    pub corners: [DVec3; 3],
    pub colour: Rgb,
    /// The floor or the flight that it belongs to.
    pub chart: usize,
}

fn triangles(corners: &[Painted], world: &World) -> Vec<Triangle> {
    let place = |corner: &Painted| DVec2::new(corner.x.into(), corner.y.into());
    let triangle = |corners: &[Painted; 3]| {
        let index = world.atlas.index_at(corners.iter().map(place).sum::<DVec2>() / 3.0);
        let (chart, [colour @ .., _]) =
            (&world.atlas.charts[index], corners[2].colour.to_le_bytes());
        let corners = corners.each_ref().map(|corner| {
            let in_plan = place(corner) - chart.shift;
            in_plan.extend(chart.slope.height_at(in_plan) + f64::from(corner.z))
        });
        Triangle { corners, colour, chart: index }
    };
    corners.as_chunks().0.iter().map(triangle).collect()
}

/// All that stands still, by name: the ground with its stairs and surfaces, and the walls, buildings and trees.
pub fn scenery(world: &World) -> [(&'static str, Vec<Triangle>); 2] {
    let mut canvas = Canvas::new(&DAYLIGHT);
    let mut surfaces = triangles(&canvas.landscape(world, true), world);
    // Our own pictures paint each surface over those before it.
    for (coats, same) in (1..).zip(surfaces.chunk_by_mut(|a, b| a.colour == b.colour)) {
        let corners = same.iter_mut().flat_map(|triangle| &mut triangle.corners);
        corners.for_each(|corner| corner.z += COAT * f64::from(coats.min(10)));
    }
    canvas.building(world);
    world.solids.iter().for_each(|solid| canvas.solid(solid));
    canvas.landings(world);
    canvas.cars(world);
    canvas.seats(world);
    canvas.props(world);
    // Of what lies flat, only water is opaque. The rest are shadows and marks.
    let water: Vec<_> = canvas.decals.iter().copied().filter(|it| it.colour >> 24 == 255).collect();
    let ground = triangles(&[paving(world, &DAYLIGHT, true), water].concat(), world);
    [
        ("Ground", ground.into_iter().chain(surfaces).collect()),
        ("Walls", triangles(&canvas.solids, world)),
    ]
}

/// As it is while it is closed.
pub fn door(door: &Door, world: &World) -> Vec<Triangle> {
    let mut canvas = Canvas::new(&DAYLIGHT);
    canvas.solid(&Solid { colour: Some(DOOR), ..Solid::new(door.area.clone(), WALL_HEIGHT) });
    triangles(&canvas.solids, world)
}

/// The corners of the model's body in metres, with x ahead and z up, and three indices for each triangle.
pub fn body(scenario: &Scenario) -> (Vec<DVec3>, Vec<u16>) {
    let (mesh, scale) = match models::of(scenario).presentation().shape {
        Shape::Person => (figure::fine(), Vec3::ONE),
        Shape::Dart => (meshes::dart(), Vec3::new(BODY_RADIUS as f32, BODY_RADIUS as f32, 1.7)),
    };
    // Skirts, bags and long hair are for some people only.
    let is_for_all =
        |indices: &&[u16]| mesh.corners[usize::from(indices[0])].part >> STYLE_SHIFT == 0;
    let indices: Vec<_> = mesh.indices.chunks(3).filter(is_for_all).flatten().copied().collect();
    let used = indices.iter().max().map_or(0, |&last| usize::from(last) + 1);
    (mesh.corners[..used].iter().map(|corner| (corner.place * scale).as_dvec3()).collect(), indices)
}
