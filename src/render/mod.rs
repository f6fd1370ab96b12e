//! Draws a simulation into any texture. No window.
//!
//! A compute pass culls the agents and sorts them by their size on the screen. One render pass then
//! draws the ground, what lies on it, and what stands on it, with indirect draws for the agents.

pub mod camera;
pub mod look;
mod meshes;
mod pipelines;
pub mod scenery;
#[cfg(test)]
pub mod tests;

pub use camera::Camera;
use glam::{Mat4, Vec2, Vec3, Vec4};
pub use look::{Colouring, Layer, Look};
use meshes::Shape;
pub use pipelines::texture;
use pipelines::{DEPTH, Pipelines, Surface};
use scenery::Scenery;

use crate::{
    Result, Simulation,
    gpu::{Buffers, Gpu, Kernel, Shader, Threads},
    route::NONE,
    shaders::shader,
    sim::{
        models::{self, biocrowds},
        records::records,
    },
};

records! {
    CameraRecord {
        clip_from_world: Mat4, palette: [Vec4; 8], heat_ramp: [Vec4; 8], eye: Vec3, focal: f32,
        pixels: Vec2, lag: f32, time: f32, ramp_top: f32, selected: u32, reach: f32, grid: f32,
        least_width: f32, least_ink: f32, tick: u32, salt: u32,
    }
    Claim { position: Vec2, slot: u32, colour: u32 }
}

const BACKDROP: wgpu::Color = wgpu::Color { r: 0.075, g: 0.085, b: 0.105, a: 1.0 };
/// Agents of one level of detail, and markers, that a frame can hold.
const MOST_INSTANCES: u32 = 1 << 21;
const MOST_CLAIMS: u32 = 1 << 18;
/// The draws, as in shaders/shared/view.wgsl.
const FIGURES: u64 = 0;
const CYLINDERS: u64 = 1;
const SPRITES: u64 = 2;
const SHADOWS: u64 = 3;
const CLAIMS: u64 = 5;
const DRAW_BYTES: u64 = 20;

pub struct Renderer {
    pipelines: Pipelines,
    pub buffers: Buffers,
    figure: Shape,
    cylinder: Shape,
    dart: Shape,
    /// Depth, and with anti-aliasing the samples of colour.
    targets: Option<([u32; 2], wgpu::TextureView, Option<wgpu::TextureView>)>,
    scenery: Scenery,
    scenery_of: Option<(u64, bool, bool)>,
}

impl Renderer {
    /// The format must not be an sRGB one: colours are written as they are.
    pub fn new(gpu: &Gpu, format: wgpu::TextureFormat, anti_aliasing: bool) -> Self {
        Self {
            pipelines: Pipelines::new(gpu, format, if anti_aliasing { 4 } else { 1 }),
            buffers: Buffers::new(gpu),
            figure: meshes::figure(gpu),
            cylinder: meshes::cylinder(gpu),
            dart: meshes::dart(gpu),
            targets: None,
            scenery: Scenery::default(),
            scenery_of: None,
        }
    }

