//! The events that remove agents.

use super::{buffers::REMOVAL, constants::NONE, records, simulation::Simulation};
use crate::{
    Result,
    gpu::{Kernel, Threads, constant_names},
    scenario::Removal,
    shaders::shader,
};

constant_names! {
    /// The pass only finds the lowest living id, for the next to remove.
    FINDING: bool;
}

impl Simulation {
    pub(super) fn remove_due(&mut self) -> Result<()> {
        while let Some(event) = self
            .scenario
            .events
            .get(self.elapsed.events_done)
            .filter(|event| event.time <= self.time() + 1e-6)
        {
            let nobody = records::Removal {
                radius: -1.0,
                id: NONE,
                step: self.elapsed.steps as u32,
                ..Default::default()
            };
            let removal = match event.removal {
                Removal::Id(id) => records::Removal { id, ..nobody },
                Removal::Leader => nobody,
                Removal::Circle(centre, radius) => {
                    records::Removal { centre: centre.as_vec2(), radius: radius as f32, ..nobody }
                }
            };
            self.buffers.upload(REMOVAL, &[removal])?;
            let mut encoder = self.gpu.encoder("remove");
            for finding in [true, false]
                .into_iter()
                .filter(|&finding| !finding || event.removal == Removal::Leader)
            {
                let shader = shader!("sim/remove").with(FINDING, finding);
                let shader = self.pipeline.specialisation.apply(shader);
                let threads = Threads::Exactly(self.population.slots());
                Kernel::new(&self.gpu, shader, &self.buffers, threads)?.run(&mut encoder);
            }
            self.gpu.submit(encoder);
            self.elapsed.events_done += 1;
            self.elapsed.cycle.interrupt();
        }
        Ok(())
    }
}
