//! Which slots each group has, and the state that its agents start with.

use std::{f64::consts::TAU, ops::Range, sync::Arc};

use glam::DVec2;
use rayon::prelude::*;

use super::{
    buffers::{AIMS, MOTIONS, ORIGINS, POSITIONS, PROGRESS, SPAWN_POINTS, TRAITS},
    constants::RADIUS_BITS,
    records::{
        Aim, Motion, Origin, Progress, RECORD_BYTES, SpawnPoint, Traits, VACANT, pack_fractions,
    },
};
use crate::{
    Error, Result, Scenario,
    gpu::{self, Buffer, Buffers, Gpu},
    map::Bounds,
    random::Random,
    scenario::{Group, Place, World, placement::Placed},
};

/// Agents are made and sent in pieces of this many, which bounds the memory for copies.
const PIECE: usize = 1 << 18;

#[derive(Clone, Default, PartialEq)]
pub struct Population {
    pub blocks: Vec<Block>,
}

#[derive(Clone, PartialEq)]
pub struct Block {
    pub slots: Range<u32>,
    pub first_id: u32,
    /// A source's spawn points, or the starts of agents whose goals depend on them; otherwise none.
    pub starts: Arc<[DVec2]>,
}

impl Population {
    pub fn slots(&self) -> u32 {
        self.blocks.last().map_or(0, |block| block.slots.end)
    }

    /// Refuses at once a crowd that the adapter cannot hold.
    pub fn check_fit(gpu: &Gpu, scenario: &Scenario) -> Result<()> {
        let slots: u64 =
            scenario.groups.iter().map(|group| u64::from(slots_for(scenario, group))).sum();
        let most = largest_crowd(&gpu.device.limits());
        if slots > most.into() {
            let cause = format!(
                "{slots} agents at once do not fit the adapter {} (at most {most}); lower the count",
                gpu.name()
            );
            return Err(Error::input(scenario.document.name(), cause));
        }
        Ok(())
    }

    /// Whether these are the blocks that the scenario's groups would get.
    pub fn fits(&self, scenario: &Scenario) -> bool {
        let mut first = 0;
        self.blocks.len() == scenario.groups.len()
            && scenario.groups.iter().zip(&self.blocks).all(|(group, block)| {
                let starts = if has_own_stops(group) { block.slots.len() } else { 0 };
                std::mem::replace(&mut first, block.slots.end) == block.slots.start
                    && block.slots.start <= block.slots.end
                    && block.slots.len() <= group.entry.count as usize
                    && (group.entry.source.is_some() || block.starts.len() == starts)
            })
    }

    /// Gives slots to the groups that have none yet, and puts their agents in them.
    pub fn extend(
        &mut self,
        scenario: &Scenario,
        placed: Vec<Placed>,
        time: f64,
        buffers: &mut Buffers,
    ) -> Result<()> {
        let known = self.blocks.len();
        let mut first_id = scenario.groups[..known].iter().map(|group| group.entry.count).sum();
        for (group, placed) in scenario.groups.iter().zip(&placed).skip(known) {
            let keeps_starts = group.entry.source.is_some() || has_own_stops(group);
            self.blocks.push(Block {
                slots: self.slots()..self.slots() + slots_for(scenario, group),
                first_id,
                starts: if keeps_starts { placed.positions[..].into() } else { Arc::default() },
            });
            first_id += group.entry.count;
        }
        self.make_room(scenario, buffers).inspect_err(|_| self.blocks.truncate(known))?;
        for (index, (block, placed)) in self.blocks.iter().zip(&placed).enumerate().skip(known) {
            let first = block.slots.start as usize;
            match scenario.groups[index].entry.source {
                Some(_) => buffers.write(POSITIONS, first, &vec![VACANT; block.slots.len()]),
                None => Arrivals { scenario, index, block, placed, time }.upload(buffers),
            }
        }
        Ok(())
    }

