//! What a scenario's own behaviour costs.

use throng::{Gpu, Simulation, unstable::timed_step};

use super::{CYCLE, MODELS, at_most, changed, field, in_turn, seconds, stepper};

const UNCHANGED: &str = "fn steer(agent: Agent, proposed: vec2f) -> vec2f { return proposed; }";
const ALIGNING: &str = "fn steer(agent: Agent, proposed: vec2f) -> vec2f {
    var sum = proposed;
    for (var i = 0u; i < neighbour_count(agent); i++) { sum += neighbour(agent, i).velocity; }
    return mix(proposed, sum / f32(neighbour_count(agent) + 1u), 0.125);
}";

pub fn targets(gpu: &Gpu) {
    for (index, model) in MODELS.into_iter().enumerate() {
        let plain = field(model, "100k");
        let [unchanged, aligning] =
            [UNCHANGED, ALIGNING].map(|code| changed(plain.clone(), &[("behaviour.wgsl", code)]));
        let [plain, unchanged, aligning] =
            &mut [plain, unchanged, aligning].map(|it| stepper(gpu, &it, CYCLE));
        let [plain, unchanged, aligning] = in_turn(9, [plain, unchanged, aligning]);
        let what =
            format!("{model}, per cent that a behaviour which returns `proposed` adds to a step");
        at_most(&what, 100.0 * (unchanged / plain - 1.0), 15.0);
        println!(
            "     one that reads all neighbours within 2 m: {:.0}",
            100.0 * (aligning / plain - 1.0)
        );

        // The constant is new for each model and each run, so that no driver has the shader in its cache.
        let mut simulation = Simulation::new(gpu, &field(model, "3000")).unwrap();
        let passes = timed_step(&mut simulation).unwrap();
        let unwanted = passes.iter().filter(|(name, _)| *name == "behaviour").count();
        at_most(
            &format!("{model}, passes for a behaviour in a scenario without one"),
            unwanted as f64,
            0.0,
        );
        let mut edit = |code: &str| {
            seconds(|| {
                simulation
                    .set("behaviour.wgsl", code)
                    .and_then(|()| simulation.step())
                    .and_then(|()| simulation.wait())
                    .unwrap()
            })
        };
        let fresh = format!("0.{}{}", index + 1, std::process::id());
        let edits = [
            UNCHANGED.replace("return ", &format!("return {fresh} * ")),
            ALIGNING.replace("0.125", &fresh),
        ];
        // The editor waits 0.3 s for the typing to pause, and the edit is to show within 2 s.
        let slowest = edits.iter().map(|code| edit(code)).fold(0.0, f64::max);
        at_most(
            &format!("{model}, seconds from an edit to the end of its first step"),
            slowest,
            1.7,
        );
    }
}
