//! The pedestrian models against measurements, and against the tests of RiMEA and IMO.

#[path = "../../examples/validation/experiments.rs"]
mod experiments;
#[path = "../../examples/validation/guidelines.rs"]
mod guidelines;
#[path = "../../examples/validation/lab.rs"]
mod lab;
#[path = "../../examples/validation/parties.rs"]
mod parties;

use experiments::{
    BOTTLENECKS, CORRIDOR, FLOWS, STAIRS, at_entrance, bottleneck_flow, corridor_speed, stair_flow,
    steady_speed,
};
use guidelines::GUIDELINES;
use lab::{Lab, MODELS};

use crate::support::gpu;

fn labs() -> [Lab<'static>; 2] {
    MODELS.map(|model| Lab { gpu: gpu(), model, seed: 1 })
}

#[track_caller]
fn assert_within_15_percent(lab: &Lab, flow: f64, measured: f64) {
    assert!((flow / measured - 1.0).abs() < 0.15, "{}: {flow} for {measured}", lab.model);
}

#[test]
fn both_models_meet_the_guidelines() {
    for lab in labs() {
        for (name, meaning, test) in GUIDELINES {
            let (figures, holds) = test(&lab).unwrap();
            assert!(holds, "{}, {name}: {figures:?} {meaning}", lab.model);
        }
    }
}

#[test]
fn speeds_in_a_corridor_are_as_measured_and_the_densest_crowd_still_walks() {
    for lab in labs() {
        for (density, measured) in CORRIDOR {
            let speed = corridor_speed(&lab, density).unwrap();
            assert!((speed - measured).abs() < 0.15, "{}: {speed} for {measured}", lab.model);
        }
        // Weidmann's curve has 0.16 m/s.
        let speed = corridor_speed(&lab, 4.0).unwrap();
        assert!((0.08..0.3).contains(&speed), "{}: {speed}", lab.model);
    }
}

#[test]
fn a_one_way_crowd_is_no_slower_for_choosing_its_way() {
    for lab in labs() {
        let [quickest, shortest] = ["quickest", "shortest"].map(|routing| {
            let changes = [("agents", "350".into()), ("routing", routing.into())];
            steady_speed(lab.start("rimea/04-fundamental-diagram", &changes).unwrap()).unwrap()
        });
        assert!(quickest > 0.94 * shortest, "{}: {quickest} against {shortest}", lab.model);
    }
}

#[test]
fn bottleneck_flows_are_as_measured_and_hardly_depend_on_the_time_step() {
    for lab in labs() {
        let flows = BOTTLENECKS.map(|(width, measured)| {
            let flow = bottleneck_flow(&lab, width, 0.05).unwrap();
            assert_within_15_percent(&lab, flow, measured);
            flow
        });
        let halved = bottleneck_flow(&lab, BOTTLENECKS[1].0, 0.025).unwrap();
        assert!((halved / flows[1] - 1.0).abs() < 0.1, "{}: {halved} and {flows:?}", lab.model);
    }
}

#[test]
fn flows_through_a_wide_gap_and_where_streams_meet_are_as_measured() {
    for lab in labs() {
        for (_, experiment, measured) in FLOWS {
            assert_within_15_percent(&lab, experiment(&lab).unwrap(), measured);
        }
    }
}

#[test]
fn a_crowd_that_presses_is_as_dense_as_measured_and_no_quicker() {
    for lab in labs() {
        let [[calm, _], [density, flow]] = [0.0, 1.0].map(|it| at_entrance(&lab, it).unwrap());
        assert!(calm < 5.0 && (6.5..9.0).contains(&density), "{}: {calm}, {density}", lab.model);
        assert_within_15_percent(&lab, flow, 1.19);
    }
}

#[test]
fn parties_walk_as_measured() {
    for lab in labs() {
        for (figure, (name, range)) in
            parties::figures(&lab).unwrap().into_iter().zip(parties::MEASURED)
        {
            assert!(
                (range.start() - 0.03..range.end() + 0.03).contains(&figure),
                "{}, {name}: {figure}",
                lab.model
            );
        }
    }
}

#[test]
fn saturated_stairs_pass_what_weidmann_found_and_fewer_up_than_down() {
    for lab in labs() {
        let [up, down] = STAIRS.map(|(_, height, measured)| {
            let flow = stair_flow(&lab, height).unwrap();
            assert_within_15_percent(&lab, flow, measured);
            flow
        });
        assert!(up < down, "{}: {up} and {down}", lab.model);
    }
}
