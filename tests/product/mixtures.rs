//! A seeded property test: random combinations of floors, doors, one-way zones, slow zones, signals,
//! services, sources, waits, urgency, audiences, parties, a lift, a train and a saved state. Every door ends open, so everyone must arrive.

use proptest::prelude::*;
use throng::{Agent, Simulation, State};

use crate::support::{Folder, distance, gpu, run_for, seeded, start};

/// The road's south and north edges, in metres, and its cycle and its green in seconds.
const ROAD: [f64; 2] = [12.0, 14.0];
const CYCLE: f64 = 16.0;
const GREEN: f64 = 7.0;

#[derive(Clone, Debug)]
struct Mixture {
    text: String,
    has_signal: bool,
}

fn optional(text: &'static str) -> impl Strategy<Value = &'static str> {
    prop::sample::select(vec!["", text])
}

prop_compose! {
    fn groups()(
        start in prop::sample::select(vec!["rect = [1, 4, 7, 7]", "rect = [12, 15, 19, 19]"]),
        radius in prop::sample::select(vec![0.15, 0.2, 0.3]),
        via in prop::sample::select(vec!["", "{ service = 'desk' }", "{ point = [17, 6], wait = 2 }", "{ rect = [2, 10, 5, 11.5] }", "{ rect = [8, 9, 13, 11.5], toward = [10, 8], wait = 4 }"]),
        goal in prop::sample::select(vec!["{ rect = [0, 19, 4, 20] }", "{ point = [18, 5] }", "{ rect = [18, 0, 20, 4], floor = 'upper' }", "{ train = 'tram' }"]),
        party in optional("party.sizes = [1, 1, 1]"),
        source in optional("source.rate = 1"),
        ending in optional("on_arrival = 'stay'"),
        delay in optional("delay = { min = 0, max = 6 }"),
        avoid in prop::sample::select(vec!["", "avoid = ['escalator']", "avoid = ['escalator', 'stairs']"]),
        temper in prop::sample::select(vec!["", "", "urgency = 0.8", "informed = 0.5"]),
    ) -> String {
        let ending = if goal.contains("train") { "" } else { ending };
        format!("[[groups]]\ncount = 7\nspeed = 1.4\nradius = {radius}\nstart.{start}\nvia = [{via}]\ngoal = {goal}\n{source}\n{ending}\n{delay}\n{avoid}\n{temper}\n{party}\n")
    }
}

prop_compose! {
    /// A wall with two gaps divides the ground, and a road lies north of it.
    fn mixtures()(
        model in prop::sample::select(vec!["biocrowds", "social-force"]),
        seed in 0..1000_u32,
        door in optional("[[doors]]\nrect = [4, 8, 6.4, 8.3]\ncloses = [4, 25]\nopens = [17, 31]"),
        one_way in optional("[[zones]]\nrect = [13.8, 7.8, 16.6, 8.5]\none_way = [0, 1]"),
        slow in optional("[[zones]]\nrect = [3, 10.5, 9, 13]\npace = 0.6"),
        has_signal in any::<bool>(),
        groups in prop::collection::vec(groups(), 2..4),
    ) -> Mixture {
        let [south, north] = ROAD;
        let signal = format!("[[signals]]\nrect = [0, {south}, 20, {north}]\ncycle = {CYCLE}\ngreen = {GREEN}");
        let text = format!(
            "model = '{model}'\nseed = {seed}
             world = {{ size = [20, 20], obstacles = [{{ rect = [0, 8, 4, 8.3] }}, {{ rect = [6.4, 8, 14, 8.3] }}, {{ rect = [16.4, 8, 20, 8.3] }}] }}
             floors = [{{ name = 'upper', height = 2, walkable.rect = [13, 0, 20, 4] }}]
             stairs = [{{ from.line = [9, 0, 9, 2], to = {{ floor = 'upper', line = [13, 0, 13, 2] }} }},
                       {{ kind = 'escalator', from.line = [9, 2.2, 9, 3.4], to = {{ floor = 'upper', line = [13, 2.2, 13, 3.4] }} }}]
             lifts = [{{ rect = [20, 0.5, 22, 2.5], door = [20, 1, 20, 2], floors = ['ground', 'upper'], capacity = 5, door_time = 1 }}]
             trains = [{{ name = 'tram', rect = [5, 20, 19, 23], doors = 2, arrives = {{ from = 10, every = 20 }}, dwell = 12, capacity = 9 }}]
             services = [{{ name = 'desk', points = [[10, 17], [10, 19]], time = 1, queue = [[8.5, 18], [5, 17]] }}]
             {door}\n{one_way}\n{slow}\n{}\n{}",
            if has_signal { &signal } else { "" },
            groups.concat(),
        );
        Mixture { text, has_signal }
    }
}

/// `before` and `now` are half a second apart, and the second is at `time`.
fn judge(
    mixture: &Mixture,
    before: &[Agent],
    now: &[Agent],
    time: f64,
) -> Result<(), TestCaseError> {
    let is_on_road =
        |agent: &Agent| agent.floor == 0 && (ROAD[0]..ROAD[1]).contains(&agent.position[1]);
    let was_red = mixture.has_signal && (time - 0.25) % CYCLE > GREEN + 0.5;
    let is_urgent = mixture.text.contains("urgency");
    let core = |agent: &Agent| agent.radius * if is_urgent { 0.8 } else { 1.0 };
    for (index, agent) in now.iter().enumerate() {
        let overlaps = |other: &&Agent| {
            other.floor == agent.floor
                && distance(other.position, agent.position) < core(agent) + core(other) - 0.003
        };
        prop_assert_eq!(now[..index].iter().find(overlaps), None, "it overlaps {:?}", agent);
        let was_outside = before.iter().any(|it| it.id == agent.id && !is_on_road(it));
        prop_assert!(
            !(was_red && was_outside && is_on_road(agent)),
            "on red at {time} s: {agent:?}"
        );
    }
    Ok(())
}

fn through_a_file(state: &State) -> Simulation {
    let folder = Folder::new();
    state.write(folder.path("half.state")).unwrap();
    Simulation::open(gpu(), folder.path("half.state"), [("", ""); 0]).unwrap()
}

proptest! {
    #![proptest_config(seeded(8))]

    #[test]
    fn in_any_mixture_everyone_arrives_lawfully_and_a_saved_state_repeats_the_run(mixture in mixtures()) {
        let mut simulation = start(&mixture.text);
        let (mut before, mut resumed) = (Vec::new(), None);
        while simulation.counts().unwrap().arrived < simulation.scenario().agent_count() || simulation.steps() <= 400 {
            let now = run_for(&mut simulation, 0.5);
            judge(&mixture, &before, &now, simulation.time())?;
            prop_assert!(simulation.time() < 260.0, "not all have arrived: {now:?}");
            before = now;
            match (simulation.steps(), &mut resumed) {
                (300, _) => resumed = Some(through_a_file(&simulation.save().unwrap())),
                (400, Some(resumed)) => {
                    resumed.advance(100).unwrap();
                    prop_assert_eq!(resumed.state_hash().unwrap(), simulation.state_hash().unwrap());
                }
                _ => {}
            }
        }
    }
}
