//! Frames without a window.

use glam::DVec2;

use super::{Camera, Look, Renderer, camera::OBLIQUE, texture};
use crate::{
    Result, Scenario,
    gpu::{Gpu, Owned},
    sim::View,
};

pub struct Offscreen {
    renderer: Renderer,
    pub target: Owned<wgpu::TextureView>,
}

impl Offscreen {
    pub fn new(gpu: &Gpu, camera: &Camera) -> Self {
        let size = camera.pixels.as_uvec2().to_array();
        Self {
            renderer: Renderer::new(gpu),
            target: texture(gpu, size, wgpu::TextureFormat::Rgba8Unorm, 1),
        }
    }

    /// Leaves the frame on the GPU.
    pub fn draw(&mut self, view: View, camera: &Camera, look: &Look) -> Result<()> {
        let mut encoder = view.gpu().encoder("picture");
        self.renderer.draw(&mut encoder, &self.target, view, camera, look)?;
        view.gpu().submit(encoder);
        Ok(())
    }
}

/// A plain frame of the whole scene, as benchmarks draw it.
pub fn overview(scenario: &Scenario) -> (Camera, Look) {
    let look = Look::suited_to(scenario);
    let mut camera = Camera::new(DVec2::new(1280.0, 720.0), OBLIQUE);
    camera.fit(&scenario.world, &look);
    (camera, look)
}
