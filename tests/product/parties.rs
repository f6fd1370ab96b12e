//! People who walk together.

use std::collections::BTreeMap;

use proptest::prelude::*;
use throng::{Activity, Agent};

use crate::support::{
    Folder, MODELS, assert_resumes, csv_rows, distance, refusal, run_for, seeded, start,
    time_until_all_arrive,
};

fn parties(agents: &[Agent]) -> impl Iterator<Item = &[Agent]> {
    agents.chunk_by(|a, b| a.party == b.party)
}

/// The greatest distance between two members.
fn spread(party: &[Agent]) -> f64 {
    let pairs = party.iter().flat_map(|a| party.iter().map(|b| distance(a.position, b.position)));
    pairs.fold(0.0, f64::max)
}

#[test]
fn parties_have_their_shares_start_side_by_side_and_set_out_together() {
    let mut simulation = start(
        "world = { size = [100, 60], obstacles = [{ rect = [50, 2, 50.2, 60] }] }
         groups = [{ count = 2000, start = 'anywhere', goal.rect = [0, 0, 1, 60], party.sizes = [5, 3, 0, 2], delay = { min = 0, max = 4 } }]",
    );
    let (agents, mut counts) = (simulation.agents().unwrap(), [0.0; 4]);
    parties(&agents).for_each(|party| counts[party.len() - 1] += 1.0);
    let total: f64 = counts.iter().sum();
    assert!(
        counts
            .iter()
            .zip([0.5, 0.3, 0.0, 0.2])
            .all(|(count, share)| (count / total - share).abs() < 0.01),
        "{counts:?}"
    );
    let is_split = |party: &&[Agent]| {
        spread(party) > 1.6
            || party.iter().any(|it| (it.position[0] < 50.0) != (party[0].position[0] < 50.0))
    };
    assert!(parties(&agents).filter(is_split).count() <= 10);

    let agents = run_for(&mut simulation, 2.0);
    let stands = |agent: &Agent| agent.activity == Activity::Premovement;
    assert!(parties(&agents).all(|party| party.iter().all(|it| stands(it) == stands(&party[0]))));
    assert!((700..1300).contains(&agents.iter().filter(|it| stands(it)).count()));
}

proptest! {
    #![proptest_config(seeded(4))]

    /// The world holds fewer than enter, so the ring of slots is used several times, past some who are slow.
    #[test]
    fn a_source_lets_in_whole_parties_side_by_side(
        shares in prop::collection::vec(0.01..1.0, 2..6),
        start_key in prop::sample::select(vec!["rect = [0, 0, 3, 8]", "line = [1, 0.5, 1, 7.5]", "points = [[2, 2], [2, 6]]"]),
    ) {
        let mut simulation = start(&format!(
            "solid = false\nworld.size = [6, 8]
             groups = [{{ count = 1500, start.{start_key}, goal.rect = [5, 0, 6, 8], party.sizes = {shares:?}, source.rate = 60, speed = 3 }}]"
        ));
        let mut sizes = BTreeMap::new();
        while simulation.counts().unwrap().arrived < 1500 {
            prop_assert!(simulation.time() < 400.0, "{:?}", simulation.counts().unwrap());
            for party in parties(&run_for(&mut simulation, 0.4)) {
                if let std::collections::btree_map::Entry::Vacant(new) = sizes.entry(party[0].party) {
                    prop_assert!(party[0].id == party[0].party && spread(party) < 5.0, "{party:?}");
                    new.insert(party.len());
                }
            }
        }
        prop_assert_eq!(sizes.values().sum::<usize>(), 1500);
    }
}

#[test]
fn a_party_shares_its_choices_and_its_slowest_pace() {
    for model in MODELS {
        let mut simulation = start(&format!(
            "{model}world.size = [40, 30]
             [[groups]]\ncount = 36\nparty = 3\nspeed = {{ min = 0.6, max = 1.6 }}\nstart.rect = [17, 2, 23, 28]
             via = [{{ choice = [{{ rect = [5, 3, 12, 10] }}, {{ rect = [28, 20, 35, 27] }}], wait = {{ min = 1, max = 20 }} }}]
             goal.wkt = 'MULTIPOLYGON (((0 28, 2 28, 2 30, 0 30, 0 28)), ((38 0, 40 0, 40 2, 38 2, 38 0)))'"
        ));
        let (mut too_fast, mut samples, mut last) = (0, 0, BTreeMap::new());
        while simulation.counts().unwrap().arrived < 36 {
            assert!(simulation.time() < 150.0, "{model}");
            for party in parties(&run_for(&mut simulation, 1.0)).filter(|party| party.len() == 3) {
                assert!(spread(party) < 7.0, "{model}{party:?}");
                let slowest = party.iter().map(|it| it.desired_speed).fold(9.0, f64::min);
                too_fast += party
                    .iter()
                    .filter(|it| it.velocity[0].hypot(it.velocity[1]) > 1.15 * slowest)
                    .count();
                samples += 3;
                last.insert(party[0].party, simulation.time());
            }
        }
        assert!(50 * too_fast < samples && last.len() == 12, "{model}{too_fast} of {samples}");
    }
}

