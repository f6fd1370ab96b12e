//! The summary's figures for lifts and trains.

use serde::Serialize;

use crate::{Result, Simulation, values::rounded};

/// How a lift or a train was used.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct CarrierSummary {
    /// As the scenario has it.
    pub name: String,
    /// How often it opened its doors.
    pub stops: u64,
    /// Those who got in.
    pub boarded: u64,
    /// Those who still waited when it left, added up over its stops.
    pub left_behind: u64,
    /// Those who waited for it at the end.
    pub waiting: u64,
    /// The most who ever did.
    pub peak_waiting: u64,
    /// All the seconds that people waited for it, over the number who boarded.
    pub mean_wait: Option<f64>,
}

/// The lifts, and the trains.
pub(super) fn of_carriers(simulation: &Simulation) -> Result<[Vec<CarrierSummary>; 2]> {
    let carriers = &simulation.scenario().world.carriers;
    let mut lifts: Vec<_> = (carriers.all.iter().zip(simulation.carrier_tallies()?))
        .map(|(carrier, tally)| CarrierSummary {
            name: carrier.name.clone(),
            stops: tally.stops,
            boarded: tally.boarded,
            left_behind: tally.left_behind,
            waiting: tally.waiting,
            peak_waiting: tally.peak_waiting,
            mean_wait: (tally.boarded > 0)
                .then(|| rounded(tally.wait_sum / tally.boarded as f64, 3)),
        })
        .collect();
    let trains = lifts.split_off(carriers.lifts().count());
    Ok([lifts, trains])
}
