//! Builds the list of passes that make a tick.

use std::ops::Range;

use super::{
    buffers::{AWAKE, WORKGROUPS},
    records::World,
    schedule::When,
    switches::Specialisation,
};
use crate::{
    Result, Scenario,
    gpu::{Buffer, Buffers, Gpu, Kernel, Shader, Threads},
};

pub struct Pass {
    /// Passes that follow each other under one name are timed together. `throng bench --json` has
    /// these names as keys, so they stay.
    pub name: &'static str,
    pub kernel: Kernel,
    pub when: When,
    /// It reads the grid. Bodies that are not solid are sorted only in the ticks of such passes.
    pub needs_grid: bool,
}

pub struct Builder<'a> {
    pub scenario: &'a Scenario,
    pub buffers: &'a mut Buffers,
    pub world: &'a World,
    pub(super) gpu: &'a Gpu,
    pub(super) specialisation: &'a Specialisation,
    pub(super) passes: Vec<Pass>,
    /// The shader from which the pass `move` takes each agent's proposal.
    pub(super) proposal: Shader,
    /// The names of work that is done within another pass.
    pub(super) merged_passes: Vec<&'static str>,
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
        self.passes.push(Pass { name, kernel, when: When::ALWAYS, needs_grid: false });
        Ok(())
    }

    /// A thread for each slot, in the order of the slots.
    pub fn for_slots(&mut self, name: &'static str, shader: Shader) -> Result<()> {
        self.add(name, shader, Threads::Exactly(self.world.slots.max(1)))
    }

    /// A thread for each present agent, in the order of the grid.
    pub fn for_agents(&mut self, name: &'static str, shader: Shader) -> Result<()> {
        self.add_counted(name, shader, WORKGROUPS)
    }

    /// A thread for each of those who is awake. The shader takes its agent from `awake_index`.
    pub(super) fn for_awake(&mut self, name: &'static str, shader: Shader) -> Result<()> {
        match self.specialisation.switches.sleeps {
            true => self.add_counted(name, shader, AWAKE),
            false => self.for_agents(name, shader),
        }
    }

    fn add_counted<T>(
        &mut self,
        name: &'static str,
        shader: Shader,
        size: Buffer<T>,
    ) -> Result<()> {
        let arguments = self.buffers[size].clone();
        self.add(name, shader, Threads::Counted { most: self.world.slots, arguments })?;
        self.searches_grid();
        Ok(())
    }

    /// A thread for each agent who is awake, at each decision. The shader begins with `awake_index`, and
    /// ends in `decide`; see `Needs::relaxation`.
    pub fn decide(&mut self, name: &'static str, shader: Shader) -> Result<()> {
        self.for_awake(name, shader)?;
        self.only_when_deciding();
        Ok(())
    }

    /// Makes the pass `move` call this shader's `fn proposal_of(own: Member) -> Motion`, which saves
    /// reading each agent twice. The function may not read other agents.
    pub fn propose_while_moving(&mut self, name: &'static str, shader: Shader) {
        self.merged_passes.push(name);
        self.proposal = shader;
    }

    /// Declares that the pass which was added last searches for neighbours.
    pub fn searches_grid(&mut self) {
        if let Some(pass) = self.passes.last_mut() {
            pass.needs_grid = true;
        }
    }

    pub fn ticks_in(&self, seconds: f64) -> u32 {
        ((seconds / f64::from(self.world.dt)).round() as u32).max(1)
    }

    /// Sets the ticks of the pass that was added last.
    pub(super) fn only(&mut self, when: When) {
        if let Some(pass) = self.passes.last_mut() {
            pass.when = when;
        }
    }

    /// Adds some passes that all run in the same ticks, and gives their numbers.
    pub(super) fn all_when(
        &mut self,
        when: When,
        add: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<Range<usize>> {
        let first = self.passes.len();
        add(self)?;
        self.passes[first..].iter_mut().for_each(|pass| pass.when = when);
        Ok(first..self.passes.len())
    }

    /// Makes the pass that was added last run once in a `decision_interval`.
    pub fn only_when_deciding(&mut self) {
        self.only(When::Deciding);
    }

    /// Makes it run on the last of every so many ticks.
    pub(super) fn only_after(&mut self, ticks: u32) {
        self.only(When::Every { period: ticks, first: ticks - 1 });
    }

    /// Makes it run once in so many seconds.
    pub fn only_every(&mut self, seconds: f64) {
        self.only(When::Every { period: self.ticks_in(seconds), first: 0 });
    }
}
