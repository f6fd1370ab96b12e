//! The pieces from which the tools make changes to a scenario's document.

use glam::DVec2;
use serde_json::{Value, json};

use super::session::Changes;
use crate::{Scenario, Simulation, values::rounded};

/// To the thousandth, and without a decimal point if it is whole.
pub fn number(value: f64) -> Value {
    match rounded(value, 3) {
        whole if whole.fract() == 0.0 => (whole as i64).into(),
        other => other.into(),
    }
}

/// `[x0, y0, x1, y1, ...]`, from points that are in the scenario's coordinates.
pub fn numbers(points: &[DVec2]) -> Value {
    points.iter().flat_map(DVec2::to_array).map(number).collect()
}

/// For a new entry of a list. Those without a name go by their numbers, which are lower.
pub fn unused_name(scenario: &Scenario, list: &str, kind: &str) -> Option<String> {
    let entries = scenario.document.get(list).as_array().map_or(&[][..], Vec::as_slice);
    let first = if list == "groups" { 1 } else { entries.len() + 1 };
    let mut names = (first..).map(|number| format!("{kind} {number}"));
    names.find(|name| entries.iter().all(|entry| entry["name"] != **name))
}

pub fn appended(scenario: &Scenario, key: &str, new: impl IntoIterator<Item = Value>) -> Changes {
    let entries = scenario.document.get(key).as_array().into_iter().flatten().cloned();
    vec![(key.into(), entries.chain(new).collect())]
}

/// The ground goes without saying.
pub fn on_floor(mut table: Value, floor: usize, scenario: &Scenario) -> Value {
    if floor > 0 {
        table["floor"] = scenario.world.atlas.charts[floor].name.clone().into();
    }
    table
}

/// An event that removes `whom` now.
pub fn remove(simulation: &Simulation, whom: Value) -> Changes {
    appended(
        simulation.scenario(),
        "events",
        [json!({ "time": rounded(simulation.time(), 6), "remove": whom })],
    )
}

pub fn erase(simulation: &Simulation, centre: DVec2, radius: f64) -> Changes {
    let (scenario, world) = (simulation.scenario(), &simulation.scenario().world);
    let floor = world.atlas.index_at(centre);
    let frame = world.frame_of(floor);
    let [x, y] = frame.written(centre);
    remove(
        simulation,
        on_floor(
            json!({ "circle": [x, y, ((radius / frame.stretch * 1e3).round() / 1e3).max(1e-3)] }),
            floor,
            scenario,
        ),
    )
}
