//! Pictures of a simulation without a window.

use glam::DVec2;

use super::{annotate::annotate, file::Output, picture::Picture, summary::provenance};
use crate::{
    Result, Simulation,
    gpu::{Gpu, Readback},
    render::{
        Frame, Offscreen,
        framing::{Framing, PictureOptions, Purpose, Subject},
    },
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
        let Framing { camera, look, subject, .. } = &mut self.framing;
        if let Some(shot) = simulation.scenario().staging.shot_at(simulation.time() - look.lag)
            && *subject == Subject::Path
        {
            camera.take(shot, look.lift);
        } else if let Subject::Agent(id) = *subject
            && let Some(agent) = simulation.agents()?.into_iter().find(|agent| agent.id == id)
        {
            let position = DVec2::from(agent.position) - DVec2::from(agent.velocity) * look.lag;
            camera.target = position - simulation.scenario().world.frame.origin;
            let frame = Frame { view: simulation.view(), look };
            camera.height = agent.height * look.lift
                + frame.altitude_at(camera.target, simulation.time() - look.lag);
        }
        self.offscreen.draw(simulation.view(), camera, look)?;
        let texture = self.offscreen.target.texture();
        let pixels = Readback::new(simulation.view().gpu()).pixels(texture).wait()?;
        let mut picture = Picture {
            size: [texture.width(), texture.height()],
            pixels,
            provenance: String::new(),
        };
        annotate(&mut picture, &self.framing, simulation.view());
        Ok(picture)
    }
}

impl Simulation {
    /// Draws the present moment. Trails and maps hold what has happened since a picture or a run
    /// first asked for them. Waits for the GPU.
    pub fn picture(&mut self, options: &PictureOptions) -> Result<Picture> {
        let framing = options.framing(self.scenario(), Purpose::Scene)?;
        self.add_extras(framing.look.extras())?;
        still(self, framing)
    }
}

fn still(simulation: &Simulation, framing: Framing) -> Result<Picture> {
    let picture = Photographer::new(simulation.view().gpu(), framing).take(simulation)?;
    Ok(Picture { provenance: provenance(simulation)?.to_string(), ..picture })
}

pub fn write_png(output: Output, simulation: &Simulation, framing: Framing) -> Result<()> {
    output.finish_with(&still(simulation, framing)?.to_png()?)
}
