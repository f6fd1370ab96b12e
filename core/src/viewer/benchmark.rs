//! The benchmark that runs beside the window: on a thread or in a worker, with a device of its own.

use serde::{Deserialize, Serialize};

use super::host::Worker;
use crate::{
    Gpu, Result,
    bench::{BUDGET, Bench, LADDER, Progress, open_field},
};

/// What a worker tells the window.
#[derive(Deserialize, Serialize)]
pub enum News {
    Progress(Box<Progress>),
    /// With the error, if one ended it.
    Ended(Option<String>),
}

/// The worker's part. `tell` says whether anyone still listens.
pub async fn run(model: String, mut tell: impl FnMut(News) -> bool) {
    let watcher = &mut |progress: &Progress| match tell(News::Progress(progress.clone().into())) {
        true => Ok(()),
        false => Err(crate::Error::Other("cancelled".into())),
    };
    let outcome: Result<()> = async {
        let scenario = open_field()?.changed(&[("model".into(), model.into())])?;
        Bench::new(Gpu::open_fastest().await?, &scenario, true, BUDGET, watcher)
            .climb(&LADDER)
            .await
    }
    .await;
    tell(News::Ended(outcome.err().map(|error| error.to_string())));
}

#[derive(Default)]
pub struct Benchmark {
    pub is_shown: bool,
    pub progress: Progress,
    worker: Worker,
    is_running: bool,
}

impl Benchmark {
    pub fn start(&mut self, model: &str) {
        self.worker.start(model.into());
        (self.progress, self.is_running) = (Progress::default(), true);
    }

    /// What has been measured stays.
    pub fn cancel(&mut self) {
        self.worker.stop();
        self.is_running = false;
    }

    /// While it runs, the count that it is at.
    pub fn timing(&self) -> Option<u32> {
        self.is_running.then(|| self.progress.timing.unwrap_or(LADDER[0]))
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
