//! What the lifts and the trains have counted.

use crate::{
    Result,
    gpu::Readback,
    sim::{buffers::CARS, constants::CARRIER_WAIT_UNITS, records::Car, simulation::Simulation},
};

/// `CarrierSummary` explains the fields.
pub struct CarrierTally {
    pub stops: u64,
    pub boarded: u64,
    pub left_behind: u64,
    pub waiting: u64,
    pub peak_waiting: u64,
    /// Seconds.
    pub wait_sum: f64,
}

impl Simulation {
    /// Waits for the GPU.
    pub(crate) fn carrier_tallies(&self) -> Result<Vec<CarrierTally>> {
        let count = self.scenario.world.carriers.all.len();
        if count == 0 {
            return Ok(Vec::new());
        }
        let tally = |car: &Car| CarrierTally {
            stops: car.stops.into(),
            boarded: car.carried.into(),
            left_behind: car.left_behind.into(),
            waiting: car.waiting.into(),
            peak_waiting: car.peak_waiting.into(),
            wait_sum: f64::from(car.wait_sum) / CARRIER_WAIT_UNITS,
        };
        let readback = Readback::new(&self.gpu).items(&self.buffers, CARS, 0..count);
        readback.send(move |parts| parts.get::<Car>(0).iter().map(tally).collect()).wait()
    }
}
