//! The library's types as Python classes. `_native.pyi` has their signatures.

use std::path::PathBuf;

use numpy::PyReadonlyArray1;
use pyo3::{prelude::*, types::PyDict};
use throng::{GoalOptions, Scenario, SharedGoal};

use crate::{
    convert::{columns, copied, detached, picture_options, run_options},
    device,
};

/// Each key with its value, written as in TOML.
type Keys = Vec<(String, String)>;
type Ring = Vec<[f64; 2]>;
type Figures = Vec<(String, Option<f64>)>;
type Parameter = (String, f64, f64, f64, f64, &'static str, bool, &'static str);

#[pyclass(module = "throng._native")]
pub struct Simulation(throng::Simulation);

#[pyclass(frozen, module = "throng._native")]
pub struct State(throng::State);

#[pyclass(frozen, module = "throng._native")]
pub struct Measurements(throng::Measurements);

#[pyclass(frozen, module = "throng._native")]
pub struct Picture(throng::Picture);

#[pymethods]
impl Simulation {
    #[new]
    fn new(py: Python, path: Option<PathBuf>, keys: Keys) -> PyResult<Self> {
        let open = || match path {
            Some(path) => throng::Simulation::open(&device::shared()?, path, keys),
            None => Scenario::from_keys(keys)
                .and_then(|it| throng::Simulation::new(&device::shared()?, &it)),
        };
        detached(py, open).map(Self)
    }

    fn steps(&self) -> u64 {
        self.0.steps()
    }

    fn time(&self) -> f64 {
        self.0.time()
    }

    fn model(&self) -> &str {
        self.0.scenario().model()
    }

    fn groups(&self) -> Vec<&str> {
        self.0.scenario().groups().collect()
    }

    fn floors(&self) -> Vec<&str> {
        self.0.scenario().floors().collect()
    }

    fn doors(&self) -> Vec<&str> {
        self.0.scenario().doors().collect()
    }

    fn to_toml(&self) -> String {
        self.0.scenario().to_toml()
    }

    /// Of reading the scenario, and of placing agents.
    fn warnings(&self) -> (Vec<String>, Vec<String>) {
        (self.0.scenario().warnings().into(), self.0.warnings().into())
    }

    fn parameters(&self) -> Vec<Parameter> {
        let all = self.0.scenario().parameters().into_iter();
        all.map(|it| {
            (it.key, it.value, it.default, it.low, it.high, it.unit, it.is_switch, it.help)
        })
        .collect()
    }

    fn walkable_area(&self, py: Python, floor: &str) -> PyResult<Vec<(Ring, Vec<Ring>)>> {
        let polygons = detached(py, || self.0.scenario().walkable_area(floor))?;
        Ok(polygons.into_iter().map(|polygon| (polygon.outline, polygon.holes)).collect())
    }

    fn advance(&mut self, py: Python, steps: u64) -> PyResult<()> {
        detached(py, || self.0.advance(steps).and_then(|()| self.0.wait()))
    }

