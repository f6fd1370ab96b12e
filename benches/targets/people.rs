//! What parties, lifts and trains cost.

use throng::{Gpu, Scenario, Simulation, unstable::timed_step};

use super::{CYCLE, at_most, changed, field, in_turn, stepper};

const PARTIES: &str = "{ sizes = [0.5, 0.35, 0.15] }";

pub fn targets(gpu: &Gpu) {
    for model in ["biocrowds", "social-force"] {
        let city =
            changed(Scenario::load("city").unwrap(), &[("model", model), ("agents", "100k")]);
        for (place, scenario) in [("a field", field(model, "100k")), ("a city", city)] {
            let with_parties = |sizes: &str| {
                let mut scenario = scenario.clone();
                (0..scenario.groups().count()).for_each(|group| {
                    scenario.set(&format!("groups.{group}.party"), sizes).unwrap()
                });
                stepper(gpu, &scenario, CYCLE)
            };
            let [alone, together] =
                in_turn(9, [&mut with_parties("1"), &mut with_parties(PARTIES)]);
            at_most(
                &format!("{model}, a step of 100,000 in parties in {place} over the same alone"),
                together / alone,
                1.3,
            );
        }
    }

    // What a scenario does not use is compiled out, so it has no pass for it. `benches/peers/earlier` times such a step.
    let passes = timed_step(&mut Simulation::new(gpu, &field("biocrowds", "1k")).unwrap()).unwrap();
    let extra =
        passes.iter().filter(|(name, _)| ["parties", "rides", "measure"].contains(name)).count();
    at_most(
        "passes for parties, lifts, trains or results in a scenario without them",
        extra as f64,
        0.0,
    );
}
