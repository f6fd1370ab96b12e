//! Percentiles of the travel times, from each group's histogram.

use crate::{
    Result,
    gpu::Readback,
    sim::{
        buffers::TALLIES,
        constants::{BINS_A_DOUBLING, HISTOGRAMS, TRAVEL_BINS, TRAVEL_TIME_UNITS},
        histogram::start_of_bin,
        simulation::Simulation,
    },
};

impl Simulation {
    /// For each group, the travel times in seconds below which the given shares of its arrivals
    /// lie. They come from a histogram, and are good to 0.4 %.
    pub(crate) fn travel_percentiles<const N: usize>(
        &self,
        shares: [f64; N],
    ) -> Result<Vec<[f64; N]>> {
        let groups = self.scenario.groups.len();
        let percentiles = move |bins: &[u32]| {
            let total: f64 = bins.iter().map(|&count| f64::from(count)).sum();
            shares.map(|share| {
                let mut below = 0.0;
                let bin = bins.iter().position(|&count| {
                    below += f64::from(count);
                    below >= share * total
                });
                let bin = bin.unwrap_or_default();
                let [start, end] = [bin, bin + 1].map(|bin| start_of_bin(bin, BINS_A_DOUBLING));
                f64::from(start.midpoint(end)) / TRAVEL_TIME_UNITS
            })
        };
        let readback = Readback::new(&self.gpu).items(
            &self.buffers,
            TALLIES,
            HISTOGRAMS..HISTOGRAMS + groups * TRAVEL_BINS,
        );
        readback
            .send(move |parts| {
                parts.get::<u32>(0).chunks_exact(TRAVEL_BINS).map(percentiles).collect()
            })
            .wait()
    }
}