#[test]
fn a_party_falls_into_file_at_a_door_and_waits_for_its_members_behind_a_turnstile() {
    for model in MODELS {
        let mut simulation = start(&format!(
            "{model}world = {{ size = [50, 8], obstacles = [{{ rect = [10, 0, 11.5, 3.65] }}, {{ rect = [10, 4.35, 11.5, 8] }}] }}
             services = [{{ points = [[10.7, 4]], time = 6, queue = [[9.6, 4], [6, 4]], name = 'gate' }}]
             groups = [{{ count = 4, party = 4, start.rect = [0, 2, 3, 6], via = [{{ service = 'gate' }}], goal.rect = [49, 0, 50, 8] }}]"
        ));
        let agents = run_for(&mut simulation, 28.5);
        let waiting: Vec<_> =
            agents.iter().filter(|it| it.activity == Activity::WaitingForParty).collect();
        assert!(
            !waiting.is_empty()
                && waiting[0].position[0] > 13.0
                && agents.iter().all(|it| it.position[0] < 18.0),
            "{model}{agents:?}"
        );
        assert_resumes(&mut simulation, 101);
        let agents = run_for(&mut simulation, 25.0);
        assert!(spread(&agents) < 1.8 && agents[0].position[0] > 22.0, "{model}{agents:?}");
        time_until_all_arrive(&mut simulation, 90.0);
    }
}

#[test]
fn nobody_waits_for_a_member_who_is_shut_in_halted_or_sent_elsewhere() {
    let text = "world = { size = [30, 6], obstacles = [{ rect = [10, 0, 10.3, 2] }, { rect = [10, 4, 10.3, 6] }] }
        doors = [{ rect = [10, 2, 10.3, 4], open = false }]
        groups = [{ party = 4, start.points = [[13, 2], [8, 3], [13, 3], [13, 4]], goal.rect = [29, 0, 30, 6] }]";
    let mut simulation = start(text);
    simulation.set_speed(&[2], &[0.0]).unwrap();
    simulation.set_goal(&[3], &[[12.0, 5.0]], Default::default()).unwrap();
    let left: Vec<_> = run_for(&mut simulation, 35.0).iter().map(|agent| agent.id).collect();
    assert_eq!(left, [1, 2]);
}

#[test]
fn a_party_that_returns_again_and_again_stays_together() {
    let mut simulation = start(
        "world.size = [16, 6]
         groups = [{ count = 3, party = 3, speed = { min = 0.7, max = 1.5 }, start.rect = [0, 1, 3, 5], goal.rect = [14, 0, 16, 6], on_arrival = 'return' }]",
    );
    let (mut turns, mut was_east) = (0, false);
    for _ in 0..100 {
        let agents = run_for(&mut simulation, 1.0);
        assert!(spread(&agents) < 5.0, "{agents:?}");
        turns +=
            u32::from(std::mem::replace(&mut was_east, agents[0].position[0] > 8.0) != was_east);
    }
    assert!(turns >= 5, "{turns}");
}

#[test]
fn trajectories_name_the_party_and_wrong_parties_are_refused() {
    let text = |party: &str| {
        format!(
            "world.size = [9, 9]\ngroups = [{{ count = 5, start = 'anywhere', goal.point = [1, 1], party = {party} }}]"
        )
    };
    let folder = Folder::new();
    folder.write("a.toml", format!("version = 1\n{}", text("2")));
    folder.run("run a.toml --steps 0 --out a.csv");
    let column: Vec<_> =
        csv_rows(&folder.read("a.csv")).into_iter().map(|mut row| row.pop().unwrap()).collect();
    assert_eq!(column, ["party", "0", "0", "2", "2", "4"]);
    for (party, words) in [
        ("{ sizes = [0.5, -0.1] }", "party.sizes[1]: a share cannot be negative"),
        ("{ sizes = [0, 0] }", "at least one share"),
        ("17", "between 0 and 16"),
        ("0", "at least 1 member"),
    ] {
        assert!(refusal(&text(party)).contains(words), "{party}");
    }
    let small = "world.size = [9, 9]\ngroups = [{ count = 50, start.rect = [4, 4, 4.8, 4.8], goal.point = [1, 1], party = 8, source.rate = 1 }]";
    assert!(refusal(small).contains("a party of 8 enters together"));
}
