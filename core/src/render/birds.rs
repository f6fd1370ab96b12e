//! Birds: their mesh, and the heights at which they are drawn. The simulation itself stays in the plane.

use glam::{DVec2, Vec3};

use super::meshes::{Builder, Corner};
use crate::scenario::World;

/// Whether nothing stands or lies on the ground.
pub fn is_open(world: &World) -> bool {
    world.solids.is_empty()
        && world.is_rectangle()
        && !world.has_floors()
        && world.floors[0].surfaces.is_empty()
}

/// The mean, in metres. Among obstacles they keep low, or they would seem to go round what they could fly over.
pub fn flight_height(world: &World) -> f64 {
    if is_open(world) { (world.plan.size().min_element() / 12.0).clamp(2.0, 26.0) } else { 0.8 }
}

/// As `altitude_of` in shaders/render/view.wgsl has it, without each bird's own offset.
pub fn altitude(mean: f64, position: DVec2, time: f64) -> f64 {
    let [x, y] = (position / mean).to_array();
    let swell =
        (0.61 * x + 0.3 * y + 0.11 * time).sin() * (0.23 * x - 0.52 * y + 0.07 * time).cos();
    let ripple = (1.3 * x - 1.7 * y - 0.19 * time).sin();
    mean * (1.0 + 0.55 * swell + 0.12 * ripple)
}

/// In radii, with x ahead, y to the left and z up. `motion` holds how far out along a wing a corner is.
pub(super) fn mesh() -> Builder {
    let [beak, back, belly, rump] =
        [[2.0, 0.0, 0.0], [0.5, 0.0, 0.42], [0.4, 0.0, -0.5], [-1.3, 0.0, 0.0]];
    let [shoulder, hip, tail] = [[0.9, 0.38, 0.05], [-0.5, 0.3, 0.05], [-2.5, 0.55, 0.0]];
    let [wrist, behind_wrist, tip] = [[1.25, 1.7, 0.05], [-0.3, 1.8, 0.05], [-0.5, 3.6, 0.05]];
    let facets = [
        [beak, shoulder, back],
        [back, shoulder, rump],
        [beak, belly, shoulder],
        [belly, rump, shoulder],
        [shoulder, wrist, hip],
        [wrist, behind_wrist, hip],
        [wrist, tip, behind_wrist],
        [[-0.9, 0.0, 0.0], tail, [-2.2, 0.0, 0.0]],
    ];
    let mut mesh = Builder::default();
    for (facet, side) in facets.into_iter().flat_map(|facet| [(facet, 1.0), (facet, -1.0)]) {
        let [a, b, c] = facet.map(|[x, y, z]| Vec3::new(x, y * side, z));
        for place in [a, b, c] {
            let (normal, out) =
                ((b - a).cross(c - a).normalize() * side, (place.y.abs() - 0.4).max(0.0));
            mesh.indices.push(mesh.corners.len() as u16);
            mesh.corners.push(Corner { place, normal, motion: [out, 0.0, 0.0, 0.0], part: 0 });
        }
    }
    mesh
}
