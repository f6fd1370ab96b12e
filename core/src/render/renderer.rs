//! The passes of a frame, and what they keep from one frame to the next.

use super::{
    camera::Camera,
    draws::{Draws, Shapes},
    effects::Effect,
    frame::Frame,
    look::{Colouring, Look, group_colour},
    names::{
        BEHAVIOUR_COLOURS, CAMERA, CameraRecord, DOTS, DRAWS, FADES, FAR_SUN, GAITS, GROUP_COLOURS,
        HIDING, HIDING_SAMPLE, HIGHLIGHT, INK, INSPECTING, INSTANCES, MARKS_DRAW, MORE_INK,
        MOST_GROUPS, NEAR_SUN, OCCLUDERS, POSES, SHADOW_MAP, SHADOW_SIDE,
    },
    pipelines::{Pipelines, attachment},
    scenery::{self, Scenery},
    targets::Targets,
    times::Times,
};
use crate::{
    Result,
    gpu::{Buffers, Gpu},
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
    shapes: Shapes,
    targets: Option<Targets>,
    scenery: Scenery,
    times: Times,
    /// The simulated time that the last frame showed.
    last_time: Option<f64>,
}

impl Renderer {
    pub fn new(gpu: &Gpu) -> Self {
        Self {
            pipelines: Pipelines::new(gpu),
            buffers: Buffers::new(gpu),
            shapes: Shapes::new(gpu),
            targets: None,
            scenery: Scenery::default(),
            times: Times::default(),
            last_time: None,
        }
    }

    /// `target` has the camera's size in pixels, and always the same format. That must not be an
    /// sRGB one: colours are written as they are.
    pub fn draw(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        target: &wgpu::TextureView,
        view: View,
        camera: &Camera,
        look: &Look,
    ) -> Result<()> {
        let (frame, size) = (Frame { view, look }, camera.pixels.as_uvec2().to_array());
        let kept = self.targets.take().filter(|targets| targets.of == (size, look.effects));
        let targets = kept.unwrap_or_else(|| {
            Targets::new(view.gpu(), target.texture().format(), size, look.effects)
        });
        let targets = self.targets.insert(targets).clone();
        self.buffers.attach(SHADOW_MAP, &targets.shadow_map);
        self.buffers.attach(OCCLUDERS, &targets.occluders);
        let highlights = self.prepare(&frame, camera)?;
        self.times.update(&frame, &mut self.buffers, encoder)?;
        self.list_agents(encoder, &frame, camera)?;

        let Self { pipelines, buffers: own, shapes, scenery, .. } = self;
        let draws =
            Draws { frame, shapes, scenery, highlights, pose_room: frame.pose_room(camera) };
        let bound = || (view.bindings(own), view.scenario().world.has_floors());
        if frame.has(Effect::Shadows) {
            let painter = &mut pipelines.begin(encoder, None, &targets.shadow_map, bound());
            painter.buffers.attach(SHADOW_MAP, &targets.no_shadows);
            for (cascade, sun) in [(0, NEAR_SUN), (1, FAR_SUN)] {
                let side = SHADOW_SIDE as f32;
                painter.pass.set_viewport(cascade as f32 * side, 0.0, side, side, 0.0, 1.0);
                painter.buffers.substitute(CAMERA, sun);
                draws.casters(painter, cascade == 0)?;
            }
        }
        if frame.has(Effect::Fade) {
            let colour = attachment(&targets.occluders, None, wgpu::Color::TRANSPARENT);
            draws.occluders(&mut pipelines.begin(
                encoder,
                Some(colour),
                &targets.occluder_depth,
                bound(),
            ))?;
            encoder.clear_buffer(&own[HIDING], 0, None);
            frame
                .kernel(shader!("render/hiding"), own, view.slots().min(HIDING_SAMPLE))?
                .run(encoder);
            frame.kernel(shader!("render/fade"), own, scenery.solid_count)?.run(encoder);
        }
        let colour = attachment(target, targets.samples.as_deref(), BACKDROP);
        draws.scene(&mut pipelines.begin(encoder, Some(colour), &targets.depth, bound()))
    }

    /// The last frame's commands were never submitted.
    pub fn forget_frame(&mut self) {
        (self.times, self.last_time) = (Times::default(), None);
    }

