//! Neighbour lists, and who sleeps.

use proptest::prelude::*;

use super::{Ground, Tick, members, read, read_image, start};
use crate::{
    Simulation,
    sim::{
        buffers::{AWAKE, MEMBERS, NEIGHBOUR_LISTS, UNSORTED},
        constants::LISTED_BITS,
    },
};

#[derive(Clone, Default)]
pub struct List {
    pub slots: Vec<usize>,
    /// Everyone who was nearer than this is on it.
    pub reach: f64,
}

/// By slot.
pub fn lists(simulation: &Simulation) -> Vec<List> {
    let slots = members(simulation);
    let (texels, tails) = (
        read_image::<[u32; 8]>(simulation, NEIGHBOUR_LISTS),
        read_image::<u32>(simulation, UNSORTED),
    );
    let mut lists = vec![List::default(); slots.len()];
    for (index, member) in (0..slots.len()).zip(read_image::<u32>(simulation, MEMBERS)) {
        let words = [&texels[index][..], &[tails[index]]].concat();
        let joined =
            |at: [usize; 3]| (0..3).map(|byte| words[at[byte]] >> 24 << (8 * byte)).sum::<u32>();
        let entries = (words.iter().map(|word| word & LISTED_BITS))
            .chain([[0, 1, 2], [4, 5, 6], [3, 7, 8]].map(joined));
        lists[slots[index]] = List {
            slots: entries
                .filter(|&entry| entry != LISTED_BITS)
                .map(|entry| slots[entry as usize])
                .collect(),
            reach: f64::from(simulation.pipeline.world.reach)
                * (f64::from(member >> 24) / 255.0).sqrt(),
        };
    }
    lists
}

proptest! {
    #![proptest_config(crate::tests::seeded(8))]

    #[test]
    fn a_list_holds_the_twelve_nearest_and_says_how_far_it_reaches(count in 5..600, wraps: bool, seed in 0..1000) {
        let mut simulation = start(&format!(
            "seed = {seed}\nworld = {{ size = [16, 11], wrap = {wraps} }}
             [[groups]]\ncount = {count}\nstart = 'anywhere'\ngoal.direction = [1, 0.3]"
        ));
        simulation.advance(8).unwrap();
        let all = Tick::begin(&mut simulation).through("list");
        let ground = Ground::of(&simulation);
        for (own, list) in all.iter().zip(lists(&simulation)) {
            let distance = |slot: usize| ground.offset(own.position, all[slot].position).length();
            let in_reach: Vec<_> = (0..all.len()).filter(|&slot| (1e-9..2.0).contains(&distance(slot))).collect();
            let unlisted = in_reach.iter().filter(|slot| !list.slots.contains(slot));
            let nearest_unlisted = unlisted.map(|&slot| distance(slot)).fold(2.0, f64::min);
            prop_assert_eq!(list.slots.len(), in_reach.len().min(12));
            // Squared distances are compared in 255ths of the squared reach.
            let is_near_enough = |far: f64| far.powi(2) < nearest_unlisted.powi(2) + 4.01 / 255.0;
            prop_assert!(list.slots.iter().all(|&slot| is_near_enough(distance(slot))));
            prop_assert!((-1e-4..4.01 / 255.0).contains(&(nearest_unlisted.powi(2) - list.reach.powi(2))));
        }
    }
}

#[test]
fn exactly_those_sleep_who_have_nobody_but_resting_people_in_reach() {
    let mut simulation = start(
        "world.size = [40, 20]
         [[groups]]\ncount = 3\nstart.rect = [0, 0, 2, 20]\ngoal.direction = [1, 0]
         [[groups]]\ncount = 900\nstart.rect = [3, 0, 40, 20]\ngoal.direction = [1, 0]\ndelay = 1000",
    );
    simulation.advance(100).unwrap();
    let all = Tick::as_scheduled(&mut simulation).through("list");
    let (words, slots) = (read(&simulation, AWAKE, 4 + all.len()), members(&simulation));
    let mut awake: Vec<_> =
        words[4..][..words[3] as usize].iter().map(|&index| slots[index as usize]).collect();
    awake.sort_unstable();
    let stirring: Vec<_> =
        all.iter().filter(|own| own.speed > 0.0 || own.velocity.length() > 0.0).collect();
    let is_disturbed = |&slot: &usize| {
        stirring.iter().any(|other| other.position.distance(all[slot].position) < 2.0)
    };
    assert_eq!(awake, (0..all.len()).filter(is_disturbed).collect::<Vec<_>>());
    assert!(
        (10..200).contains(&awake.len()) && words[0] * crate::gpu::WORKGROUP >= words[3],
        "{:?}",
        &words[..4]
    );
}
