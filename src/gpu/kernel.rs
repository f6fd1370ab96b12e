//! Compiled shaders bound to buffers, and their dispatch.
//!
//! A compute shader is `fn main(thread: u32)`. The entry point that calls it is added here.

use std::num::NonZeroU64;

use bytemuck::Pod;

use wgpu::StorageTextureAccess as Access;

use super::{Buffers, Gpu, Shader, buffers::IMAGE_FORMAT, lock};
use crate::{Error, Result};

const WORKGROUP: u32 = 128;
const MOST_WORKGROUPS: u32 = 65_535;
/// The uniform whose value differs between the dispatches of one submission.
const TIMELINE: &str = "clock";

/// A shader module with the layout that its declarations call for.
#[derive(Clone)]
pub struct Program {
    pub module: wgpu::ShaderModule,
    pub layout: wgpu::PipelineLayout,
    group: wgpu::BindGroupLayout,
    /// Binding numbers with their buffers' names.
    bindings: Vec<(u32, String)>,
    compute: Option<wgpu::ComputePipeline>,
}

impl Program {
    /// Compiles each distinct source once.
    pub fn new(gpu: &Gpu, name: &str, source: String) -> Result<Self> {
        if let Some(known) = lock(&gpu.programs).get(&source) {
            return Ok(known.clone());
        }
        let parsed = naga::front::wgsl::parse_str(&source)
            .map_err(|error| Error::Gpu(error.emit_to_string_with_path(&source, name)))?;
        let mut validator = naga::valid::Validator::new(
            naga::valid::ValidationFlags::all(),
            naga::valid::Capabilities::all(),
        );
        let uses = validator
            .validate(&parsed)
            .map_err(|error| Error::Gpu(error.emit_to_string_with_path(&source, name)))?;
        let (mut entries, mut bindings) = (Vec::new(), Vec::new());
        for (handle, variable) in parsed.global_variables.iter() {
            let stage_using = |(index, entry): (usize, &naga::EntryPoint)| match entry.stage {
                _ if uses.get_entry_point(index)[handle].is_empty() => wgpu::ShaderStages::NONE,
                naga::ShaderStage::Vertex => wgpu::ShaderStages::VERTEX,
                naga::ShaderStage::Fragment => wgpu::ShaderStages::FRAGMENT,
                _ => wgpu::ShaderStages::COMPUTE,
            };
            let visibility: wgpu::ShaderStages =
                parsed.entry_points.iter().enumerate().map(stage_using).collect();
            let Some(binding) =
                variable.binding.filter(|_| !visibility.is_empty()).map(|place| place.binding)
            else {
                continue;
            };
            let name = variable.name.clone().unwrap_or_default();
            let buffer = |ty| wgpu::BindingType::Buffer {
                ty,
                has_dynamic_offset: name == TIMELINE,
                min_binding_size: None,
            };
            let ty = match (variable.space, &parsed.types[variable.ty].inner) {
                (
                    _,
                    naga::TypeInner::Image {
                        class: naga::ImageClass::Storage { access, .. }, ..
                    },
                ) => {
                    let access = if access.contains(naga::StorageAccess::STORE) {
                        Access::WriteOnly
                    } else {
                        Access::ReadOnly
                    };
                    wgpu::BindingType::StorageTexture {
                        access,
                        format: IMAGE_FORMAT,
                        view_dimension: wgpu::TextureViewDimension::D2,
                    }
                }
                (naga::AddressSpace::Storage { access }, _) => {
                    buffer(wgpu::BufferBindingType::Storage {
                        read_only: !access.contains(naga::StorageAccess::STORE),
                    })
                }
                _ => buffer(wgpu::BufferBindingType::Uniform),
            };
            entries.push(wgpu::BindGroupLayoutEntry { binding, visibility, ty, count: None });
            bindings.push((binding, name));
        }
        let (device, label) = (&gpu.device, Some(name));
        let group = device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
            label,
            entries: &entries,
        });
        let layout = device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
            label,
            bind_group_layouts: &[Some(&group)],
            immediate_size: 0,
        });
        let module = device.create_shader_module(wgpu::ShaderModuleDescriptor {
            label,
            source: wgpu::ShaderSource::Wgsl(source.as_str().into()),
        });
        let compute =
            parsed.entry_points.iter().any(|entry| entry.stage == naga::ShaderStage::Compute).then(
                || {
                    device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
                        label,
                        layout: Some(&layout),
                        module: &module,
                        entry_point: None,
                        compilation_options: Default::default(),
                        cache: None,
                    })
                },
            );
        gpu.check()?;
        let program = Self { module, layout, group, bindings, compute };
        lock(&gpu.programs).insert(source, program.clone());
        Ok(program)
    }

    pub fn bind(&self, gpu: &Gpu, buffers: &Buffers) -> wgpu::BindGroup {
        let entry = |(binding, name): &(u32, String)| {
            let size = NonZeroU64::new(Timeline::STRIDE.into()).filter(|_| name == TIMELINE);
            let buffer = || {
                wgpu::BindingResource::Buffer(wgpu::BufferBinding {
                    buffer: &buffers[name],
                    offset: 0,
                    size,
                })
            };
            wgpu::BindGroupEntry {
                binding: *binding,
                resource: buffers
                    .image(name)
                    .map_or_else(buffer, wgpu::BindingResource::TextureView),
            }
        };
        let entries: Vec<_> = self.bindings.iter().map(entry).collect();
        gpu.device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: None,
            layout: &self.group,
            entries: &entries,
        })
    }
}

