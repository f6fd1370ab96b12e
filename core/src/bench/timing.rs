//! How long a step takes, and what the crowd is like that takes so long.

use glam::DVec2;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use web_time::Instant;

use super::batches::{self, timed};
use crate::{
    Gpu, PictureOptions, Result, Scenario, Simulation,
    load::Opened,
    render::{
        Camera, Look, Offscreen,
        framing::{Purpose, Subject},
        overview,
    },
    sim::{Bookmark, Extras},
    values::rounded,
};

/// Seconds of stepping before any is timed, in which a GPU raises its clock.
const WARM_UP: f64 = 0.25;
const FEWEST_SAMPLES: usize = 5;
/// What a measurement costs at the least, counted in steps, with its set-up.
pub const FEWEST_STEPS: f64 = 48.0;
/// Few enough that the crowd is still as it was placed.
const MOST_STEPS: u64 = 200;

const PERCENTILES: [f64; 3] = [0.1, 0.5, 0.9];

/// It is called between samples. An error from it ends the measurement.
pub type Pulse<'a> = &'a mut dyn FnMut() -> Result<()>;

/// The frame that is timed beside the step.
pub enum Drawing {
    Nothing,
    /// The whole scene in 1280 x 720 pixels, without effects.
    Plain,
    /// As `throng run --png` draws it.
    Picture(Box<PictureOptions>),
}

impl Drawing {
    /// At some simulated time.
    pub fn frame(&self, scenario: &Scenario, time: f64) -> Result<Option<(Camera, Look)>> {
        let mut framing = match self {
            Self::Nothing => return Ok(None),
            Self::Plain => return Ok(Some(overview(scenario))),
            Self::Picture(options) => options.framing(scenario, Purpose::Scene)?,
        };
        if let Some(shot) =
            scenario.staging.shot_at(time).filter(|_| framing.subject == Subject::Path)
        {
            framing.camera.take(shot, framing.look.lift);
        }
        Ok(Some((framing.camera, framing.look)))
    }
}

/// The steps that a simulation has taken since it was started or resumed for a measurement.
fn steps_since(opened: &Opened, simulation: &Simulation) -> u64 {
    simulation.steps() - opened.state.as_ref().map_or(0, |state| state.steps())
}

/// The simulated seconds between two moves, two decisions and two plans, after rounding.
#[derive(Clone, Copy, Deserialize, Serialize)]
pub struct Intervals {
    pub step: f64,
    pub decision: f64,
    pub planning: f64,
}

impl std::fmt::Display for Intervals {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let Self { step, decision, planning } = self;
        write!(
            f,
            "A step is {step} s. Agents decide every {decision} s, and plan every {planning} s."
        )
    }
}

#[derive(Clone, Deserialize, Serialize)]
pub struct Measurement {
    pub agents: u32,
    /// The median, and the 10th and 90th percentile. Each is the mean over the steps of a cycle.
    pub step_ms: f64,
    pub step_ms_low: f64,
    pub step_ms_high: f64,
    pub agent_steps_per_second: f64,
    pub real_time_multiple: f64,
    pub frame_ms: Option<f64>,
    pub gpu_bytes: u64,
    /// Agents a square metre within 3 m of an agent, and agents within the model's reach.
    pub density: f64,
    pub neighbours: f64,
    pub dispatches: usize,
    pub pass_ms: serde_json::Map<String, serde_json::Value>,
}

impl Measurement {
    pub fn drawn_ms(&self) -> Option<f64> {
        self.frame_ms.map(|frame_ms| self.step_ms + frame_ms)
    }
}

/// One agent a square metre, all walking east.
pub fn open_field() -> Result<Scenario> {
    Scenario::from_toml(
        "version = 1
         elastic = true
         world.size = [110, 100]
         steering.radius = 2.0
         [[groups]]
         count = 10000
         start.rect = [0, 0, 100, 100]
         goal.direction = [1, 0]
         speed = { mean = 1.34, sd = 0.2 }",
    )
}

fn percentile(samples: &mut [f64], share: f64) -> f64 {
    samples.sort_by(f64::total_cmp);
    samples
        .get(((samples.len() as f64 - 1.0) * share).round() as usize)
        .map_or(0.0, |&sample| rounded(sample, 6))
}

