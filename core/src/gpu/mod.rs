//! The device, buffers, kernels and readback. Knows nothing of crowds.

mod buffers;
mod compiler;
mod contents;
mod device;
mod fault;
mod kernel;
mod names;
mod owned;
mod pool;
mod program;
mod readback;
mod shader;
mod stopwatch;
mod timeline;
#[cfg(target_os = "linux")]
mod wayland_log;
mod words;

pub use buffers::{Buffers, TEXELS_A_ROW};
pub use compiler::{Compiled, Compiler, if_compiled};
pub use contents::Contents;
pub use device::{Gpu, Program, choose_adapter, describe, instance, largest_binding};
pub use fault::{hush_panics_after_faults, is_out_of_memory};
pub use kernel::{Kernel, Threads, WORKGROUP};
pub use names::{Buffer, Constant, Image, SharedConstants};
pub(crate) use names::{buffer_names, constant_names, image_names, records, shared_constants};
pub use owned::Owned;
pub use readback::{Pending, Readback};
pub use shader::{Shader, record_loader};
pub use stopwatch::{Laps, Stopwatch, add_lap};
pub use timeline::{CLOCK, Timeline};
pub use words::Words;
