//! Pictures of a simulation without a window.

use glam::DVec2;

use super::{
    annotate::annotate,
    file::Output,
    picture::{Framing, Picture},
    summary::provenance,
};
use crate::{
    Result, Simulation,
    gpu::{Gpu, Readback},
    render::{Renderer, texture},
};

pub struct Photographer {
    pub framing: Framing,
    renderer: Renderer,
    texture: wgpu::Texture,
}

impl Photographer {
    pub fn new(gpu: &Gpu, framing: Framing) -> Self {
        let format = wgpu::TextureFormat::Rgba8Unorm;
        Self {
            renderer: Renderer::new(gpu, format, true),
            texture: texture(gpu, framing.camera.pixels.as_uvec2().to_array(), format, 1),
            framing,
        }
    }

    /// Draws a frame, and leaves it on the GPU.
    pub fn draw(&mut self, simulation: &Simulation) -> Result<()> {
        let mut encoder = simulation.view().gpu().encoder("picture");
        self.renderer.draw(
            &mut encoder,
            &self.texture.create_view(&Default::default()),
            simulation.view(),
            &self.framing.camera,
            &self.framing.look,
        )?;
        simulation.view().gpu().submit(encoder);
        Ok(())
    }

    pub fn take(&mut self, simulation: &Simulation) -> Result<Picture> {
        if let Some(id) = self.framing.follow
            && let Some(agent) = simulation.agents()?.into_iter().find(|agent| agent.id == id)
        {
            let position =
                DVec2::from(agent.position) - DVec2::from(agent.velocity) * self.framing.look.lag;
            self.framing.camera.target = position - simulation.scenario().world.frame.origin;
            self.framing.camera.height = agent.height * self.framing.look.lift;
        }
        self.draw(simulation)?;
        let pixels = Readback::new(simulation.view().gpu()).pixels(&self.texture).wait()?;
        let mut picture = Picture { size: [self.texture.width(), self.texture.height()], pixels };
        annotate(&mut picture, &self.framing, simulation.view());
        Ok(picture)
    }
}

/// The PNG carries how to run it again, in a text chunk.
pub fn write_png(output: Output, simulation: &Simulation, framing: Framing) -> Result<()> {
    let Picture { size: [width, height], pixels } =
        Photographer::new(simulation.view().gpu(), framing).take(simulation)?;
    let (mut bytes, provenance) = (Vec::new(), provenance(simulation)?.to_string());
    let mut encoder = png::Encoder::new(&mut bytes, width, height);
    encoder.set_color(png::ColorType::Rgb);
    let rgb: Vec<u8> =
        pixels.as_chunks().0.iter().flat_map(|&[red, green, blue, _]| [red, green, blue]).collect();
    let encoded = encoder
        .add_itxt_chunk("throng".into(), provenance)
        .and_then(|()| encoder.write_header()?.write_image_data(&rgb));
    encoded.map_err(|error| output.error(error))?;
    output.finish_with(&bytes)
}
