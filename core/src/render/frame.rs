//! What one frame is of, and the shaders and the uniform that follow from that.

use glam::{DMat4, DVec2, DVec4, UVec4, Vec3};

use super::{
    birds,
    camera::Camera,
    effects::Effect,
    layers::Layer,
    look::{self, Colouring, Look},
    names::{
        BIRDS, CELLS, COLOURING, CONTACT, CameraRecord, DARTS, DETAILED, EXPOSURE_MAP, FADING,
        HEAT_MAP, HORIZON, IDLING, LIGHT, MAP, NO_MAP, PEOPLE, SEA, SELECTED, SERVICE_MAP,
        SHADOWED, SHARED, SKY, SUN, SURFACES, TIME_TO_GO, VISIBLE, WHOSE,
    },
    scenery::colour,
    sun::{self, Light},
    surroundings::Apron,
};
use crate::{
    Result,
    gpu::{Buffers, Kernel, Shader},
    input::limits,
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

    pub(super) fn has_birds(&self) -> bool {
        self.has_darts() && self.has(Effect::Birds)
    }

    /// For an effect that only people have.
    pub(super) fn people_have(&self, effect: Effect) -> bool {
        !self.has_darts() && self.has(effect)
    }

    /// Birds fly over the sea, unless the world has something on it.
    pub(super) fn has_sea(&self) -> bool {
        let world = &self.view.scenario().world;
        self.has_birds()
            && self.has(Effect::Sky)
            && self.has(Effect::Horizon)
            && birds::is_open(world)
    }

    /// Without a sky there is no time of day.
    pub(super) fn light(&self) -> Light {
        if self.has(Effect::Sky) { self.look.light } else { Light::Day }
    }

    /// Metres above the ground at which an agent is drawn, to within its own offset from its neighbours.
    pub fn altitude_at(&self, position: DVec2, time: f64) -> f64 {
        let mean = birds::flight_height(&self.view.scenario().world);
        if self.has_birds() { birds::altitude(mean, position, time) } else { 0.0 }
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
            .with(CONTACT, self.people_have(Effect::Contact))
            .with(IDLING, self.people_have(Effect::Idling))
            .with(BIRDS, self.has_birds())
            .with(HORIZON, self.has(Effect::Horizon))
            .with(DETAILED, self.has(Effect::Details))
            .with(SEA, self.has_sea())
            .with(LIGHT, self.light() as u32)
            .with(SUN, self.light().direction().as_vec3())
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

    /// In pixels. A few agents in a wide view are drawn larger than life, so that they can be seen.
    fn least_width(&self, camera: &Camera) -> f64 {
        let room = camera.pixels.element_product() / f64::from(self.view.slots().max(1));
        // Roughly the pixels that a shape covers, over the square of its width.
        let fullness = if self.has_darts() { 1.2 } else { 0.45 + 2.5 * camera.pitch.cos() };
        let to_be_seen = ((0.2 * room).min(3.0) / fullness).sqrt();
        (0.1 * room.sqrt()).min(camera.pixels.y / 130.0).max(to_be_seen)
    }

    /// A bit for each signal that is green.
    fn greens(&self) -> [UVec4; 2] {
        let (mut words, time) = ([0; limits::SIGNALS / 32], self.view.time() - self.look.lag);
        for (index, signal) in self.view.scenario().signals.iter().enumerate() {
            words[index / 32] |= u32::from(signal.is_green_at(time)) << (index % 32);
        }
        bytemuck::cast(words)
    }

    /// `elapsed` is the simulated time since the last frame, if there was one.
    pub(super) fn record(
        &self,
        camera: &Camera,
        apron: Apron,
        elapsed: Option<f64>,
    ) -> CameraRecord {
        let (view, look, clock) = (self.view, self.look, self.view.next_clock());
        let colours = |palette: [look::Rgb; 8]| {
            palette.map(|rgb| Vec3::from(rgb.map(f32::from)).extend(255.0) / 255.0)
        };
        let (world, map) = (&view.scenario().world, look.ground_map(view));
        let (cascades, charts) = (sun::cascades(camera, world, self.light()), &world.atlas.charts);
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
            least_width: self.least_width(camera) as f32,
            tick: clock.tick,
            salt: clock.salt,
            ceiling: look.ceiling(world).map_or(FAR, |height| height as f32),
            lift: look.lift as f32,
            time: (view.time() - look.lag) as f32,
            reasoning_reach: self.reasoning().map_or(0.0, |reasoning| reasoning.reach as f32),
            reasoning_scale: self.reasoning_scale().map_or(FAR, |scale| scale as f32),
            flight_height: birds::flight_height(world) as f32,
            apron: colour(apron.colour, 1.0, 1.0),
            apron_width: apron.width as f32,
            site: DVec4::from((world.plan.low, world.plan.high)).as_vec4(),
            greens: self.greens(),
            padding: 0.0,
        }
    }
}
