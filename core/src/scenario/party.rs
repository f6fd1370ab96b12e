//! The key `party`: who in a group walks with whom.
//!
//! The members of a party have consecutive ids. The sizes follow a pattern that repeats, so neither the CPU nor
//! the GPU stores anything for each person.

use std::{ops::Range, sync::Arc};

use super::node::Node;
use crate::{Result, input::limits, random::Random};

/// The pattern repeats after at most this many parties, which keeps each share to a thousandth.
const PATTERN_LENGTH: f64 = 1024.0;

#[derive(Clone, Debug, PartialEq)]
pub struct Parties {
    /// Where each party of the pattern begins among the group's people, and last where the pattern ends.
    pub starts: Arc<[u32]>,
    pub largest: u32,
    /// The group's people. The last party may be cut short by this.
    count: u32,
}

impl Parties {
    /// `None` if everyone walks alone.
    pub(super) fn read(group: &Node, count: u32, random: &mut Random) -> Result<Option<Self>> {
        let Some(party) = group.get("party") else { return Ok(None) };
        let shares = match party.value.is_object() {
            true => party.require("sizes")?.shares(limits::PARTY)?,
            false => match party.count(limits::PARTY as u32)? as usize {
                0 => return Err(party.error("a party has at least 1 member")),
                size => [vec![0.0; size - 1], vec![1.0]].concat(),
            },
        };
        let mean: f64 = (1..).zip(&shares).map(|(size, share)| f64::from(size) * share).sum();
        let length = (f64::from(count) / mean).ceil().clamp(1.0, PATTERN_LENGTH);
        // Systematic sampling gives each size its share to within one party.
        let (phase, mut sizes, mut so_far) = (random.unit(), Vec::new(), 0.0);
        for (size, share) in (1..).zip(&shares) {
            so_far += share * length;
            sizes.resize((so_far + phase.clamp(1e-6, 1.0 - 1e-6)) as usize, size);
        }
        random.shuffle(&mut sizes);
        let largest = sizes.iter().copied().max().unwrap_or(1).min(count);
        let ends = sizes.into_iter().scan(0, |end, size| {
            *end += size;
            Some(*end)
        });
        Ok((largest > 1).then(|| Self {
            starts: [0].into_iter().chain(ends).collect(),
            largest,
            count,
        }))
    }

    /// The people in the pattern.
    pub fn period(&self) -> u32 {
        self.starts[self.starts.len() - 1]
    }

    /// The party of the group's k-th person. Someone whom a program has added is alone.
    pub fn around(&self, k: u32) -> Range<u32> {
        if k >= self.count {
            return k..k.saturating_add(1);
        }
        let within = k % self.period();
        let next = self.starts.partition_point(|&start| start <= within);
        k - within + self.starts[next - 1]..(k - within + self.starts[next]).min(self.count)
    }

    pub fn all(&self) -> impl Iterator<Item = Range<usize>> {
        let next = |party: &Range<u32>| Some(self.around(party.end));
        let parties = std::iter::successors(Some(self.around(0)), next);
        parties
            .take_while(|party| party.start < self.count)
            .map(|it| it.start as usize..it.end as usize)
    }
}
