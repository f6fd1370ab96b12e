//! The point that agents know as the mouse, and the tools that push and pull them with it.

use glam::DVec2;

use super::{buffers::WORLD, simulation::Simulation};
use crate::{Error, Result, map::check_coordinate};

impl Simulation {
    /// Moves the point that a behaviour knows as `pointer()`, and a steering group as the `mouse`. It is on
    /// the ground floor. Until it is set, it is the centre of that floor.
    pub fn set_pointer(&mut self, point: [f64; 2]) -> Result<()> {
        let point = check_coordinate(point.into()).map_err(|cause| Error::input("point", cause))?;
        let world = &self.scenario.world;
        self.point_at(point - world.frame.origin + world.atlas.charts[0].shift);
        Ok(())
    }

    /// The same for a point of the atlas.
    pub(crate) fn point_at(&mut self, point: DVec2) {
        self.pipeline.world.pointer = point.as_vec2();
        self.buffers.write(WORLD, 0, &[self.pipeline.world]);
    }

    /// Pushes those within some metres away from the pointer, or with a negative radius pulls them to it. It
    /// must be called before each step, or each few, since that also wakes those who sleep.
    pub(crate) fn push_from_pointer(&mut self, radius: f64) {
        if radius != 0.0 {
            self.elapsed.cycle.interrupt();
        }
        if std::mem::replace(&mut self.pipeline.world.push_radius, radius as f32) != radius as f32 {
            self.point_at(self.pipeline.world.pointer.as_dvec2());
        }
    }
}
