//! Render pipelines, made when first needed.

use std::collections::HashMap;

use super::meshes::{CORNER_LAYOUT, POSE_LAYOUT};
use crate::{
    Result,
    gpu::{Buffers, Compiled, Gpu, Owned, Program, Shader},
};

pub const DEPTH: wgpu::TextureFormat = wgpu::TextureFormat::Depth32Float;
pub const OCCLUDER_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rg32Uint;

/// How something meets what is already drawn. A ground without floors hides nothing, so what lies on
/// it is simply drawn first, in order.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Surface {
    Backdrop,
    Ground,
    /// What covers the ground, under what is blended onto it.
    Cover,
    Blended,
    Standing,
    /// Standing, but seen through.
    Glass,
    /// The same, for what faces the eye.
    Label,
    /// Standing, from a mesh of `meshes`.
    Mesh,
    /// The same, seen from both sides.
    Sheet,
    /// The same, in one of the `POSES`.
    Figure,
}

/// What a pass draws into, beside its depth.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Target {
    pub format: Option<wgpu::TextureFormat>,
    pub samples: u32,
    /// The ground may hide what lies under it.
    pub has_floors: bool,
}

type Key = (wgpu::ShaderModule, [&'static str; 2], Surface, Target);

/// A render pass, with what its draws need.
pub struct Painter<'a> {
    pub pass: wgpu::RenderPass<'a>,
    pub buffers: Buffers,
    target: Target,
    pipelines: &'a mut Pipelines,
}

pub struct Pipelines {
    pub gpu: Gpu,
    known: HashMap<Key, Compiled<wgpu::RenderPipeline>>,
}

impl Pipelines {
    pub fn new(gpu: &Gpu) -> Self {
        Self { gpu: gpu.clone(), known: HashMap::new() }
    }

    /// Begins a pass. The depth starts at 0, which is farthest, and is kept only if there is no colour.
    pub fn begin<'a>(
        &'a mut self,
        encoder: &'a mut wgpu::CommandEncoder,
        colour: Option<wgpu::RenderPassColorAttachment>,
        depth: &wgpu::TextureView,
        (buffers, has_floors): (Buffers, bool),
    ) -> Painter<'a> {
        let format = colour.as_ref().map(|colour| colour.view.texture().format());
        let store = if colour.is_some() { wgpu::StoreOp::Discard } else { wgpu::StoreOp::Store };
        let pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            label: Some("scene"),
            color_attachments: &[colour][..usize::from(format.is_some())],
            depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
                view: depth,
                depth_ops: Some(wgpu::Operations { load: wgpu::LoadOp::Clear(0.0), store }),
                stencil_ops: None,
            }),
            ..Default::default()
        });
        let target = Target { format, samples: depth.texture().sample_count(), has_floors };
        Painter { pass, buffers, target, pipelines: self }
    }
}

impl<'a> Painter<'a> {
    /// Readies the pass to draw with a vertex and a fragment function of the shader. A pass without
    /// colour leaves the second out.
    pub fn with(
        &mut self,
        shader: &Shader,
        entries: [&'static str; 2],
        surface: Surface,
    ) -> Result<&mut wgpu::RenderPass<'a>> {
        let Pipelines { gpu, known } = &mut *self.pipelines;
        let program = Program::new(gpu, shader)?;
        let key = (program.module.clone(), entries, surface, self.target);
        let compiled = known.entry(key.clone()).or_insert_with(|| {
            let (device, layout, path) =
                (gpu.device.clone(), program.layout.clone(), shader.path());
            gpu.compiler.compile(move || create(&device, path, &layout, &key))
        });
        if let Some(pipeline) = compiled.get() {
            self.pass.set_pipeline(pipeline);
        }
        self.pass.set_bind_group(0, &program.bind(gpu, &self.buffers)?, &[]);
        Ok(&mut self.pass)
    }
}