    /// Gives the number of lines in `HIGHLIGHT`.
    pub(super) fn prepare(&mut self, frame: &Frame, camera: &Camera) -> Result<u32> {
        let (Frame { view, look }, buffers) = (frame, &mut self.buffers);
        if self.scenery.update(*view, look, buffers)? {
            buffers.ensure(HIDING, self.scenery.solid_count + 1)?;
            buffers.ensure(FADES, self.scenery.solid_count + 1)?;
        }
        let pixels = camera.pixels.as_uvec2().element_product();
        buffers.ensure(INK, pixels)?;
        buffers.ensure(MORE_INK, pixels)?;
        buffers.ensure(INSTANCES, 3 * view.slots().min(MOST_INSTANCES).next_multiple_of(2))?;
        buffers.ensure(POSES, 2 * frame.pose_room(camera))?;
        buffers.ensure(
            GAITS,
            if frame.has_darts() && !frame.has_birds() { 0 } else { view.slots() },
        )?;
        buffers.ensure(DOTS, if frame.dot_shaders().is_empty() { 0 } else { MOST_DOTS })?;
        let is_coloured = look.colouring == Colouring::Behaviour;
        buffers.ensure_image(BEHAVIOUR_COLOURS, if is_coloured { view.slots() } else { 0 })?;
        let groups = 0..view.scenario().groups.len();
        let colours =
            groups.map(|group| scenery::colour(group_colour(view.scenario(), group), 1.0, 1.0));
        buffers.ensure(GROUP_COLOURS, MOST_GROUPS as u32)?;
        buffers.write(GROUP_COLOURS, 0, &colours.collect::<Vec<_>>());
        let highlights = scenery::highlights(*view, look);
        buffers.upload(HIGHLIGHT, &highlights)?;
        let [near, middle, far] =
            self.shapes.of(frame).map(|shape| shape.map_or(6, |it| it.0.index_count));
        let mut draws = [near, middle, far, 6, 6, 6, 6].map(|count| [count, 0, 0, 0, 0]);
        draws[MARKS_DRAW][1] = frame.prepare_marks(buffers)?;
        buffers.upload(DRAWS, &draws)?;

        let now = view.time() - look.lag;
        let record = frame.record(
            camera,
            self.scenery.apron,
            self.last_time.replace(now).map(|last| now - last),
        );
        for (sun, clip_from_world) in [NEAR_SUN, FAR_SUN].into_iter().zip(record.sun_from_world) {
            if frame.has(Effect::Shadows) {
                buffers.upload(sun, &[CameraRecord { clip_from_world, ..record }])?;
            }
        }
        buffers.upload(CAMERA, &[record]).map(|()| highlights.len() as u32)
    }

    /// Fills the ink, the lists of agents, dots and marks, and the poses.
    pub(super) fn list_agents(
        &self,
        encoder: &mut wgpu::CommandEncoder,
        frame: &Frame,
        camera: &Camera,
    ) -> Result<()> {
        let (Frame { view, look }, dots) = (frame, frame.dot_shaders());
        let (mut passes, searches) = frame.colour_shaders();
        encoder.clear_buffer(&self.buffers[INK], 0, None);
        encoder.clear_buffer(&self.buffers[MORE_INK], 0, None);
        if let Some(reasoning) = frame.reasoning_pass(&self.buffers)? {
            view.encode_listing(encoder);
            reasoning.run(encoder);
        } else if searches
            || !dots.is_empty()
            || look.colouring.needs_grid()
            || frame.people_have(Effect::Contact)
        {
            view.encode_binning(encoder);
        }
        passes.extend(dots);
        if look.shows_agents {
            passes.extend(frame.has_birds().then(|| shader!("render/bank")));
            passes.push(shader!("render/cull").with(INSPECTING, look.selected.is_some()));
        }
        for shader in passes {
            frame.kernel(shader, &self.buffers, view.slots())?.run(encoder);
        }
        let posed = frame.pose_room(camera) * if frame.has(Effect::People) { 2 } else { 1 };
        if look.shows_agents && posed > 0 {
            frame.kernel(shader!("render/pose"), &self.buffers, posed)?.run(encoder);
        }
        Ok(())
    }
}
