//! The adapter and the device.

use std::{
    collections::{HashMap, VecDeque},
    future::poll_fn,
    panic::{AssertUnwindSafe, catch_unwind},
    sync::{
        Arc, Mutex, MutexGuard, OnceLock, PoisonError,
        atomic::{AtomicBool, Ordering},
    },
    task::{Context, Poll},
};

use super::{
    compiler::{Compiled, Compiler},
    fault::Fault,
    owned::{Owned, WeakHandle},
    pool::Pool,
    shader::Shader,
};
use crate::{Error, Result};

/// A graphics device on which simulations run. Clones share the device.
#[derive(Clone)]
pub struct Gpu {
    pub(crate) device: wgpu::Device,
    pub(crate) queue: wgpu::Queue,
    info: wgpu::AdapterInfo,
    fault: Fault,
    pub(super) programs: Arc<Mutex<Programs>>,
    pub(super) pool: Arc<Mutex<Pool>>,
    /// It offers timestamp queries, and has not been seen to answer them with zeros.
    pub(super) timestamps_work: Arc<AtomicBool>,
    pub(super) tables: Tables,
    pub(crate) compiler: Arc<Compiler>,
}

/// How shaders read images.
#[derive(Clone, Copy)]
pub(super) enum Tables {
    /// A write and such a read are different states of the image, so a barrier parts them. Under
    /// DX12, wgpu puts none between a write and a read as storage.
    Sampled,
    /// For llvmpipe, where the other way makes a step up to a fifth slower.
    Storage,
}

/// No shader reads and writes more tables than this. By default WebGPU allows only 4 storage textures.
const MOST_TABLES: u32 = 12;

impl Tables {
    /// Declares the type of each kind of table that a shader reads, and the function that reads a texel.
    pub fn declare(self, shader: Shader) -> Shader {
        let kinds = [
            ("Table", "rgba32uint", "fetch"),
            ("PairTable", "rg32uint", "fetch_pair"),
            ("WordTable", "r32uint", "fetch_word"),
        ];
        kinds.into_iter().fold(shader, |shader, (name, format, fetch)| {
            let (image, level) = match self {
                Self::Sampled => ("texture_2d<u32>".into(), ", 0"),
                Self::Storage => (format!("texture_storage_2d<{format}, read>"), ""),
            };
            let text = format!(
                "alias {name} = {image};
                fn {fetch}(table: {name}, at: vec2u) -> vec4u {{ return textureLoad(table, at{level}); }}"
            );
            shader.declaring(name, text)
        })
    }
}

/// A shader module with the layout that its declarations call for.
#[derive(Clone)]
pub struct Program {
    pub(super) path: &'static str,
    pub module: wgpu::ShaderModule,
    pub layout: wgpu::PipelineLayout,
    pub(super) group: wgpu::BindGroupLayout,
    /// Binding numbers, with the names of their buffers and images in capitals.
    pub(super) bindings: Vec<(u32, String)>,
    pub(super) compute: Option<Compiled<wgpu::ComputePipeline>>,
    /// The bind groups made so far, so that a frame need not make them again.
    pub(super) groups: Arc<Mutex<Vec<CachedBindGroup>>>,
}

pub(super) struct CachedBindGroup {
    pub resources: Vec<WeakHandle>,
    pub group: wgpu::BindGroup,
}

/// What has been compiled. Shaders that differ only in constants which they do not use have the
/// same source.
#[derive(Default)]
pub(super) struct Programs {
    pub by_shader: HashMap<Shader, Program>,
    pub by_source: HashMap<String, Program>,
    /// The keys of those with a user's code, oldest first.
    pub edited: VecDeque<(Shader, String)>,
}

impl Gpu {
    /// Opens the fastest adapter, or the one that `WGPU_ADAPTER_NAME` and `WGPU_BACKEND` name.
    #[cfg(not(target_arch = "wasm32"))]
    pub fn new() -> Result<Self> {
        pollster::block_on(Self::open_fastest())
    }

    pub(crate) async fn open_fastest() -> Result<Self> {
        Self::open(&choose_adapter(&instance(), None).await?).await
    }

