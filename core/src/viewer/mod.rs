//! The window: its event loop, and what happens when the GPU fails.

#[cfg(any(test, target_arch = "wasm32"))]
mod address;
mod advance;
mod aim;
mod app;
mod benchmark;
mod camera_path;
mod canvas;
mod capture;
mod checkpoints;
mod controls;
mod drawing;
mod editor;
mod edits;
/// What differs between a desktop and a browser.
#[cfg_attr(not(target_arch = "wasm32"), path = "desktop.rs")]
#[cfg_attr(target_arch = "wasm32", path = "browser.rs")]
pub mod host;
mod items;
mod overlay;
mod pace;
mod pins;
mod pointer;
mod probe;
mod readings;
mod route_tool;
mod samples;
mod saving;
mod selection;
mod session;
mod shortcuts;
#[cfg(test)]
mod tests;
mod tools;
mod undo;

#[cfg(test)]
pub use probe::LAYOUTS;

use std::{sync::Arc, time::Duration};

use aim::Aim;
pub use aim::Opening;
use app::{App, Request};
use canvas::Canvas;
use host::Host;
pub use session::Origin;
use session::{Changes, Session};
use web_time::Instant;
use winit::{
    application::ApplicationHandler,
    event::WindowEvent,
    event_loop::{ActiveEventLoop, ControlFlow, EventLoop, EventLoopProxy},
    window::{Window, WindowId},
};

use crate::{
    Error, Result, Scenario,
    render::{Camera, Effects, Look},
};

/// A GPU that fails again this soon after it was opened anew is given up on.
const RECOVERY_TIME: Duration = Duration::from_secs(10);
/// Between frames: at least, where nothing waits for the display; and while none can be shown.
const SHORTEST_FRAME: Duration = Duration::from_millis(6);
const IDLE_FRAME: Duration = Duration::from_millis(100);

/// What to open.
pub struct Launch {
    /// Without one, the demo that suits the adapter.
    pub origin: Option<Arc<Origin>>,
    /// To make as if in the overlay.
    pub changes: Changes,
    /// Without these, those that suit the adapter.
    pub effects: Option<Effects>,
    pub opening: Option<Opening>,
    pub paused: bool,
    pub save_as: String,
    /// What to tell the user at once.
    pub notice: Option<String>,
}

/// What outlasts a failed device, beside the launch.
struct Salvage {
    cause: Error,
    tuning: Option<Scenario>,
    camera: Camera,
    aim: Aim,
    look: Look,
}

struct Viewer {
    launch: Option<Launch>,
    salvage: Option<Salvage>,
    /// Opening a device takes a turn of the event loop, since a browser cannot wait for it.
    proxy: EventLoopProxy<Result<Canvas>>,
    canvas: Option<Canvas>,
    app: Option<App>,
    title: String,
    next_frame: Instant,
    last_failure: Option<Instant>,
    outcome: Result<()>,
}

impl Viewer {
    fn new(launch: Launch) -> Result<(Self, EventLoop<Result<Canvas>>)> {
        let event_loop = EventLoop::with_user_event().build().map_err(|_| {
            Error::Other("no window can be opened: there is no display, or its libraries are missing. `throng run` needs none".into())
        })?;
        let viewer = Self {
            launch: Some(launch),
            salvage: None,
            proxy: event_loop.create_proxy(),
            canvas: None,
            app: None,
            title: String::new(),
            next_frame: Instant::now(),
            last_failure: None,
            outcome: Ok(()),
        };
        Ok((viewer, event_loop))
    }

    fn open_device(&self, window: Arc<Window>) {
        let proxy = self.proxy.clone();
        host::spawn(async move { _ = proxy.send_event(Canvas::new(window).await) });
    }

    fn take_device(&mut self, canvas: Canvas) -> Result<()> {
        if let Some(Launch { origin, changes, effects, opening, paused, save_as, notice }) =
            self.launch.take()
        {
            let start = || {
                let origin = origin.map_or_else(
                    || Origin::demo(&canvas.gpu, host::is_narrow()).map(Arc::new),
                    Ok,
                )?;
                let session = Session::start(&canvas.gpu, origin, changes)?;
                let host = Host::new(save_as, &session);
                let mut app = App::new(session, host, paused, effects);
                opening.map_or(Ok(()), |opening| app.open_with(opening)).map(|()| app)
            };
            let app = self.app.insert(canvas.gpu.guard(start)?);
            notice.into_iter().for_each(|notice| app.say(notice, false));
            if let Some(Salvage { cause, camera, aim, look, .. }) = self.salvage.take() {
                (app.camera, app.look, app.aim) = (camera, look, aim);
                app.select(None);
                let outcome = "The run has started again on a new device, with your tuning.";
                app.say(format!("{cause}\n{outcome}"), true);
            }
        }
        self.canvas = Some(canvas);
        Ok(())
    }

