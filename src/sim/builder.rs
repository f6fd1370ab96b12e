//! Builds the list of passes that make a tick.

use super::{buffers::WORKGROUPS, records::World, switches::Specialisation};
use crate::{
    Result, Scenario,
    gpu::{Buffer, Buffers, Gpu, Kernel, Shader, Threads},
};

pub struct Pass {
    /// Passes that follow each other under one name are timed together. `throng bench --json` has
    /// these names as keys, so they stay.
    pub name: &'static str,
    pub kernel: Kernel,
    /// It runs on every so-manieth tick, from the `first`.
    pub every: u32,
    pub first: u32,
}

impl Pass {
    pub fn is_due(&self, tick: u32) -> bool {
        tick % self.every == self.first
    }
}

pub struct Builder<'a> {
    pub scenario: &'a Scenario,
    pub buffers: &'a mut Buffers,
    pub world: &'a World,
    pub(super) gpu: &'a Gpu,
    pub(super) specialisation: &'a Specialisation,
    pub(super) passes: Vec<Pass>,
    /// Each kernel so far with its shader; and those from before that had the same specialisation.
    pub(super) kernels: Vec<(Shader, Kernel)>,
    pub(super) earlier: &'a [(Shader, Kernel)],
}

impl Builder<'_> {
    /// A buffer with an item for each slot, zeros at first. It keeps its contents when the passes
    /// are built anew.
    pub fn per_slot<T>(&mut self, buffer: Buffer<T>) -> Result<()> {
        self.per_slot_if(true, buffer)
    }

    /// The same, or else only enough of a buffer to bind.
    pub fn per_slot_if<T>(&mut self, is_used: bool, buffer: Buffer<T>) -> Result<()> {
        self.buffers.resize(buffer, if is_used { self.world.slots } else { 0 })
    }

    /// One that is still right is kept, so a new value of a parameter costs only its upload.
    pub(super) fn kernel(&mut self, shader: Shader, threads: Threads) -> Result<Kernel> {
        let mut earlier = self.earlier.iter().filter(|(other, _)| *other == shader);
        let kernel = match earlier.find(|(_, kernel)| kernel.fits(self.buffers, &threads)) {
            Some((_, kept)) => kept.clone(),
            None => {
                let specialised = self.specialisation.apply(shader.clone());
                Kernel::new(self.gpu, specialised, self.buffers, threads)?
            }
        };
        self.kernels.push((shader, kernel.clone()));
        Ok(kernel)
    }

    pub fn add(&mut self, name: &'static str, shader: Shader, threads: Threads) -> Result<()> {
        let kernel = self.kernel(shader, threads)?;
        self.passes.push(Pass { name, kernel, every: 1, first: 0 });
        Ok(())
    }

    /// A thread for each slot, in the order of the slots.
    pub fn for_slots(&mut self, name: &'static str, shader: Shader) -> Result<()> {
        self.add(name, shader, Threads::Exactly(self.world.slots.max(1)))
    }

    /// A thread for each present agent, in the order of the grid.
    pub fn for_agents(&mut self, name: &'static str, shader: Shader) -> Result<()> {
        let arguments = self.buffers[WORKGROUPS].clone();
        self.add(name, shader, Threads::Counted { most: self.world.slots, arguments })
    }

    pub fn ticks_in(&self, seconds: f64) -> u32 {
        ((seconds / f64::from(self.world.dt)).round() as u32).max(1)
    }

    /// Makes the pass that was added last run on the last of every so many ticks.
    pub(super) fn only_after(&mut self, ticks: u32) {
        if let Some(pass) = self.passes.last_mut() {
            (pass.every, pass.first) = (ticks, ticks - 1);
        }
    }

    /// Makes the pass that was added last run only once in so many seconds.
    pub fn only_every(&mut self, seconds: f64) {
        let every = self.ticks_in(seconds);
        if let Some(pass) = self.passes.last_mut() {
            pass.every = every;
        }
    }
}
