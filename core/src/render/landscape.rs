//! The surfaces of the ground, and the trees of its woods.

use std::cell::LazyCell;

use glam::DVec2;

use super::{
    names::Painted,
    scenery::{Canvas, colour, painted},
};
use crate::{
    map::{Area, Cover},
    random::Random,
    route::triangulate,
    scenario::World,
};

/// A larger wood gets larger trees.
const MOST_TREES: f64 = 3000.0;
/// Metres, in a small world and in a large one.
const TREE_HEIGHTS: [f64; 2] = [3.0, 13.0];

impl Canvas {
    /// Plants the trees, and gives the triangles of the surfaces, each after those that it lies on.
    /// Unless it is to be `whole`, those are only the markings, which cost next to nothing.
    pub(super) fn landscape(&mut self, world: &World, whole: bool) -> Vec<Painted> {
        let (mut corners, mut woods) = (Vec::new(), Vec::new());
        for (index, (floor, chart)) in world.floors.iter().zip(&world.atlas.charts).enumerate() {
            let wells = LazyCell::new(|| super::building::footprints(world, index, false));
            for surface in floor.surfaces.iter().filter(|own| whole || own.cover >= Cover::Crossing)
            {
                let area = surface.area().confined_to(Some(floor.bounds));
                let area = chart.placed(&if wells.is_empty() { area } else { area.minus(&wells) });
                // The alpha tells how plainly it shows the joints of a paving.
                let joints = matches!(surface.cover, Cover::Square | Cover::Pavement);
                let shade = colour(self.theme.cover(surface.cover), 1.0, joints.into());
                let own = triangulate(&area).0.into_iter().flatten();
                corners.extend(own.map(|corner| painted(corner, 0.0, shade)));
                woods.extend((surface.cover == Cover::Wood).then_some(area));
            }
        }
        let wooded: f64 = woods.iter().map(Area::square_metres).sum();
        let height = (world.plan.size().length() / 36.0).clamp(TREE_HEIGHTS[0], TREE_HEIGHTS[1]);
        let spacing = (0.7 * height).max((wooded / MOST_TREES).sqrt());
        woods.iter().for_each(|wood| self.plant(wood, spacing));
        corners
    }

    /// On a jittered grid.
    fn plant(&mut self, wood: &Area, spacing: f64) {
        let Some(bounds) = wood.bounds() else { return };
        let counts = (bounds.size() / spacing).ceil().min(DVec2::splat(256.0)).as_uvec2();
        let mut random = Random::new(&[wood.square_metres() as u64]);
        for cell in (0..counts.y).flat_map(|y| (0..counts.x).map(move |x| glam::uvec2(x, y))) {
            let jitter = DVec2::new(random.between(0.15, 0.85), random.between(0.15, 0.85));
            let foot = bounds.low + (cell.as_dvec2() + jitter) * bounds.size() / counts.as_dvec2();
            let (height, kind) = (spacing * random.between(1.0, 1.6), random.unit());
            if wood.contains(foot) {
                self.tree(foot, height, kind);
            }
        }
    }
}
