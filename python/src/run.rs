//! A run to the end, whose frames and figures are kept for Python.

use std::{
    ops::ControlFlow,
    time::{Duration, Instant},
};

use numpy::IntoPyArray;
use pyo3::{exceptions::PyValueError, prelude::*, types::PyDict};
use throng::{AgentArrays, Event, RunOptions, Simulation};

use crate::convert::{columns, detached};

/// How often the interpreter is asked about Ctrl-C, and told of the progress.
const GLANCE: Duration = Duration::from_millis(50);
/// Rows of trajectories that are kept in memory, at 92 bytes each.
const MOST_ROWS: usize = 100_000_000;

#[derive(Default)]
struct Record {
    agents: AgentArrays,
    frames: Vec<i64>,
    figures: Vec<Vec<(String, Option<f64>)>>,
    warnings: Vec<String>,
    last_glance: Option<Instant>,
}

impl Record {
    fn note(&mut self, event: Event, report: &Py<PyAny>) -> PyResult<()> {
        match event {
            Event::Frame { agents, .. } if self.frames.len() + agents.len() > MOST_ROWS => {
                return Err(PyValueError::new_err(format!(
                    "fps: the trajectories have over {MOST_ROWS} rows; lower it, or write them with `out`"
                )));
            }
            Event::Frame { number, agents, .. } => {
                self.agents.extend(agents);
                self.frames.resize(self.agents.id.len(), number.cast_signed());
            }
            Event::Figures(figures) => self.figures.push(figures.to_vec()),
            Event::Warning(warning) => self.warnings.push(warning.into()),
            Event::Progress { steps, end, .. }
                if self.last_glance.is_none_or(|last| last.elapsed() > GLANCE) =>
            {
                Python::attach(|py| {
                    py.check_signals().and_then(|()| report.call1(py, (steps, end)).map(drop))
                })?;
                self.last_glance = Some(Instant::now());
            }
            _ => {}
        }
        Ok(())
    }
}

/// An exception, as from Ctrl-C, ends the run in good order, and is raised once the files are whole.
pub fn run<'py>(
    py: Python<'py>,
    simulation: &mut Simulation,
    options: &RunOptions,
    report: Py<PyAny>,
) -> PyResult<Bound<'py, PyDict>> {
    let (mut record, mut raised) = (Record::default(), None);
    let summary = detached(py, || {
        simulation.run_observed(options, |event| {
            raised = raised.take().or_else(|| record.note(event, &report).err());
            if raised.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        })
    })?;
    raised.map_or(Ok(()), Err)?;
    let result = PyDict::new(py);
    result.set_item("summary", serde_json::json!(summary).to_string())?;
    result.set_item("agents", columns(py, record.agents)?)?;
    result.set_item("frame", record.frames.into_pyarray(py))?;
    result.set_item("figures", record.figures)?;
    result.set_item("warnings", record.warnings)?;
    Ok(result)
}
