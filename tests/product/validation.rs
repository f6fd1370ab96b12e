//! The pedestrian models against measurements and the RiMEA tests.

#[path = "../../examples/validation/experiments.rs"]
mod experiments;

use experiments::{Lab, MODELS, RIMEA};

use crate::support::gpu;

fn labs() -> [Lab<'static>; 2] {
    MODELS.map(|model| Lab { gpu: gpu(), model })
}

#[test]
fn both_models_meet_the_rimea_tests() {
    for (lab, (name, test)) in labs().iter().flat_map(|lab| RIMEA.map(|test| (lab, test))) {
        let (finding, holds) = test(lab).unwrap();
        assert!(holds, "{}, RiMEA {name}: {finding}", lab.model);
    }
}

#[test]
fn bottleneck_flow_is_within_15_percent_of_the_measured_and_hardly_depends_on_the_time_step() {
    for lab in labs() {
        let (whole, half) =
            (lab.flow_through(1.2, 0.05).unwrap(), lab.flow_through(1.2, 0.025).unwrap());
        assert!(
            (whole / 2.27 - 1.0).abs() < 0.15 && (half / whole - 1.0).abs() < 0.1,
            "{}: {whole} and {half} a second",
            lab.model
        );
    }
}
