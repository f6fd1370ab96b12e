//! The passes and draws of a frame.

use super::{
    camera::Camera,
    frame::Frame,
    layers::Layer,
    look::{Colouring, Look},
    meshes::{self, Shape},
    names::{
        CAMERA, CYLINDERS, DOTS, DOTS_DRAW, DRAW_WORDS, DRAWS, FIGURES, HIGHLIGHT, INK, INSPECTING,
        INSTANCES, LIST, MORE_INK, SHADOWS, SPRITES, STROKES,
    },
    pipelines::{DEPTH, Pipelines, Surface, texture},
    scenery::{self, Scenery},
    times::Times,
};
use crate::{
    Result,
    gpu::{Buffers, Gpu, Shader},
    shaders::shader,
    sim::View,
};

const BACKDROP: wgpu::Color = wgpu::Color { r: 0.075, g: 0.085, b: 0.105, a: 1.0 };
/// Agents of one level of detail, and dots, that a frame can hold.
const MOST_INSTANCES: u32 = 1 << 21;
const MOST_DOTS: u32 = 1 << 18;

pub struct Renderer {
    pipelines: Pipelines,
    pub buffers: Buffers,
    figure: Shape,
    cylinder: Shape,
    dart: Shape,
    /// Depth, and with anti-aliasing the samples of colour.
    targets: Option<([u32; 2], wgpu::TextureView, Option<wgpu::TextureView>)>,
    scenery: Scenery,
    times: Times,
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
            times: Times::default(),
            scenery_of: None,
        }
    }

    /// `target` has the camera's size in pixels.
    pub fn draw(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        target: &wgpu::TextureView,
        view: View,
        camera: &Camera,
        look: &Look,
    ) -> Result<()> {
        let frame = Frame { view, look };
        let mut passes = frame.dot_shaders();
        self.pipelines.has_floors = view.scenario().world.has_floors();
        self.prepare(&frame, camera)?;
        self.times.update(&frame, &mut self.buffers, encoder)?;
        encoder.clear_buffer(&self.buffers[INK], 0, None);
        encoder.clear_buffer(&self.buffers[MORE_INK], 0, None);
        if !passes.is_empty() || look.colouring == Colouring::Density {
            view.encode_binning(encoder);
        }
        if look.shows_agents {
            passes.push(shader!("render/cull").with(INSPECTING, look.selected.is_some()));
        }
        for shader in passes {
            frame.kernel(shader, &self.buffers, view.slots())?.run(encoder);
        }

        let buffers = view.bindings(&self.buffers);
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

    /// The last frame's commands were never submitted.
    pub fn forget_frame(&mut self) {
        self.times = Times::default();
    }

    pub(super) fn prepare(&mut self, frame: &Frame, camera: &Camera) -> Result<()> {
        let (Frame { view, look }, Pipelines { gpu, format, samples, .. }) =
            (frame, &self.pipelines);
        let size = camera.pixels.as_uvec2().to_array();
        if self.targets.as_ref().is_none_or(|(old, ..)| *old != size) {
            let target =
                |format| texture(gpu, size, format, *samples).create_view(&Default::default());
            self.targets = Some((size, target(DEPTH), (*samples > 1).then(|| target(*format))));
        }
        let wanted =
            Some((view.revision(), look.layers.has(Layer::Goals), look.layers.has(Layer::Graph)));
        if self.scenery_of != wanted {
            (self.scenery, self.scenery_of) =
                (Scenery::new(*view, look, &mut self.buffers)?, wanted);
        }
        self.buffers.ensure(INK, size[0] * size[1])?;
        self.buffers.ensure(MORE_INK, size[0] * size[1])?;
        self.buffers.ensure(INSTANCES, 3 * view.slots().min(MOST_INSTANCES).next_multiple_of(2))?;
        self.buffers.ensure(DOTS, if frame.dot_shaders().is_empty() { 0 } else { MOST_DOTS })?;
        let highlight = scenery::strokes(&look.highlight, [255, 255, 255], 0.95, 2.5);
        self.buffers.upload(HIGHLIGHT, &highlight.collect::<Vec<_>>())?;
        let [middle, far] = if frame.has_darts() {
            [self.dart.index_count; 2]
        } else {
            [self.cylinder.index_count, 6]
        };
        let counts = [self.figure.index_count, middle, far, 6, 6, 6];
        self.buffers.upload(DRAWS, &counts.map(|count| [count, 0, 0, 0, 0]))?;
        self.buffers.upload(CAMERA, &[frame.record(camera)])
    }

    fn draw_ground(
        &mut self,
        pass: &mut wgpu::RenderPass,
        frame: &Frame,
        buffers: &Buffers,
    ) -> Result<()> {
        let (Frame { view, look }, pipelines) = (frame, &mut self.pipelines);
        let ground = frame.specialise(frame.ground_shader());
        pipelines.bind(pass, &ground, ["vertex", "fragment"], Surface::Ground, buffers)?;
        pass.draw(0..self.scenery.floor, 0..1);

        let scenery = frame.specialise(shader!("render/scenery"));
        pipelines.bind(pass, &scenery, ["triangle", "flat"], Surface::Blended, buffers)?;
        pass.draw(self.scenery.decals.clone(), 0..1);
        pipelines.bind(pass, &scenery, ["line", "flat"], Surface::Blended, buffers)?;
        pass.draw(0..self.scenery.strokes, 0..1);
        if let Some(trails) = view.trails().filter(|_| look.layers.has(Layer::Trails)) {
            let shader = frame.specialise(shader!("render/trails"));
            pipelines.bind(pass, &shader, ["vertex", "fragment"], Surface::Blended, buffers)?;
            pass.draw(0..6 * trails.count * trails.length, 0..1);
        }
        for list in [FIGURES, CYLINDERS] {
            let shader = agents(frame, list);
            pipelines.bind(pass, &shader, ["shadow", "soft_patch"], Surface::Blended, buffers)?;
            pass.draw_indirect(&buffers[DRAWS], draw_offset(SHADOWS + list));
        }
        if !frame.dot_shaders().is_empty() {
            pipelines.bind(pass, &scenery, ["dot_corner", "flat"], Surface::Blended, buffers)?;
            pass.draw_indirect(&buffers[DRAWS], draw_offset(DOTS_DRAW));
        }
        let mut highlight = buffers.clone();
        highlight.substitute(STROKES, HIGHLIGHT);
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
        let (pipelines, scenery) =
            (&mut self.pipelines, frame.specialise(shader!("render/scenery")));
        pipelines.bind(pass, &scenery, ["triangle", "flat"], Surface::Standing, buffers)?;
        pass.draw(self.scenery.solids.clone(), 0..1);
        let shapes = if frame.has_darts() {
            [(CYLINDERS, &self.dart), (SPRITES, &self.dart)]
        } else {
            [(FIGURES, &self.figure), (CYLINDERS, &self.cylinder)]
        };
        for (list, shape) in shapes {
            pipelines.bind(
                pass,
                &agents(frame, list),
                ["shape", "flat"],
                Surface::Mesh,
                buffers,
            )?;
            pass.set_vertex_buffer(0, shape.corners.slice(..));
            pass.set_index_buffer(shape.indices.slice(..), wgpu::IndexFormat::Uint16);
            pass.draw_indexed_indirect(&buffers[DRAWS], draw_offset(list));
        }
        if !frame.has_darts() {
            let shader = agents(frame, SPRITES);
            pipelines.bind(pass, &shader, ["sprite", "flat"], Surface::Standing, buffers)?;
            pass.draw_indirect(&buffers[DRAWS], draw_offset(SPRITES));
        }
        Ok(())
    }
}

fn agents(frame: &Frame, list: usize) -> Shader {
    frame.specialise(shader!("render/agents").with(LIST, list))
}

fn draw_offset(draw: usize) -> u64 {
    (4 * DRAW_WORDS * draw) as u64
}
