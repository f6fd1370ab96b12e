//! Carrying out the scenario's events, and a change of its waits.

use super::{buffers::REMOVAL, constants::NONE, orders::ORDERS, records, simulation::Simulation};
use crate::{
    Result, Scenario,
    gpu::{Buffers, Shader, buffer_names, constant_names},
    scenario::{Action, Removal},
    shaders::shader,
};

constant_names! {
    /// The pass only finds the lowest living id, for the next to remove.
    FINDING: bool;
    /// The pass turns the ends of the waits into their beginnings, and not the other way round.
    REWINDING: bool;
}

buffer_names! {
    /// The simulated seconds.
    NOW: f32;
}

impl Simulation {
    pub(super) fn carry_out_due_events(&mut self) -> Result<()> {
        while let Some(event) = (self.scenario.events.get(self.elapsed.events_done))
            .filter(|event| event.time <= self.time() + 1e-6)
        {
            match event.action.clone() {
                Action::Remove(whom) => self.remove_by_event(whom)?,
                Action::Send(stages) => self.send_by_event(&stages)?,
                Action::Set(values) => {
                    let before = self.elapsed.set_by_events.clone();
                    self.elapsed.set_by_events.extend(values);
                    self.refresh().inspect_err(|_| self.elapsed.set_by_events = before)?;
                }
            }
            self.elapsed.events_done += 1;
            self.elapsed.cycle.interrupt();
        }
        Ok(())
    }

    fn remove_by_event(&mut self, whom: Removal) -> Result<()> {
        let step = self.elapsed.steps as u32;
        let nobody = records::Removal { radius: -1.0, id: NONE, step, ..Default::default() };
        let removal = match whom {
            Removal::Id(id) => records::Removal { id, ..nobody },
            Removal::Leader => nobody,
            Removal::Circle(centre, radius) => {
                records::Removal { centre: centre.as_vec2(), radius: radius as f32, ..nobody }
            }
        };
        self.buffers.upload(REMOVAL, &[removal])?;
        let mut passes =
            [true, false].into_iter().filter(|&finds| !finds || whom == Removal::Leader);
        passes.try_for_each(|finding| {
            self.run_for_slots(
                shader!("sim/remove").with(FINDING, finding),
                Buffers::new(&self.gpu),
            )
        })
    }

    fn send_by_event(&self, stages: &[[usize; 2]]) -> Result<()> {
        let mut orders = vec![records::Order::default(); self.scenario.groups.len()];
        for &[group, stage] in stages {
            orders[group] = records::Order { who: 1, value: stage as u32, ..Default::default() };
        }
        let mut own = Buffers::new(&self.gpu);
        own.upload(ORDERS, &orders)?;
        self.run_for_slots(shader!("sim/orders/send"), own)
    }

    /// Makes a change of the scenario act on those who wait already, as if the new wait had held when they came.
    pub(super) fn with_waits_of(
        &mut self,
        new: Scenario,
        change: impl FnOnce(&mut Self, Scenario) -> Result<()>,
    ) -> Result<()> {
        let pairs = self.scenario.groups.iter().zip(&new.groups);
        let mut stages = pairs.flat_map(|(a, b)| a.journey.stages.iter().zip(&b.journey.stages));
        if stages.all(|(a, b)| a.wait == b.wait) {
            return change(self, new);
        }
        let retime = |own: &Self, rewinds: bool| {
            let shader = shader!("sim/orders/retime").with(REWINDING, rewinds);
            own.run_for_slots(shader, Buffers::new(&own.gpu))
        };
        retime(self, true)?;
        let outcome = change(self, new);
        retime(self, false).and(outcome)
    }

    /// Runs a shader between two steps, with a thread for each slot. It can read `NOW`.
    fn run_for_slots(&self, shader: Shader, mut own: Buffers) -> Result<()> {
        own.upload(NOW, &[self.time() as f32])?;
        let mut encoder = self.gpu.encoder("event");
        self.view().kernel(shader, &own, self.population.slots())?.run(&mut encoder);
        self.gpu.submit(encoder);
        Ok(())
    }
}
