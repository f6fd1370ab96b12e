//! The textures that a frame's passes draw into, beside the frame itself.

use super::{
    effects::{Effect, Effects},
    names::{OCCLUDER_PIXELS, SHADOW_SIDE},
    pipelines::{DEPTH, OCCLUDER_FORMAT, texture},
};
use crate::gpu::{Gpu, Owned};

/// One that no effect needs has a single pixel, so that it can still be bound.
#[derive(Clone)]
pub struct Targets {
    pub of: ([u32; 2], Effects),
    pub depth: Owned<wgpu::TextureView>,
    /// The samples of colour, with anti-aliasing.
    pub samples: Option<Owned<wgpu::TextureView>>,
    pub shadow_map: Owned<wgpu::TextureView>,
    /// Bound in its place while it is drawn.
    pub no_shadows: Owned<wgpu::TextureView>,
    pub occluders: Owned<wgpu::TextureView>,
    pub occluder_depth: Owned<wgpu::TextureView>,
}

impl Targets {
    pub fn new(gpu: &Gpu, format: wgpu::TextureFormat, size: [u32; 2], effects: Effects) -> Self {
        let view = |size, format, samples| texture(gpu, size, format, samples);
        let only_for = |effect, size| if effects.has(effect) { size } else { [1; 2] };
        let samples = if effects.has(Effect::AntiAliasing) { 4 } else { 1 };
        let small = only_for(Effect::Fade, size.map(|side| side.div_ceil(OCCLUDER_PIXELS)));
        Self {
            of: (size, effects),
            depth: view(size, DEPTH, samples),
            samples: (samples > 1).then(|| view(size, format, samples)),
            shadow_map: view(only_for(Effect::Shadows, [2 * SHADOW_SIDE, SHADOW_SIDE]), DEPTH, 1),
            no_shadows: view([1; 2], DEPTH, 1),
            occluders: view(small, OCCLUDER_FORMAT, 1),
            occluder_depth: view(small, DEPTH, 1),
        }
    }
}