    /// `target` has the camera's size in pixels.
    pub fn draw(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        target: &wgpu::TextureView,
        simulation: &Simulation,
        camera: &Camera,
        look: &Look,
    ) -> Result<()> {
        let frame = Frame::new(simulation, look);
        self.prepare(&frame, camera)?;
        let buffers = simulation.buffers.and(&self.buffers);
        encoder.clear_buffer(&buffers["ink"], 0, None);
        if frame.claims.is_some() || look.colouring == Colouring::Density {
            simulation.encode_binning(encoder);
        }
        if look.shows_agents {
            let cull = shader!("render/cull").with("INSPECTING", look.selected.is_some());
            frame.for_slots(cull, &buffers)?.run(encoder);
        }
        if let Some(whose) = frame.claims {
            frame.for_slots(claims_shader(simulation, whose), &buffers)?.run(encoder);
        }

        let Some((_, depth, samples)) = self.targets.clone() else { return Ok(()) };
        let store = if samples.is_some() { wgpu::StoreOp::Discard } else { wgpu::StoreOp::Store };
        let pass = &mut encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            label: Some("scene"),
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view: samples.as_ref().unwrap_or(target),
                depth_slice: None,
                resolve_target: samples.as_ref().map(|_| target),
                ops: wgpu::Operations { load: wgpu::LoadOp::Clear(BACKDROP), store },
            })],
            depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
                view: &depth,
                depth_ops: Some(wgpu::Operations {
                    load: wgpu::LoadOp::Clear(0.0),
                    store: wgpu::StoreOp::Discard,
                }),
                stencil_ops: None,
            }),
            ..Default::default()
        });
        self.draw_ground(pass, &frame, &buffers)?;
        self.draw_standing(pass, &frame, &buffers)
    }

    fn prepare(&mut self, frame: &Frame, camera: &Camera) -> Result<()> {
        let (Frame { simulation, look, .. }, Pipelines { gpu, format, samples, .. }) =
            (frame, &self.pipelines);
        let size = camera.pixels.as_uvec2().to_array();
        if self.targets.as_ref().is_none_or(|(old, ..)| *old != size) {
            let view =
                |format| texture(gpu, size, format, *samples).create_view(&Default::default());
            self.targets = Some((size, view(DEPTH), (*samples > 1).then(|| view(*format))));
        }
        let wanted = Some((
            simulation.stage.revision,
            look.layers.has(Layer::Goals),
            look.layers.has(Layer::Graph),
        ));
        if self.scenery_of != wanted {
            (self.scenery, self.scenery_of) =
                (Scenery::new(simulation, look.layers, &mut self.buffers)?, wanted);
        }
        let slots = simulation.population.slots();
        self.buffers.ensure("ink", 8 * u64::from(size[0]) * u64::from(size[1]))?;
        self.buffers.ensure(
            "instances",
            3 * 8 * u64::from(slots.min(MOST_INSTANCES).next_multiple_of(2)),
        )?;
        self.buffers.ensure(
            "claims",
            frame.claims.map_or(0, |_| size_of::<Claim>() as u64 * u64::from(MOST_CLAIMS)),
        )?;
        self.buffers.upload(
            "highlight",
            &scenery::strokes(&look.highlight, [255, 255, 255], 0.95, 2.5).collect::<Vec<_>>(),
        )?;
        // The ground's shader names the markers' lattice under every model, but reads it only under one.
        self.buffers.alias(
            "lattice",
            simulation.buffers.find("lattice").unwrap_or(&simulation.buffers["params"]),
        );
        let [middle, far] =
            if frame.darts { [self.dart.index_count; 2] } else { [self.cylinder.index_count, 6] };
        let counts = [self.figure.index_count, middle, far, 6, 6, 6];
        self.buffers.upload("draws", &counts.map(|count| [count, 0, 0, 0, 0]))?;
        self.buffers.upload("camera", &[frame.record(camera)])
    }

    fn draw_ground(
        &mut self,
        pass: &mut wgpu::RenderPass,
        frame: &Frame,
        buffers: &Buffers,
    ) -> Result<()> {
        let (Frame { simulation, look, .. }, pipelines) = (frame, &mut self.pipelines);
        let ground = shader!("render/ground")
            .with("SCAN", look.layers.has(Layer::Scan) && simulation.maps.scan.is_some())
            .with("HEAT", look.layers.has(Layer::Heat) && simulation.maps.heat.is_some())
            .with("CELLS", look.layers.has(Layer::Grid))
            .with("MARKERS", frame.claims == Some(Whose::Visible));
        pipelines.bind(
            pass,
            &frame.specialise(ground),
            ["vertex", "fragment"],
            Surface::Ground,
            buffers,
        )?;
        pass.draw(0..self.scenery.floor, 0..1);

        let scenery = shader!("render/scenery");
        pipelines.bind(pass, &scenery, ["triangle", "flat"], Surface::Blended, buffers)?;
        pass.draw(self.scenery.decals.clone(), 0..1);
        pipelines.bind(pass, &scenery, ["line", "flat"], Surface::Blended, buffers)?;
        pass.draw(0..self.scenery.strokes, 0..1);
        if let Some(trails) = simulation.step.trails.filter(|_| look.layers.has(Layer::Trails)) {
            let shader = frame.specialise(
                shader!("render/trails").with("BY_AGENT", look.colouring == Colouring::Agent),
            );
            pipelines.bind(pass, &shader, ["vertex", "fragment"], Surface::Blended, buffers)?;
            pass.draw(0..6 * trails.count * trails.length, 0..1);
        }
        for list in [FIGURES, CYLINDERS] {
            pipelines.bind(
                pass,
                &frame.agents(list),
                ["shadow", "soft_patch"],
                Surface::Blended,
                buffers,
            )?;
            pass.draw_indirect(&buffers["draws"], (SHADOWS + list) * DRAW_BYTES);
        }
        if frame.claims.is_some() {
            pipelines.bind(pass, &scenery, ["marker", "flat"], Surface::Blended, buffers)?;
            pass.draw_indirect(&buffers["draws"], CLAIMS * DRAW_BYTES);
        }
        let mut highlight = buffers.clone();
        highlight.alias("strokes", &buffers["highlight"]);
        pipelines.bind(pass, &scenery, ["line", "flat"], Surface::Blended, &highlight)?;
        pass.draw(0..6 * look.highlight.len().saturating_sub(1) as u32, 0..1);
        Ok(())
    }

    fn draw_standing(
        &mut self,
        pass: &mut wgpu::RenderPass,
        frame: &Frame,
        buffers: &Buffers,
    ) -> Result<()> {
        self.pipelines.bind(
            pass,
            &shader!("render/scenery"),
            ["triangle", "flat"],
            Surface::Standing,
            buffers,
        )?;
        pass.draw(self.scenery.solids.clone(), 0..1);
        let shapes = if frame.darts {
            [(CYLINDERS, &self.dart), (SPRITES, &self.dart)]
        } else {
            [(FIGURES, &self.figure), (CYLINDERS, &self.cylinder)]
        };
        for (list, shape) in shapes {
            self.pipelines.bind(
                pass,
                &frame.agents(list),
                ["shape", "flat"],
                Surface::Mesh,
                buffers,
            )?;
            pass.set_vertex_buffer(0, shape.corners.slice(..));
            pass.set_index_buffer(shape.indices.slice(..), wgpu::IndexFormat::Uint16);
            pass.draw_indexed_indirect(&buffers["draws"], list * DRAW_BYTES);
        }
        if !frame.darts {
            self.pipelines.bind(
                pass,
                &frame.agents(SPRITES),
                ["sprite", "flat"],
                Surface::Standing,
                buffers,
            )?;
            pass.draw_indirect(&buffers["draws"], SPRITES * DRAW_BYTES);
        }
        Ok(())
    }
}

