//! The program's own renderer: a chess pawn for each instance, which rocks as it walks.

use std::f32::consts::TAU;

use throng_core::{Instance, InstanceBuffer, wgpu, wgpu::util::DeviceExt};

const DEPTH: wgpu::TextureFormat = wgpu::TextureFormat::Depth32Float;
const SIDES: usize = 8;
/// The outline that is turned about the upright axis: each point's distance from that and its height, in radii.
const PROFILE: [[f32; 2]; 7] =
    [[1.1, 0.0], [1.1, 0.6], [0.35, 4.2], [0.9, 4.6], [0.4, 5.0], [0.85, 6.0], [0.0, 7.0]];

pub struct Pawns {
    pipeline: wgpu::RenderPipeline,
    vertices: wgpu::Buffer,
    vertex_count: u32,
    scale: wgpu::Buffer,
    bindings: wgpu::BindGroup,
    depth: Option<wgpu::TextureView>,
    /// The metres that the picture is wide.
    span: f32,
}

/// Triangles, with x ahead and z up.
fn mesh() -> Vec<[f32; 3]> {
    let corner = |level: usize, side: usize| {
        let ([out, up], angle) = (PROFILE[level], TAU * side as f32 / SIDES as f32);
        [out * angle.cos(), out * angle.sin(), up]
    };
    let quads = (0..PROFILE.len() - 1).flat_map(|level| (0..SIDES).map(move |side| (level, side)));
    let corners = [(0, 0), (0, 1), (1, 1), (0, 0), (1, 1), (1, 0)];
    quads
        .flat_map(|(level, side)| corners.map(|(up, round)| corner(level + up, side + round)))
        .collect()
}

impl Pawns {
    pub fn new(device: &wgpu::Device, format: wgpu::TextureFormat, span: f32) -> Self {
        let module = device.create_shader_module(wgpu::include_wgsl!("pawns.wgsl"));
        let corners = wgpu::VertexBufferLayout {
            array_stride: size_of::<[f32; 3]>() as u64,
            step_mode: wgpu::VertexStepMode::Vertex,
            attributes: &wgpu::vertex_attr_array![0 => Float32x3],
        };
        let instances = wgpu::VertexBufferLayout {
            array_stride: size_of::<Instance>() as u64,
            step_mode: wgpu::VertexStepMode::Instance,
            attributes: &wgpu::vertex_attr_array![
                1 => Float32x2, 2 => Float32, 3 => Float32, 4 => Float32x2,
                5 => Float32, 6 => Float32, 7 => Uint32, 8 => Uint32,
            ],
        };
        let pipeline = device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: Some("pawns"),
            layout: None,
            vertex: wgpu::VertexState {
                module: &module,
                entry_point: None,
                compilation_options: Default::default(),
                buffers: &[Some(corners), Some(instances)],
            },
            fragment: Some(wgpu::FragmentState {
                module: &module,
                entry_point: None,
                compilation_options: Default::default(),
                targets: &[Some(format.into())],
            }),
            depth_stencil: Some(wgpu::DepthStencilState {
                format: DEPTH,
                depth_write_enabled: Some(true),
                depth_compare: Some(wgpu::CompareFunction::Less),
                stencil: Default::default(),
                bias: Default::default(),
            }),
            primitive: Default::default(),
            multisample: Default::default(),
            multiview_mask: None,
            cache: None,
        });
        let buffer = |contents: &[u8], usage| {
            device.create_buffer_init(&wgpu::util::BufferInitDescriptor {
                label: None,
                contents,
                usage,
            })
        };
        let (mesh, scale) =
            (mesh(), buffer(&[0; 8], wgpu::BufferUsages::UNIFORM | wgpu::BufferUsages::COPY_DST));
        let bindings = device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: None,
            layout: &pipeline.get_bind_group_layout(0),
            entries: &[wgpu::BindGroupEntry { binding: 0, resource: scale.as_entire_binding() }],
        });
        let vertices = buffer(bytemuck::cast_slice(&mesh), wgpu::BufferUsages::VERTEX);
        Self {
            pipeline,
            vertices,
            vertex_count: mesh.len() as u32,
            scale,
            bindings,
            depth: None,
            span,
        }
    }

    pub fn draw(
        &mut self,
        device: &wgpu::Device,
        queue: &wgpu::Queue,
        encoder: &mut wgpu::CommandEncoder,
        target: &wgpu::Texture,
        instances: &InstanceBuffer,
    ) {
        let aspect = target.width() as f32 / target.height() as f32;
        queue.write_buffer(
            &self.scale,
            0,
            bytemuck::bytes_of(&[2.0 / self.span, 2.0 * aspect / self.span]),
        );
        self.depth.take_if(|depth| depth.texture().size() != target.size());
        let depth = self.depth.get_or_insert_with(|| depth_buffer(device, target.size()));
        let background = wgpu::Color { r: 0.02, g: 0.06, b: 0.04, a: 1.0 };
        let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view: &target.create_view(&Default::default()),
                depth_slice: None,
                resolve_target: None,
                ops: wgpu::Operations {
                    load: wgpu::LoadOp::Clear(background),
                    store: wgpu::StoreOp::Store,
                },
            })],
            depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
                view: depth,
                depth_ops: Some(wgpu::Operations {
                    load: wgpu::LoadOp::Clear(1.0),
                    store: wgpu::StoreOp::Discard,
                }),
                stencil_ops: None,
            }),
            ..Default::default()
        });
        pass.set_pipeline(&self.pipeline);
        pass.set_bind_group(0, &self.bindings, &[]);
        pass.set_vertex_buffer(0, self.vertices.slice(..));
        pass.set_vertex_buffer(1, instances.buffer().slice(..));
        pass.draw(0..self.vertex_count, 0..instances.count());
    }
}

fn depth_buffer(device: &wgpu::Device, size: wgpu::Extent3d) -> wgpu::TextureView {
    let descriptor = wgpu::TextureDescriptor {
        label: Some("depth"),
        size,
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format: DEPTH,
        usage: wgpu::TextureUsages::RENDER_ATTACHMENT,
        view_formats: &[],
    };
    device.create_texture(&descriptor).create_view(&Default::default())
}
