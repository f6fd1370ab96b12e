//! Compiles a shader, and binds what it declares by name, from naga's reflection.

use std::num::NonZeroU64;

use wgpu::StorageTextureAccess as Access;

use super::{
    buffers::{Buffers, table_format},
    device::{CachedBindGroup, Gpu, Program, lock},
    owned::WeakHandle,
    shader::{Expanded, Shader},
    timeline::{CLOCK, Timeline},
};
use crate::{Error, Result};

/// The programs with a user's code that are kept for another use. Each edit makes new ones.
const MOST_EDITED: usize = 16;

impl Program {
    /// Compiles each distinct source once.
    pub fn new(gpu: &Gpu, shader: &Shader) -> Result<Self> {
        if let Some(known) = lock(&gpu.programs).by_shader.get(shader) {
            return Ok(known.clone());
        }
        let source = gpu.tables.declare(shader.clone()).expand()?;
        let known = lock(&gpu.programs).by_source.get(&source.text).cloned();
        let program = known.map_or_else(|| Self::compile(gpu, shader.path(), &source), Ok)?;
        let mut programs = lock(&gpu.programs);
        programs.by_shader.insert(shader.clone(), program.clone());
        if shader.has_users_code {
            programs.edited.push_back((shader.clone(), source.text.clone()));
        }
        programs.by_source.insert(source.text, program.clone());
        if programs.edited.len() > MOST_EDITED
            && let Some((shader, text)) = programs.edited.pop_front()
        {
            programs.by_shader.remove(&shader);
            programs.by_source.remove(&text);
        }
        Ok(program)
    }

    fn compile(gpu: &Gpu, name: &'static str, source: &Expanded) -> Result<Self> {
        let (parsed, uses) = parse(source)?;
        let (mut entries, mut bindings) = (Vec::new(), Vec::new());
        let mut variables: Vec<_> = parsed.global_variables.iter().collect();
        variables.sort_by_key(|(_, variable)| variable.binding);
        for (handle, variable) in variables {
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
            let name = variable.name.as_deref().unwrap_or_default().to_uppercase();
            let buffer = |ty| wgpu::BindingType::Buffer {
                ty,
                has_dynamic_offset: name == CLOCK.0,
                min_binding_size: None,
            };
            let ty = match (variable.space, &parsed.types[variable.ty].inner) {
                (_, naga::TypeInner::Image { class, .. }) => image_binding(*class),
                (naga::AddressSpace::Storage { access }, _) => {
                    buffer(wgpu::BufferBindingType::Storage {
                        read_only: !access.contains(naga::StorageAccess::STORE),
                    })
                }
                _ => buffer(wgpu::BufferBindingType::Uniform),
            };
            if gpu.is_software() && variable.space == naga::AddressSpace::Uniform {
                let spare = spare_before(binding, visibility, &entries);
                bindings.extend(spare.map(|spare| (spare.binding, name.clone())));
                entries.extend(spare);
            }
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
            source: wgpu::ShaderSource::Wgsl(source.text.as_str().into()),
        });
        let is_compute =
            parsed.entry_points.iter().any(|entry| entry.stage == naga::ShaderStage::Compute);
        let compute = is_compute.then(|| {
            let (device, layout, module) = (device.clone(), layout.clone(), module.clone());
            gpu.compiler.compile(move || {
                let compilation_options = wgpu::PipelineCompilationOptions {
                    zero_initialize_workgroup_memory: false,
                    ..Default::default()
                };
                device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
                    label,
                    layout: Some(&layout),
                    module: &module,
                    entry_point: None,
                    compilation_options,
                    cache: None,
                })
            })
        });
        let groups = Default::default();
        gpu.check().map(|()| Self { path: name, module, layout, group, bindings, compute, groups })
    }

    /// The same buffers and images get the same bind group.
    pub fn bind(&self, gpu: &Gpu, buffers: &Buffers) -> Result<wgpu::BindGroup> {
        let entry = |(binding, name): &(u32, String)| {
            let size = NonZeroU64::new(Timeline::STRIDE.into()).filter(|_| name == CLOCK.0);
            let (resource, handle) = buffers.resource(name, size).ok_or_else(|| {
                Error::Gpu(format!("a shader uses `{}`, which was never made", name.to_lowercase()))
            })?;
            Ok((wgpu::BindGroupEntry { binding: *binding, resource }, handle))
        };
        let (entries, resources): (Vec<_>, Vec<_>) =
            self.bindings.iter().map(entry).collect::<Result<_>>()?;
        let mut cache = lock(&self.groups);
        cache.retain(|cached| cached.resources.iter().all(WeakHandle::is_alive));
        if let Some(cached) = cache.iter().find(|cached| cached.resources == resources) {
            return Ok(cached.group.clone());
        }
        let group = gpu.device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: Some(self.path),
            layout: &self.group,
            entries: &entries,
        });
        cache.push(CachedBindGroup { resources, group: group.clone() });
        Ok(group)
    }
}

