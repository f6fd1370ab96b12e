//! A program with its own window, device and mesh, which draws a crowd that throng moves.
//!
//!     cargo run --release --package throng-embed [SCENARIO]
//!
//! Each frame is one command encoder, with the steps, the instances and the drawing. Nothing is read back.
//! Tab switches between the program's own picture and throng's.

mod pawns;

use std::{error::Error, sync::Arc, time::Instant};

use pawns::Pawns;
use throng_core::{Gpu, InstanceBuffer, PictureOptions, Scenario, SceneRenderer, Simulation, wgpu};
use winit::{
    application::ApplicationHandler,
    event::WindowEvent,
    event_loop::{ActiveEventLoop, EventLoop},
    keyboard::NamedKey,
    window::{Window, WindowId},
};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// The simulated seconds that one frame catches up at most, so that a slow machine only slows the crowd.
const LONGEST_FRAME: f64 = 0.2;

struct Game {
    window: Arc<Window>,
    surface: wgpu::Surface<'static>,
    config: wgpu::SurfaceConfiguration,
    device: wgpu::Device,
    queue: wgpu::Queue,
    simulation: Simulation,
    instances: InstanceBuffer,
    pawns: Pawns,
    scene: SceneRenderer,
    shows_scene: bool,
    last_frame: Instant,
    /// The simulated time that the last frame showed.
    time: f64,
}

impl Game {
    fn new(window: Arc<Window>, scenario: &Scenario) -> Result<Self> {
        let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle());
        let surface = instance.create_surface(window.clone())?;
        let wanted = wgpu::RequestAdapterOptions {
            compatible_surface: Some(&surface),
            ..Default::default()
        };
        let adapter = pollster::block_on(instance.request_adapter(&wanted))?;
        let (device, queue) = pollster::block_on(adapter.request_device(&Default::default()))?;
        let config =
            surface.get_default_config(&adapter, 0, 0).ok_or("the adapter cannot draw here")?;

        let gpu = Gpu::from_device(device.clone(), queue.clone());
        let mut simulation = Simulation::new(&gpu, scenario)?;
        let (centre, span) = extent_of(scenario)?;
        let mut instances = InstanceBuffer::new(&gpu)?;
        instances.set_origin(centre)?;
        Ok(Self {
            pawns: Pawns::new(&device, config.format, span as f32),
            scene: SceneRenderer::new(&mut simulation, &PictureOptions::default())?,
            shows_scene: false,
            last_frame: Instant::now(),
            time: 0.0,
            window,
            surface,
            config,
            device,
            queue,
            simulation,
            instances,
        })
    }

    fn draw(&mut self) -> Result<()> {
        let Some(frame) = self.next_frame() else { return Ok(()) };
        let elapsed =
            std::mem::replace(&mut self.last_frame, Instant::now()).elapsed().as_secs_f64();
        let time_step = self.simulation.scenario().parameter("time_step").ok_or("no time step")?;
        self.time += elapsed.min(LONGEST_FRAME);
        let due = ((self.time - self.simulation.time()) / time_step).ceil() as u64;

        let mut encoder = self.device.create_command_encoder(&Default::default());
        self.simulation.record(&mut encoder, due)?;
        if self.shows_scene {
            self.scene.record(&mut encoder, &self.simulation, &frame.texture)?;
        } else {
            let lag = (self.simulation.time() - self.time).clamp(0.0, time_step);
            self.instances.record(&mut encoder, &self.simulation, lag)?;
            self.pawns.draw(
                &self.device,
                &self.queue,
                &mut encoder,
                &frame.texture,
                &self.instances,
            );
        }
        self.queue.submit([encoder.finish()]);
        self.queue.present(frame);
        Ok(())
    }

    /// `None` while the window has nothing to draw on.
    fn next_frame(&mut self) -> Option<wgpu::SurfaceTexture> {
        let size = self.window.inner_size();
        let size = (size.width.clamp(16, 4096), size.height.clamp(16, 4096));
        if size != (self.config.width, self.config.height) {
            (self.config.width, self.config.height) = size;
            self.surface.configure(&self.device, &self.config);
        }
        match self.surface.get_current_texture() {
            wgpu::CurrentSurfaceTexture::Success(frame)
            | wgpu::CurrentSurfaceTexture::Suboptimal(frame) => Some(frame),
            _ => {
                self.config.width = 0;
                None
            }
        }
    }
}

/// The centre of the ground, and its longer side.
fn extent_of(scenario: &Scenario) -> Result<([f64; 2], f64)> {
    let ground = scenario.walkable_area("ground")?;
    let [(west, east), (south, north)] = [0, 1].map(|axis| {
        let along = ground.iter().flat_map(|piece| &piece.outline).map(|corner| corner[axis]);
        along.fold((f64::MAX, f64::MIN), |(low, high), it| (low.min(it), high.max(it)))
    });
    Ok(([west.midpoint(east), south.midpoint(north)], (east - west).max(north - south)))
}

struct App {
    scenario: Scenario,
    game: Option<Game>,
    outcome: Result<()>,
}

impl App {
    fn stop_on_error(&mut self, event_loop: &ActiveEventLoop, outcome: Result<()>) {
        if outcome.is_err() {
            self.outcome = outcome;
            event_loop.exit();
        }
    }
}

impl ApplicationHandler for App {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        let window =
            event_loop.create_window(Window::default_attributes().with_title("throng: embedded"));
        let game =
            window.map_err(Into::into).and_then(|window| Game::new(window.into(), &self.scenario));
        let outcome = game.map(|game| self.game = Some(game));
        self.stop_on_error(event_loop, outcome);
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let Some(game) = &mut self.game else { return };
        match event {
            WindowEvent::CloseRequested => event_loop.exit(),
            WindowEvent::KeyboardInput { event, .. } if event.state.is_pressed() => {
                game.shows_scene ^= event.logical_key == NamedKey::Tab;
            }
            WindowEvent::RedrawRequested => {
                game.window.request_redraw();
                let outcome = game.draw();
                self.stop_on_error(event_loop, outcome);
            }
            _ => {}
        }
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        // The surface must go while its display is still open.
        self.game = None;
    }
}

fn run() -> Result<()> {
    let scenario = Scenario::load(std::env::args().nth(1).unwrap_or("lines".into()))?;
    let mut app = App { scenario, game: None, outcome: Ok(()) };
    EventLoop::new()?.run_app(&mut app)?;
    app.outcome
}

fn main() -> std::process::ExitCode {
    run().map_or_else(
        |error| {
            eprintln!("error: {error}");
            std::process::ExitCode::FAILURE
        },
        |()| std::process::ExitCode::SUCCESS,
    )
}
