//! The viewer on a desktop: files are watched and saved, and the event loop returns.

use std::{
    path::{Path, PathBuf},
    time::{Duration, Instant, SystemTime},
};

use winit::{
    dpi::LogicalSize,
    window::{Window, WindowAttributes},
};

use super::{Launch, Viewer, app::Request, session::Session};
use crate::{Error, Result, Scenario, output::file::Claims};

const WATCH_INTERVAL: Duration = Duration::from_millis(400);

pub fn run(launch: Launch) -> Result<()> {
    let (mut viewer, event_loop) = Viewer::new(launch)?;
    event_loop
        .run_app(&mut viewer)
        .map_err(|error| Error::Other(format!("the window failed: {error}")))?;
    viewer.outcome
}

pub fn spawn(work: impl Future<Output = ()>) {
    pollster::block_on(work);
}

pub fn window_attributes() -> WindowAttributes {
    Window::default_attributes().with_title("throng").with_inner_size(LogicalSize::new(1360, 820))
}

pub fn set_title(window: &Window, title: &str) {
    window.set_title(title);
}

/// Writes the tuning to a file, and adds to the error where it is.
pub fn give_up(error: Error, tuning: Option<&Scenario>) -> Error {
    let Some(tuning) = tuning else { return error };
    let path = unused_name("throng-recovered.toml");
    match write(tuning, &path) {
        Ok(()) => Error::Other(format!("{error}\nYour tuning is saved in {}", path.display())),
        Err(_) => Error::Other(format!("{error}\nYour tuning was:\n{}", tuning.to_toml())),
    }
}

/// The name, or the first numbered one like it that no file has.
pub fn unused_name(name: &str) -> PathBuf {
    let numbered =
        (2..).map(|number| PathBuf::from(name.replace(".toml", &format!("-{number}.toml"))));
    std::iter::once(name.into())
        .chain(numbered)
        .find(|path: &PathBuf| !path.exists())
        .unwrap_or_default()
}

fn write(scenario: &Scenario, path: &Path) -> Result<()> {
    Claims::new(scenario.inputs())
        .create(path)?
        .finish_with(scenario.to_portable_toml(false)?.as_bytes())
}

pub struct Host {
    pub save_as: String,
    /// The scenario's files, each with when it was last written and its size.
    watched: Vec<(PathBuf, Option<(SystemTime, u64)>)>,
    last_look: Instant,
}

fn stamp(path: &Path) -> Option<(SystemTime, u64)> {
    path.metadata().ok().and_then(|file| Some((file.modified().ok()?, file.len())))
}

impl Host {
    pub fn new(save_as: String, session: &Session) -> Self {
        if let Some(notice) = session.simulation.view().gpu().software_notice() {
            eprintln!("note: {notice}");
        }
        Self { save_as, watched: Vec::new(), last_look: Instant::now() }
    }

    pub fn watch(&mut self, session: &Session) {
        self.watched = session
            .scenario()
            .inputs()
            .into_iter()
            .map(|path| (path.clone(), stamp(&path)))
            .collect();
    }

    /// A desktop has no address to keep up to date.
    pub fn show(&self, _: &Session) {}

    pub fn requests(&mut self) -> Option<Request> {
        if self.last_look.elapsed() < WATCH_INTERVAL {
            return None;
        }
        self.last_look = Instant::now();
        let changed = self
            .watched
            .iter_mut()
            .map(|(path, known)| std::mem::replace(known, stamp(path)) != *known);
        (changed.filter(|&is_changed| is_changed).count() > 0).then_some(Request::Reload)
    }

    pub fn save(&self, scenario: &Scenario) -> Result<String> {
        write(scenario, Path::new(&self.save_as)).map(|()| self.save_as.clone())
    }
}
