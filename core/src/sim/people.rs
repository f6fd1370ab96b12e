//! A record for each person of when they set out and arrived, how far they walked and how long they queued.

use super::{
    buffers::{BEFORE_PLAN, PEOPLE},
    builder::Builder,
    records,
    simulation::Simulation,
};
use crate::{
    Error, Result,
    gpu::{Buffers, Readback, largest_binding},
    shaders::shader,
};

/// Times are in seconds from the start of the run.
pub struct Person {
    pub id: u32,
    pub group: usize,
    pub party: u32,
    pub entered: f64,
    pub set_out: Option<f64>,
    pub arrived: Option<f64>,
    /// Its number among the scenario's exits.
    pub exit: Option<usize>,
    /// Metres and seconds, until the arrival.
    pub distance: f64,
    pub queued: f64,
}

/// The pass before the planner. `ids` is the number of people in the whole run, if they are recorded.
pub fn sight(step: &mut Builder, ids: Option<u32>) -> Result<()> {
    let most = largest_binding(&step.gpu.device.limits()) / size_of::<records::Person>() as u64;
    if let Some(ids) = ids.filter(|&ids| u64::from(ids) > most) {
        return Err(Error::input(
            "people",
            format!("this adapter can record {most} people, and the run has {ids}"),
        ));
    }
    step.buffers.resize(PEOPLE, ids.unwrap_or(0))?;
    step.per_slot_if(ids.is_some(), BEFORE_PLAN)?;
    ids.map_or(Ok(()), |_| step.for_slots("measure", shader!("sim/measure/sight_people")))
}

/// The pass after it.
pub fn follow(step: &mut Builder, ids: Option<u32>) -> Result<()> {
    ids.map_or(Ok(()), |_| step.for_slots("measure", shader!("sim/measure/follow_people")))
}

impl Simulation {
    /// Those who have been present since the recording began, in the order of their ids. Waits for the GPU.
    pub(crate) fn people(&self) -> Result<impl Iterator<Item = Person>> {
        let (mut readback, none) = (Readback::new(&self.gpu), Buffers::new(&self.gpu));
        // Some may have entered in the last tick.
        let sight = self.view().kernel(
            shader!("sim/measure/sight_people"),
            &none,
            self.population.slots().max(1),
        )?;
        sight.run(&mut readback.encoder);
        let ids = self.population.next_id(&self.scenario) as usize;
        let readback = readback.items(&self.buffers, PEOPLE, 0..ids.max(1));
        let all = readback.send(|parts| parts.get::<records::Person>(0).into_owned()).wait()?;
        let time = |seconds: f32| (seconds >= 0.0).then_some(seconds.into());
        Ok((0..).zip(all).filter(|(_, it)| it.group != 0).map(move |(id, it)| {
            let group = it.group as usize - 1;
            let first_id = self.population.blocks[group].first_id;
            Person {
                id,
                group,
                party: first_id + self.scenario.groups[group].entry.first_in_party(id - first_id),
                entered: it.entered.into(),
                set_out: time(it.set_out),
                arrived: time(it.arrived),
                exit: (it.exit != super::constants::NONE).then_some(it.exit as usize),
                distance: it.distance.into(),
                queued: it.queued.into(),
            }
        }))
    }
}
