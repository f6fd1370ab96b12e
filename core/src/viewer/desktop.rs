//! The viewer on a desktop: files are watched and saved, and the event loop returns.

use std::{
    path::{Path, PathBuf},
    sync::mpsc::{Receiver, channel},
    thread::JoinHandle,
    time::{Duration, Instant, SystemTime},
};

use winit::{
    dpi::LogicalSize,
    window::{Window, WindowAttributes},
};

use super::{
    Launch, Viewer,
    app::Request,
    benchmark::{self, Job, News},
    capture::Captured,
    session::Session,
};
use crate::{
    Error, Picture, Result, Scenario, Simulation,
    output::{
        annotate::annotate,
        file::Claims,
        film::{Reel, has_ffmpeg},
        summary::provenance,
    },
    render::Effects,
    sim::State,
};

const WATCH_INTERVAL: Duration = Duration::from_millis(400);
/// A file dialog that ends sooner without a file was never shown.
const UNSEEN_DIALOG: Duration = Duration::from_millis(500);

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

/// Whether the screen is a phone's.
pub fn is_narrow() -> bool {
    false
}

pub fn set_title(window: &Window, title: &str) {
    window.set_title(title);
}

/// Writes the tuning to a file, and adds to the error where it is.
pub fn give_up(error: Error, tuning: Option<&Scenario>) -> Error {
    let Some(tuning) = tuning else { return error };
    let path = unused_name("throng-recovered.toml");
    match tuning.to_saved_toml().and_then(|(text, _)| write(tuning, &text, &path)) {
        Ok(()) => Error::Other(format!("{error}\nYour tuning is saved in {}", path.display())),
        Err(_) => Error::Other(format!("{error}\nYour tuning was:\n{}", tuning.to_toml())),
    }
}

/// The name, or the first numbered one like it that no file has.
pub fn unused_name(name: &str) -> PathBuf {
    let (stem, ending) = name.rsplit_once('.').unwrap_or((name, ""));
    let numbered = (2..).map(|number| PathBuf::from(format!("{stem}-{number}.{ending}")));
    std::iter::once(name.into())
        .chain(numbered)
        .find(|path: &PathBuf| !path.exists())
        .unwrap_or_default()
}

fn write(scenario: &Scenario, text: &str, path: &Path) -> Result<()> {
    Claims::new(scenario.inputs()).create(path)?.finish_with(text.as_bytes())
}

pub struct Host {
    pub save_as: String,
    /// The scenario's files, each with when it was last written and its size.
    watched: Vec<(PathBuf, Option<(SystemTime, u64)>)>,
    last_look: Instant,
    dialog: Option<JoinHandle<Option<Request>>>,
    /// Under X11, what was copied lasts only as long as this.
    clipboard: Option<arboard::Clipboard>,
}

fn stamp(path: &Path) -> Option<(SystemTime, u64)> {
    path.metadata().ok().and_then(|file| Some((file.modified().ok()?, file.len())))
}