/// Mesa 22.3's software driver crashes if a branch depends on a value in the fourth uniform buffer of a stage:
/// its uniform inliner then writes past the end of a table. So that place is given to a binding that nothing reads.
fn spare_before(
    binding: u32,
    stages: wgpu::ShaderStages,
    earlier: &[wgpu::BindGroupLayoutEntry],
) -> Option<wgpu::BindGroupLayoutEntry> {
    let uniform = wgpu::BufferBindingType::Uniform;
    let is_fourth = |stage: &wgpu::ShaderStages| {
        let seen = earlier.iter().filter(|entry| entry.visibility.contains(*stage));
        seen.filter(|it| matches!(it.ty, wgpu::BindingType::Buffer { ty, .. } if ty == uniform))
            .count()
            == 3
    };
    let visibility: wgpu::ShaderStages = stages.iter().filter(is_fourth).collect();
    let ty = wgpu::BindingType::Buffer {
        ty: uniform,
        has_dynamic_offset: false,
        min_binding_size: None,
    };
    let entry = wgpu::BindGroupLayoutEntry { binding: binding - 1, visibility, ty, count: None };
    (!visibility.is_empty()).then_some(entry)
}

fn image_binding(class: naga::ImageClass) -> wgpu::BindingType {
    let view_dimension = wgpu::TextureViewDimension::D2;
    match class {
        naga::ImageClass::Storage { access, format } => {
            let access = match access {
                naga::StorageAccess::LOAD => Access::ReadOnly,
                naga::StorageAccess::STORE => Access::WriteOnly,
                _ => Access::ReadWrite,
            };
            let format = table_format(match format {
                naga::StorageFormat::R32Uint => 1,
                naga::StorageFormat::Rg32Uint => 2,
                _ => 4,
            });
            wgpu::BindingType::StorageTexture { access, format, view_dimension }
        }
        _ => {
            let sample_type = match class {
                naga::ImageClass::Depth { .. } => wgpu::TextureSampleType::Depth,
                _ => wgpu::TextureSampleType::Uint,
            };
            wgpu::BindingType::Texture { sample_type, view_dimension, multisampled: false }
        }
    }
}

/// Parses and validates WGSL.
fn parse(source: &Expanded) -> Result<(naga::Module, naga::valid::ModuleInfo)> {
    let module = naga::front::wgsl::parse_str(&source.text)
        .map_err(|error| source.error(error.message(), error.labels().map(|(span, _)| span)))?;
    let mut validator = naga::valid::Validator::new(
        naga::valid::ValidationFlags::all(),
        naga::valid::Capabilities::all(),
    );
    let uses = validator.validate(&module).map_err(|error| {
        let first: &dyn std::error::Error = error.as_inner();
        let causes = std::iter::successors(Some(first), |cause| cause.source());
        let causes: Vec<_> = causes.map(ToString::to_string).collect();
        source.error(&causes.join(": "), error.spans().map(|(span, _)| *span))
    })?;
    Ok((module, uses))
}
