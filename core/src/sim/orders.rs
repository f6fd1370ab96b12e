//! What a program can do to single agents between two steps. All of a call is checked before any of
//! it is done.

use std::sync::OnceLock;

use bytemuck::Pod;
use glam::Vec2;
use rayon::prelude::*;

use super::{
    arrivals::PIECE,
    buffers::{POSITIONS, TRAITS},
    readout::in_order_of_ids,
    records::{Order, Traits, is_present},
    simulation::Simulation,
};
use crate::{
    Error, Result,
    gpu::{Buffer, Buffers, Readback, Shader, buffer_names},
    input::{limits, within},
    shaders::shader,
};

buffer_names! {
    /// What is wanted of some agents.
    ORDERS: Order;
    /// Not zero if any order made a difference.
    HAS_CHANGED: u32;
}

/// An agent who is present.
#[derive(Clone, Copy)]
pub struct Found {
    pub slot: u32,
    pub group: usize,
    pub position: Vec2,
}

impl Found {
    pub fn order(&self) -> Order {
        Order { who: self.slot + 1, ..Order::default() }
    }
}

impl Simulation {
    /// Takes agents out of the run. They count as `removed`. On an error nothing changes.
    pub fn remove(&mut self, ids: &[u32]) -> Result<()> {
        let (found, value) = (self.find(ids)?, self.steps() as u32);
        self.carry_out(shader!("sim/orders/remove"), ids.len(), |k| Order {
            value,
            ..found[k].order()
        })
    }

    /// Gives each agent a desired speed in metres a second, which `pace` still multiplies. On an
    /// error nothing changes.
    pub fn set_speed(&mut self, ids: &[u32], speeds: &[f64]) -> Result<()> {
        check_one_each("speeds", ids, speeds)?;
        if let Some(k) = speeds.iter().position(|speed| !(0.0..=limits::SPEED).contains(speed)) {
            within(&format!("speeds[{k}]"), speeds[k], 0.0..=limits::SPEED)?;
        }
        let found = self.find(ids)?;
        self.allow_for(|done| {
            done.halts |= speeds.contains(&0.0);
            done.top_speed = speeds.iter().copied().fold(done.top_speed, f64::max);
        })?;
        let order = |k: usize| Order { x: speeds[k] as f32, ..found[k].order() };
        self.carry_out(shader!("sim/orders/speed"), ids.len(), order)
    }

    /// Reads the position and the traits in each slot.
    pub(super) fn with_roster<T>(
        &self,
        read: impl FnOnce(&[Vec2], &[Traits]) -> T + 'static,
    ) -> Result<T> {
        let slots = self.population.slots() as usize;
        let readback = (Readback::new(&self.gpu).items(&self.buffers, POSITIONS, 0..slots)).items(
            &self.buffers,
            TRAITS,
            0..slots,
        );
        readback.send(move |parts| read(&parts.get(0)[..slots], &parts.get(1)[..slots])).wait()
    }

    /// Refuses an id that nobody present has, or that stands twice.
    pub(super) fn find(&self, ids: &[u32]) -> Result<Vec<Found>> {
        let (ids, next_id) = (ids.to_vec(), self.population.next_id(&self.scenario));
        self.with_roster(move |positions, traits| {
            let id_in = |slot: u32| traits[slot as usize].id;
            // Without sources, or additions, an id is its slot.
            let is_in_place = |id: u32| {
                positions.get(id as usize).is_some_and(|&at| is_present(at)) && id_in(id) == id
            };
            let (sorted, mut is_taken) = (OnceLock::new(), vec![false; positions.len()]);
            let slot_of = |id: u32| match is_in_place(id) {
                true => Some(id),
                false => {
                    let slots: &Vec<u32> =
                        sorted.get_or_init(|| in_order_of_ids(positions, traits));
                    slots.binary_search_by_key(&id, |&slot| id_in(slot)).ok().map(|at| slots[at])
                }
            };
            let find = |(k, &id): (usize, &u32)| {
                let cause = match slot_of(id).map(|slot| slot as usize) {
                    Some(slot) if !std::mem::replace(&mut is_taken[slot], true) => {
                        let (group, position) = (traits[slot].group(), positions[slot]);
                        return Ok(Found { slot: slot as u32, group, position });
                    }
                    Some(_) => format!("agent {id} stands twice"),
                    None if id < next_id => format!("agent {id} has gone, or has not yet entered"),
                    None => format!("there is no agent {id}; the {next_id} ids count from 0"),
                };
                Err(Error::input(format!("ids[{k}]"), cause))
            };
            ids.iter().enumerate().map(find).collect()
        })?
    }

    /// Runs a shader with a thread for each of so many records, which it finds in `buffer`. Tells
    /// whether it has set `HAS_CHANGED`.
    pub(super) fn run_for_each<T: Pod + Send>(
        &self,
        shader: Shader,
        buffer: Buffer<T>,
        count: usize,
        record: impl Fn(usize) -> T + Sync,
    ) -> Result<bool> {
        let mut own = Buffers::new(&self.gpu);
        own.zeroed(HAS_CHANGED, 1)?;
        for first in (0..count).step_by(PIECE) {
            let piece: Vec<_> =
                (first..count.min(first + PIECE)).into_par_iter().map(&record).collect();
            let (mut own, mut encoder) = (own.clone(), self.gpu.encoder("orders"));
            own.upload(buffer, &piece)?;
            self.view().kernel(shader.clone(), &own, piece.len() as u32)?.run(&mut encoder);
            self.gpu.submit(encoder);
        }
        let flag = Readback::new(&self.gpu).items(&own, HAS_CHANGED, 0..1);
        flag.send(|parts| parts.get::<u32>(0)[0] != 0).wait()
    }

    /// If the orders change anything, the next step acts on that.
    pub(super) fn carry_out(
        &mut self,
        shader: Shader,
        count: usize,
        order: impl Fn(usize) -> Order + Sync,
    ) -> Result<()> {
        if self.run_for_each(shader, ORDERS, count, order)? {
            self.elapsed.cycle.interrupt();
        }
        Ok(())
    }
}

pub fn check_one_each<T>(what: &str, ids: &[u32], values: &[T]) -> Result<()> {
    match ids.len() == values.len() {
        true => Ok(()),
        false => Err(Error::input(
            what,
            format!("there are {} for {} ids; give one for each", values.len(), ids.len()),
        )),
    }
}
