//! What one frame is of, and the shaders and the uniform that follow from that.

use glam::{DMat4, DVec2, Vec3};

use super::{
    camera::Camera,
    effects::Effect,
    layers::Layer,
    look::{self, Colouring, Look},
    names::{
        CELLS, COLOURING, CameraRecord, DARTS, EXPOSURE_MAP, FADING, HEAT_MAP, MAP, NO_MAP, PEOPLE,
        SELECTED, SERVICE_MAP, SHADOWED, SHARED, SKY, SURFACES, TIME_TO_GO, VISIBLE, WHOSE,
    },
    sun,
};
use crate::{
    Result,
    gpu::{Buffers, Kernel, Shader},
    route::NONE,
    shaders::shader,
    sim::{View, behaviour, constants::FAR, presentation::Shape},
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

    pub(super) fn has(&self, effect: Effect) -> bool {
        self.look.effects.has(effect)
    }

    fn with_look(&self, shader: Shader) -> Shader {
        (shader.sharing(SHARED))
            .with(COLOURING, self.look.colouring as u32)
            .with(DARTS, self.has_darts())
            .with(SKY, self.has(Effect::Sky))
            .with(SHADOWED, self.has(Effect::Shadows))
            .with(SURFACES, self.has(Effect::Surfaces))
            .with(PEOPLE, self.has(Effect::People))
            .with(FADING, self.has(Effect::Fade))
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

    /// The passes that fill `BEHAVIOUR_COLOURS`, if the frame shows those; and whether they search the grid.
    pub(super) fn colour_shaders(&self) -> (Vec<Shader>, bool) {
        let scenario = self.view.scenario();
        let colour = scenario.behaviour.as_ref().zip(scenario.function(|code| code.colour));
        let Some((code, function)) = colour.filter(|_| self.look.colouring == Colouring::Behaviour)
        else {
            return (Vec::new(), false);
        };
        let searches = function.reads_neighbours;
        let colours =
            behaviour::with_code(shader!("render/behaviour_colours"), code, searches, searches);
        let shown = searches.then(|| behaviour::show_neighbours(scenario));
        (shown.into_iter().chain([colours]).collect(), searches)
    }

    /// With the model's layers that are switched on.
    pub(super) fn ground_shader(&self) -> Shader {
        let layers = &self.look.layers;
        let map = match self.look.ground_map(self.view) {
            None => NO_MAP,
            Some((Layer::Heat, _)) => HEAT_MAP,
            Some((Layer::Service, _)) => SERVICE_MAP,
            Some((Layer::Exposure, _)) => EXPOSURE_MAP,
            Some(_) => TIME_TO_GO,
        };
        let mut ground =
            shader!("render/ground").with(MAP, map).with(CELLS, layers.has(Layer::Grid));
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

    /// How many of each of the first two lists can be posed. No more would fit the screen.
    pub(super) fn pose_room(&self, camera: &Camera) -> u32 {
        let fitting = (camera.pixels.element_product() / 8.0).clamp(4096.0, f64::from(1 << 19));
        if self.has_darts() { 0 } else { self.view.slots().min(fitting as u32) }
    }

    /// `elapsed` is the simulated time since the last frame, if there was one.
    pub(super) fn record(&self, camera: &Camera, elapsed: Option<f64>) -> CameraRecord {
        let (view, look, clock) = (self.view, self.look, self.view.next_clock());
        let colours = |palette: [look::Rgb; 8]| {
            palette.map(|rgb| Vec3::from(rgb.map(f32::from)).extend(255.0) / 255.0)
        };
        let (pixels, slots) = (camera.pixels.element_product(), f64::from(view.slots().max(1)));
        let (world, map) = (&view.scenario().world, look.ground_map(view));
        let (cascades, charts) = (sun::cascades(camera, world), &world.atlas.charts);
        let to_target = camera.eye().distance(camera.target.extend(camera.height));
        CameraRecord {
            clip_from_world: camera.clip_from_world().as_mat4(),
            ray_from_pixel: DMat4::from_mat3(camera.ray_from_pixel()).as_mat4(),
            sun_from_world: cascades.each_ref().map(|cascade| cascade.clip_from_world.as_mat4()),
            sun_texels: DVec2::from(cascades.map(|cascade| cascade.texel)).as_vec2(),
            haze: DVec2::new(to_target - 0.6 * camera.distance, (9.0 * camera.distance).max(900.0))
                .as_vec2(),
            land: (charts.iter().map(|chart| chart.slope.lowest()).fold(0.0, f64::min) * look.lift)
                as f32,
            ground_top: match map {
                Some((Layer::Exposure, top)) => top / view.crowding_interval().unwrap_or(1.0),
                _ => map.map_or(1.0, |(_, top)| top),
            } as f32,
            pose_room: self.pose_room(camera),
            easing: if elapsed.is_some() { 0.12 } else { 1.0 },
            palette: colours(look.colouring.palette()),
            ground_ramp: colours(match map {
                Some((Layer::Service, _)) => look::SERVICE,
                _ => look::HEAT,
            }),
            eye: camera.eye().as_vec3(),
            focal: camera.focal() as f32,
            pixels: camera.pixels.as_vec2(),
            lag: look.lag as f32,
            elapsed: elapsed.unwrap_or(-1.0) as f32,
            ramp_top: look.colouring.ramp_top(view.scenario()).map_or(1.0, |(top, _)| top as f32),
            selected: look.selected.unwrap_or(NONE),
            reach: view.reach() as f32,
            grid: 10_f64.powf((12.0 / camera.pixels_a_metre()).log10().ceil()).max(1.0) as f32,
            // A few agents in a wide view are drawn larger than life, so that they can be seen.
            least_width: (0.1 * (pixels / slots).sqrt()).min(camera.pixels.y / 130.0) as f32,
            least_ink: (0.1 * pixels / slots).min(1.5) as f32,
            tick: clock.tick,
            salt: clock.salt,
            ceiling: look.ceiling(world).map_or(FAR, |height| height as f32),
            lift: look.lift as f32,
            time: (view.time() - look.lag) as f32,
            reasoning_reach: self.reasoning().map_or(0.0, |reasoning| reasoning.reach as f32),
            reasoning_scale: self.reasoning_scale().map_or(FAR, |scale| scale as f32),
            ..CameraRecord::default()
        }
    }
}
