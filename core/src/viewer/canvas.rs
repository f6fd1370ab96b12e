//! The window's surface, and the frames that go onto it.
//!
//! The scene is drawn into a texture that the overlay shows. So when steps are slow and the user
//! is busy with the controls, frames can go on with the last picture of the scene. They do so too
//! while shaders compile.

use std::sync::Arc;

use web_time::Instant;
use wgpu::CurrentSurfaceTexture;
use winit::window::Window;

use super::{
    aim::Aim,
    app::{App, SCENE_FORMAT},
    overlay,
};
use crate::{
    Error, Gpu, Result,
    gpu::{self, Compiler, Owned, if_compiled},
    render::texture,
};

/// A scene that takes longer than this, in seconds, gives way to the controls while they are in use.
const SLOW_SCENE: f64 = 0.08;

pub struct Canvas {
    pub window: Arc<Window>,
    pub gpu: Gpu,
    pub input: egui_winit::State,
    instance: wgpu::Instance,
    surface: wgpu::Surface<'static>,
    config: wgpu::SurfaceConfiguration,
    painter: egui_wgpu::Renderer,
    scene: Owned<wgpu::TextureView>,
    scene_id: egui::TextureId,
    last_frame: Instant,
    /// When the scene was last drawn and how long that took, and when the controls were last used.
    last_scene: (Instant, f64),
    last_use: Instant,
    /// When the frame began that the GPU may still be at, if it took steps.
    under_way: Option<Instant>,
}

fn surface_for(instance: &wgpu::Instance, window: &Arc<Window>) -> Result<wgpu::Surface<'static>> {
    instance.create_surface(window.clone()).map_err(|_| Error::NoAdapter)
}

impl Canvas {
    pub async fn new(window: Arc<Window>) -> Result<Self> {
        let instance = gpu::instance();
        let surface = surface_for(&instance, &window)?;
        let adapter = gpu::choose_adapter(&instance, Some(&surface)).await?;
        let mut gpu = Gpu::open(&adapter).await?;
        gpu.compiler = Arc::new(Compiler::aside());
        let mut config = surface
            .get_default_config(&adapter, 0, 0)
            .ok_or_else(|| Error::Gpu(format!("{} cannot draw to this window", gpu.name())))?;
        let plain = [wgpu::TextureFormat::Bgra8Unorm, wgpu::TextureFormat::Rgba8Unorm];
        config.format = surface
            .get_capabilities(&adapter)
            .formats
            .into_iter()
            .find(|format| plain.contains(format))
            .unwrap_or(config.format);
        config.present_mode = wgpu::PresentMode::AutoVsync;

        let context = egui::Context::default();
        overlay::set_style(&context);
        let largest = gpu.device.limits().max_texture_dimension_2d as usize;
        let mut input = egui_winit::State::new(
            context,
            egui::ViewportId::ROOT,
            &window,
            Some(window.scale_factor() as f32),
            None,
            Some(largest),
        );
        // It reports a paste only if its own clipboard holds something. The host puts the system's text in.
        input.set_clipboard_text(" ".into());
        let mut painter = egui_wgpu::Renderer::new(
            &gpu.device,
            config.format,
            egui_wgpu::RendererOptions { dithering: false, ..Default::default() },
        );
        let scene = texture(&gpu, [1, 1], SCENE_FORMAT, 1);
        let (scene_id, now) = (
            painter.register_native_texture(&gpu.device, &scene, wgpu::FilterMode::Nearest),
            Instant::now(),
        );
        Ok(Self {
            window,
            gpu,
            input,
            instance,
            surface,
            config,
            painter,
            scene,
            scene_id,
            last_frame: now,
            last_scene: (now, 0.0),
            last_use: now,
            under_way: None,
        })
    }

    /// `None` while there is nothing to draw on, as when the window is minimised.
    fn acquire(&mut self) -> Result<Option<wgpu::SurfaceTexture>> {
        let largest = self.gpu.device.limits().max_texture_dimension_2d;
        let [width, height] =
            <[u32; 2]>::from(self.window.inner_size()).map(|side| side.min(largest));
        if width == 0 || height == 0 || self.window.is_minimized() == Some(true) {
            return Ok(None);
        }
        if (width, height) != (self.config.width, self.config.height) {
            (self.config.width, self.config.height) = (width, height);
            self.surface.configure(&self.gpu.device, &self.config);
        }
        match self.surface.get_current_texture() {
            CurrentSurfaceTexture::Success(frame) | CurrentSurfaceTexture::Suboptimal(frame) => {
                return Ok(Some(frame));
            }
            CurrentSurfaceTexture::Timeout | CurrentSurfaceTexture::Occluded => return Ok(None),
            CurrentSurfaceTexture::Lost => {
                self.surface = surface_for(&self.instance, &self.window)?
            }
            CurrentSurfaceTexture::Outdated | CurrentSurfaceTexture::Validation => {}
        }
        // The next frame configures the surface again.
        self.config.width = 0;
        self.gpu.check().map(|()| None)
    }

