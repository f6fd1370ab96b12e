//! Where the agents are bound for, and how high a lift has taken them.

use std::ops::Range;

use glam::Vec2;

use crate::{
    Result,
    gpu::{Buffers, Readback, buffer_names},
    shaders::shader,
    sim::simulation::Simulation,
};

buffer_names! {
    /// The first of the slots that are asked about.
    FIRST_ASKED: u32;
    /// For each of them, the point that its agent is bound for, or `VACANT`.
    TARGETS: Vec2;
    /// The time that is asked about.
    ASKED_TIME: f32;
    /// The metres by which each agent is then above its floor.
    RISES: f32;
}

impl Simulation {
    /// Adds the targets of some slots to a readback, as one more part, and their rises as another. Without lifts, that holds only a zero.
    /// `own` keeps the buffers.
    pub(super) fn read_targets(
        &self,
        mut readback: Readback,
        slots: Range<usize>,
        own: &mut Buffers,
    ) -> Result<Readback> {
        own.upload(FIRST_ASKED, &[slots.start as u32])?;
        own.ensure(TARGETS, slots.len() as u32)?;
        let kernel = self.view().kernel(shader!("sim/targets"), own, slots.len().max(1) as u32)?;
        kernel.run(&mut readback.encoder);
        let has_lifts = self.scenario.world.carriers.lifts().next().is_some();
        let rises = if has_lifts { slots.len() } else { 1 };
        own.ensure(RISES, rises as u32)?;
        if has_lifts {
            own.upload(ASKED_TIME, &[self.time() as f32])?;
            let kernel =
                self.view().kernel(shader!("sim/carriers/rises"), own, rises.max(1) as u32)?;
            kernel.run(&mut readback.encoder);
        }
        Ok(readback.items(own, TARGETS, 0..slots.len()).items(own, RISES, 0..rises))
    }
}
