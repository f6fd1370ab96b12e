//! Where the agents are bound for.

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
}

impl Simulation {
    /// Adds the targets of some slots to a readback, as one more part. `own` keeps the buffers.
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
        Ok(readback.items(own, TARGETS, 0..slots.len()))
    }
}
