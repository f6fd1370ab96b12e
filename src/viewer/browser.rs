//! The viewer in a browser. The page (web/main.js) owns the address, dropped files and downloads.

use std::cell::RefCell;

use wasm_bindgen::prelude::*;
use winit::{
    platform::web::{EventLoopExtWebSys, WindowAttributesExtWebSys},
    window::{Window, WindowAttributes},
};

use super::{Launch, Viewer, app::Request, session::Session};
use crate::{
    Error, Result, Scenario,
    input::{Source, suggestion},
    load::Opened,
    scenario::{
        builtin,
        document::{inline, parse_value},
    },
};

#[wasm_bindgen(js_namespace = throngPage)]
extern "C" {
    /// Each key followed by its value.
    #[wasm_bindgen(js_name = setAddress)]
    fn set_address(pairs: Vec<String>);
    #[wasm_bindgen(js_name = setTitle)]
    fn set_page_title(title: &str);
    fn download(name: &str, text: &str);
    fn fail(message: &str);
}

thread_local! {
    static DROPPED: RefCell<Vec<Source>> = const { RefCell::new(Vec::new()) };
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

fn launch(pairs: &[[String; 2]]) -> Result<Launch> {
    let name =
        pairs.iter().find(|[key, _]| key == "scenario").map_or(builtin::ALL[0].0, |[_, name]| name);
    let (name, _) = builtin::find(name).ok_or_else(|| {
        Error::input(format!("scenario={name}"), suggestion(name, builtin::names()))
    })?;
    let value = |key, text: &str| {
        if text.is_empty() { Ok(serde_json::Value::Null) } else { parse_value(key, text) }
    };
    let changes = pairs
        .iter()
        .filter(|[key, _]| key != "scenario")
        .map(|[key, text]| Ok((key.clone(), value(key, text)?)));
    Ok(Launch {
        origin: name.into(),
        given: Vec::new(),
        changes: changes.collect::<Result<_>>()?,
        opened: Opened::load(name.as_ref(), &[])?,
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

    pub fn save(&self, scenario: &Scenario) -> Result<String> {
        download(&self.save_as, &scenario.to_toml());
        Ok(self.save_as.clone())
    }
}
