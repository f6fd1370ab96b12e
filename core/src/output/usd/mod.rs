//! A run as a USD stage in text: the scene as meshes, and the crowd as a `PointInstancer`.
//!
//! USD wants all samples of one attribute together, and a header that knows the last frame. So the frames go to a
//! temporary file as they come, and the stage is written from that at the end.

mod crowd;
mod scene;
mod syntax;

use std::{
    io::{self, BufWriter, Write},
    path::Path,
};

use crowd::Crowd;
use glam::DVec2;
use serde_json::Value;
use syntax::Quoted;

use crate::{Agent, Scenario};

/// Metres from zero beyond which coordinates are written from the world's centre, and the root prim is moved there.
/// USD's points are `f32`.
const FARTHEST: f64 = 50_000.0;

pub struct Stage {
    scenario: Scenario,
    /// The only floor that is written.
    only: Option<usize>,
    fps: f64,
    provenance: String,
    /// The zero of the points, in the scenario's coordinates.
    origin: DVec2,
    crowd: Crowd,
}

impl Stage {
    /// The temporary file goes into `folder`.
    pub fn new(
        folder: &Path,
        scenario: &Scenario,
        fps: f64,
        only: Option<usize>,
    ) -> io::Result<Self> {
        let centre = scenario.world.frame.origin;
        let origin = if centre.abs().max_element() > FARTHEST { centre } else { DVec2::ZERO };
        let crowd = Crowd::new(folder, scenario.groups.len(), origin)?;
        Ok(Self { scenario: scenario.clone(), only, fps, provenance: String::new(), origin, crowd })
    }

    pub fn describe(&mut self, provenance: &Value) {
        self.provenance = provenance.to_string();
    }

    pub fn add_frame(&mut self, frame: u64, agents: &[Agent]) -> io::Result<()> {
        let is_written = |agent: &&Agent| self.only.is_none_or(|only| only == agent.floor);
        self.crowd.add_frame(frame, agents.iter().filter(is_written))
    }

    pub fn finish(self, file: impl Write) -> io::Result<()> {
        let Self { scenario, only, fps, provenance, origin, crowd } = self;
        let (out, [first, last]) = (&mut BufWriter::new(file), crowd.frames());
        writeln!(
            out,
            "#usda 1.0\n(\n    defaultPrim = \"throng\"\n    metersPerUnit = 1\n    upAxis = \"Z\""
        )?;
        writeln!(out, "    startTimeCode = {first}\n    endTimeCode = {last}")?;
        writeln!(out, "    timeCodesPerSecond = {fps}\n    framesPerSecond = {fps}")?;
        writeln!(out, "    customLayerData = {{ string throng = {} }}\n)\n", Quoted(&provenance))?;
        writeln!(out, "def Xform \"throng\"\n{{")?;
        if origin != DVec2::ZERO {
            writeln!(out, "    double3 xformOp:translate = ({}, {}, 0)", origin.x, origin.y)?;
            writeln!(out, "    uniform token[] xformOpOrder = [\"xformOp:translate\"]\n")?;
        }
        scene::write_materials(out, &scenario)?;
        scene::write_scenery(out, &scenario, scenario.world.frame.origin - origin, fps, only)?;
        writeln!(out, "    def PointInstancer \"Crowd\"\n    {{")?;
        crowd.write(out)?;
        scene::write_prototypes(out, &scenario)?;
        writeln!(out, "    }}\n}}")?;
        out.flush()
    }
}
