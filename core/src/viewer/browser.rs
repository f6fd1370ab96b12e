//! The viewer in a browser. The page (web/main.js) owns the address, files, the clipboard
//! and the benchmark's worker.

use std::{cell::RefCell, collections::VecDeque};

use wasm_bindgen::prelude::*;
use winit::{
    platform::web::{EventLoopExtWebSys, WindowAttributesExtWebSys},
    window::{Window, WindowAttributes},
};

use super::{
    Launch, Viewer,
    address::{self, Address},
    app::Request,
    benchmark::{self, Job, News},
    capture::Captured,
    session::Session,
};
use crate::{Error, Result, Scenario, Simulation, input::Source, render::Effects, sim::State};

#[wasm_bindgen(js_namespace = throngPage)]
extern "C" {
    /// Each key followed by its value.
    #[wasm_bindgen(js_name = setAddress)]
    fn set_address(pairs: Vec<String>);
    #[wasm_bindgen(js_name = setTitle)]
    fn set_page_title(title: &str);
    fn download(name: &str, bytes: &[u8]);
    #[wasm_bindgen(js_name = savePicture)]
    fn save_picture(name: &str, width: u32, pixels: &[u8]);
    /// Gives the ending of the file, or nothing if the browser cannot record.
    #[wasm_bindgen(js_name = startFilm)]
    fn start_film(width: u32, height: u32) -> Option<String>;
    #[wasm_bindgen(js_name = addFrame)]
    fn add_frame(width: u32, pixels: &[u8]);
    #[wasm_bindgen(js_name = finishFilm)]
    fn finish_film(name: &str);
    fn copy(text: &str);
    #[wasm_bindgen(js_name = chooseFile)]
    fn choose_file();
    #[wasm_bindgen(js_name = isNarrow)]
    pub fn is_narrow() -> bool;
    /// What the browser tells of it, which is more than wgpu passes on.
    #[wasm_bindgen(js_name = adapterName)]
    fn adapter_name() -> String;
    #[wasm_bindgen(js_name = startBenchmark)]
    fn start_benchmark(task: &str, state: &[u8]);
    #[wasm_bindgen(js_name = stopBenchmark)]
    fn stop_benchmark();
    /// In the worker, to the page.
    fn tell(news: &str);
    fn fail(message: &str);
    /// Names the scenario that the page offers if the address cannot be opened.
    fn offer(scenario: &str);
    #[wasm_bindgen(js_name = refuseAddress)]
    fn refuse_address(message: &str);
}

thread_local! {
    static DROPPED: RefCell<Vec<Source>> = const { RefCell::new(Vec::new()) };
    static PASTED: RefCell<Option<String>> = const { RefCell::new(None) };
    static NEWS: RefCell<VecDeque<News>> = const { RefCell::new(VecDeque::new()) };
}

/// Opens the viewer on the page. The arguments are the keys after the address's `?` and after its
/// `#`, each followed by its value.
#[wasm_bindgen]
pub fn start(query: Vec<String>, fragment: Vec<String>) {
    std::panic::set_hook(Box::new(|panic| fail(&panic.to_string())));
    let address = Address::read(query.as_chunks().0, fragment.as_chunks().0);
    address.nearest_scenario().into_iter().for_each(offer);
    match launch(address).and_then(Viewer::new) {
        Ok((viewer, event_loop)) => event_loop.spawn_app(viewer),
        Err(error) => _ = give_up(error, None),
    }
}

/// Opens a scenario or a map that was dropped on the page.
#[wasm_bindgen(js_name = openFile)]
pub fn open_file(name: String, bytes: Vec<u8>) {
    DROPPED.with_borrow_mut(|dropped| dropped.push(Source { path: name.into(), bytes }));
}

/// Pastes text into the field that has the focus.
#[wasm_bindgen]
pub fn paste(text: &str) {
    PASTED.set(Some(text.replace("\r\n", "\n")));
}

/// The worker's part of a benchmark. The page ends the worker to cancel it.
#[wasm_bindgen(js_name = runBenchmark)]
pub fn run_benchmark(task: &str, state: Vec<u8>) {
    let send = |news: News| {
        tell(&serde_json::json!(news).to_string());
        true
    };
    std::panic::set_hook(Box::new(move |panic| _ = send(News::Ended(Some(panic.to_string())))));
    match serde_json::from_str(task) {
        Ok(task) => spawn(benchmark::run(Job { task, state }, send)),
        Err(error) => _ = send(News::Ended(Some(error.to_string()))),
    }
}

