//! A run without a window: steps until it ends, and feeds the outputs as results come back.
//!
//! The GPU is always given more steps before an earlier result is waited for, so writing and
//! simulating overlap. Only a few results are ever under way, so memory does not grow.

use std::{
    collections::VecDeque,
    sync::atomic::{AtomicBool, Ordering},
    time::Instant,
};

pub use super::series::Series;
use super::{
    film::Film,
    summary::{Ending, Summary, provenance},
    trajectory::Trajectories,
};
use crate::{
    Agent, Error, Result, Simulation,
    gpu::Pending,
    sim::{Snapshot, Target},
};

/// Set by Ctrl-C. A run then ends after its next whole frame.
pub static INTERRUPTED: AtomicBool = AtomicBool::new(false);

#[derive(Default)]
pub struct Outputs {
    pub trajectories: Option<Trajectories>,
    pub series: Option<Series>,
    pub film: Option<Film>,
}

/// Moments at even times, each taken at the first step that is not before it.
struct Beat {
    period: f64,
    next: u64,
}

impl Beat {
    /// From the present moment on.
    fn new(period: f64, simulation: &Simulation) -> Self {
        Self { period, next: (simulation.time() / period - 1e-6).ceil() as u64 }
    }

    fn step(&self, simulation: &Simulation) -> u64 {
        simulation.step_at(self.next as f64 * self.period)
    }

    /// The next moment if it is due, with the seconds by which the simulation is past it.
    fn take(&mut self, simulation: &Simulation) -> Option<(u64, f64)> {
        (self.step(simulation) <= simulation.steps()).then(|| {
            let lag = simulation.time() - self.next as f64 * self.period;
            self.next += 1;
            (self.next - 1, if lag > 1e-6 { lag } else { 0.0 })
        })
    }
}

enum Awaited {
    Frame(Vec<(u64, f64)>, Pending<Vec<Agent>>, Option<Box<Pending<Vec<Target>>>>),
    Counters { is_row: bool, snapshot: Pending<Snapshot> },
}

struct Run<'a> {
    simulation: &'a mut Simulation,
    outputs: Outputs,
    awaited: VecDeque<Awaited>,
    last: Snapshot,
    report: &'a mut dyn FnMut(&Snapshot),
}

/// Runs to `end`, or until nobody is left. `report` hears of the progress. If the GPU fails on the
/// way, the files are finished with what has come back. A warning about them comes with the summary.
pub fn run(
    simulation: &mut Simulation,
    (end, at_end): (u64, Ending),
    mut outputs: Outputs,
    report: &mut dyn FnMut(&Snapshot),
) -> Result<(Summary, Option<String>)> {
    let (began, provenance) = (Instant::now(), provenance(simulation)?);
    if let Some(trajectories) = &mut outputs.trajectories {
        trajectories.begin(&provenance)?;
    }
    let gpu = simulation.view().gpu().clone();
    let mut run =
        Run { simulation, outputs, awaited: VecDeque::new(), last: Snapshot::default(), report };
    let summary = gpu.guard(|| {
        let ended = run.step_until(end, at_end)?;
        let seconds = began.elapsed().as_secs_f64();
        Summary::new(run.simulation, &run.last, ended, seconds)
    });
    let has_files = run.outputs.trajectories.is_some()
        || run.outputs.series.is_some()
        || run.outputs.film.is_some();
    let outcome = match summary {
        Ok(summary) => Ok(summary),
        Err(Error::Gpu(cause)) if has_files && run.last.steps > 0 => {
            Err(Error::Gpu(format!("{cause}. The files are complete up to {:.2} s", run.last.time)))
        }
        Err(error) => return Err(error),
    };
    let warning = run.outputs.trajectories.map_or(Ok(None), Trajectories::finish)?;
    run.outputs.series.map_or(Ok(()), |series| series.finish(&provenance))?;
    run.outputs.film.map_or(Ok(()), Film::finish)?;
    outcome.map(|summary| (summary, warning))
}

