//! The benchmark that runs beside the window: on a thread or in a worker, with a device of its own.

use serde::{Deserialize, Serialize};

use super::{app::App, host::Worker};
use crate::{
    Error, Gpu, PictureOptions, Result,
    bench::{BUDGET, Bench, Drawing, LADDER, Progress, open_field},
    input::Source,
    load::Opened,
    sim::State,
};

/// What a worker is to time.
pub struct Job {
    pub task: Task,
    /// For a scene, the file of a saved state.
    pub state: Vec<u8>,
}

#[derive(Deserialize, Serialize)]
pub enum Task {
    /// Crowds of rising size under a model, with plain frames.
    OpenField(String),
    /// The state in its own view, in a frame of some size.
    Scene([u32; 2]),
}

/// What a worker tells the window.
#[derive(Deserialize, Serialize)]
pub enum News {
    Progress(Box<Progress>),
    /// With the error, if one ended it.
    Ended(Option<String>),
}

/// The worker's part. `tell` says whether anyone still listens.
pub async fn run(job: Job, mut tell: impl FnMut(News) -> bool) {
    let watcher = &mut |progress: &Progress| match tell(News::Progress(progress.clone().into())) {
        true => Ok(()),
        false => Err(Error::Other("cancelled".into())),
    };
    let outcome: Result<()> = async {
        let (opened, drawing, counts) = match job.task {
            Task::OpenField(model) => {
                let scenario = open_field()?.changed(&[("model".into(), model.into())])?;
                (Opened { scenario, state: None }, Drawing::Plain, LADDER.to_vec())
            }
            Task::Scene(size) => {
                let opened = Opened::read(
                    Source { path: "the scene".into(), bytes: job.state },
                    false,
                    &[],
                )?;
                let picture = PictureOptions { size, caption: false, ..PictureOptions::default() };
                let count = opened.scenario.agent_count() as u32;
                (opened, Drawing::Picture(picture.into()), vec![count])
            }
        };
        Bench::new(Gpu::open_fastest().await?, &opened, drawing, BUDGET, watcher)
            .climb(&counts)
            .await
    }
    .await;
    tell(News::Ended(outcome.err().map(|error| error.to_string())));
}

impl App {
    pub(super) fn time_scene(&mut self, mut state: State) -> Result<()> {
        state.scenario = self.as_shown(&state.scenario)?;
        let mut job =
            Job { task: Task::Scene(self.camera.pixels.as_uvec2().into()), state: Vec::new() };
        state.encode(&mut job.state).map_err(|error| Error::Other(error.to_string()))?;
        self.benchmark.start(job, state.scenario.agent_count() as u32);
        Ok(())
    }
}

#[derive(Default)]
pub struct Benchmark {
    pub is_shown: bool,
    /// It is to time the scene on the screen, and not the open field.
    pub is_of_scene: bool,
    pub progress: Progress,
    worker: Worker,
    is_running: bool,
}

impl Benchmark {
    /// `agents` is the count that it begins with.
    pub fn start(&mut self, job: Job, agents: u32) {
        self.worker.start(job);
        (self.progress, self.is_running) = (Progress::default(), true);
        self.progress.timing = Some(agents);
    }

    /// What has been measured stays.
    pub fn cancel(&mut self) {
        self.worker.stop();
        self.is_running = false;
    }

    /// While it runs, the count that it is at.
    pub fn timing(&self) -> Option<u32> {
        let last = || self.progress.report.rows.last().map_or(0, |row| row.agents);
        self.is_running.then(|| self.progress.timing.unwrap_or_else(last))
    }

    pub fn collect(&mut self) {
        while let Some(news) = self.worker.news() {
            match news {
                News::Progress(progress) => self.progress = *progress,
                News::Ended(error) => {
                    self.progress.notes.extend(error);
                    self.cancel();
                }
            }
        }
    }
}