impl Host {
    pub fn new(save_as: String, session: &Session) -> Self {
        if let Some(notice) = session.simulation.view().gpu().software_notice() {
            eprintln!("note: {notice}");
        }
        Self {
            save_as,
            watched: Vec::new(),
            last_look: Instant::now(),
            dialog: None,
            clipboard: None,
        }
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
    pub fn show(&self, _: &Session, _: Option<Effects>) {}

    /// Shows the system's file dialog, and goes on meanwhile.
    pub fn choose_file(&mut self) {
        self.dialog.get_or_insert_with(|| {
            let began = Instant::now();
            let dialog = rfd::AsyncFileDialog::new().set_title("Open a scenario, a map or a state");
            let chosen = dialog.pick_file();
            std::thread::spawn(move || match pollster::block_on(chosen) {
                Some(file) => Some(Request::Open(file.path().into())),
                None => (began.elapsed() < UNSEEN_DIALOG).then_some(Request::AskForPath),
            })
        });
    }

    pub fn copy(&mut self, text: String) -> Result<()> {
        let clipboard = self.clipboard.take().map_or_else(arboard::Clipboard::new, Ok);
        let copied =
            clipboard.and_then(|clipboard| self.clipboard.insert(clipboard).set_text(&text));
        copied.map_err(|error| {
            eprintln!("{text}");
            Error::Other(format!("nothing could be copied ({error}); the text is in the terminal"))
        })
    }

    /// Gives each paste among the events the text of the system's clipboard.
    pub fn paste_into(&mut self, events: &mut [egui::Event]) {
        for event in events {
            if let egui::Event::Paste(text) = event {
                self.clipboard = self.clipboard.take().or_else(|| arboard::Clipboard::new().ok());
                if let Some(Ok(theirs)) = self.clipboard.as_mut().map(|it| it.get_text()) {
                    *text = theirs.replace("\r\n", "\n");
                }
            }
        }
    }

    pub fn requests(&mut self) -> Option<Request> {
        if let Some(dialog) = self.dialog.take_if(|dialog| dialog.is_finished()) {
            return dialog.join().unwrap_or(Some(Request::AskForPath));
        }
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

    pub fn save(&self, scenario: &Scenario, text: &str) -> Result<String> {
        write(scenario, text, Path::new(&self.save_as)).map(|()| self.save_as.clone())
    }

    pub fn save_state(&self, state: &State) -> Result<String> {
        let path = Path::new(&self.save_as).with_extension("state");
        state.write(&path).map(|()| path.display().to_string())
    }

    /// In the folder that the scenario is saved in, and never over another file.
    fn new_file(&self, session: &Session, ending: &str) -> PathBuf {
        let path = Path::new(&self.save_as).with_file_name(format!("{}.{ending}", session.stem()));
        unused_name(&path.to_string_lossy())
    }

    pub fn save_picture(&self, session: &Session, frame: &Captured) -> Result<String> {
        let (path, simulation) = (self.new_file(session, "png"), &session.simulation);
        let provenance = provenance(simulation)?.to_string();
        Picture { provenance, ..picture_of(frame, simulation) }.write(&path)?;
        Ok(path.display().to_string())
    }

    /// A video if ffmpeg is there, and else a GIF.
    pub fn start_film(&self, session: &Session, _: [u32; 2], rate: f64) -> Result<Film> {
        let (claims, is_video) = (&mut Claims::new([]), has_ffmpeg());
        let path = self.new_file(session, if is_video { "mp4" } else { "gif" });
        let reel = if is_video {
            Reel::video(claims, &path, rate)
        } else {
            Reel::gif(claims, &path, rate)
        };
        Ok(Film { reel: reel?, path })
    }
}

fn picture_of(frame: &Captured, simulation: &Simulation) -> Picture {
    let mut picture =
        Picture { size: frame.size, pixels: frame.pixels.clone(), provenance: String::new() };
    annotate(&mut picture, &frame.framing, simulation.view());
    picture
}

pub struct Film {
    reel: Reel,
    path: PathBuf,
}

impl Film {
    /// Whether its frames are stamped with the time at which they are added.
    pub const KEEPS_REAL_TIME: bool = false;

    pub fn add(&mut self, frame: &Captured, simulation: &Simulation) -> Result<()> {
        self.reel.add(&picture_of(frame, simulation), simulation)
    }

    /// Gives the file's name.
    pub fn finish(self) -> Result<String> {
        self.reel.finish().map(|()| self.path.display().to_string())
    }
}

/// Runs benchmarks on threads. One that nobody listens to ends at its next sample.
#[derive(Default)]
pub struct Worker {
    news: Option<Receiver<News>>,
    thread: Option<JoinHandle<()>>,
}

impl Worker {
    pub fn start(&mut self, job: Job) {
        let ((sender, receiver), earlier) = (channel(), self.thread.take());
        self.news = Some(receiver);
        self.thread = Some(std::thread::spawn(move || {
            earlier.into_iter().for_each(|thread| _ = thread.join());
            pollster::block_on(benchmark::run(job, |news| sender.send(news).is_ok()));
        }));
    }

    pub fn stop(&mut self) {
        self.news = None;
    }

    pub fn news(&mut self) -> Option<News> {
        self.news.as_ref()?.try_recv().ok()
    }
}

/// No thread may be in the driver when the process ends.
impl Drop for Worker {
    fn drop(&mut self) {
        self.stop();
        self.thread.take().into_iter().for_each(|thread| _ = thread.join());
    }
}
