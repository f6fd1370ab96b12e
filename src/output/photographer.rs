//! Pictures of a simulation without a window.

use glam::DVec2;

use super::{
    annotate::annotate,
    file::Output,
    picture::{Framing, Picture, Subject},
    summary::provenance,
};
use crate::{
    Result, Simulation,
    gpu::{Gpu, Readback},
    render::Offscreen,
};

pub struct Photographer {
    pub framing: Framing,
    offscreen: Offscreen,
}

impl Photographer {
    pub fn new(gpu: &Gpu, framing: Framing) -> Self {
        Self { offscreen: Offscreen::new(gpu, &framing.camera), framing }
    }

    pub fn take(&mut self, simulation: &Simulation) -> Result<Picture> {
        let Framing { camera, look, subject } = &mut self.framing;
        if let Some(shot) = simulation.scenario().staging.shot_at(simulation.time() - look.lag)
            && *subject == Subject::Path
        {
            camera.take(shot, look.lift);
        } else if let Subject::Agent(id) = *subject
            && let Some(agent) = simulation.agents()?.into_iter().find(|agent| agent.id == id)
        {
            let position = DVec2::from(agent.position) - DVec2::from(agent.velocity) * look.lag;
            camera.target = position - simulation.scenario().world.frame.origin;
            camera.height = agent.height * look.lift;
        }
        self.offscreen.draw(simulation.view(), camera, look)?;
        let texture = &self.offscreen.texture;
        let pixels = Readback::new(simulation.view().gpu()).pixels(texture).wait()?;
        let mut picture = Picture { size: [texture.width(), texture.height()], pixels };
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
