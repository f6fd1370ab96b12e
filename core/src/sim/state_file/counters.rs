//! The counters of a saved state, by name: arrivals, departures, travel times and queues. Times are in
//! hundredths of a second.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::sections::Damage;
use crate::{
    Scenario,
    input::limits,
    sim::{
        constants as now,
        histogram::{bin_of, start_of_bin},
    },
};

type Block = BTreeMap<String, u64>;

#[derive(Serialize, Deserialize)]
pub struct Counters {
    totals: Block,
    groups: Vec<Block>,
    queues: Vec<Block>,
    /// In the order of the groups and their goals. Format 1 has none.
    #[serde(default)]
    exits: Vec<Block>,
    /// For each group, a histogram: the shortest time in each bin that is not empty, and its count.
    travel_times: Vec<Vec<[u32; 2]>>,
}

#[derive(Clone, Copy)]
pub enum Packing {
    Word,
    /// With its bits inverted.
    Inverted,
    /// The low word comes first.
    TwoWords,
}

/// A counter's name, and its offset in its block.
pub type Field = (&'static str, usize, Packing);

/// Where a release keeps the counters in a table of words. The totals come first.
pub struct Layout {
    pub totals: &'static [Field],
    pub groups: Blocks,
    pub queues: Blocks,
    pub exits: Option<Blocks>,
    /// The offset of the histograms, the bins in each, and the bins for each doubling of the time.
    pub histograms: usize,
    pub bins: usize,
    pub bins_a_doubling: usize,
}

pub struct Blocks {
    pub first: usize,
    pub stride: usize,
    pub fields: &'static [Field],
}

pub const CURRENT: Layout = {
    use Packing::{Inverted, TwoWords, Word};
    Layout {
        totals: &[
            ("left", now::LEFT, Word),
            ("removed", now::REMOVED, Word),
            ("last_departure_step", now::LAST_STEP, Word),
            ("departures_digest", now::DIGEST, Word),
        ],
        groups: Blocks {
            first: now::TALLIES_A_BLOCK,
            stride: now::TALLIES_A_BLOCK,
            fields: &[
                ("spawned", now::SPAWNED, Word),
                ("arrived", now::ARRIVED, Word),
                ("travel_time_sum", now::TRAVEL_SUM, TwoWords),
                ("longest_travel_time", now::LONGEST, Word),
                ("shortest_travel_time", now::SHORTEST, Inverted),
                ("next_slot", now::SLOT_CURSOR, Word),
                ("next_spawn_point", now::POINT_CURSOR, Word),
            ],
        },
        queues: Blocks {
            first: now::QUEUE_COUNTERS,
            stride: now::QUEUE_WORDS,
            fields: &[
                ("next_issued", now::NEXT_ISSUED, Word),
                ("next_called", now::NEXT_CALLED, Word),
                ("at_desks", now::AT_DESKS, Word),
                ("length", now::QUEUE_LENGTH, Word),
                ("longest_length", now::LONGEST_QUEUE, Word),
                ("called", now::WAITS_ENDED, Word),
                ("wait_sum", now::WAIT_SUM, TwoWords),
                ("longest_wait", now::LONGEST_WAIT, Word),
                ("served", now::SERVED, Word),
                ("next_call", now::NEXT_CALL, Word),
                ("peak_of_service", now::PEAK_QUEUING, Word),
            ],
        },
        exits: Some(Blocks {
            first: now::EXIT_COUNTERS,
            stride: now::EXIT_WORDS,
            fields: &[
                ("arrived", now::USERS, Word),
                ("first", now::FIRST_USE, Inverted),
                ("last", now::LAST_USE, Word),
            ],
        }),
        histograms: now::HISTOGRAMS,
        bins: now::TRAVEL_BINS,
        bins_a_doubling: now::BINS_A_DOUBLING,
    }
};

/// The counters that format 1 did not have. They begin at zero.
const LATER: [&str; 2] = ["next_call", "peak_of_service"];

impl Counters {
    /// `None` if there are too few words.
    pub fn read(words: &[u32], layout: &Layout, scenario: &Scenario) -> Option<Self> {
        let block = |first: usize, fields: &[Field]| -> Option<Block> {
            let word = |at: usize| words.get(first + at).copied();
            let field = |&(name, at, packing): &Field| {
                let value = match packing {
                    Packing::Word => word(at)?.into(),
                    Packing::Inverted => (!word(at)?).into(),
                    Packing::TwoWords => u64::from(word(at + 1)?) << 32 | u64::from(word(at)?),
                };
                Some((name.to_owned(), value))
            };
            fields.iter().map(field).collect()
        };
        let blocks = |Blocks { first, stride, fields }: &Blocks, count: usize| {
            (0..count).map(|index| block(first + index * stride, fields)).collect::<Option<_>>()
        };
        let histogram = |group: usize| {
            let bins = words.get(layout.histograms + group * layout.bins..)?.get(..layout.bins)?;
            let filled = bins.iter().enumerate().filter(|(_, count)| **count > 0);
            Some(
                filled
                    .map(|(bin, &count)| [start_of_bin(bin, layout.bins_a_doubling), count])
                    .collect(),
            )
        };
        Some(Self {
            totals: block(0, layout.totals)?,
            groups: blocks(&layout.groups, scenario.groups.len())?,
            queues: blocks(&layout.queues, scenario.queue_layouts.len())?,
            exits: layout
                .exits
                .as_ref()
                .map_or(Some(Vec::new()), |exits| blocks(exits, scenario.exit_names().len()))?,
            travel_times: (0..scenario.groups.len()).map(histogram).collect::<Option<_>>()?,
        })
    }

    /// The contents of `TALLIES`.
    pub fn to_words(&self, scenario: &Scenario) -> Result<Vec<u32>, Damage> {
        let groups = scenario.groups.len();
        let counts = [self.groups.len(), self.travel_times.len(), self.queues.len()];
        if counts != [groups, groups, scenario.queue_layouts.len()]
            || self.exits.len() > limits::EXITS
        {
            return Err("its counters do not fit its scenario".into());
        }
        let mut words = vec![0; CURRENT.histograms + groups * CURRENT.bins];
        let totals = Blocks { first: 0, stride: 0, fields: CURRENT.totals };
        let kinds = [
            (std::slice::from_ref(&self.totals), totals),
            (&self.groups, CURRENT.groups),
            (&self.queues, CURRENT.queues),
        ];
        for (blocks, Blocks { first, stride, fields }) in
            kinds.into_iter().chain(CURRENT.exits.map(|exits| (&self.exits[..], exits)))
        {
            for (index, block) in blocks.iter().enumerate() {
                for &(name, offset, packing) in fields {
                    let value = (block.get(name).copied())
                        .or(LATER.contains(&name).then_some(0))
                        .ok_or_else(|| format!("it has no counter `{name}`"))?;
                    let at = first + index * stride + offset;
                    match packing {
                        Packing::Word => words[at] = value as u32,
                        Packing::Inverted => words[at] = !(value as u32),
                        Packing::TwoWords => [words[at], words[at + 1]] = bytemuck::cast(value),
                    }
                }
            }
        }
        for (bins, histogram) in
            words[CURRENT.histograms..].chunks_mut(CURRENT.bins).zip(&self.travel_times)
        {
            for &[time, count] in histogram {
                let bin = &mut bins[bin_of(time, CURRENT.bins_a_doubling).min(CURRENT.bins - 1)];
                *bin = bin.saturating_add(count);
            }
        }
        Ok(words)
    }
}