    /// Under DX12 a new device cannot be opened while anything of the old one is left.
    fn recover(&mut self, cause: Error, window: Arc<Window>) {
        if let Some(mut app) = self.app.take() {
            _ = app.stop_recording();
            let effects = app.chosen_effects();
            let App { session, host, pace, camera, aim, look, .. } = app;
            self.salvage = Some(Salvage { cause, tuning: session.tuning(), camera, aim, look });
            let (Session { origin, changes, .. }, save_as) = (session, host.save_as);
            self.launch = Some(Launch {
                origin: Some(origin),
                changes,
                effects,
                opening: None,
                notice: None,
                paused: pace.paused,
                save_as,
            });
        }
        self.canvas = None;
        self.open_device(window);
    }

    fn draw(&mut self) -> Result<()> {
        let (Some(canvas), Some(app), began) = (&mut self.canvas, &mut self.app, Instant::now())
        else {
            return Ok(());
        };
        let shown = canvas.gpu.clone().guard(|| canvas.frame(app));
        match shown {
            Ok(is_shown) => {
                self.next_frame = match app.benchmark.timing() {
                    // The window must take little from a benchmark.
                    Some(_) if canvas.gpu.is_software() => Instant::now() + 10 * IDLE_FRAME,
                    Some(_) => began + IDLE_FRAME,
                    None => began + if is_shown { SHORTEST_FRAME } else { IDLE_FRAME },
                }
            }
            Err(error @ Error::Gpu(_))
                if self
                    .last_failure
                    .replace(began)
                    .is_none_or(|last| last.elapsed() > RECOVERY_TIME) =>
            {
                let window = canvas.window.clone();
                self.recover(error, window);
                return Ok(());
            }
            Err(error) => return Err(error),
        }
        if app.title() != self.title {
            self.title = app.title();
            host::set_title(&canvas.window, &self.title);
        }
        Ok(())
    }

    /// Ends the event loop on an error, but keeps the tuning first.
    fn settle(&mut self, event_loop: &ActiveEventLoop, outcome: Result<()>) {
        if let Err(error) = outcome {
            let tuning = self.app.as_ref().and_then(|app| app.session.tuning());
            let tuning = tuning.or_else(|| self.salvage.take()?.tuning);
            self.outcome = Err(host::give_up(error, tuning.as_ref()));
            event_loop.exit();
        }
    }
}

/// Sizes the window so that the scene has so many pixels, beside the panel and the bar.
fn fit_round(window: &Window, scene: [u32; 2]) {
    let [width, height] = [0, 1].map(|axis| {
        f64::from(scene[axis]) + f64::from(overlay::AROUND_SCENE[axis]) * window.scale_factor()
    });
    _ = window.request_inner_size(winit::dpi::PhysicalSize::new(width, height));
}

impl ApplicationHandler<Result<Canvas>> for Viewer {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        if let Some(launch) = &self.launch {
            let size = launch.opening.as_ref().and_then(|opening| opening.size);
            let window = event_loop
                .create_window(host::window_attributes())
                .inspect(|window| size.into_iter().for_each(|size| fit_round(window, size)))
                .map_err(|error| Error::Other(format!("no window can be opened: {error}")));
            let outcome = window.map(|window| self.open_device(Arc::new(window)));
            self.settle(event_loop, outcome);
        }
    }

    fn user_event(&mut self, event_loop: &ActiveEventLoop, canvas: Result<Canvas>) {
        let outcome = canvas.and_then(|canvas| self.take_device(canvas));
        self.settle(event_loop, outcome);
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        match (event, &mut self.canvas, &mut self.app) {
            (WindowEvent::CloseRequested | WindowEvent::Destroyed, ..) => event_loop.exit(),
            (WindowEvent::RedrawRequested, ..) => {
                let outcome = self.draw();
                self.settle(event_loop, outcome);
            }
            (WindowEvent::DroppedFile(path), _, Some(app)) => {
                app.requests.push(Request::Open(path))
            }
            (mut event, Some(canvas), _) => {
                // In a browser each finger is a device of its own, and two would never make a pinch.
                if let WindowEvent::Touch(touch) = &mut event {
                    touch.device_id = winit::event::DeviceId::dummy();
                }
                _ = canvas.input.on_window_event(&canvas.window, &event);
                self.next_frame = self.next_frame.min(Instant::now() + SHORTEST_FRAME);
            }
            _ => {}
        }
    }

    fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        let is_due = Instant::now() >= self.next_frame;
        if let Some(canvas) = self.canvas.as_ref().filter(|_| is_due) {
            canvas.window.request_redraw();
        }
        event_loop.set_control_flow(if is_due {
            ControlFlow::Wait
        } else {
            ControlFlow::WaitUntil(self.next_frame)
        });
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        if let Some(Err(error)) = self.app.as_mut().map(App::stop_recording) {
            self.outcome = Err(error);
        }
        // The surface must go while its display is still open.
        (self.app, self.canvas) = (None, None);
    }
}
