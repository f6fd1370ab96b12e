//! The one device that all simulations share, so that each shader is compiled once.

use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use pyo3::{exceptions::PyRuntimeError, prelude::*};
use throng::Gpu;

static GPU: Mutex<Option<Gpu>> = Mutex::new(None);

fn place() -> MutexGuard<'static, Option<Gpu>> {
    GPU.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn shared() -> throng::Result<Gpu> {
    let mut place = place();
    let gpu = place.clone().map_or_else(Gpu::new, Ok)?;
    Ok(place.insert(gpu).clone())
}

/// The next simulation opens another.
pub fn forget() {
    place().take();
}

/// A fork has neither the driver's threads nor the library's, and would wait for them for ever.
pub fn refuse_fork() -> PyResult<()> {
    static OWNER: OnceLock<u32> = OnceLock::new();
    match *OWNER.get_or_init(std::process::id) == std::process::id() {
        true => Ok(()),
        false => Err(PyRuntimeError::new_err(
            "this process is a fork of one that had used throng, and a GPU does not survive that; \
             start workers with multiprocessing.get_context(\"spawn\")",
        )),
    }
}
