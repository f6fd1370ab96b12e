//! Where the agents are bound for.

use glam::Vec2;

use super::in_order_of_ids;
use crate::{
    Result,
    gpu::{Buffers, Pending, Readback, buffer_names},
    shaders::shader,
    sim::{
        buffers::{POSITIONS, TRAITS},
        records::{Traits, is_present},
        simulation::Simulation,
    },
};

buffer_names! {
    /// For each slot, the point that its agent is bound for, or `VACANT`.
    TARGETS: Vec2;
}

/// In the scenario's own coordinates; `None` without a goal, or for a direction.
pub type Target = Option<[f64; 2]>;

impl Simulation {
    /// One for each agent of `request_agents`.
    pub(crate) fn request_targets(&self) -> Result<Pending<Vec<Target>>> {
        let (world, slots) = (self.scenario.world.clone(), self.population.slots());
        let (mut own, mut readback) = (Buffers::new(&self.gpu), Readback::new(&self.gpu));
        own.zeroed(TARGETS, slots)?;
        self.view().kernel(shader!("sim/targets"), &own, slots.max(1))?.run(&mut readback.encoder);
        let all = || 0..slots as usize;
        let readback = (readback.items(&self.buffers, POSITIONS, all()))
            .items(&self.buffers, TRAITS, all())
            .items(&own, TARGETS, all());
        Ok(readback.send(move |parts| {
            let (positions, traits) = (parts.get::<Vec2>(0), parts.get::<Traits>(1));
            let present = in_order_of_ids(&positions[..slots as usize], &traits);
            let targets = parts.get::<Vec2>(2);
            let shown =
                |point: Vec2| is_present(point).then(|| world.outward(point.as_dvec2()).to_array());
            present.into_iter().map(|slot| shown(targets[slot as usize])).collect()
        }))
    }
}
