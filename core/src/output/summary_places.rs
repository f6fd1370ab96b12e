//! The summary's figures for exits and floors.

use serde::Serialize;

use crate::{Result, Simulation};

/// How much an exit was used, by all groups together.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ExitSummary {
    /// Its `name`, or else where it is.
    pub name: String,
    /// Those who reached their goal there.
    pub arrived: u64,
    /// When the first of them did.
    pub first: Option<f64>,
    /// When the last did.
    pub last: Option<f64>,
}

/// When a floor or a flight was cleared.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct FloorSummary {
    /// As the scenario has it.
    pub name: String,
    /// The time from which nobody was on it, unless someone still is.
    pub cleared_at: Option<f64>,
}

pub(super) fn of_exits(simulation: &Simulation) -> Result<Vec<ExitSummary>> {
    let (scenario, names) = (simulation.scenario(), simulation.scenario().exit_names());
    let unused = |name: String| ExitSummary { name, arrived: 0, first: None, last: None };
    let mut exits: Vec<_> = scenario.distinct_exits().into_iter().map(unused).collect();
    for (name, tally) in
        names.iter().zip(simulation.exit_tallies(names.len())?).filter(|(_, it)| it.arrived > 0)
    {
        let Some(exit) = exits.iter_mut().find(|exit| exit.name == *name) else { continue };
        let [first, last] = tally.times;
        exit.arrived += tally.arrived;
        exit.first = Some(exit.first.map_or(first, |other| other.min(first)));
        exit.last = Some(exit.last.map_or(last, |other| other.max(last)));
    }
    Ok(exits)
}