impl Run<'_> {
    fn step_until(&mut self, end: u64, at_end: Ending) -> Result<Ending> {
        let (simulation, time_step) = (&*self.simulation, self.simulation.time_step());
        let beat = |period| Beat::new(period, simulation);
        let first = simulation.steps();
        let mut frames =
            self.outputs.trajectories.as_ref().map(|trajectories| beat(1.0 / trajectories.fps));
        let mut shots = self.outputs.film.as_ref().map(|film| beat(film.period));
        let mut rows = beat(simulation.scenario().measure.interval.max(time_step));
        // How soon the end of the crowd, or Ctrl-C, is noticed.
        let mut looks = beat(
            time_step * f64::from((4_000_000 / simulation.view().slots().max(1)).clamp(1, 20)),
        );
        loop {
            let (simulation, earlier) = (&*self.simulation, self.awaited.len());
            let due: Vec<_> = std::iter::from_fn(|| frames.as_mut()?.take(simulation)).collect();
            if !due.is_empty() {
                let has_targets =
                    self.outputs.trajectories.as_ref().is_some_and(|file| file.has_targets);
                let targets = has_targets.then(|| simulation.request_targets()).transpose()?;
                self.awaited.push_back(Awaited::Frame(
                    due,
                    simulation.request_agents(),
                    targets.map(Box::new),
                ));
            }
            while let Some(((_, lag), film)) = shots
                .as_mut()
                .and_then(|shots| shots.take(simulation))
                .zip(self.outputs.film.as_mut())
            {
                film.shoot(simulation, lag)?;
            }
            let interrupted = INTERRUPTED.load(Ordering::Relaxed);
            let is_last = simulation.steps() >= end || interrupted;
            let is_row = rows.take(simulation).is_some() | is_last | (simulation.steps() == first);
            if looks.take(simulation).is_some() | is_row {
                self.awaited.push_back(Awaited::Counters {
                    is_row,
                    snapshot: simulation.request_snapshot(),
                });
            }
            self.collect(if is_last { self.awaited.len() } else { earlier })?;
            match () {
                _ if self.last.emptied_at.is_some() => return Ok(Ending::Empty),
                _ if is_last => return Ok(if interrupted { Ending::Interrupted } else { at_end }),
                _ => {}
            }
            let beats = [frames.as_ref(), shots.as_ref(), Some(&rows), Some(&looks)];
            let next = beats
                .into_iter()
                .flatten()
                .map(|beat| beat.step(self.simulation))
                .fold(end, u64::min);
            self.simulation.advance(next.saturating_sub(self.simulation.steps()).max(1))?;
        }
    }

    fn collect(&mut self, count: usize) -> Result<()> {
        for awaited in self.awaited.drain(..count).collect::<Vec<_>>() {
            match awaited {
                Awaited::Frame(frames, agents, targets) => {
                    let targets = targets.map_or(Ok(Vec::new()), |targets| targets.wait())?;
                    self.write_frames(&frames, agents.wait()?, &targets)?
                }
                Awaited::Counters { is_row, snapshot } => self.note(snapshot.wait()?, is_row)?,
            }
        }
        Ok(())
    }

    fn write_frames(
        &mut self,
        frames: &[(u64, f64)],
        mut agents: Vec<Agent>,
        targets: &[Target],
    ) -> Result<()> {
        let Some(trajectories) = self.outputs.trajectories.as_mut().filter(|_| !agents.is_empty())
        else {
            return Ok(());
        };
        let (world, mut applied) = (&self.simulation.scenario().world, 0.0);
        for &(frame, lag) in frames {
            // A frame between two steps lies on the straight line between them.
            for agent in agents.iter_mut().filter(|_| lag != applied) {
                let position = glam::DVec2::from(agent.position)
                    - glam::DVec2::from(agent.velocity) * (lag - applied);
                let in_plan = world.wrapped(position - world.frame.origin);
                agent.position = (in_plan + world.frame.origin).to_array();
                agent.height = world.atlas.charts[agent.floor].slope.height_at(in_plan);
            }
            applied = lag;
            trajectories.write(frame, &agents, targets)?;
        }
        Ok(())
    }

    fn note(&mut self, mut snapshot: Snapshot, is_row: bool) -> Result<()> {
        if let Some(step) = snapshot.emptied_at {
            snapshot.end_at(step, self.simulation);
        }
        if let Some(series) =
            self.outputs.series.as_mut().filter(|_| is_row || snapshot.emptied_at.is_some())
        {
            series.write(self.simulation.scenario(), &snapshot)?;
        }
        (self.report)(&snapshot);
        self.last = snapshot;
        Ok(())
    }
}