    /// Sizes the buffers that every agent has a record in, and uploads the spawn points.
    pub fn make_room(&self, scenario: &Scenario, buffers: &mut Buffers) -> Result<()> {
        let slots = self.slots();
        buffers.resize(POSITIONS, slots)?;
        buffers.resize(MOTIONS, slots)?;
        buffers.resize(TRAITS, slots)?;
        buffers.resize(ORIGINS, slots)?;
        buffers.resize(PROGRESS, slots)?;
        buffers.resize(AIMS, slots)?;
        let sources = scenario
            .groups
            .iter()
            .zip(&self.blocks)
            .filter(|(group, _)| group.entry.source.is_some());
        let points = sources.flat_map(|(group, block)| {
            block.starts.iter().map(|start| SpawnPoint {
                x: start.x as f32,
                y: start.y as f32,
                radius: group.entry.radius.highest() as f32,
            })
        });
        buffers.upload(SPAWN_POINTS, &points.collect::<Vec<_>>())
    }
}

pub fn largest_crowd(limits: &wgpu::Limits) -> u32 {
    let in_buffers = ((gpu::largest_binding(limits) & !15) / RECORD_BYTES) as u32;
    in_buffers
        .min(gpu::TEXELS_A_ROW * limits.max_texture_dimension_2d)
        .min(crate::input::limits::AGENTS)
}

pub fn has_own_stops(group: &Group) -> bool {
    group.journey.stops().any(|stop| matches!(stop.place, Place::Own { .. }))
}

/// A source's agents use slots in turn, so it needs only as many as the ground can hold at once.
fn slots_for(scenario: &Scenario, group: &Group) -> u32 {
    const MOST_FROM_A_SOURCE: f64 = 2e6;
    let fitting = scenario.world.walkable.square_metres()
        / (std::f64::consts::PI * group.entry.radius.quantile(0.0).powi(2));
    let at_once =
        group.entry.source.map_or(f64::INFINITY, |_| fitting.clamp(1024.0, MOST_FROM_A_SOURCE));
    f64::from(group.entry.count).min(at_once) as u32
}

/// As given, or toward the first stop, or at random.
pub fn first_heading(world: &World, group: &Group, start: DVec2, random: &mut Random) -> DVec2 {
    let toward = |point: DVec2| world.atlas.in_plan(point) - world.atlas.in_plan(start);
    let toward = group.journey.legs.first().and_then(|leg| match &leg.stops[0].place {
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
struct Arrivals<'a> {
    scenario: &'a Scenario,
    index: usize,
    block: &'a Block,
    placed: &'a Placed,
    time: f64,
}

impl Arrivals<'_> {
    fn upload(&self, buffers: &Buffers) {
        let group = &self.scenario.groups[self.index];
        for first in (0..self.placed.positions.len()).step_by(PIECE) {
            let piece = first..self.placed.positions.len().min(first + PIECE);
            let start = |k: usize| self.placed.positions[k];
            let id = |k: usize| self.block.first_id + k as u32;
            let random =
                |k: usize, purpose| Random::new(&[self.scenario.seed, id(k).into(), purpose]);
            let traits = |k: usize| {
                let speed = group.entry.speed.quantile(random(k, 1).unit());
                Traits::new(id(k), speed, self.placed.radii[k], self.index)
            };
            let sender = Sender { buffers, first_slot: self.block.slots.start as usize, piece };
            sender.send(POSITIONS, |k| start(k).as_vec2());
            sender.send(ORIGINS, |k| Origin {
                x: start(k).x as f32,
                y: start(k).y as f32,
                time: self.time as f32,
            });
            sender.send(AIMS, |k| Aim {
                radius_and_speed: traits(k).radius_and_group & RADIUS_BITS,
                ..Aim::default()
            });
            sender.send(MOTIONS, |k| Motion {
                heading: pack_fractions(first_heading(
                    &self.scenario.world,
                    group,
                    start(k),
                    &mut random(k, 0),
                )),
                ..Motion::default()
            });
            sender.send(TRAITS, traits);
            sender.send(PROGRESS, |k| {
                let waited = group.entry.premovement_time.quantile(random(k, 2).unit());
                Progress::setting_out(self.time + waited)
            });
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
