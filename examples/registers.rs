//! Prints the registers and spills of each compute shader, from the compiler of AMD's Mesa driver.
//! `scripts/registers` sets that driver up. wgpu cannot open its make-believe GPU, so this speaks Vulkan.

use std::{collections::BTreeMap, error::Error, process::ExitCode};

use ash::{khr::pipeline_executable_properties as executables, vk};
use naga::{back::spv, valid};
use throng::{Gpu, unstable::built_in_shaders};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// With 96, five waves of 64 threads fit an RDNA2 SIMD, and with 128 four.
const MOST_VECTOR_REGISTERS: u64 = 96;
const MOST_IN_A_FUSED_PASS: u64 = 128;
/// docs/performance.md says why each is still better than two passes.
const FUSED_PASSES: [&str; 2] = ["sim/move", "models/biocrowds/propose"];
const COLUMNS: [&str; 5] = ["VGPRs", "SGPRs", "Spilled VGPRs", "Spilled SGPRs", "Instructions"];

struct Radv {
    device: ash::Device,
    executables: executables::Device,
    _loader: ash::Entry,
}

impl Radv {
    fn open() -> Result<Self> {
        // SAFETY: all that the calls point to outlives them, and no handle is ever destroyed.
        unsafe {
            let loader = ash::Entry::load()?;
            let application = vk::ApplicationInfo::default().api_version(vk::API_VERSION_1_3);
            let instance = loader.create_instance(
                &vk::InstanceCreateInfo::default().application_info(&application),
                None,
            )?;
            let is_amd =
                |&adapter: &_| instance.get_physical_device_properties(adapter).vendor_id == 0x1002;
            let adapter = instance
                .enumerate_physical_devices()?
                .into_iter()
                .find(is_amd)
                .ok_or("no AMD driver; use scripts/registers")?;
            let queues = [vk::DeviceQueueCreateInfo::default().queue_priorities(&[1.0])];
            let extensions = [executables::NAME.as_ptr()];
            let features = vk::PhysicalDeviceFeatures::default().robust_buffer_access(true);
            let wanted = vk::DeviceCreateInfo::default()
                .queue_create_infos(&queues)
                .enabled_extension_names(&extensions)
                .enabled_features(&features);
            let device = instance.create_device(adapter, &wanted, None)?;
            Ok(Self {
                executables: executables::Device::new(&instance, &device),
                device,
                _loader: loader,
            })
        }
    }

    /// The figures of `COLUMNS`.
    fn compile(&self, module: &naga::Module) -> Result<[u64; 5]> {
        let info = valid::Validator::new(valid::ValidationFlags::all(), valid::Capabilities::all())
            .validate(module)?;
        let zero_initialize_workgroup_memory = spv::ZeroInitializeWorkgroupMemoryMode::None;
        let options = spv::Options {
            lang_version: (1, 3),
            zero_initialize_workgroup_memory,
            ..Default::default()
        };
        let code = spv::write_vec(module, &info, &options, None)?;
        let variables = module.global_variables.iter();
        let bindings: Vec<_> =
            variables.filter_map(|(_, variable)| binding_of(module, variable)).collect();
        let device = &self.device;
        // SAFETY: as in `open`; and all the statistics that are read are counts.
        unsafe {
            let sets = [device.create_descriptor_set_layout(
                &vk::DescriptorSetLayoutCreateInfo::default().bindings(&bindings),
                None,
            )?];
            let layout = device.create_pipeline_layout(
                &vk::PipelineLayoutCreateInfo::default().set_layouts(&sets),
                None,
            )?;
            let shader = device
                .create_shader_module(&vk::ShaderModuleCreateInfo::default().code(&code), None)?;
            let stage = vk::PipelineShaderStageCreateInfo::default()
                .stage(vk::ShaderStageFlags::COMPUTE)
                .module(shader)
                .name(c"entry");
            let wanted = vk::ComputePipelineCreateInfo::default()
                .stage(stage)
                .layout(layout)
                .flags(vk::PipelineCreateFlags::CAPTURE_STATISTICS_KHR);
            let pipelines = device
                .create_compute_pipelines(vk::PipelineCache::null(), &[wanted], None)
                .map_err(|(_, error)| error)?;
            let executable = vk::PipelineExecutableInfoKHR::default().pipeline(pipelines[0]);
            let statistics = self.executables.get_pipeline_executable_statistics(&executable)?;
            let mut figures = [0; 5];
            for (figure, name) in figures.iter_mut().zip(COLUMNS) {
                let found = statistics.iter().find(|one| {
                    one.name_as_c_str().is_ok_and(|own| own.to_bytes() == name.as_bytes())
                });
                *figure = found.ok_or(format!("the driver does not tell {name}"))?.value.u64;
            }
            Ok(figures)
        }
    }
}

fn binding_of(
    module: &naga::Module,
    variable: &naga::GlobalVariable,
) -> Option<vk::DescriptorSetLayoutBinding<'static>> {
    let kind = match (variable.space, &module.types[variable.ty].inner) {
        (naga::AddressSpace::Uniform, _) => vk::DescriptorType::UNIFORM_BUFFER,
        (_, naga::TypeInner::Image { class: naga::ImageClass::Storage { .. }, .. }) => {
            vk::DescriptorType::STORAGE_IMAGE
        }
        (_, naga::TypeInner::Image { .. }) => vk::DescriptorType::SAMPLED_IMAGE,
        _ => vk::DescriptorType::STORAGE_BUFFER,
    };
    let binding = vk::DescriptorSetLayoutBinding::default().binding(variable.binding?.binding);
    Some(
        binding
            .descriptor_type(kind)
            .descriptor_count(1)
            .stage_flags(vk::ShaderStageFlags::COMPUTE),
    )
}

fn main() -> Result<ExitCode> {
    let (radv, mut worst) = (Radv::open()?, BTreeMap::new());
    for (path, text) in built_in_shaders(&Gpu::new()?)? {
        let module = naga::front::wgsl::parse_str(&text)?;
        if module.entry_points[0].stage == naga::ShaderStage::Compute {
            let (figures, known) = (radv.compile(&module)?, worst.entry(path).or_insert([0; 5]));
            *known = std::array::from_fn(|column| figures[column].max(known[column]));
        }
    }
    println!("The most over each shader's variants: {}", COLUMNS.join(", "));
    let mut outcome = ExitCode::SUCCESS;
    for (path, figures @ [vector, _, spilled, spilled_scalar, _]) in worst {
        let most =
            if FUSED_PASSES.contains(&path) { MOST_IN_A_FUSED_PASS } else { MOST_VECTOR_REGISTERS };
        let holds = vector <= most && spilled + spilled_scalar == 0;
        let row: String = figures.iter().map(|figure| format!("{figure:>7}")).collect();
        println!("{} {path:<32}{row}", if holds { "ok  " } else { "MISS" });
        outcome = if holds { outcome } else { ExitCode::FAILURE };
    }
    Ok(outcome)
}
