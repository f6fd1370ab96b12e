//! A run without a window: steps until it ends, and feeds the outputs as results come back.
//!
//! The GPU is always given more steps before an earlier result is waited for, so writing and
//! simulating overlap. Only a few results are ever under way, so memory does not grow.

use std::{collections::VecDeque, ops::ControlFlow, time::Instant};

use super::{
    file::Claims,
    film::Film,
    photographer::write_png,
    request::{Outputs, RunOptions},
    series::Series,
    summary::{Ending, Summary, provenance},
    tables::{write_densities, write_people},
    trajectory::Trajectories,
};
use crate::{
    Agent, Counts, Error, Result, Simulation,
    gpu::Pending,
    sim::{Snapshot, behaviour::describe_faults},
};

/// What [`Simulation::run_observed`] tells of.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// It comes often, however large the crowd is.
    #[non_exhaustive]
    Progress {
        /// The step that the counts are of.
        steps: u64,
        /// The step after which the run ends, unless nobody is left before.
        end: u64,
        /// How many are where.
        counts: Counts,
    },
    /// A frame of the trajectories in which someone is present.
    #[non_exhaustive]
    Frame {
        /// Its time is this over [`RunOptions::fps`].
        number: u64,
        /// In the order of their ids.
        agents: &'a [Agent],
    },
    /// A row of the series: each column's name, and its value if it has one.
    Figures(&'a [(String, Option<f64>)]),
    /// Something that a reader of the files should know.
    Warning(&'a str),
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
    Frame(Vec<(u64, f64)>, Pending<Vec<Agent>>),
    Counters { is_row: bool, snapshot: Pending<Snapshot> },
}

struct Run<'a> {
    simulation: &'a mut Simulation,
    options: &'a RunOptions,
    trajectories: Option<Trajectories>,
    series: Option<Series>,
    film: Option<Film>,
    awaited: VecDeque<Awaited>,
    /// The latest counters, and those of the latest row.
    last: Snapshot,
    last_row: Option<Snapshot>,
    observer: &'a mut dyn FnMut(Event) -> ControlFlow<()>,
    is_interrupted: bool,
}

impl Simulation {
    /// Runs to the end, or until nobody is left, and writes the files that the options name. Each
    /// gets its name only when it is complete. If the GPU fails on the way, the trajectories, the
    /// series and the films are finished with what has come back.
    pub fn run(&mut self, options: &RunOptions) -> Result<Summary> {
        self.run_observed(options, |_| ControlFlow::Continue(()))
    }

    /// The same, with someone to hear of it. Once that breaks, the run ends in good order, as
    /// [`Ending::Interrupted`].
    pub fn run_observed(
        &mut self,
        options: &RunOptions,
        mut observer: impl FnMut(Event) -> ControlFlow<()>,
    ) -> Result<Summary> {
        let outputs = options.open(self.scenario(), &mut Claims::new(self.scenario().inputs()))?;
        run(self, options, outputs, &mut observer)
    }
}

fn run(
    simulation: &mut Simulation,
    options: &RunOptions,
    mut outputs: Outputs,
    observer: &mut dyn FnMut(Event) -> ControlFlow<()>,
) -> Result<Summary> {
    simulation.add_extras(outputs.extras())?;
    let (began, provenance) = (Instant::now(), provenance(simulation)?);
    if let Some(trajectories) = &mut outputs.trajectories {
        trajectories.begin(&provenance)?;
    }
    let gpu = simulation.view().gpu().clone();
    let mut run = Run {
        simulation,
        options,
        film: outputs.take_film(&gpu, options),
        trajectories: outputs.trajectories,
        series: outputs.series,
        awaited: VecDeque::new(),
        last: Snapshot::default(),
        last_row: None,
        observer,
        is_interrupted: false,
    };
    for warning in options.warnings() {
        run.is_interrupted |= (run.observer)(Event::Warning(&warning)).is_break();
    }
    let summary = gpu.guard(|| {
        let ended = run.step_to_end()?;
        Summary::new(run.simulation, &run.last, ended, began.elapsed().as_secs_f64())
    });
    let has_files = run.trajectories.is_some() || run.series.is_some() || run.film.is_some();
    let outcome = match summary {
        Ok(summary) => Ok(summary),
        Err(Error::Gpu(cause)) if has_files && run.last.steps > 0 => {
            Err(Error::Gpu(format!("{cause}. The files are complete up to {:.2} s", run.last.time)))
        }
        Err(error) => return Err(error),
    };
    if let Some(warning) = run.trajectories.map_or(Ok(None), Trajectories::finish)? {
        _ = (run.observer)(Event::Warning(&warning));
    }
    run.series.map_or(Ok(()), |series| series.file.finish(&provenance))?;
    run.film.map_or(Ok(()), Film::finish)?;
    let summary = outcome?;
    if let Some(mut file) = outputs.people {
        write_people(&mut file, run.simulation)?;
        file.finish(&provenance)?;
    }
    if let Some(mut file) = outputs.density {
        write_densities(
            &mut file,
            run.simulation,
            options.picture.chart(run.simulation.scenario())?,
        )?;
        file.finish(&provenance)?;
    }
    for (output, framing) in outputs.stills {
        write_png(output, run.simulation, framing)?;
    }
    Ok(summary)
}

