//! What was counted at the exits, on the floors and in the cells of the density maps.

use glam::DVec2;

use crate::{
    Result,
    gpu::Readback,
    sim::{
        buffers::{CROWDING, HEAT, OCCUPIED_UNTIL, PEAK_DENSITIES, TALLIES},
        constants::{
            BLOCKED, DENSITY_STEP, EXIT_COUNTERS, EXIT_WORDS, FIRST_USE, LAST_USE, MAP_CELLS,
            MAP_ROUNDS, MOST_AREAS, TRAVEL_TIME_UNITS, USERS,
        },
        records::Crowding,
        simulation::Simulation,
    },
};

/// Those who arrived at an exit, and the seconds at which the first and the last did.
#[derive(Clone, Copy)]
pub struct ExitTally {
    pub arrived: u64,
    pub times: [f64; 2],
}

/// The time from which each was empty, unless it still is not.
pub struct Clearances {
    pub areas: Vec<Option<f64>>,
    pub charts: Vec<Option<f64>>,
}

pub struct DensityCell {
    /// In the atlas.
    pub centre: DVec2,
    /// Persons/m².
    pub mean: f64,
    pub peak: f64,
    /// The mean density that those in it were in, as on a walkway.
    pub while_used: Option<f64>,
    pub seconds_above_critical: f64,
}

impl Simulation {
    /// For the first so many exits. Waits for the GPU.
    pub(crate) fn exit_tallies(&self, count: usize) -> Result<Vec<ExitTally>> {
        let tally = |words: &[u32; EXIT_WORDS]| ExitTally {
            arrived: words[USERS].into(),
            times: [!words[FIRST_USE], words[LAST_USE]]
                .map(|time| f64::from(time) / TRAVEL_TIME_UNITS),
        };
        let words = EXIT_COUNTERS..EXIT_COUNTERS + EXIT_WORDS * count.max(1);
        let readback = Readback::new(&self.gpu).items(&self.buffers, TALLIES, words);
        readback
            .send(move |parts| parts.get::<[u32; EXIT_WORDS]>(0).iter().map(tally).collect())
            .wait()
    }

    /// Waits for the GPU.
    pub(crate) fn clearances(&self) -> Result<Clearances> {
        let (areas, charts) =
            (self.scenario.measure.areas.len(), self.scenario.world.atlas.charts.len());
        let readback = Readback::new(&self.gpu).items(
            &self.buffers,
            OCCUPIED_UNTIL,
            0..1 + MOST_AREAS + charts,
        );
        let times = readback.send(|parts| parts.get::<f32>(0).into_owned()).wait()?;
        let slack = 0.5 * self.pipeline.world.dt;
        let cleared =
            |&until: &f32| (self.steps() > 0 && until <= times[0] + slack).then_some(until.into());
        Ok(Clearances {
            areas: times[1..=areas].iter().map(cleared).collect(),
            charts: times[1 + MOST_AREAS..].iter().map(cleared).collect(),
        })
    }

    /// The cells of the heat map that are walkable or were used, if crowding is recorded. Waits for the GPU.
    pub(crate) fn density_cells(&self) -> Result<Vec<DensityCell>> {
        let Some((map, interval)) = self.maps.heat.zip(self.view().crowding_interval()) else {
            return Ok(Vec::new());
        };
        let (count, low) = (map.counts.element_product() as usize, self.scenario.world.bounds.low);
        let readback = Readback::new(&self.gpu)
            .items(&self.buffers, HEAT, 0..MAP_CELLS + count)
            .items(&self.buffers, CROWDING, 0..count)
            .items(&self.buffers, PEAK_DENSITIES, 0..count);
        let cells = readback.send(move |parts| {
            let (heat, crowding, peaks) =
                (parts.get::<u32>(0), parts.get::<Crowding>(1), parts.get::<f32>(2));
            let samples = f64::from(heat[MAP_ROUNDS].max(1));
            let cell = |index: usize| {
                let (place, own) = (
                    glam::uvec2(index as u32 % map.counts.x, index as u32 / map.counts.x),
                    crowding[index],
                );
                DensityCell {
                    centre: low + (place.as_dvec2() + 0.5) * map.side,
                    mean: f64::from(heat[MAP_CELLS + index] & !BLOCKED)
                        / samples
                        / map.side.powi(2),
                    peak: peaks[index].into(),
                    while_used: (own.visits > 0)
                        .then(|| f64::from(own.densities) * DENSITY_STEP / f64::from(own.visits)),
                    seconds_above_critical: f64::from(own.critical_rounds) * interval,
                }
            };
            (0..count).filter(|index| heat[MAP_CELLS + index] != BLOCKED).map(cell).collect()
        });
        cells.wait()
    }
}
