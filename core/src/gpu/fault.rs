//! What has gone wrong on a device. Once one is lost, wgpu and egui panic in several of their calls.

use std::{
    panic::{AssertUnwindSafe, catch_unwind, resume_unwind},
    sync::{
        Arc, OnceLock,
        atomic::{AtomicBool, Ordering},
    },
};

use crate::{Error, Result};

const OUT_OF_MEMORY: &str = "it ran out of memory; use fewer agents";

/// The device that was opened last has failed.
static HAS_FAILED: AtomicBool = AtomicBool::new(false);

/// The first fault. Clones share it.
#[derive(Clone, Default)]
pub struct Fault(Arc<OnceLock<String>>);

impl Fault {
    /// Takes the place of the device's handlers.
    pub fn listen_to(&self, device: &wgpu::Device) {
        HAS_FAILED.store(false, Ordering::Relaxed);
        let (on_error, on_loss) = (self.clone(), self.clone());
        device.on_uncaptured_error(Arc::new(move |error| {
            on_error.note(match error {
                wgpu::Error::OutOfMemory { .. } => OUT_OF_MEMORY.into(),
                other => other.to_string(),
            })
        }));
        device.set_device_lost_callback(move |_, message| {
            on_loss.note(match message.to_lowercase().contains("out of memory") {
                true => OUT_OF_MEMORY.into(),
                false => format!("the device was lost ({message})"),
            })
        });
    }

    pub fn note(&self, message: String) {
        HAS_FAILED.store(true, Ordering::Relaxed);
        self.0.get_or_init(|| message);
    }

    pub fn check(&self) -> Result<()> {
        self.0.get().map_or(Ok(()), |message| Err(Error::Gpu(message.clone())))
    }

    /// A panic that follows from a fault becomes that fault.
    pub fn guard<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        catch_unwind(AssertUnwindSafe(work))
            .unwrap_or_else(|panic| self.check().map(|()| resume_unwind(panic)))
    }
}

pub fn is_out_of_memory(error: &Error) -> bool {
    matches!(error, Error::Gpu(message) if message == OUT_OF_MEMORY)
}

/// Keeps wgpu's panics on a failed device off the terminal, for the whole process.
pub fn hush_panics_after_faults() {
    let usual = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        let is_in_wgpu = panic.location().is_some_and(|place| place.file().contains("wgpu"));
        if !(is_in_wgpu && HAS_FAILED.load(Ordering::Relaxed)) {
            usual(panic);
        }
    }));
}
