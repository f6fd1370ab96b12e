//! A slider costs an upload: nothing is read or planned again, and the passes stay.

use std::sync::Arc;

use super::gpu;
use crate::{Scenario, Simulation, models::MODELS};

/// Its usual values have a quicker shader of their own.
const HAS_VARIANTS: &str = "biocrowds.focus";

#[test]
fn a_small_move_of_any_slider_keeps_the_plans_and_every_kernel() {
    for model in MODELS.iter().map(|model| model.info().name) {
        let mut scenario = Scenario::load("bottleneck").unwrap();
        scenario
            .set_all([("model", model), ("agents", "20"), ("biocrowds.radius", "1.2")])
            .unwrap();
        let mut simulation = Simulation::new(gpu(), &scenario).unwrap();
        for parameter in scenario.parameters().into_iter().filter(|it| !it.is_switch) {
            let kernels: Vec<_> =
                simulation.pipeline.passes.iter().map(|pass| pass.kernel.clone()).collect();
            let (revision, stages) =
                (simulation.scene.revision, simulation.scenario.groups[0].journey.stages.clone());
            // Downward, since the lists of walls must be made again for a longer reach.
            let value = parameter.value - 1e-5 * (parameter.value - parameter.low);
            simulation.set(&parameter.key, value).unwrap();

            let is_read_once = Arc::ptr_eq(
                &stages[0].goals,
                &simulation.scenario.groups[0].journey.stages[0].goals,
            );
            assert!(is_read_once && simulation.scene.revision == revision, "{}", parameter.key);
            assert_eq!(simulation.scenario.parameter(&parameter.key), Some(value));
            let mut passes = simulation.pipeline.passes.iter().zip(&kernels);
            let is_kept = passes.all(|(pass, kernel)| pass.kernel.is(kernel));
            assert!(is_kept || parameter.key == HAS_VARIANTS, "{}", parameter.key);
        }
    }
}

#[test]
fn a_run_whose_sliders_were_moved_at_its_start_is_the_run_of_that_scenario() {
    for model in MODELS.iter().map(|model| model.info().name) {
        let mut scenario = Scenario::load("bottleneck").unwrap();
        scenario.set_all([("model", model), ("agents", "30")]).unwrap();
        let mut moved = Simulation::new(gpu(), &scenario).unwrap();
        for parameter in scenario.parameters().into_iter().filter(|it| !it.is_switch) {
            moved
                .set(&parameter.key, parameter.value + 0.1 * (parameter.high - parameter.value))
                .unwrap();
        }
        let mut fresh =
            Simulation::new(gpu(), &Scenario::from_toml(&moved.scenario.to_toml()).unwrap())
                .unwrap();
        let [moved, fresh] = [&mut moved, &mut fresh]
            .map(|run| run.advance(30).and_then(|()| run.state_hash()).unwrap());
        assert_eq!(moved, fresh, "{model}");
    }
}