    /// Uses a device of the caller's, which needs WebGPU's default limits and no features. Its
    /// error handlers stay as the caller set them.
    pub fn from_device(device: wgpu::Device, queue: wgpu::Queue) -> Self {
        let info = device.adapter_info();
        let has_room = device.limits().max_storage_textures_per_shader_stage >= MOST_TABLES;
        let tables = if info.name.contains("llvmpipe") && has_room {
            Tables::Storage
        } else {
            Tables::Sampled
        };
        let has_timestamps = device.features().contains(wgpu::Features::TIMESTAMP_QUERY);
        Self {
            timestamps_work: Arc::new(has_timestamps.into()),
            info,
            device,
            queue,
            fault: Fault::default(),
            programs: Arc::default(),
            pool: Arc::default(),
            tables,
            compiler: Arc::default(),
        }
    }

    /// The same device, with shaders as a hardware adapter gets them and none compiled yet.
    pub(crate) fn like_hardware(&self) -> Self {
        Self { tables: Tables::Sampled, programs: Arc::default(), ..self.clone() }
    }

    /// The file and the whole text of each shader that has been compiled, in order.
    pub(crate) fn compiled_shaders(&self) -> Vec<(&'static str, String)> {
        let programs = lock(&self.programs);
        let mut all: Vec<_> =
            programs.by_source.iter().map(|(text, program)| (program.path, text.clone())).collect();
        all.sort();
        all
    }

    pub(crate) async fn open(adapter: &wgpu::Adapter) -> Result<Self> {
        let offered = adapter.limits();
        let required_limits = wgpu::Limits {
            max_storage_buffer_binding_size: offered.max_storage_buffer_binding_size,
            max_buffer_size: offered.max_buffer_size,
            max_storage_textures_per_shader_stage: offered
                .max_storage_textures_per_shader_stage
                .min(MOST_TABLES),
            ..wgpu::Limits::default().using_resolution(offered)
        };
        let descriptor = wgpu::DeviceDescriptor {
            label: Some("throng"),
            required_limits,
            required_features: adapter.features() & wgpu::Features::TIMESTAMP_QUERY,
            ..Default::default()
        };
        let (device, queue) = (adapter.request_device(&descriptor).await).map_err(|error| {
            Error::Gpu(format!("{} cannot be opened: {error}", adapter.get_info().name))
        })?;
        let gpu = Self { info: adapter.get_info(), ..Self::from_device(device, queue) };
        gpu.fault.listen_to(&gpu.device);
        Ok(gpu)
    }

    /// The adapter's name, with its backend and driver.
    pub fn name(&self) -> String {
        describe(&self.info)
    }

    /// Whether the adapter is the CPU in disguise, and so much slower than any GPU.
    pub fn is_software(&self) -> bool {
        self.info.device_type == wgpu::DeviceType::Cpu
    }

    pub(crate) fn has_timestamps(&self) -> bool {
        self.timestamps_work.load(Ordering::Relaxed)
    }

    /// A browser cannot wait for each pass, and so needs timestamps.
    pub(crate) fn can_time_passes(&self) -> bool {
        cfg!(not(target_arch = "wasm32")) || self.has_timestamps()
    }

    pub(crate) fn software_notice(&self) -> Option<String> {
        self.is_software()
            .then(|| format!("{} is a software adapter; a GPU would be much faster", self.name()))
    }

    /// The size of the largest buffer that a shader can use, in bytes.
    pub(crate) fn largest_binding(&self) -> u64 {
        largest_binding(&self.device.limits())
    }

