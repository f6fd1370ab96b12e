//! What one frame is of, and the shaders and the uniform that follow from that.

use glam::Vec3;

use super::{
    camera::Camera,
    layers::Layer,
    look::{self, Look},
    names::{CELLS, COLOURING, CameraRecord, DARTS, HEAT, SELECTED, SHARED, TIME, VISIBLE, WHOSE},
};
use crate::{
    Result,
    gpu::{Buffers, Kernel, Shader},
    route::NONE,
    shaders::shader,
    sim::{View, constants::FAR, presentation::Shape},
};

#[derive(Clone, Copy)]
pub struct Frame<'a> {
    pub view: View<'a>,
    pub look: &'a Look,
}

impl Frame<'_> {
    pub(super) fn has_darts(&self) -> bool {
        self.view.model().presentation().shape == Shape::Dart
    }

    fn with_look(&self, shader: Shader) -> Shader {
        (shader.sharing(SHARED))
            .with(COLOURING, self.look.colouring as u32)
            .with(DARTS, self.has_darts())
    }

    pub(super) fn specialise(&self, shader: Shader) -> Shader {
        self.view.specialise(self.with_look(shader))
    }

    /// `own` holds the buffers that are not the simulation's.
    pub fn kernel(&self, shader: Shader, own: &Buffers, threads: u32) -> Result<Kernel> {
        self.view.kernel(self.with_look(shader), own, threads)
    }

    /// The passes that list the dots of the model's layers.
    pub(super) fn dot_shaders(&self) -> Vec<Shader> {
        let shader = |layer| {
            let is_on = self.look.layers.has(Layer::Model(layer));
            let whose = if is_on { VISIBLE } else { self.look.selected.map(|_| SELECTED)? };
            Some(layer.dots?(self.view.scenario()).with(WHOSE, whose))
        };
        self.view.model().presentation().layers.iter().filter_map(shader).collect()
    }

    /// With the model's layers that are switched on.
    pub(super) fn ground_shader(&self) -> Shader {
        let layers = &self.look.layers;
        let mut ground = shader!("render/ground")
            .with(HEAT, layers.has(Layer::Heat) && self.view.keeps_heat())
            .with(TIME, layers.has(Layer::Time))
            .with(CELLS, layers.has(Layer::Grid));
        let mut colour = "ground".to_owned();
        for layer in self.view.model().presentation().layers {
            if let Some(paint) = layer.paint.filter(|_| layers.has(Layer::Model(layer))) {
                ground = ground.including(paint());
                colour = format!("{}_layer(position, metres_a_pixel, {colour})", layer.name);
            }
        }
        let function = format!(
            "fn model_layers(position: vec2f, metres_a_pixel: vec2f, ground: vec3f) -> vec3f {{ \
             return {colour}; }}"
        );
        ground.declaring("model_layers", function)
    }

    pub(super) fn record(&self, camera: &Camera) -> CameraRecord {
        let (view, look, (tick, salt)) = (self.view, self.look, self.view.next_tick());
        let colours = |palette: [look::Rgb; 8]| {
            palette.map(|rgb| Vec3::from(rgb.map(f32::from)).extend(255.0) / 255.0)
        };
        let (pixels, slots) = (camera.pixels.element_product(), f64::from(view.slots().max(1)));
        CameraRecord {
            clip_from_world: camera.clip_from_world().as_mat4(),
            palette: colours(look.colouring.palette()),
            heat_ramp: colours(look::HEAT),
            eye: camera.eye().as_vec3(),
            focal: camera.focal() as f32,
            pixels: camera.pixels.as_vec2(),
            lag: look.lag as f32,
            time: ((view.time() - look.lag) % 1000.0) as f32,
            ramp_top: look.colouring.ramp_top(view.scenario()).map_or(1.0, |(top, _)| top as f32),
            selected: look.selected.unwrap_or(NONE),
            reach: view.reach() as f32,
            grid: 10_f64.powf((12.0 / camera.pixels_a_metre()).log10().ceil()).max(1.0) as f32,
            // A few agents in a wide view are drawn larger than life, so that they can be seen.
            least_width: (0.1 * (pixels / slots).sqrt()).min(camera.pixels.y / 130.0) as f32,
            least_ink: (0.1 * pixels / slots).min(1.5) as f32,
            tick,
            salt,
            ceiling: look.ceiling(&view.scenario().world).map_or(FAR, |height| height as f32),
            lift: look.lift as f32,
            padding: Default::default(),
        }
    }
}
