//! Render pipelines, made when first needed.

use std::collections::HashMap;

use super::meshes::CORNER_LAYOUT;
use crate::{
    Result,
    gpu::{Buffers, Compiled, Gpu, Program, Shader},
};

pub const DEPTH: wgpu::TextureFormat = wgpu::TextureFormat::Depth32Float;

/// How something meets what is already drawn. A ground without floors hides nothing, so what lies on
/// it is simply drawn first, in order.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Surface {
    Ground,
    Blended,
    Standing,
    /// Standing, from a mesh of `meshes`.
    Mesh,
}

pub struct Pipelines {
    pub gpu: Gpu,
    pub format: wgpu::TextureFormat,
    pub samples: u32,
    /// The ground may hide what lies under it.
    pub has_floors: bool,
    known: HashMap<
        (wgpu::ShaderModule, [&'static str; 2], Surface, bool),
        Compiled<wgpu::RenderPipeline>,
    >,
}

impl Pipelines {
    pub fn new(gpu: &Gpu, format: wgpu::TextureFormat, samples: u32) -> Self {
        Self { gpu: gpu.clone(), format, samples, has_floors: false, known: HashMap::new() }
    }

    /// Readies the pass to draw with a vertex and a fragment function of the shader.
    pub fn bind(
        &mut self,
        pass: &mut wgpu::RenderPass,
        shader: &Shader,
        [vertex, fragment]: [&'static str; 2],
        surface: Surface,
        buffers: &Buffers,
    ) -> Result<()> {
        let program = Program::new(&self.gpu, shader)?;
        let key = (program.module.clone(), [vertex, fragment], surface, self.has_floors);
        let stands = matches!(surface, Surface::Standing | Surface::Mesh);
        // A floor is set back by the width of the lines that are drawn on it.
        let is_floor = self.has_floors && surface == Surface::Ground;
        let set_back = wgpu::DepthBiasState { constant: -64, slope_scale: -2.0, clamp: 0.0 };
        let Self { format, samples, has_floors, .. } = *self;
        let (device, path) = (self.gpu.device.clone(), shader.path());
        let (layout, module) = (program.layout.clone(), program.module.clone());
        let create = move || {
            let blend = (surface == Surface::Blended).then_some(wgpu::BlendState::ALPHA_BLENDING);
            device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
                label: Some(path),
                layout: Some(&layout),
                vertex: wgpu::VertexState {
                    module: &module,
                    entry_point: Some(vertex),
                    compilation_options: Default::default(),
                    buffers: &[Some(CORNER_LAYOUT)][..usize::from(surface == Surface::Mesh)],
                },
                fragment: Some(wgpu::FragmentState {
                    module: &module,
                    entry_point: Some(fragment),
                    compilation_options: Default::default(),
                    targets: &[Some(wgpu::ColorTargetState {
                        format,
                        blend,
                        write_mask: wgpu::ColorWrites::ALL,
                    })],
                }),
                primitive: wgpu::PrimitiveState {
                    cull_mode: (surface == Surface::Mesh).then_some(wgpu::Face::Back),
                    ..Default::default()
                },
                depth_stencil: Some(wgpu::DepthStencilState {
                    format: DEPTH,
                    depth_write_enabled: Some(stands || is_floor),
                    depth_compare: Some(if stands || has_floors {
                        wgpu::CompareFunction::GreaterEqual
                    } else {
                        wgpu::CompareFunction::Always
                    }),
                    stencil: Default::default(),
                    bias: if is_floor { set_back } else { Default::default() },
                }),
                multisample: wgpu::MultisampleState { count: samples, ..Default::default() },
                multiview_mask: None,
                cache: None,
            })
        };
        let compiled = self.known.entry(key).or_insert_with(|| self.gpu.compiler.compile(create));
        if let Some(pipeline) = compiled.get() {
            pass.set_pipeline(pipeline);
        }
        pass.set_bind_group(0, &program.bind(&self.gpu, buffers)?, &[]);
        Ok(())
    }
}

pub fn texture(
    gpu: &Gpu,
    [width, height]: [u32; 2],
    format: wgpu::TextureFormat,
    sample_count: u32,
) -> wgpu::Texture {
    let readable = if sample_count == 1 && format != DEPTH {
        wgpu::TextureUsages::COPY_SRC | wgpu::TextureUsages::TEXTURE_BINDING
    } else {
        wgpu::TextureUsages::empty()
    };
    gpu.device.create_texture(&wgpu::TextureDescriptor {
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
