//! What agents and trees keep when the routes are planned again.
//!
//! A door that moves, a goal that is added and a measuring line all leave the triangles, links and nodes
//! their numbers. So each agent keeps its detour, and each link the delay that was measured on it.

use super::{
    buffers::{DELAYS, NAVIGATION, POLICY, WALL_FOLLOWERS},
    records::Clock,
    scene::Scene,
    schedule::Tick,
    simulation::Simulation,
};
use crate::{
    Result,
    gpu::{Buffers, Timeline},
    shaders::shader,
};

impl Simulation {
    /// After the scene has changed. `has_same_ways` says that no wall, door or goal has moved.
    pub(super) fn update_route_memory(
        &mut self,
        before: &Scene,
        has_same_ways: bool,
    ) -> Result<()> {
        let (scene, mut encoder) = (&self.scene, self.gpu.encoder("route memory"));
        let (own, forest) = (scene.scenario_plans.forest, scene.plans.forest);
        let keeps_sent = scene.sent.list.starts_with(&before.sent.list)
            && (scene.revision == before.revision
                || forest.numbering == before.plans.forest.numbering);
        let is_kept = scene.is_numbered_as(before);
        if has_same_ways && is_kept && keeps_sent && own.costs == before.scenario_plans.forest.costs
        {
            return Ok(());
        }
        if !has_same_ways || !is_kept {
            encoder.clear_buffer(&self.buffers[WALL_FOLLOWERS], 0, None);
        }
        if !is_kept {
            encoder.clear_buffer(&self.buffers[NAVIGATION], 0, None);
        } else if !keeps_sent {
            encoder.clear_buffer(&self.buffers[DELAYS], 4 * u64::from(own.link_count), None);
            encoder.clear_buffer(&self.buffers[POLICY], 4 * u64::from(own.node_count), None);
            let (nothing, slots) = (Buffers::new(&self.gpu), self.population.slots().max(1));
            self.view().kernel(shader!("sim/orders/forget"), &nothing, slots)?.run(&mut encoder);
        }
        self.gpu.submit(encoder);
        if is_kept { self.evaluate_trees() } else { Ok(()) }
    }

    /// Sums the times of all trees again, so that nobody is drawn toward a door that has just closed.
    fn evaluate_trees(&mut self) -> Result<()> {
        let Some(pass) = self.pipeline.passes.iter().position(|pass| pass.name == "trees") else {
            return Ok(());
        };
        let period = self.pipeline.passes[pass].when.period(&self.pipeline.timing);
        let tick = |batch: u32| Tick {
            clock: Clock { tick: (batch + 1) * period - 1, ..Clock::default() },
            ..Tick::default()
        };
        let ticks: Vec<_> = (0..self.scene.plans.forest.batch_count).map(tick).collect();
        ticks
            .chunks(Timeline::LENGTH as usize)
            .try_for_each(|ticks| self.submit(ticks, pass..pass + 1, None))
    }
}