/// The page hands on what the worker tells.
#[wasm_bindgen]
pub fn hear(news: &str) {
    let mut news =
        serde_json::from_str(news).unwrap_or_else(|error| News::Ended(Some(error.to_string())));
    if let News::Progress(progress) = &mut news {
        progress.report.adapter = adapter_name();
    }
    NEWS.with_borrow_mut(|all| all.push_back(news));
}

fn launch(address: Address) -> Result<Launch> {
    Ok(Launch {
        origin: address.origin()?.map(Into::into),
        changes: address.changes()?,
        effects: address.effects()?,
        opening: None,
        paused: false,
        save_as: "tuned.toml".into(),
        notice: address.notice,
    })
}

pub fn spawn(work: impl Future<Output = ()> + 'static) {
    wasm_bindgen_futures::spawn_local(work);
}

pub fn window_attributes() -> WindowAttributes {
    Window::default_attributes().with_append(true)
}

pub fn set_title(_: &Window, title: &str) {
    set_page_title(title);
}

/// The address already holds the tuning. Bad input ends the viewer only as it opens.
pub fn give_up(error: Error, _: Option<&Scenario>) -> Error {
    match error {
        Error::Input { .. } => refuse_address(&address::brief(&error)),
        _ => fail(&error.to_string()),
    }
    error
}

pub struct Host {
    pub save_as: String,
}

impl Host {
    pub fn new(save_as: String, _: &Session) -> Self {
        Self { save_as }
    }

    /// A dropped file cannot be read again.
    pub fn watch(&mut self, _: &Session) {}

    /// Keeps the page's address up to date.
    pub fn show(&self, session: &Session, effects: Option<Effects>) {
        set_address(Address::of(session, effects).into_flattened());
    }

    /// Adds what has been pasted on the page to the events.
    pub fn paste_into(&mut self, events: &mut Vec<egui::Event>) {
        events.extend(PASTED.take().map(egui::Event::Paste));
    }

    pub fn requests(&mut self) -> Option<Request> {
        DROPPED.with_borrow_mut(Vec::pop).map(Request::OpenBytes)
    }

    pub fn save(&self, _: &Scenario, text: &str) -> Result<String> {
        download(&self.save_as, text.as_bytes());
        Ok(self.save_as.clone())
    }

    pub fn save_state(&self, state: &State) -> Result<String> {
        let (name, mut bytes) =
            (self.save_as.trim_end_matches(".toml").to_owned() + ".state", Vec::new());
        state.encode(&mut bytes).map_err(|error| Error::Other(error.to_string()))?;
        download(&name, &bytes);
        Ok(name)
    }

    pub fn choose_file(&mut self) {
        choose_file();
    }

    pub fn copy(&mut self, text: String) -> Result<()> {
        copy(&text);
        Ok(())
    }

    pub fn save_picture(&self, session: &Session, frame: &Captured) -> Result<String> {
        let name = format!("{}.png", session.stem());
        save_picture(&name, frame.size[0], &frame.pixels);
        Ok(name)
    }

    pub fn start_film(&self, session: &Session, [width, height]: [u32; 2], _: f64) -> Result<Film> {
        let refusal = || Error::Other("This browser cannot record a video.".into());
        let ending = start_film(width, height).ok_or_else(refusal)?;
        Ok(Film { name: format!("{}.{ending}", session.stem()) })
    }
}

pub struct Film {
    name: String,
}

impl Film {
    /// Whether its frames are stamped with the time at which they are added.
    pub const KEEPS_REAL_TIME: bool = true;

    pub fn add(&mut self, frame: &Captured, _: &Simulation) -> Result<()> {
        add_frame(frame.size[0], &frame.pixels);
        Ok(())
    }

    /// Gives the file's name.
    pub fn finish(self) -> Result<String> {
        finish_film(&self.name);
        Ok(self.name)
    }
}

#[derive(Default)]
pub struct Worker {}

impl Worker {
    pub fn start(&mut self, job: Job) {
        self.stop();
        start_benchmark(&serde_json::json!(job.task).to_string(), &job.state);
    }

    pub fn stop(&mut self) {
        stop_benchmark();
        NEWS.with_borrow_mut(VecDeque::clear);
    }

    pub fn news(&mut self) -> Option<News> {
        NEWS.with_borrow_mut(VecDeque::pop_front)
    }
}