impl Run<'_> {
    fn step_to_end(&mut self) -> Result<Ending> {
        let (end, at_end) = self.options.end(self.simulation);
        let (simulation, time_step) = (&*self.simulation, self.simulation.time_step());
        let beat = |period| Beat::new(period, simulation);
        let first = simulation.steps();
        let has_frames = self.trajectories.is_some() || self.options.reports_frames;
        let mut frames = has_frames.then(|| beat(1.0 / self.options.fps));
        let mut shots = self.film.as_ref().map(|film| beat(film.period));
        let mut rows = beat(simulation.scenario().measure.interval.max(time_step));
        // How soon the end of the crowd, or an interruption, is noticed.
        let mut looks = beat(
            time_step * f64::from((4_000_000 / simulation.view().slots().max(1)).clamp(1, 20)),
        );
        loop {
            let (simulation, earlier) = (&*self.simulation, self.awaited.len());
            let due: Vec<_> = std::iter::from_fn(|| frames.as_mut()?.take(simulation)).collect();
            if !due.is_empty() {
                self.awaited.push_back(Awaited::Frame(due, simulation.request_agents()?));
            }
            while let Some(((_, lag), film)) =
                shots.as_mut().and_then(|shots| shots.take(simulation)).zip(self.film.as_mut())
            {
                film.shoot(simulation, lag)?;
            }
            let progress =
                Event::Progress { steps: self.last.steps, end, counts: self.last.counts };
            self.is_interrupted |= (self.observer)(progress).is_break();
            let interrupted = self.is_interrupted;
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
                Awaited::Frame(frames, agents) => self.write_frames(&frames, agents.wait()?)?,
                Awaited::Counters { is_row, snapshot } => self.note(snapshot.wait()?, is_row)?,
            }
        }
        Ok(())
    }

    fn write_frames(&mut self, frames: &[(u64, f64)], mut agents: Vec<Agent>) -> Result<()> {
        if agents.is_empty() {
            return Ok(());
        }
        let (world, mut applied) = (&self.simulation.scenario().world, 0.0);
        for &(frame, lag) in frames {
            // A frame between two steps lies on the straight line between them.
            for agent in agents.iter_mut().filter(|_| lag != applied) {
                let position = glam::DVec2::from(agent.position)
                    - glam::DVec2::from(agent.velocity) * (lag - applied);
                let in_plan = world.wrapped(position - world.frame.origin);
                let (slope, before) =
                    (world.atlas.charts[agent.floor].slope, glam::DVec2::from(agent.position));
                agent.height +=
                    slope.height_at(in_plan) - slope.height_at(before - world.frame.origin);
                agent.position = (in_plan + world.frame.origin).to_array();
            }
            applied = lag;
            if let Some(trajectories) = &mut self.trajectories {
                trajectories.write(frame, &agents)?;
            }
            if self.options.reports_frames {
                self.is_interrupted |=
                    (self.observer)(Event::Frame { number: frame, agents: &agents }).is_break();
            }
        }
        Ok(())
    }

    fn note(&mut self, mut snapshot: Snapshot, is_row: bool) -> Result<()> {
        if let Some(step) = snapshot.emptied_at {
            snapshot.end_at(step, self.simulation);
        }
        for warning in describe_faults(snapshot.behaviour_faults & !self.last.behaviour_faults) {
            self.is_interrupted |= (self.observer)(Event::Warning(&warning)).is_break();
        }
        let is_new = self.last_row.as_ref().is_none_or(|row| snapshot.time > row.time);
        if is_new && (is_row || snapshot.emptied_at.is_some()) {
            let earlier = self.last_row.as_ref().unwrap_or(&snapshot);
            let figures = snapshot.figures(earlier, self.simulation.scenario());
            self.series.as_mut().map_or(Ok(()), |series| series.write(&figures))?;
            self.is_interrupted |= (self.observer)(Event::Figures(&figures)).is_break();
            self.last_row = Some(snapshot.clone());
        }
        self.last = snapshot;
        Ok(())
    }
}