/// Gives a crowd that is about as it was placed, and the milliseconds of a step.
async fn warmed_up(
    gpu: &Gpu,
    opened: &Opened,
    extras: Extras,
    pulse: Pulse<'_>,
) -> Result<(Simulation, f64)> {
    let mut simulation = opened.start(gpu, extras)?;
    // The first step may compile the shaders.
    pulse()?;
    timed(gpu, || simulation.step()).await?;
    let (began, mut batch) = (Instant::now(), 1);
    loop {
        pulse()?;
        let step_ms = timed(gpu, || simulation.advance(batch)).await? / batch as f64;
        batch = ((20.0 / step_ms) as u64).clamp(1, MOST_STEPS);
        let is_warm = began.elapsed().as_secs_f64() > WARM_UP;
        if steps_since(opened, &simulation) > MOST_STEPS / if is_warm { 10 } else { 1 } {
            // The memory need not hold two crowds.
            drop(simulation);
            gpu.idle().await?;
            simulation = opened.start(gpu, extras)?;
        }
        if is_warm {
            return Ok((simulation, step_ms));
        }
    }
}

/// The 10th, 50th and 90th percentile of the milliseconds of a step.
fn time_steps(
    simulation: &mut Simulation,
    opened: &Opened,
    rough_ms: f64,
    pulse: Pulse<'_>,
) -> Result<[f64; 3]> {
    // Short steps are timed several to a submission, as a run takes them. Some passes run only now
    // and then, so steps are timed in whole cycles, and like is compared with like.
    let cycle = u64::from(simulation.view().steps_a_cycle());
    let fitting = ((20.0 / rough_ms) as u64).min(20);
    let (batch, phases) = if fitting >= cycle { (fitting / cycle * cycle, 1) } else { (1, cycle) };
    // `advance` returns when the batch before is done. So with one under way, each is encoded while
    // the last runs, and the calls take as long as the slower of the two.
    simulation.advance(batch)?;
    let (mut steps, began) = (vec![Vec::new(); phases as usize], Instant::now());
    while steps[0].len() * steps.len() < FEWEST_SAMPLES
        || (began.elapsed().as_secs_f64() < 1.5 && steps_since(opened, simulation) < MOST_STEPS)
    {
        for samples in &mut steps {
            pulse()?;
            let called = Instant::now();
            simulation.advance(batch)?;
            samples.push(called.elapsed().as_secs_f64() * 1000.0 / batch as f64);
        }
    }
    Ok(PERCENTILES.map(|share| {
        let sum: f64 = steps.iter_mut().map(|samples| percentile(samples, share)).sum();
        rounded(sum / phases as f64, 6)
    }))
}

/// The same where the GPU cannot be waited for, and reports finished work so many milliseconds late.
async fn time_steps_in_batches(
    simulation: &mut Simulation,
    opened: &Opened,
    delay: f64,
    pulse: Pulse<'_>,
) -> Result<[f64; 3]> {
    let (gpu, cycle) =
        (simulation.view().gpu().clone(), u64::from(simulation.view().steps_a_cycle()));
    // A small crowd would walk far in a batch, so it takes the same steps again and again.
    let mut bookmark: Option<Bookmark> = None;
    let mut advance = |cycles: u64| {
        let mut left = cycles * cycle;
        while left > 0 {
            match &bookmark {
                Some(bookmark) => simulation.return_to(bookmark),
                None if steps_since(opened, simulation) >= MOST_STEPS / 2 => {
                    bookmark = Some(simulation.bookmark()?)
                }
                None => {}
            }
            let steps = left.min((MOST_STEPS / 2).next_multiple_of(cycle));
            simulation.advance(steps)?;
            left -= steps;
        }
        Ok(())
    };
    let time = async |cycles| {
        pulse()?;
        timed(&gpu, || advance(cycles)).await
    };
    let mut samples = batches::sample(delay, time).await?;
    Ok(PERCENTILES.map(|share| rounded(percentile(&mut samples, share) / cycle as f64, 6)))
}

