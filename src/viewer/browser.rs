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
    app::Request,
    benchmark::{self, News},
    session::{Origin, Session},
};
use crate::{
    Error, Result, Scenario,
    input::{Source, suggestion},
    render::Effects,
    scenario::{
        builtin,
        document::{inline, parse_value},
    },
    sim::State,
};

#[wasm_bindgen(js_namespace = throngPage)]
extern "C" {
    /// Each key followed by its value.
    #[wasm_bindgen(js_name = setAddress)]
    fn set_address(pairs: Vec<String>);
    #[wasm_bindgen(js_name = setTitle)]
    fn set_page_title(title: &str);
    fn download(name: &str, bytes: &[u8]);
    fn copy(text: &str);
    #[wasm_bindgen(js_name = chooseFile)]
    fn choose_file();
    #[wasm_bindgen(js_name = isNarrow)]
    pub fn is_narrow() -> bool;
    /// What the browser tells of it, which is more than wgpu passes on.
    #[wasm_bindgen(js_name = adapterName)]
    fn adapter_name() -> String;
    #[wasm_bindgen(js_name = startBenchmark)]
    fn start_benchmark(model: &str);
    #[wasm_bindgen(js_name = stopBenchmark)]
    fn stop_benchmark();
    /// In the worker, to the page.
    fn tell(news: &str);
    fn fail(message: &str);
}

thread_local! {
    static DROPPED: RefCell<Vec<Source>> = const { RefCell::new(Vec::new()) };
    static NEWS: RefCell<VecDeque<News>> = const { RefCell::new(VecDeque::new()) };
}

/// Opens the viewer on the page. `pairs` are the keys of the address, each followed by its value.
#[wasm_bindgen]
pub fn start(pairs: Vec<String>) {
    std::panic::set_hook(Box::new(|panic| fail(&panic.to_string())));
    match launch(pairs.as_chunks().0).and_then(Viewer::new) {
        Ok((viewer, event_loop)) => event_loop.spawn_app(viewer),
        Err(error) => fail(&error.to_string()),
    }
}

/// Opens a scenario or a map that was dropped on the page.
#[wasm_bindgen(js_name = openFile)]
pub fn open_file(name: String, bytes: Vec<u8>) {
    DROPPED.with_borrow_mut(|dropped| dropped.push(Source { path: name.into(), bytes }));
}

/// The worker's part of a benchmark. The page ends the worker to cancel it.
#[wasm_bindgen(js_name = runBenchmark)]
pub fn run_benchmark(model: String) {
    let send = |news: News| {
        tell(&serde_json::json!(news).to_string());
        true
    };
    std::panic::set_hook(Box::new(move |panic| _ = send(News::Ended(Some(panic.to_string())))));
    spawn(benchmark::run(model, send));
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

/// Beside a scenario's keys, an address may have `scenario` and `effects`.
fn launch(pairs: &[[String; 2]]) -> Result<Launch> {
    let given = |wanted| pairs.iter().find(|[key, _]| key == wanted).map(|[_, text]| &text[..]);
    let value = |key, text: &str| {
        if text.is_empty() { Ok(serde_json::Value::Null) } else { parse_value(key, text) }
    };
    let changes = pairs.iter().filter(|[key, _]| key != "scenario" && key != "effects");
    let changes: Vec<_> =
        changes.map(|[key, text]| Ok((key.clone(), value(key, text)?))).collect::<Result<_>>()?;
    let open = |name| match builtin::find(name) {
        Some((name, _)) => Origin::load(name.into(), Vec::new()),
        None => Err(Error::input(format!("scenario={name}"), suggestion(name, builtin::names()))),
    };
    let words: Option<Vec<_>> = given("effects").map(|text| text.split(',').collect());
    if let Some(word) =
        words.iter().flatten().find(|word| !Effects::words().any(|own| own == **word))
    {
        return Err(Error::input(format!("effects={word}"), suggestion(word, Effects::words())));
    }
    Ok(Launch {
        origin: given("scenario")
            .or((!changes.is_empty()).then_some(builtin::ALL[0].0))
            .map(open)
            .transpose()?
            .map(Into::into),
        changes,
        effects: words.as_deref().map(Effects::named),
        paused: false,
        save_as: "tuned.toml".into(),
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

/// The address already holds the tuning.
pub fn give_up(error: Error, _: Option<&Scenario>) -> Error {
    fail(&error.to_string());
    error
}

pub struct Host {
    pub save_as: String,
}

impl Host {
    pub fn new(save_as: String, session: &Session) -> Self {
        let host = Self { save_as };
        host.show(session);
        host
    }

    /// A dropped file cannot be read again.
    pub fn watch(&mut self, _: &Session) {}

    /// Puts the scenario and its changes in the address. A dropped file has no address.
    pub fn show(&self, session: &Session) {
        let shown = |value: &serde_json::Value| {
            value
                .as_str()
                .filter(|word| word.chars().all(|c| c.is_ascii_alphabetic() || c == '-'))
                .map_or_else(
                    || if value.is_null() { String::new() } else { inline(value).to_string() },
                    Into::into,
                )
        };
        let changes = session.changes.iter().map(|(key, value)| [key.clone(), shown(value)]);
        let pairs = builtin::find(&session.name())
            .map(|(name, _)| std::iter::once(["scenario".into(), name.into()]).chain(changes));
        set_address(pairs.into_iter().flatten().flatten().collect());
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
}

#[derive(Default)]
pub struct Worker {}

impl Worker {
    pub fn start(&mut self, model: String) {
        self.stop();
        start_benchmark(&model);
    }

    pub fn stop(&mut self) {
        stop_benchmark();
        NEWS.with_borrow_mut(VecDeque::clear);
    }

    pub fn news(&mut self) -> Option<News> {
        NEWS.with_borrow_mut(VecDeque::pop_front)
    }
}