    /// What the device has against a shader, if anything. A browser has a WGSL compiler of its own, which
    /// refuses some code that naga accepts. That does not count as a failure of the device.
    pub(crate) fn objection_to(&self, wgsl: &str) -> impl Future<Output = Option<String>> + use<> {
        let scope = self.device.push_error_scope(wgpu::ErrorFilter::Validation);
        let source = wgpu::ShaderSource::Wgsl(wgsl.into());
        _ = self.device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source });
        let outcome = scope.pop();
        async move { outcome.await.map(|error| error.to_string()) }
    }

    /// Reports a failure of any command so far.
    pub(crate) fn check(&self) -> Result<()> {
        self.fault.check()
    }

    /// Does work that would panic on a lost device, and gives the loss as an error.
    pub(crate) fn guard<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        self.fault.guard(work)
    }

    /// A new buffer of zeros.
    pub(crate) fn buffer(
        &self,
        label: &str,
        size: u64,
        usage: wgpu::BufferUsages,
    ) -> Owned<wgpu::Buffer> {
        let label = Some(label);
        Owned::new(self.device.create_buffer(&wgpu::BufferDescriptor {
            label,
            size,
            usage,
            mapped_at_creation: false,
        }))
    }

    /// A new texture, by its one view.
    pub(crate) fn texture(&self, descriptor: &wgpu::TextureDescriptor) -> Owned<wgpu::TextureView> {
        Owned::new(self.device.create_texture(descriptor).create_view(&Default::default()))
    }

    pub(crate) fn encoder(&self, label: &str) -> wgpu::CommandEncoder {
        self.device.create_command_encoder(&wgpu::CommandEncoderDescriptor { label: Some(label) })
    }

    pub(crate) fn submit(&self, encoder: wgpu::CommandEncoder) -> wgpu::SubmissionIndex {
        self.queue.submit([encoder.finish()])
    }

    /// Waits for one submission, or for all. A browser cannot wait, and returns at once.
    pub(crate) fn wait(&self, submission_index: Option<wgpu::SubmissionIndex>) -> Result<()> {
        self.poll(wgpu::PollType::Wait { submission_index, timeout: None })
    }

    /// Waits for all submissions, in the way that a browser can too.
    pub(crate) async fn idle(&self) -> Result<()> {
        if cfg!(target_arch = "wasm32") {
            let (done, mut is_asked) = (Arc::new(OnceLock::new()), false);
            let has_come = |context: &mut Context| {
                if !std::mem::replace(&mut is_asked, true) {
                    let (done, waker) = (done.clone(), context.waker().clone());
                    self.queue.on_submitted_work_done(move || {
                        done.get_or_init(|| ());
                        waker.wake();
                    });
                }
                done.get().map_or(Poll::Pending, |()| Poll::Ready(()))
            };
            poll_fn(has_come).await;
        }
        self.wait(None)
    }

    /// As `guard`.
    pub(crate) async fn guarded<T>(&self, work: impl Future<Output = Result<T>>) -> Result<T> {
        let mut work = std::pin::pin!(work);
        poll_fn(|context| self.guard(|| Ok(work.as_mut().poll(context)))?).await
    }

    pub(super) fn poll(&self, how: wgpu::PollType) -> Result<()> {
        // It panics only on a loss, which a caller's own device reports to the caller alone.
        let polled = catch_unwind(AssertUnwindSafe(|| self.device.poll(how)));
        if polled.is_err() {
            self.fault.note("the device was lost".into());
        }
        self.check()?;
        polled
            .map_or(Ok(()), |polled| polled.map(drop))
            .map_err(|error| Error::Gpu(error.to_string()))
    }
}

pub fn largest_binding(limits: &wgpu::Limits) -> u64 {
    // Shaders count bytes in 32 bits.
    limits.max_storage_buffer_binding_size.min(limits.max_buffer_size).min(i32::MAX as u64)
}

/// Nothing behind these locks is left half-changed by a panic.
pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn instance() -> wgpu::Instance {
    let mut descriptor = wgpu::InstanceDescriptor::new_without_display_handle();
    // The check costs a dispatch of its own, and the arguments come only from our shaders.
    descriptor.flags.remove(wgpu::InstanceFlags::VALIDATION_INDIRECT_CALL);
    let instance = wgpu::Instance::new(descriptor.with_env());
    #[cfg(target_os = "linux")]
    super::wayland_log::silence_without_a_session();
    instance
}

pub async fn choose_adapter(
    instance: &wgpu::Instance,
    surface: Option<&wgpu::Surface<'_>>,
) -> Result<wgpu::Adapter> {
    if let Ok(wanted) = std::env::var("WGPU_ADAPTER_NAME") {
        let adapters = instance.enumerate_adapters(wgpu::Backends::all()).await;
        let found = adapters.into_iter().find(|adapter| {
            adapter.get_info().name.to_lowercase().contains(&wanted.to_lowercase())
        });
        return found.ok_or_else(|| {
            Error::input(
                "WGPU_ADAPTER_NAME",
                format!("no adapter has `{wanted}` in its name; see `throng adapters`"),
            )
        });
    }
    let options = wgpu::RequestAdapterOptions {
        power_preference: wgpu::PowerPreference::HighPerformance,
        compatible_surface: surface,
        ..Default::default()
    };
    instance.request_adapter(&options).await.map_err(|_| Error::NoAdapter)
}

pub fn describe(info: &wgpu::AdapterInfo) -> String {
    let name = if info.name.is_empty() { "WebGPU adapter" } else { &info.name };
    let driver = info.driver_info.split(" (").next().unwrap_or_default();
    [name, info.backend.to_str(), driver]
        .into_iter()
        .filter(|part| !part.is_empty())
        .collect::<Vec<_>>()
        .join(", ")
}
