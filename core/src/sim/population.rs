//! Which slots and which ids each group has.

use std::{collections::BTreeMap, ops::Range, sync::Arc};

use glam::DVec2;
use serde::{Deserialize, Serialize};

use super::{
    arrivals::Arrivals,
    buffers::{INTENTS, MOTIONS, ORIGINS, POSITIONS, PROGRESS, SPAWN_POINTS, TRAITS},
    records::{RECORD_BYTES, SpawnPoint, VACANT},
    sent_goals::SentGoals,
};
use crate::{
    Error, Result, Scenario,
    gpu::{self, Buffers, Gpu},
    input::limits,
    scenario::{Group, Place, Routing, Terrain, placement::Placed},
};

#[derive(Clone, Default, PartialEq)]
pub struct Population {
    pub blocks: Vec<Block>,
    pub interventions: Interventions,
}

/// What a program has done to the crowd that its passes must allow for. Saved states hold it, under
/// these names.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Interventions {
    /// The slots that are in no block. An agent who is added takes any of them that is free.
    pub spare: Vec<Range<u32>>,
    /// How many have been added to each group.
    pub added: BTreeMap<usize, u32>,
    /// The group and the start of the last in each spare slot whose goals depended on that start.
    pub own_starts: BTreeMap<u32, (usize, [f64; 2])>,
    /// It has given some a goal, and some a speed of zero.
    pub redirects: bool,
    pub halts: bool,
    /// The highest speed that it has given.
    pub top_speed: f64,
    /// A saved state holds these apart.
    #[serde(skip)]
    pub sent: Arc<SentGoals>,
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
        let spare = self.interventions.spare.last().map_or(0, |spare| spare.end);
        self.blocks.last().map_or(0, |block| block.slots.end).max(spare)
    }

    pub fn first_spare(&self) -> u32 {
        self.interventions.spare.first().map_or(self.slots(), |spare| spare.start)
    }

    /// The id that follows those of all whom these groups have, or will have.
    pub fn next_id(&self, scenario: &Scenario) -> u32 {
        let written = scenario.groups[..self.blocks.len()].iter().map(|group| group.entry.count);
        written.chain(self.interventions.added.values().copied()).sum()
    }

    /// The starts that a group's goals may depend on: its spawn points or its agents' starts, and
    /// those of the agents who were added.
    pub fn own_starts(&self, group: usize) -> impl Iterator<Item = DVec2> + '_ {
        let added = self.interventions.own_starts.values().filter(move |(own, _)| *own == group);
        self.blocks[group].starts.iter().copied().chain(added.map(|(_, start)| DVec2::from(*start)))
    }

    /// Whether a group's agents choose their way by the crowd, to their own goal or to one that they
    /// may be sent to.
    pub fn goes_quickest(&self, scenario: &Scenario, group: &Group) -> bool {
        scenario.model.sends_by_quickest_route(group)
            || (self.interventions.redirects
                && scenario.model.routed
                && group.routing == Routing::Quickest)
    }

    /// Refuses at once a crowd that the adapter cannot hold.
    pub fn check_fit(gpu: &Gpu, scenario: &Scenario) -> Result<()> {
        let slots: u64 =
            scenario.groups.iter().map(|group| u64::from(slots_for(scenario, group))).sum();
        Self::check_slots(gpu, scenario, slots)
    }

    pub fn check_slots(gpu: &Gpu, scenario: &Scenario, slots: u64) -> Result<()> {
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
        let blocks = self.blocks.iter().map(|block| &block.slots);
        let (mut ranges, mut first): (Vec<_>, _) =
            (blocks.chain(&self.interventions.spare).collect(), 0);
        ranges.sort_by_key(|range| (range.start, range.end));
        let added = self.interventions.added.values().map(|&count| u64::from(count));
        self.blocks.len() == scenario.groups.len()
            && (ranges.into_iter()).all(|range| {
                std::mem::replace(&mut first, range.end) == range.start && range.start <= range.end
            })
            && first == self.slots()
            && added.sum::<u64>() <= limits::AGENTS.into()
            && (0.0..=limits::SPEED).contains(&self.interventions.top_speed)
            && scenario.groups.iter().zip(&self.blocks).all(|(group, block)| {
                let starts = if has_own_goals(group) { block.slots.len() } else { 0 };
                block.slots.len() <= group.entry.count as usize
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
        let mut first_id = self.next_id(scenario);
        for (group, placed) in scenario.groups.iter().zip(&placed).skip(known) {
            let keeps_starts = group.entry.source.is_some() || has_own_goals(group);
            self.blocks.push(Block {
                slots: self.slots()..self.slots() + slots_for(scenario, group),
                first_id,
                starts: if keeps_starts { placed.positions[..].into() } else { Arc::default() },
            });
            first_id += group.entry.count;
        }
        self.make_room(buffers).inspect_err(|_| self.blocks.truncate(known))?;
        for (index, (block, placed)) in self.blocks.iter().zip(&placed).enumerate().skip(known) {
            let first = block.slots.start as usize;
            match scenario.groups[index].entry.source {
                Some(_) => buffers.write(POSITIONS, first, &vec![VACANT; block.slots.len()]),
                None => Arrivals {
                    scenario,
                    index,
                    first_id: block.first_id,
                    placed,
                    time,
                    are_added: false,
                }
                .upload(first, buffers),
            }
        }
        Ok(())
    }

    /// Sizes the buffers that every agent has a record in.
    pub fn make_room(&self, buffers: &mut Buffers) -> Result<()> {
        let slots = self.slots();
        buffers.resize(POSITIONS, slots)?;
        buffers.resize(MOTIONS, slots)?;
        buffers.resize(TRAITS, slots)?;
        buffers.resize(ORIGINS, slots)?;
        buffers.resize(PROGRESS, slots)?;
        buffers.ensure_image(INTENTS, slots)
    }

    /// A spawn point that a closed door blocks gets no radius, and so is never free.
    pub fn upload_spawn_points(
        &self,
        scenario: &Scenario,
        terrain: &Terrain,
        buffers: &mut Buffers,
    ) -> Result<()> {
        let groups = scenario.groups.iter().zip(&self.blocks);
        let sources = groups.filter(|(group, _)| group.entry.source.is_some());
        let points = sources.flat_map(|(group, block)| {
            let radius = group.entry.radius.highest();
            let blocked = terrain.blocked_by_doors(radius);
            block.starts.iter().map(move |&start| SpawnPoint {
                x: start.x as f32,
                y: start.y as f32,
                radius: if blocked.contains(start) { 0.0 } else { radius as f32 },
            })
        });
        buffers.upload(SPAWN_POINTS, &points.collect::<Vec<_>>())
    }
}

pub fn largest_crowd(limits: &wgpu::Limits) -> u32 {
    let in_buffers = ((gpu::largest_binding(limits) & !15) / RECORD_BYTES) as u32;
    in_buffers.min(gpu::TEXELS_A_ROW * limits.max_texture_dimension_2d).min(limits::AGENTS)
}

pub fn has_own_goals(group: &Group) -> bool {
    group.journey.goals().any(|goal| matches!(goal.place, Place::Own { .. }))
}

/// A source's agents use slots in turn, so it needs only as many as the ground can hold at once.
fn slots_for(scenario: &Scenario, group: &Group) -> u32 {
    const MOST_FROM_A_SOURCE: f64 = 2e6;
    let fitting = scenario.world.walkable.square_metres()
        / (std::f64::consts::PI * group.entry.radius.quantile(0.0).powi(2));
    let at_once = group
        .entry
        .source
        .as_ref()
        .map_or(f64::INFINITY, |_| fitting.clamp(1024.0, MOST_FROM_A_SOURCE));
    f64::from(group.entry.count).min(at_once) as u32
}
