//! Builds the list of passes that make a step.

use super::{models::Needs, records};
use crate::{
    Result, Scenario,
    gpu::{Buffers, Gpu, Kernel, Shader, Threads},
};

pub struct Pass {
    pub name: &'static str,
    pub kernel: Kernel,
    /// It runs on every so-manieth tick.
    pub every: u32,
}

pub struct Assembly<'a> {
    pub gpu: &'a Gpu,
    pub scenario: &'a Scenario,
    pub buffers: &'a mut Buffers,
    pub needs: &'a Needs,
    pub world: &'a records::World,
    pub switches: &'a Switches,
    pub passes: Vec<Pass>,
}

/// What every shader of a simulation may test, to leave out what the scenario does not use.
#[derive(Clone, Default)]
pub struct Switches {
    pub flags: Vec<(&'static str, bool)>,
    /// The declaration of the model's `params`.
    pub params: String,
}

impl Switches {
    pub fn is_on(&self, name: &str) -> bool {
        self.flags.contains(&(name, true))
    }

    pub fn apply(&self, shader: Shader) -> Shader {
        self.flags
            .iter()
            .fold(shader.declaring("params", self.params.clone()), |shader, (name, on)| {
                shader.with(name, on)
            })
    }
}

impl Assembly<'_> {
    /// A buffer of zeros with some bytes for each slot. It keeps its contents when the passes are
    /// built anew.
    pub fn state(&mut self, name: &'static str, bytes: u64) -> Result<()> {
        self.buffers.resize(name, bytes * u64::from(self.world.slots))
    }

    pub fn add(&mut self, name: &'static str, shader: Shader, threads: Threads) -> Result<()> {
        let kernel = Kernel::new(self.gpu, &self.switches.apply(shader), self.buffers, threads)?;
        self.passes.push(Pass { name, kernel, every: 1 });
        Ok(())
    }

    /// A thread for each slot, in the order of the slots.
    pub fn for_slots(&mut self, name: &'static str, shader: Shader) -> Result<()> {
        self.add(name, shader, Threads::Exactly(self.world.slots.max(1)))
    }

    /// A thread for each present agent, in the order of the grid.
    pub fn for_agents(&mut self, name: &'static str, shader: Shader) -> Result<()> {
        self.add(
            name,
            shader,
            Threads::Counted {
                most: self.world.slots,
                arguments: self.buffers["workgroups"].clone(),
            },
        )
    }

    pub fn ticks_in(&self, seconds: f64) -> u32 {
        ((seconds / f64::from(self.world.dt)).round() as u32).max(1)
    }

    /// Makes the pass that was added last run only once in so many seconds.
    pub fn only_every(&mut self, seconds: f64) {
        let every = self.ticks_in(seconds);
        if let Some(pass) = self.passes.last_mut() {
            pass.every = every;
        }
    }
}