/// Whose markers are listed, in the order of the shader's constants.
#[derive(Clone, Copy, PartialEq)]
enum Whose {
    Visible = 1,
    Selected,
}

fn claims_shader(simulation: &Simulation, whose: Whose) -> Shader {
    biocrowds::with_bands(shader!("render/claims"), &simulation.scenario).with("WHOSE", whose as u8)
}

/// What one frame is of.
pub struct Frame<'a> {
    simulation: &'a Simulation,
    look: &'a Look,
    darts: bool,
    claims: Option<Whose>,
}

impl<'a> Frame<'a> {
    pub fn new(simulation: &'a Simulation, look: &'a Look) -> Self {
        let whose = if look.layers.has(Layer::Markers) {
            Some(Whose::Visible)
        } else {
            look.selected.map(|_| Whose::Selected)
        };
        let has_markers = simulation.buffers.find("lattice").is_some();
        Self {
            simulation,
            look,
            darts: simulation.step.switches.is_on("SHOWS_HEADING"),
            claims: whose.filter(|_| has_markers),
        }
    }

    fn specialise(&self, shader: Shader) -> Shader {
        self.simulation
            .step
            .switches
            .apply(shader.with("COLOURING", self.look.colouring as u8).with("DARTS", self.darts))
    }

    fn agents(&self, list: u64) -> Shader {
        self.specialise(shader!("render/agents").with("LIST", format!("{list}u")))
    }

    pub fn for_slots(&self, shader: Shader, buffers: &Buffers) -> Result<Kernel> {
        Kernel::new(
            &self.simulation.gpu,
            &self.specialise(shader),
            buffers,
            Threads::Exactly(self.simulation.population.slots()),
        )
    }

    fn record(&self, camera: &Camera) -> CameraRecord {
        let (simulation, scenario, look) = (self.simulation, &self.simulation.scenario, self.look);
        let colours = |palette: [look::Rgb; 8]| {
            palette.map(|rgb| Vec3::from(rgb.map(f32::from)).extend(255.0) / 255.0)
        };
        let (pixels, slots) =
            (camera.pixels.element_product(), f64::from(simulation.population.slots().max(1)));
        CameraRecord {
            clip_from_world: camera.clip_from_world().as_mat4(),
            palette: colours(look.colouring.palette()),
            heat_ramp: colours(look::HEAT),
            eye: camera.eye().as_vec3(),
            focal: camera.focal() as f32,
            pixels: camera.pixels.as_vec2(),
            lag: look.lag as f32,
            time: ((simulation.time() - look.lag) % 1000.0) as f32,
            ramp_top: look.colouring.ramp_top(scenario).map_or(1.0, |(top, _)| top as f32),
            selected: look.selected.unwrap_or(NONE),
            reach: (models::of(scenario).needs)(scenario).reach as f32,
            grid: 10_f64.powf((12.0 / camera.pixels_a_metre()).log10().ceil()).max(1.0) as f32,
            // A few agents in a wide view are drawn larger than life, so that they can be seen.
            least_width: (0.1 * (pixels / slots).sqrt()).min(camera.pixels.y / 130.0) as f32,
            least_ink: (0.1 * pixels / slots).min(1.5) as f32,
            tick: simulation.ticks as u32,
            salt: simulation.salt(simulation.ticks),
        }
    }
}
