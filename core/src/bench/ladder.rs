//! Which counts are timed: those of a list, or those of a search for the largest that is fast enough.

use std::time::Duration;

use serde::{Deserialize, Serialize};
use web_time::Instant;

use super::{
    batches::report_delay,
    fit::Search,
    report::Report,
    timing::{self, Drawing, Measurement},
};
use crate::{Error, Gpu, Result, gpu::is_out_of_memory, load::Opened, sim::largest_crowd};

pub const LADDER: [u32; 5] = [1_000, 10_000, 100_000, 1_000_000, 10_000_000];
/// The usual seconds to spend in all.
pub const BUDGET: f64 = 120.0;
/// A browser that reports finished work this many milliseconds late gets a note.
const NOTABLE_DELAY: f64 = 30.0;

/// How far a benchmark has come.
#[derive(Clone, Default, Deserialize, Serialize)]
pub struct Progress {
    pub report: Report,
    /// The count that is being timed.
    pub timing: Option<u32>,
    /// What was left out, and why.
    pub notes: Vec<String>,
}

pub struct Bench<'a> {
    /// `None` after it ran out of memory.
    gpu: Option<Gpu>,
    largest_crowd: u32,
    /// A saved state is timed as it is, whatever count is asked for.
    opened: &'a Opened,
    drawing: Drawing,
    deadline: Instant,
    pub progress: Progress,
    /// It is called often. An error from it ends the benchmark.
    watcher: &'a mut dyn FnMut(&Progress) -> Result<()>,
}

impl<'a> Bench<'a> {
    /// Counts that would take it past `budget` seconds are left out.
    pub fn new(
        gpu: Gpu,
        opened: &'a Opened,
        drawing: Drawing,
        budget: f64,
        watcher: &'a mut dyn FnMut(&Progress) -> Result<()>,
    ) -> Self {
        Self {
            progress: Progress {
                report: Report::new(&gpu, &opened.scenario, &drawing),
                ..Progress::default()
            },
            largest_crowd: largest_crowd(&gpu.device.limits()),
            gpu: Some(gpu),
            opened,
            drawing,
            deadline: Instant::now() + Duration::from_secs_f64(budget),
            watcher,
        }
    }

    /// `None` if the memory does not hold that crowd.
    async fn measure(&mut self, agents: u32) -> Result<Option<Measurement>> {
        let Self { progress, watcher, .. } = self;
        if progress.report.too_large.is_some_and(|too_large| agents >= too_large) {
            return Ok(None);
        }
        progress.timing = Some(agents);
        watcher(progress)?;
        let sized = [("elastic".into(), true.into()), ("agents".into(), agents.into())];
        let Opened { scenario, state } = self.opened;
        let is_elastic = scenario.document.get("elastic").is_string();
        let resized;
        let opened = match state.is_some() || u64::from(agents) == scenario.agent_count() {
            true => self.opened,
            false => {
                resized = Opened {
                    scenario: scenario.changed(&sized[usize::from(is_elastic)..])?,
                    state: None,
                };
                &resized
            }
        };
        let gpu = match self.gpu.take() {
            Some(gpu) => gpu,
            None => Gpu::open_fastest().await?,
        };
        let delay =
            if cfg!(target_arch = "wasm32") { Some(report_delay(&gpu).await?) } else { None };
        if let Some(delay) =
            delay.filter(|&delay| delay > NOTABLE_DELAY && progress.report.rows.is_empty())
        {
            progress.notes.push(format!(
                "This browser reports finished work up to {delay:.0} ms late, so steps are timed in long batches."
            ));
        }
        let pulse = &mut || watcher(progress);
        let measured =
            gpu.guarded(timing::measure(&gpu, opened, &self.drawing, delay, pulse)).await;
        if measured.as_ref().is_err_and(is_out_of_memory) {
            progress.report.too_large = Some(agents);
            return Ok(None);
        }
        self.gpu = Some(gpu);
        let (row, intervals) = measured?;
        progress.report.add(row.clone(), intervals);
        Ok(Some(row))
    }

    /// Judged by the largest count so far.
    fn has_time_for(&self, agents: u32) -> bool {
        self.progress.report.rows.last().is_none_or(|row| {
            let step = row.step_ms / 1000.0 * f64::from(agents) / f64::from(row.agents);
            Instant::now() + Duration::from_secs_f64(step * timing::FEWEST_STEPS) < self.deadline
        })
    }

    fn note(&mut self, note: String) -> Result<()> {
        self.progress.notes.push(note);
        (self.watcher)(&self.progress)
    }

    pub async fn climb(&mut self, counts: &[u32]) -> Result<()> {
        let (most, mut refusal) = (self.largest_crowd, None);
        for &agents in counts {
            let skipped = match () {
                _ if agents == 0 => Some("there is nothing to time".to_owned()),
                _ if agents > most => Some(format!("the adapter holds at most {most}")),
                _ if !self.has_time_for(agents) => {
                    Some("it would not fit the time budget".to_owned())
                }
                _ => match self.measure(agents).await {
                    Err(error @ Error::Input { .. }) => Some(error.to_string()),
                    other => other?.is_none().then(|| "too large for the GPU's memory".into()),
                },
            };
            if let Some(why) = skipped {
                self.note(format!("skipped {agents} agents: {why}"))?;
                refusal = Some(why);
            }
        }
        self.progress.timing = None;
        (self.watcher)(&self.progress)?;
        refusal
            .filter(|_| self.progress.report.rows.is_empty())
            .map_or(Ok(()), |why| Err(Error::input("--agents", why)))
    }

    /// The largest crowd at so many steps a second, each with its frame if those are drawn.
    pub async fn fit(&mut self, rate: f64) -> Result<u32> {
        let mut search = Search::up_to(self.largest_crowd);
        while let Some(agents) = search.next_count() {
            if !self.has_time_for(agents) {
                self.note("the time budget ran out; a larger crowd may fit".into())?;
                break;
            }
            let row = match self.measure(agents).await {
                // A smaller crowd ran, so what is refused is the size.
                Err(Error::Input { .. }) if !self.progress.report.rows.is_empty() => None,
                other => other?,
            };
            search.note(row.map(|row| 1000.0 / rate / row.drawn_ms().unwrap_or(row.step_ms)));
        }
        Ok(search.largest())
    }
}