#[derive(Clone)]
pub enum Threads {
    Exactly(u32),
    /// As many as a buffer says, which a shader has filled with `workgroups_for(threads)`.
    Counted {
        most: u32,
        arguments: wgpu::Buffer,
    },
}

pub struct Kernel {
    pipeline: wgpu::ComputePipeline,
    group: wgpu::BindGroup,
    reads_timeline: bool,
    threads: Threads,
    rows: u32,
}

impl Kernel {
    /// Up to a workgroup's worth of extra threads run, which the shader must turn away.
    pub fn new(gpu: &Gpu, shader: &Shader, buffers: &Buffers, threads: Threads) -> Result<Self> {
        let (Threads::Exactly(most) | Threads::Counted { most, .. }) = threads;
        // One dimension holds only so many workgroups; beyond that they are dealt out in rows.
        let rows = most.div_ceil(WORKGROUP).div_ceil(MOST_WORKGROUPS).max(1);
        let source = format!(
            "{}
            fn workgroups_for(threads: u32) -> vec3u {{ return vec3u((threads + {WORKGROUP}u * {rows}u - 1u) / ({WORKGROUP}u * {rows}u), {rows}u, 1u); }}
            @compute @workgroup_size({WORKGROUP})
            fn entry(@builtin(workgroup_id) block: vec3u, @builtin(local_invocation_index) lane: u32) {{
                main((block.x * {rows}u + block.y) * {WORKGROUP}u + lane);
            }}",
            shader.expand()
        );
        let program = Program::new(gpu, shader.name, source)?;
        let reads_timeline = program.bindings.iter().any(|(_, name)| name == TIMELINE);
        let group = program.bind(gpu, buffers);
        let pipeline = program
            .compute
            .ok_or_else(|| Error::Gpu(format!("{} is no compute shader", shader.name)))?;
        gpu.check().map(|()| Self { pipeline, group, reads_timeline, threads, rows })
    }

    /// `moment` picks the entry of the timeline that the shader sees.
    pub fn dispatch(&self, pass: &mut wgpu::ComputePass, moment: u32) {
        pass.set_pipeline(&self.pipeline);
        pass.set_bind_group(
            0,
            &self.group,
            &[moment * Timeline::STRIDE][..usize::from(self.reads_timeline)],
        );
        match &self.threads {
            Threads::Exactly(threads) => {
                pass.dispatch_workgroups(threads.div_ceil(WORKGROUP * self.rows), self.rows, 1)
            }
            Threads::Counted { arguments, .. } => pass.dispatch_workgroups_indirect(arguments, 0),
        }
    }

    /// In a compute pass of its own.
    pub fn run(&self, encoder: &mut wgpu::CommandEncoder) {
        self.dispatch(&mut encoder.begin_compute_pass(&Default::default()), 0);
    }
}

/// The values of the uniform `clock` for the steps of one submission.
pub struct Timeline;

impl Timeline {
    pub const LENGTH: u32 = 256;
    const STRIDE: u32 = 256;

    pub fn create(buffers: &mut Buffers) -> Result<()> {
        buffers.zeroed(TIMELINE, (Self::LENGTH * Self::STRIDE).into())
    }

    pub fn write<T: Pod>(buffers: &Buffers, moments: &[T]) {
        let mut bytes = vec![0_u8; moments.len() * Self::STRIDE as usize];
        for (moment, place) in moments.iter().zip(bytes.chunks_mut(Self::STRIDE as usize)) {
            place[..size_of::<T>()].copy_from_slice(bytemuck::bytes_of(moment));
        }
        buffers.write(TIMELINE, 0, &bytes);
    }
}
