//! The native module of the Python package. It is thin: `python/throng` checks and shapes the
//! arguments and has the docstrings, and the library does the work.

mod convert;
mod device;
mod run;
mod simulation;

use std::{ffi::OsString, path::PathBuf};

use pyo3::prelude::*;

/// Runs a command line, and gives its exit code.
#[pyfunction]
fn main(py: Python, arguments: Vec<OsString>, program: PathBuf) -> u8 {
    py.detach(|| throng::unstable::main(arguments, Some(program)))
}

#[pyfunction]
fn built_in() -> Vec<&'static str> {
    throng::Scenario::built_in().collect()
}

#[pymodule]
fn _native(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_function(wrap_pyfunction!(main, module)?)?;
    module.add_function(wrap_pyfunction!(built_in, module)?)?;
    module.add_class::<simulation::Simulation>()?;
    module.add_class::<simulation::State>()?;
    module.add_class::<simulation::Measurements>()?;
    module.add_class::<simulation::Picture>()
}