fn create(
    device: &wgpu::Device,
    path: &str,
    layout: &wgpu::PipelineLayout,
    (module, [vertex, fragment], surface, target): &Key,
) -> wgpu::RenderPipeline {
    use Surface::*;
    let stands = matches!(surface, Standing | Mesh | Sheet | Figure);
    let is_tested =
        *surface != Backdrop && (stands || matches!(surface, Glass | Label) || target.has_floors);
    // A floor is set back by the width of the lines that are drawn on it, and its cover by half that.
    let set_back = match surface {
        Ground if target.has_floors => 2,
        Cover if target.has_floors => 1,
        _ => 0,
    };
    let meshes = match surface {
        Mesh | Sheet => 1,
        Figure => 2,
        _ => 0,
    };
    let targets = [target.format.map(|format| wgpu::ColorTargetState {
        format,
        blend: matches!(surface, Blended | Glass | Label)
            .then_some(wgpu::BlendState::ALPHA_BLENDING),
        write_mask: wgpu::ColorWrites::ALL,
    })];
    device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: Some(path),
        layout: Some(layout),
        vertex: wgpu::VertexState {
            module,
            entry_point: Some(vertex),
            compilation_options: Default::default(),
            buffers: &[Some(CORNER_LAYOUT), Some(POSE_LAYOUT)][..meshes],
        },
        fragment: target.format.map(|_| wgpu::FragmentState {
            module,
            entry_point: Some(fragment),
            compilation_options: Default::default(),
            targets: &targets,
        }),
        primitive: wgpu::PrimitiveState {
            cull_mode: matches!(surface, Mesh | Figure | Glass).then_some(wgpu::Face::Back),
            ..Default::default()
        },
        depth_stencil: Some(wgpu::DepthStencilState {
            format: DEPTH,
            depth_write_enabled: Some(stands || (*surface == Ground && target.has_floors)),
            depth_compare: Some(match is_tested {
                true => wgpu::CompareFunction::GreaterEqual,
                false => wgpu::CompareFunction::Always,
            }),
            stencil: Default::default(),
            bias: wgpu::DepthBiasState {
                constant: -32 * set_back,
                slope_scale: -set_back as f32,
                clamp: 0.0,
            },
        }),
        multisample: wgpu::MultisampleState { count: target.samples, ..Default::default() },
        multiview_mask: None,
        cache: None,
    })
}

/// Cleared to a colour; with `samples`, drawn there and then resolved.
pub fn attachment<'a>(
    view: &'a wgpu::TextureView,
    samples: Option<&'a wgpu::TextureView>,
    colour: wgpu::Color,
) -> wgpu::RenderPassColorAttachment<'a> {
    let store = if samples.is_some() { wgpu::StoreOp::Discard } else { wgpu::StoreOp::Store };
    wgpu::RenderPassColorAttachment {
        view: samples.unwrap_or(view),
        depth_slice: None,
        resolve_target: samples.map(|_| view),
        ops: wgpu::Operations { load: wgpu::LoadOp::Clear(colour), store },
    }
}

pub fn texture(
    gpu: &Gpu,
    [width, height]: [u32; 2],
    format: wgpu::TextureFormat,
    sample_count: u32,
) -> Owned<wgpu::TextureView> {
    let readable = match (sample_count, format) {
        (1, DEPTH) => wgpu::TextureUsages::TEXTURE_BINDING,
        (1, _) => wgpu::TextureUsages::COPY_SRC | wgpu::TextureUsages::TEXTURE_BINDING,
        _ => wgpu::TextureUsages::empty(),
    };
    gpu.texture(&wgpu::TextureDescriptor {
        label: Some("frame"),
        size: wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
        mip_level_count: 1,
        sample_count,
        dimension: wgpu::TextureDimension::D2,
        format,
        usage: wgpu::TextureUsages::RENDER_ATTACHMENT | readable,
        view_formats: &[],
    })
}
