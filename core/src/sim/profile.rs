//! Steps that are timed, as a whole or pass by pass.

use std::time::Duration;

use web_time::Instant;

use super::{schedule::Tick, simulation::Simulation};
use crate::{
    Result,
    gpu::{Laps, Pending, Readback, Stopwatch, add_lap},
};

impl Simulation {
    /// Takes steps, and asks for their time on the GPU if it has timestamps.
    pub(crate) fn advance_timed(&mut self, steps: u64) -> Result<Option<Pending<Laps>>> {
        let mut stopwatch = Stopwatch::new(&self.gpu);
        self.advance_by(steps, |simulation, ticks| {
            simulation.submit(ticks, 0..simulation.pipeline.passes.len(), stopwatch.as_mut())
        })?;
        Ok(stopwatch.map(|stopwatch| stopwatch.read(Laps::new())))
    }

    /// Takes a step, and asks for the time of each pass. Without timestamps it waits after each,
    /// which adds some tens of microseconds to it.
    pub(crate) fn profile_step(&mut self) -> Result<Pending<Laps>> {
        let mut laps = Laps::new();
        // Programs may read the name of a merged pass in `throng bench --json`.
        let names = self.pipeline.passes.iter().map(|pass| pass.name);
        for name in names.chain(self.pipeline.merged_passes.iter().copied()) {
            add_lap(&mut laps, name, Duration::ZERO);
        }
        let Some(mut stopwatch) = Stopwatch::new(&self.gpu) else {
            self.advance_by(1, |simulation, ticks| simulation.wait_for_each(ticks, &mut laps))?;
            return Ok(Readback::new(&self.gpu).send(|_| laps));
        };
        self.advance_by(1, |simulation, ticks| simulation.stamp_each(ticks, &mut stopwatch))?;
        Ok(stopwatch.read(laps))
    }

    fn stamp_each(&mut self, ticks: &[Tick], stopwatch: &mut Stopwatch) -> Result<()> {
        let mut encoder = self.gpu.encoder("timed step");
        for (moment, tick) in (0..).zip(ticks) {
            for pass in self.pipeline.passes.iter().filter(|pass| tick.runs(pass.when)) {
                pass.kernel
                    .dispatch(&mut encoder.begin_compute_pass(&stopwatch.lap(pass.name)), moment);
            }
        }
        self.send(ticks, encoder)
    }

    fn wait_for_each(&mut self, ticks: &[Tick], laps: &mut Laps) -> Result<()> {
        self.gpu.wait(None)?;
        for &tick in ticks {
            for index in 0..self.pipeline.passes.len() {
                let (pass, began) = (&self.pipeline.passes[index], Instant::now());
                if let Some(name) = tick.runs(pass.when).then_some(pass.name) {
                    self.submit(&[tick], index..index + 1, None)?;
                    self.gpu.wait(None)?;
                    add_lap(laps, name, began.elapsed());
                }
            }
        }
        Ok(())
    }
}

#[test]
fn without_timestamps_the_same_passes_are_timed_and_the_step_is_the_same() {
    use crate::{Gpu, Scenario, gpu};
    let bare = pollster::block_on(async {
        let adapter = gpu::choose_adapter(&gpu::instance(), None).await.unwrap();
        let (device, queue) = adapter.request_device(&Default::default()).await.unwrap();
        Gpu::from_device(device, queue)
    });
    assert!(!bare.has_timestamps());
    let scenario = Scenario::load("bottleneck").unwrap();
    let [waited, stamped] = [&bare, super::tests::gpu()].map(|gpu| {
        let mut simulation = Simulation::new(gpu, &scenario).unwrap();
        let laps = simulation.profile_step().unwrap().wait().unwrap();
        let ran = laps.into_iter().filter(|(_, time)| !time.is_zero()).map(|(name, _)| name);
        (ran.collect::<Vec<_>>(), simulation.agents().unwrap())
    });
    assert!(waited.0.contains(&"move") && waited == stamped, "{:?} {:?}", waited.0, stamped.0);
}
