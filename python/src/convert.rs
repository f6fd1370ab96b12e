//! Between Python's values and the library's.

use numpy::{Element, IntoPyArray, PyArrayMethods, PyReadonlyArray1};
use pyo3::{
    conversion::FromPyObjectOwned,
    exceptions::{PyOSError, PyRuntimeError, PyValueError},
    prelude::*,
    types::{PyDict, PyTuple},
};
use throng::{Activity, AgentArrays, Error, PictureOptions, RunOptions};

use crate::device;

/// Does the library's work without the interpreter, and turns its error into an exception.
pub fn detached<T: Send>(
    py: Python,
    work: impl FnOnce() -> throng::Result<T> + Send,
) -> PyResult<T> {
    device::refuse_fork()?;
    py.detach(|| {
        work().inspect_err(|error| {
            if matches!(error, Error::Gpu(_)) {
                device::forget()
            }
        })
    })
    .map_err(|error| match error {
        Error::Input { .. } => PyValueError::new_err(error.to_string()),
        Error::Output { .. } => PyOSError::new_err(error.to_string()),
        _ => PyRuntimeError::new_err(error.to_string()),
    })
}

/// A copy, since another thread may write to the array once the interpreter is released.
pub fn copied<T: Element + Copy>(array: PyReadonlyArray1<T>) -> Vec<T> {
    array.as_array().to_vec()
}

/// The arrays, by the names of their fields. None is copied.
pub fn columns(py: Python, agents: AgentArrays) -> PyResult<Bound<PyDict>> {
    let columns = PyDict::new(py);
    for (name, whole) in [
        ("id", agents.id),
        ("group", agents.group),
        ("party", agents.party),
        ("floor", agents.floor),
    ] {
        let signed: Vec<i32> = whole.into_iter().map(u32::cast_signed).collect();
        columns.set_item(name, signed.into_pyarray(py))?;
    }
    let activity: Vec<_> = agents.activity.into_iter().map(|activity| activity as i32).collect();
    columns.set_item("activity", activity.into_pyarray(py))?;
    let floors: Vec<_> =
        agents.target_floor.iter().map(|floor| floor.map_or(-1, u32::cast_signed)).collect();
    columns.set_item("target_floor", floors.into_pyarray(py))?;
    let names = Activity::ALL.iter().map(|activity| activity.name());
    columns.set_item("activities", PyTuple::new(py, names)?)?;
    let numbers = [
        ("height", agents.height),
        ("radius", agents.radius),
        ("desired_speed", agents.desired_speed),
    ];
    for (name, numbers) in numbers {
        columns.set_item(name, numbers.into_pyarray(py))?;
    }
    let pairs = [
        ("position", agents.position),
        ("velocity", agents.velocity),
        ("heading", agents.heading),
        ("target", agents.target),
    ];
    for (name, pairs) in pairs {
        let shape = [pairs.len(), 2];
        columns.set_item(name, pairs.into_flattened().into_pyarray(py).reshape(shape)?)?;
    }
    let shape = [agents.state.len(), 4];
    columns.set_item("state", agents.state.into_flattened().into_pyarray(py).reshape(shape)?)?;
    Ok(columns)
}

/// Sets an option, unless the dictionary lacks it or has `None`.
fn take<'py, T: FromPyObjectOwned<'py>>(
    given: &Bound<'py, PyDict>,
    name: &str,
    option: &mut T,
) -> PyResult<()> {
    if let Some(value) = given.get_item(name)?.filter(|value| !value.is_none()) {
        *option = value.extract().map_err(|error| {
            let error: PyErr = Into::into(error);
            PyValueError::new_err(format!(
                "{name}: {value:?} will not do: {}",
                error.value(given.py())
            ))
        })?;
    }
    Ok(())
}

/// `take` for each of some fields, under its own name.
macro_rules! take_all {
    ($given:expr, $options:ident: $($field:ident),*) => {
        $(take($given, stringify!($field), &mut $options.$field)?;)*
    };
}

pub fn picture_options(given: &Bound<PyDict>) -> PyResult<PictureOptions> {
    let mut options = PictureOptions::default();
    take_all!(given, options: size, from_top, zoom, look_at, yaw, pitch, floor, lift, follow, colour, layers, effects, light, caption, coordinates);
    Ok(options)
}

pub fn run_options(given: &Bound<PyDict>) -> PyResult<RunOptions> {
    let mut options = RunOptions::default();
    take_all!(given, options: steps, duration, fps, reports_frames, targets, series, people, density, png, heatmap, gif, video, playback, frame_rate);
    take(given, "out", &mut options.trajectories)?;
    options.picture = picture_options(given)?;
    Ok(options)
}
