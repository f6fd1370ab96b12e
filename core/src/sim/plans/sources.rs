//! The sources, and the turns that those take whose spawn points overlap.

use super::values::{write_curve, write_distribution};
use crate::{
    Scenario,
    gpu::Words,
    map::Bounds,
    random::Random,
    scenario::Release,
    sim::{
        arrivals::first_heading,
        population::{Block, Population},
        records::{self, pack_fractions},
    },
};

#[derive(Clone, Copy)]
pub struct Sources {
    pub offset: u32,
    pub count: u32,
    /// The spawn points of them all.
    pub points: u32,
    /// How many ticks it takes until every source has had its turn.
    pub turns: u32,
}

pub fn write_sources(scenario: &Scenario, population: &Population, words: &mut Words) -> Sources {
    let (mut sources, mut extents, mut first_point) =
        (Vec::<records::Source>::new(), Vec::<Bounds>::new(), 0);
    for (index, (group, Block { first_id, starts, .. })) in
        scenario.groups.iter().zip(&population.blocks).enumerate()
    {
        let (Some(release), Some(extent)) =
            (&group.entry.source, Bounds::around(starts.iter().copied()))
        else {
            continue;
        };
        let extent = extent.grown(group.entry.radius.highest());
        let overlapping: Vec<_> = sources
            .iter()
            .zip(&extents)
            .filter(|(_, other)| other.touches(extent))
            .map(|(source, _)| source.turn)
            .collect();
        let mut random = Random::new(&[scenario.seed, index as u64, 1]);
        let headings: Vec<_> = starts
            .iter()
            .map(|&start| pack_fractions(first_heading(&scenario.world, group, start, &mut random)))
            .collect();
        let (batch, every, start, curve) = match *release {
            Release::Regular { batch, every, from } => (batch.max(1), every as f32, from as f32, 0),
            Release::Tabulated(ref due) => (1, 1.0, 0.0, write_curve(due, words)),
        };
        sources.push(records::Source {
            group: index as u32,
            first_id: *first_id,
            count: group.entry.count,
            batch,
            every,
            start,
            curve,
            first_point,
            point_count: starts.len() as u32,
            turn: (0..).find(|turn| !overlapping.contains(turn)).unwrap_or_default(),
            turns: 1,
            speed: write_distribution(&group.entry.speed, words),
            radius: write_distribution(&group.entry.radius, words),
            premovement_time: write_distribution(&group.entry.premovement_time, words),
            headings: words.push(&headings),
        });
        extents.push(extent);
        first_point += starts.len() as u32;
    }
    let turns = sources.iter().map(|source| source.turn + 1).max().unwrap_or(1);
    for (source, extent) in sources.iter_mut().zip(&extents) {
        let is_alone = extents.iter().filter(|other| other.touches(*extent)).count() == 1;
        source.turns = if is_alone { 1 } else { turns };
    }
    let count = sources.len() as u32;
    let offset = words.push(&[count]);
    words.records(&sources);
    Sources { offset, count, points: first_point, turns }
}