/// The median milliseconds of a frame.
async fn time_frames(
    simulation: &Simulation,
    (camera, look): (Camera, Look),
    delay: Option<f64>,
    pulse: Pulse<'_>,
) -> Result<f64> {
    let view = simulation.view();
    let mut offscreen = Offscreen::new(view.gpu(), &camera);
    timed(view.gpu(), || offscreen.draw(view, &camera, &look)).await?;
    let mut time = async |frames: u64| {
        pulse()?;
        timed(view.gpu(), || (0..frames).try_for_each(|_| offscreen.draw(view, &camera, &look)))
            .await
    };
    if let Some(delay) = delay {
        return Ok(percentile(&mut batches::sample(delay, time).await?, 0.5));
    }
    let (mut frames, began) = (Vec::new(), Instant::now());
    while frames.len() < FEWEST_SAMPLES || began.elapsed().as_secs_f64() < 0.5 {
        frames.push(time(1).await?);
    }
    Ok(percentile(&mut frames, 0.5))
}

/// `delay` is how late the GPU reports finished work, where it cannot be waited for.
pub async fn measure(
    gpu: &Gpu,
    opened: &Opened,
    drawing: &Drawing,
    delay: Option<f64>,
    pulse: Pulse<'_>,
) -> Result<(Measurement, Intervals)> {
    let scenario = &opened.scenario;
    let frame = drawing.frame(scenario, opened.state.as_ref().map_or(0.0, |state| state.time()))?;
    // The steps pay for what a picture's layers need them to keep.
    let shown = frame.as_ref().filter(|_| matches!(drawing, Drawing::Picture(_)));
    let extras = shown.map(|(_, look)| look.extras()).unwrap_or_default();
    let (mut simulation, rough_ms) = warmed_up(gpu, opened, extras, pulse).await?;
    let [step_ms_low, step_ms, step_ms_high] = match delay {
        Some(delay) => time_steps_in_batches(&mut simulation, opened, delay, pulse).await?,
        None => time_steps(&mut simulation, opened, rough_ms, pulse)?,
    };
    let frame_ms = match frame {
        Some(frame) => Some(time_frames(&simulation, frame, delay, pulse).await?),
        None => None,
    };
    let (cycle, mut profiles) = (simulation.view().steps_a_cycle(), Vec::new());
    while profiles.len() < (cycle * (3 / cycle).max(1)) as usize && gpu.can_time_passes() {
        pulse()?;
        let laps = simulation.profile_step()?.arrival().await?;
        profiles.extend(Some(laps).filter(|laps| !laps.is_empty()));
    }
    let pass_ms = profiles.iter().flatten().map(|&(name, _)| {
        let own = profiles.iter().flatten().filter(|(other, _)| *other == name);
        let times: Vec<_> = own.map(|(_, time)| time.as_secs_f64() * 1000.0).collect();
        (name.to_owned(), rounded(times.iter().sum::<f64>() / times.len() as f64, 6).into())
    });
    let agents = simulation.request_agents()?.arrival().await?;
    let positions: Vec<DVec2> = agents.into_iter().map(|agent| agent.position.into()).collect();
    let view = simulation.view();
    let row = Measurement {
        agents: scenario.agent_count() as u32,
        step_ms,
        step_ms_low,
        step_ms_high,
        agent_steps_per_second: (positions.len() as f64 * 1000.0 / step_ms).round(),
        real_time_multiple: rounded(simulation.time_step() * 1000.0 / step_ms, 4),
        frame_ms,
        gpu_bytes: view.gpu_bytes(),
        density: rounded(mean_neighbours(&positions, 3.0) / (9.0 * std::f64::consts::PI), 3),
        neighbours: rounded(mean_neighbours(&positions, view.reach()), 2),
        dispatches: view.dispatches_a_step(),
        pass_ms: pass_ms.collect(),
    };
    let [decision, planning] = view.intervals().map(|seconds| rounded(seconds, 6));
    Ok((row, Intervals { step: simulation.time_step(), decision, planning }))
}

/// Over a sample of the agents.
fn mean_neighbours(positions: &[DVec2], reach: f64) -> f64 {
    let sample: Vec<_> = positions.iter().step_by((positions.len() / 64).max(1)).collect();
    let near = |centre: &&DVec2| {
        positions
            .iter()
            .filter(|other| other.distance_squared(**centre) < reach * reach)
            .count()
            .saturating_sub(1)
    };
    sample.par_iter().map(near).sum::<usize>() as f64 / sample.len().max(1) as f64
}
