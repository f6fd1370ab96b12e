//! Each group's pattern of parties, as shaders/sim/party/membership.wgsl reads it.

use crate::{
    gpu::Words,
    scenario::Group,
    sim::{constants::PARTY_BITS, records},
};

/// Gives the offset of its record, or 0 if all walk alone.
pub fn write_parties(group: &Group, first_id: u32, words: &mut Words) -> u32 {
    let Some(parties) = &group.entry.parties else { return 0 };
    let members = (0..).zip(parties.starts.windows(2)).flat_map(|(number, ends): (u32, _)| {
        let size = ends[1] - ends[0];
        (0..size).map(move |rank| (number << PARTY_BITS | (size - 1)) << PARTY_BITS | rank)
    });
    let record = records::Parties {
        first_id,
        count: group.entry.count,
        period: parties.period(),
        members: words.push(&members.collect::<Vec<_>>()),
        length: parties.starts.len() as u32 - 1,
        starts: words.push(&parties.starts),
        largest: parties.largest,
    };
    words.records(&[record])
}