    /// Tells whether a frame was shown.
    pub fn frame(&mut self, app: &mut App) -> Result<bool> {
        let Some(frame) = self.acquire()? else { return Ok(false) };
        app.pace.note_frame(
            std::mem::replace(&mut self.last_frame, Instant::now()).elapsed().as_secs_f64(),
        );
        let (context, mut input) =
            (self.input.egui_ctx().clone(), self.input.take_egui_input(&self.window));
        app.touch.apply(&mut input.events);
        app.host.paste_into(&mut input.events);
        let (camera, has_events) = (app.camera, !input.events.is_empty());
        let mut output = context.run_ui(input, |ui| overlay::show(app, ui, self.scene_id));
        for command in &output.platform_output.commands {
            if let egui::OutputCommand::CopyText(text) = command {
                // Where the system has no clipboard, the text can still be pasted within the window.
                _ = app.host.copy(text.clone());
            }
        }
        self.input
            .handle_platform_output(&self.window, std::mem::take(&mut output.platform_output));
        if has_events {
            self.last_use = Instant::now();
        }
        let deltas = &mut output.textures_delta;
        let (changed, freed) = (std::mem::take(&mut deltas.set), std::mem::take(&mut deltas.free));
        for (id, deltas) in changed {
            deltas.iter().for_each(|delta| {
                self.painter.update_texture(&self.gpu.device, &self.gpu.queue, id, delta)
            });
        }

        // The one wait of a frame, for the frame before. The overlay was laid out meanwhile.
        self.gpu.wait(None)?;
        if let Some(began) = self.under_way.take() {
            self.last_scene = (Instant::now(), began.elapsed().as_secs_f64());
        }
        app.carry_out_requests()?;
        let (drawn, cost) = (self.last_scene.0.elapsed().as_secs_f64(), self.last_scene.1);
        let gives_way =
            cost > SLOW_SCENE && self.last_use.elapsed().as_secs_f64() < 0.3 && drawn < 3.0 * cost;
        let is_held = self.gpu.compiler.is_busy()
            || app.benchmark.timing().is_some()
            || app.capture.holds_scene();
        // Each frame of a film must move on.
        let is_moved =
            camera != app.camera && app.aim == Aim::Free && app.capture.recorded().is_none();
        if !is_held && (!gives_way || is_moved) {
            self.draw_scene(app, !gives_way)?;
        }
        self.paint(
            &frame.texture,
            &context.tessellate(output.shapes, output.pixels_per_point),
            output.pixels_per_point,
        );
        freed.iter().for_each(|id| self.painter.free_texture(id));
        self.window.pre_present_notify();
        self.gpu.queue.present(frame);
        Ok(true)
    }

    fn draw_scene(&mut self, app: &mut App, advances: bool) -> Result<()> {
        if advances {
            self.under_way = Some(Instant::now());
            app.advance()?;
        }
        app.aim_camera();
        let size = app.camera.pixels.as_uvec2().to_array();
        if [self.scene.texture().width(), self.scene.texture().height()] != size {
            self.scene = texture(&self.gpu, size, SCENE_FORMAT, 1);
            self.painter.update_egui_texture_from_wgpu_texture(
                &self.gpu.device,
                &self.scene,
                wgpu::FilterMode::Nearest,
                self.scene_id,
            );
        }
        let mut encoder = self.gpu.encoder("scene");
        let view = app.session.simulation.view();
        match if_compiled(|| {
            app.renderer.draw(&mut encoder, &self.scene, view, &app.camera, &app.look)
        })? {
            Some(()) => {
                self.gpu.submit(encoder);
                app.capture.note_frame(&self.gpu, self.scene.texture(), &app.camera, &app.look);
            }
            None => app.renderer.forget_frame(),
        }
        Ok(())
    }

    fn paint(
        &mut self,
        target: &wgpu::Texture,
        shapes: &[egui::ClippedPrimitive],
        pixels_per_point: f32,
    ) {
        let screen = egui_wgpu::ScreenDescriptor {
            size_in_pixels: [target.width(), target.height()],
            pixels_per_point,
        };
        let mut encoder = self.gpu.encoder("overlay");
        self.painter.update_buffers(
            &self.gpu.device,
            &self.gpu.queue,
            &mut encoder,
            shapes,
            &screen,
        );
        let ops = wgpu::Operations {
            load: wgpu::LoadOp::Clear(wgpu::Color::BLACK),
            store: wgpu::StoreOp::Store,
        };
        let view = target.create_view(&Default::default());
        let attachment = wgpu::RenderPassColorAttachment {
            view: &view,
            depth_slice: None,
            resolve_target: None,
            ops,
        };
        let pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            label: Some("overlay"),
            color_attachments: &[Some(attachment)],
            ..Default::default()
        });
        self.painter.render(&mut pass.forget_lifetime(), shapes, &screen);
        self.gpu.submit(encoder);
    }
}
