//! The state that agents start with.

use std::{f64::consts::TAU, ops::Range};

use glam::DVec2;
use rayon::prelude::*;

use super::{
    buffers::{MOTIONS, ORIGINS, POSITIONS, PROGRESS, TRAITS},
    records::{Motion, Newcomer, Origin, Progress, Traits, pack_fractions},
};
use crate::{
    Scenario,
    gpu::{Buffer, Buffers},
    map::Bounds,
    random::Random,
    scenario::{Group, Place, World, placement::Placed},
};

/// Agents are made and sent in pieces of this many, which bounds the memory for copies.
pub const PIECE: usize = 1 << 18;

/// As given, or toward the first goal, or at random.
pub fn first_heading(world: &World, group: &Group, start: DVec2, random: &mut Random) -> DVec2 {
    let toward = |point: DVec2| world.atlas.in_plan(point) - world.atlas.in_plan(start);
    let toward = group.journey.stages.first().and_then(|stage| match &stage.goals[0].place {
        Place::Point(centre) | Place::Disc(centre, _) => Some(toward(*centre)),
        Place::Region(region) => {
            let beside = |low: DVec2| world.atlas.in_plan(start) + world.atlas.chart_at(low).shift;
            region.bounds().map(|Bounds { low, high }| toward(beside(low).clamp(low, high)))
        }
        Place::Own { factor, shift, .. } => Some(toward(*factor * start + *shift)),
        Place::Direction(direction) => Some(*direction),
    });
    let given = group.entry.heading.map(DVec2::from_angle);
    given
        .or(toward.and_then(DVec2::try_normalize))
        .unwrap_or_else(|| DVec2::from_angle(TAU * random.unit()))
}

/// The agents of one group who enter together.
pub struct Arrivals<'a> {
    pub scenario: &'a Scenario,
    pub index: usize,
    pub first_id: u32,
    pub placed: &'a Placed,
    pub time: f64,
    /// By a program, and so in no party.
    pub are_added: bool,
}

impl Arrivals<'_> {
    fn group(&self) -> &Group {
        &self.scenario.groups[self.index]
    }

    fn random(&self, k: usize, purpose: u64) -> Random {
        Random::new(&[self.scenario.seed, u64::from(self.first_id) + k as u64, purpose])
    }

    fn heading(&self, k: usize) -> u32 {
        let (world, start) = (&self.scenario.world, self.placed.positions[k]);
        pack_fractions(first_heading(world, self.group(), start, &mut self.random(k, 0)))
    }

    fn traits(&self, k: usize) -> Traits {
        let speed = self.group().entry.speed.quantile(self.random(k, 1).unit());
        Traits::new(self.first_id + k as u32, speed, self.placed.radii[k], self.index)
    }

    fn sets_out(&self, k: usize) -> f64 {
        let entry = &self.group().entry;
        let first = if self.are_added { k } else { entry.first_in_party(k as u32) as usize };
        self.time + entry.premovement_time.quantile(self.random(first, 2).unit())
    }

    /// The k-th, for a pass to put into a slot.
    pub fn newcomer(&self, k: usize, slot: u32) -> Newcomer {
        let Traits { id, speed, radius_and_group } = self.traits(k);
        let [x, y] = self.placed.positions[k].as_vec2().into();
        let (heading, time, sets_out) =
            (self.heading(k), self.time as f32, self.sets_out(k) as f32);
        Newcomer { who: slot + 1, x, y, heading, id, speed, radius_and_group, time, sets_out }
    }

    /// All, into new slots that follow each other.
    pub fn upload(&self, first_slot: usize, buffers: &Buffers) {
        for first in (0..self.placed.positions.len()).step_by(PIECE) {
            let piece = first..self.placed.positions.len().min(first + PIECE);
            let start = |k: usize| self.placed.positions[k].as_vec2();
            let sender = Sender { buffers, first_slot, piece };
            sender.send(POSITIONS, start);
            sender.send(ORIGINS, |k| Origin {
                x: start(k).x,
                y: start(k).y,
                time: self.time as f32,
            });
            sender.send(MOTIONS, |k| Motion { heading: self.heading(k), ..Motion::default() });
            sender.send(TRAITS, |k| self.traits(k));
            sender.send(PROGRESS, |k| Progress::first(self.time as f32, self.sets_out(k) as f32));
        }
    }
}

struct Sender<'a> {
    buffers: &'a Buffers,
    first_slot: usize,
    piece: Range<usize>,
}

impl Sender<'_> {
    fn send<T: bytemuck::Pod + Send>(
        &self,
        buffer: Buffer<T>,
        record: impl Fn(usize) -> T + Send + Sync,
    ) {
        let records: Vec<T> = self.piece.clone().into_par_iter().map(record).collect();
        self.buffers.write(buffer, self.first_slot + self.piece.start, &records);
    }
}
