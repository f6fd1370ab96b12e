//! Where a crowd stands in a region that it fills toward a point, such as a stage.
//!
//! People stand in files, each of which begins at the front edge of the region. Before a stage the files are
//! nearly parallel, and round a point within the region they are radial.

use glam::DVec2;

use crate::{
    map::{Area, shape::nearest_on_segment},
    tuning::{AUDIENCE_DENSITY, FILE_CONVERGENCE},
};

pub struct Audience {
    /// The part of the region that the whole crowd will cover.
    pub ground: Area,
    /// The point of the region that is nearest to the focus.
    pub front: DVec2,
    pub files_meet: DVec2,
}

impl Audience {
    pub fn new(region: &Area, focus: DVec2, people: usize) -> Self {
        let on_outline = region.edges().map(|edge| nearest_on_segment(focus, edge));
        let nearest = on_outline.min_by(|a, b| a.distance(focus).total_cmp(&b.distance(focus)));
        let front = nearest.filter(|_| !region.contains(focus)).unwrap_or(focus);
        let needed = (people as f64 / AUDIENCE_DENSITY).max(1.0).min(0.99 * region.square_metres());
        let (gap, least) = (front.distance(focus), needed.sqrt() / 2.0);
        let radii = std::iter::successors(Some(least), |radius| Some(1.1 * radius)).take(200);
        let mut parts = radii.map(|radius| region.within(&Area::circle(focus, gap + radius)));
        let ground =
            parts.find(|part| part.square_metres() >= needed).unwrap_or_else(|| region.clone());
        let middle = ground.bounds().map_or(focus, |bounds| bounds.centre());
        Self { ground, front, files_meet: focus + (focus - middle) / FILE_CONVERGENCE }
    }

    /// The front of the file that passes through a point of the ground.
    pub fn head_of_file(&self, point: DVec2) -> DVec2 {
        let line = [point, self.files_meet];
        self.ground
            .crossings(line)
            .first()
            .map_or(line[1], |&metres| point.move_towards(line[1], metres))
    }
}