    fn run<'py>(
        &mut self,
        options: &Bound<'py, PyDict>,
        report: Py<PyAny>,
    ) -> PyResult<Bound<'py, PyDict>> {
        crate::run::run(options.py(), &mut self.0, &run_options(options)?, report)
    }

    fn set(&mut self, py: Python, keys: Keys) -> PyResult<()> {
        detached(py, || self.0.set_all(keys))
    }

    fn set_door(&mut self, py: Python, name: &str, is_open: bool) -> PyResult<()> {
        detached(py, || self.0.set_door(name, is_open))
    }

    fn set_pointer(&mut self, py: Python, point: [f64; 2]) -> PyResult<()> {
        detached(py, || self.0.set_pointer(point))
    }

    fn agents<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        columns(py, detached(py, || self.0.agent_arrays())?)
    }

    fn add(
        &mut self,
        py: Python,
        group: &str,
        positions: PyReadonlyArray1<f64>,
        floor: Option<&str>,
    ) -> PyResult<Vec<u32>> {
        let positions = copied(positions);
        detached(py, || self.0.add(group, positions.as_chunks().0, floor))
    }

    fn remove(&mut self, py: Python, ids: PyReadonlyArray1<u32>) -> PyResult<()> {
        let ids = copied(ids);
        detached(py, || self.0.remove(&ids))
    }

    fn set_goal(
        &mut self,
        py: Python,
        ids: PyReadonlyArray1<u32>,
        goals: PyReadonlyArray1<f64>,
        floor: Option<&str>,
        stay: Option<bool>,
    ) -> PyResult<()> {
        let (ids, goals, mut options) = (copied(ids), copied(goals), GoalOptions::default());
        (options.floor, options.stay) = (floor, stay);
        detached(py, || self.0.set_goal(&ids, goals.as_chunks().0, options))
    }

    /// `goal` is a group's name, or else a table in TOML.
    fn set_shared_goal(
        &mut self,
        py: Python,
        ids: PyReadonlyArray1<u32>,
        goal: &str,
        is_group: bool,
        floor: Option<&str>,
        stay: Option<bool>,
    ) -> PyResult<()> {
        let (ids, mut options) = (copied(ids), GoalOptions::default());
        (options.floor, options.stay) = (floor, stay);
        let goal = if is_group { SharedGoal::OfGroup(goal) } else { SharedGoal::Written(goal) };
        detached(py, || self.0.set_shared_goal(&ids, goal, options))
    }

    fn set_speed(
        &mut self,
        py: Python,
        ids: PyReadonlyArray1<u32>,
        speeds: PyReadonlyArray1<f64>,
    ) -> PyResult<()> {
        let (ids, speeds) = (copied(ids), copied(speeds));
        detached(py, || self.0.set_speed(&ids, &speeds))
    }

    fn save(&self, py: Python) -> PyResult<State> {
        detached(py, || self.0.save()).map(State)
    }

    fn restore(&mut self, py: Python, state: &State) -> PyResult<()> {
        detached(py, || self.0.restore(&state.0))
    }

    /// As JSON.
    fn summary(&self, py: Python) -> PyResult<String> {
        detached(py, || self.0.summary()).map(|summary| serde_json::json!(summary).to_string())
    }

    fn state_hash(&self, py: Python) -> PyResult<u64> {
        detached(py, || self.0.state_hash())
    }

    fn measurements(&self, py: Python) -> PyResult<Measurements> {
        detached(py, || self.0.measurements()).map(Measurements)
    }

    fn picture(&mut self, options: &Bound<PyDict>) -> PyResult<Picture> {
        let (py, options) = (options.py(), picture_options(options)?);
        detached(py, || self.0.picture(&options)).map(Picture)
    }
}

#[pymethods]
impl State {
    #[new]
    fn read(py: Python, path: PathBuf) -> PyResult<Self> {
        detached(py, || throng::State::read(path)).map(Self)
    }

    fn write(&self, py: Python, path: PathBuf) -> PyResult<()> {
        detached(py, || self.0.write(path))
    }

    fn steps(&self) -> u64 {
        self.0.steps()
    }

    fn time(&self) -> f64 {
        self.0.time()
    }
}

#[pymethods]
impl Measurements {
    fn figures(&self, py: Python, since: Option<&Self>) -> PyResult<Figures> {
        detached(py, || {
            since.map_or_else(|| Ok(self.0.figures()), |earlier| self.0.since(&earlier.0))
        })
    }
}

#[pymethods]
impl Picture {
    fn size(&self) -> [u32; 2] {
        self.0.size
    }

    fn pixels(&self) -> &[u8] {
        &self.0.pixels
    }

    fn to_png(&self, py: Python) -> PyResult<Vec<u8>> {
        detached(py, || self.0.to_png())
    }

    fn write(&self, py: Python, path: PathBuf) -> PyResult<()> {
        detached(py, || self.0.write(path))
    }
}
