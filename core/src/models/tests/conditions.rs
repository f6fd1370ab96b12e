//! A parameter that is said to have no effect has none, and the sliders on top all have one.

use crate::{Scenario, Simulation, scenario::Param, sim::tests::gpu};

const SCENARIOS: [&str; 7] =
    ["bottleneck", "station", "flock", "predator", "path", "formation", "tour"];

fn small(name: &str) -> Scenario {
    let mut scenario = Scenario::load(name).unwrap();
    if scenario.agent_count() > 300 && name != "station" {
        scenario.set("agents", 150).unwrap();
    }
    scenario
}

/// The state's hash after a while, with each of the chosen parameters moved by a share of its range.
fn run_with_changed(scenario: &Scenario, share: f64, is_chosen: impl Fn(&Param) -> bool) -> u64 {
    let own = format!("{}.", scenario.model());
    let tables = [("", &scenario.general), (&own[..], &scenario.params)];
    let mut changes = Vec::new();
    for (table, values) in tables {
        for (param, value) in values.iter().filter(|(param, _)| is_chosen(param)) {
            let step = share * (param.high - param.low);
            let moved = match param.is_switch {
                true => 1.0 - value,
                false => value + if value - step < param.low { step } else { -step },
            };
            changes.push((format!("{table}{}", param.name), param.to_json(moved)));
        }
    }
    let mut simulation = Simulation::new(gpu(), &scenario.changed(&changes).unwrap()).unwrap();
    // In the station it takes longer until a crowd forms that anyone could go round.
    let steps = if scenario.world.has_floors() { 400 } else { 200 };
    simulation.advance(steps).and_then(|()| simulation.state_hash()).unwrap()
}

#[test]
fn parameters_that_are_said_to_have_no_effect_change_no_bit() {
    for scenario in SCENARIOS.map(small) {
        let is_unused = |param: &Param| param.why_unused(&scenario).is_some();
        assert!(
            scenario
                .general
                .iter()
                .chain(scenario.params.iter())
                .any(|(param, _)| is_unused(param))
        );
        let usual = run_with_changed(&scenario, 0.0, |_| false);
        assert_eq!(
            run_with_changed(&scenario, 0.05, is_unused),
            usual,
            "{}",
            scenario.description()
        );
    }
}

#[test]
fn every_slider_that_is_shown_first_changes_the_run() {
    for scenario in SCENARIOS.map(small) {
        let usual = run_with_changed(&scenario, 0.0, |_| false);
        let params = scenario.general.iter().chain(scenario.params.iter()).map(|(param, _)| param);
        for shown in params.filter(|param| param.is_key && param.why_unused(&scenario).is_none()) {
            let changes =
                |share| run_with_changed(&scenario, share, |param| param == shown) != usual;
            assert!(
                [0.05, 0.3].into_iter().any(changes),
                "`{}` in: {}",
                shown.name,
                scenario.description()
            );
        }
    }
}

#[test]
fn a_setting_without_effect_is_named_with_the_reason_until_it_has_one() {
    for (name, key, value, reason, remedy) in [
        ("flock", "crowd_aversion", "5", "no group takes the quickest route", None),
        (
            "flock",
            "steering.panic_distance",
            "5",
            "no group flees",
            Some(("groups.0.mode", "flee")),
        ),
        ("flock", "give_way", "0.1", "`solid` is off", Some(("solid", "true"))),
        (
            "flock",
            "groups[0].looped",
            "true",
            "is not `follow-path`",
            Some(("groups.0.mode", "follow-path")),
        ),
        ("lines", "groups[0].mode", "seek", "is not steering", Some(("model", "steering"))),
        ("lines", "groups[0].target", "mouse", "is not steering", Some(("model", "steering"))),
        (
            "lines",
            "social-force.haste",
            "2",
            "is not social-force",
            Some(("model", "social-force")),
        ),
    ] {
        let mut scenario = Scenario::load(name).unwrap();
        scenario.set(key, value).unwrap();
        let is_named =
            |warning: &String| warning.contains("has no effect") && warning.contains(reason);
        assert!(
            matches!(scenario.warnings(), [only] if is_named(only)),
            "{key}: {:?}",
            scenario.warnings()
        );
        if let Some((key, value)) = remedy {
            scenario.set(key, value).unwrap();
            assert_eq!(scenario.warnings(), [""; 0], "{key}");
        }
    }
}
