//! Routes for people who have not yet seen that a door has closed.
//!
//! Each door that can close has one of three bits, and an agent remembers the bits of those that it has
//! seen closed. For each set of bits, the journeys are planned once more, on ground where the doors of the
//! other bits are still open. A group's record leads to a copy of itself for each set.

use std::sync::Arc;

use super::{doorways::plans_doorways, goals::GoalTable, journeys::Journeys};
use crate::{
    Result, Scenario,
    gpu::Words,
    scenario::{Door, DoorState, Group},
    sim::{constants::SEEN_DOOR_COUNT, population::Population, records},
};

const SETS: usize = 1 << SEEN_DOOR_COUNT;

fn has_uninformed(scenario: &Scenario, group: &Group) -> bool {
    scenario.informed_share(group) < 1.0
}

pub fn any_uninformed(scenario: &Scenario) -> bool {
    scenario.groups.iter().any(|group| has_uninformed(scenario, group))
}

/// Each door's bit if it has closed during the run and is still closed, or else 0.
pub fn seen_bits(scenario: &Scenario, states: &[DoorState]) -> Vec<u32> {
    let mut closers = 0;
    let bit = |(door, state): (&Door, &DoorState)| {
        let bit = 1 << (closers % SEEN_DOOR_COUNT);
        closers += u32::from(door.ever_opens() && door.changes.iter().any(|&(_, opens)| !opens));
        if !state.is_open && state.since.is_some() { bit } else { 0 }
    };
    scenario.doors.iter().zip(states).map(bit).collect()
}

/// Sets `beliefs` in the groups that need it: the offset of a word with the bits of the doors that are
/// closed, and then for each set of bits the offset of the group's record.
pub fn write_beliefs(
    scenario: &Scenario,
    population: &Population,
    doors: &[DoorState],
    table: &mut GoalTable,
    groups: &mut [records::Group],
    words: &mut Words,
) -> Result<()> {
    let bits = seen_bits(scenario, doors);
    let closed = bits.iter().fold(0, |all, bit| all | bit);
    let is_uninformed = |&index: &usize| has_uninformed(scenario, &scenario.groups[index]);
    let uninformed: Vec<_> = (0..groups.len()).filter(is_uninformed).collect();
    if !plans_doorways(scenario) || uninformed.is_empty() {
        return Ok(());
    }
    let mut offsets = vec![[0; SETS]; groups.len()];
    for seen in (0..SETS as u32).filter(|seen| seen & !closed == 0) {
        let mut believed = groups.to_vec();
        if seen != closed {
            let is_open = |(door, bit): (&DoorState, &u32)| door.is_open || bit & !seen != 0;
            let doors_open: Vec<_> = doors.iter().zip(&bits).map(is_open).collect();
            let open = &table.meshes.open;
            let terrains = [open, &open.with_doors(scenario, &doors_open)];
            let forest = Arc::unwrap_or_clone(std::mem::take(&mut table.forest));
            let mut own = GoalTable::new(scenario, population, terrains, forest, words);
            let meshes = own.meshes.clone();
            let mut journeys = Journeys::new(scenario, population, &mut own, words);
            for &index in &uninformed {
                believed[index].stages = journeys.write_stages(index, words)?;
                believed[index].lift_routes = journeys.write_lift_routes(index, words)?;
                believed[index].route_mesh = meshes.router(index).offset;
            }
            table.forest = own.forest;
            table.kinds.are_polygons |= own.kinds.are_polygons;
        }
        for &index in &uninformed {
            offsets[index][seen as usize] = words.records(&[believed[index]]);
        }
    }
    for &index in &uninformed {
        groups[index].beliefs = words.push(&[&[closed], &offsets[index][..]].concat());
    }
    Arc::make_mut(&mut table.forest).note_closed_doors(closed);
    Ok(())
}
