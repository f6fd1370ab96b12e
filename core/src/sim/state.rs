//! A run at one moment, from which it goes on bit for bit.
//!
//! It holds what the GPU has worked out, and what the CPU planned from. Routes and wall lists are
//! planned again, so a state does not depend on how a release lays those out.

use std::sync::Arc;

use super::{
    buffers::{DECISIONS, ESSENTIAL, GRID, PLANS, ROUTE_MEMORY, SCRATCH, STEERED_PROPOSALS, WALLS},
    extras::Extras,
    model::{Models, chosen},
    population::Population,
    scene::{Basis, SceneInputs, same_ground},
    simulation::{Elapsed, Maps, Simulation, assemble},
};
use crate::{
    Error, Result, Scenario,
    gpu::{Buffers, Contents, Gpu, Pending, Timeline},
    scenario::Terrain,
};

const RELEASE: &str = env!("CARGO_PKG_VERSION");

/// A run at one moment, with its scenario. [`Simulation::restore`] goes on from it bit for bit.
#[derive(Clone)]
pub struct State {
    pub(crate) scenario: Scenario,
    pub(super) population: Population,
    pub(super) elapsed: Elapsed,
    pub(super) basis: Basis,
    /// How the triangles, links and nodes were numbered, which the agents' route memory refers to.
    pub(super) numbering: u64,
    /// The version of throng that saved it, and the adapter that it ran on.
    pub(super) release: String,
    pub(super) adapter: String,
    pub(super) contents: Arc<Contents>,
}

impl State {
    /// The steps that had been taken.
    pub fn steps(&self) -> u64 {
        self.elapsed.steps
    }

    /// The simulated seconds.
    pub fn time(&self) -> f64 {
        self.elapsed.time_at(self.steps(), self.scenario.general["time_step"])
    }

    /// The memory that it takes.
    pub(crate) fn bytes(&self) -> usize {
        self.contents.values().map(Vec::len).sum::<usize>()
            + self.population.interventions.sent.bytes()
    }
}

impl Simulation {
    /// What the next tick fills again before it reads it. All else that shaders write is part of a state.
    pub(super) fn not_state(&self) -> Vec<&'static str> {
        let decides = self.elapsed.cycle.decides_at(self.elapsed.ticks, &self.pipeline.timing);
        let grid = GRID.into_iter().filter(|_| !self.keeps_grid());
        let decided = [DECISIONS.0, STEERED_PROPOSALS.0].into_iter().filter(|_| decides);
        SCRATCH.into_iter().chain(grid).chain(decided).collect()
    }

    /// About the memory that a state would take.
    pub(crate) fn state_bytes(&self) -> usize {
        self.buffers.content_bytes(&self.not_state()) as usize
    }

    /// The run as it is now. Waits for the GPU.
    pub fn save(&self) -> Result<State> {
        self.request_state().wait()
    }

    pub(crate) fn request_state(&self) -> Pending<State> {
        let state = State {
            scenario: self.scenario.clone(),
            population: self.population.clone(),
            elapsed: self.elapsed.clone(),
            basis: self.scene.basis.clone(),
            numbering: self.scene.plans.forest.numbering,
            release: RELEASE.into(),
            adapter: self.gpu.name(),
            contents: Arc::default(),
        };
        self.buffers.request_contents(&self.not_state(), move |contents| State {
            contents: contents.into(),
            ..state
        })
    }

    /// Goes to a state, of this run or of another, with the scenario as it was then. On an error
    /// nothing changes.
    pub fn restore(&mut self, state: &State) -> Result<()> {
        let mut restored = Self::resume(&self.gpu, state, self.models, self.extras, Some(self))?;
        (restored.run, restored.began) = (self.run, self.began);
        restored.point_at(self.pipeline.world.pointer.as_dvec2());
        *self = restored;
        Ok(())
    }

    /// What `related` has planned for the same ground and crowd is not planned again.
    pub(crate) fn resume(
        gpu: &Gpu,
        state: &State,
        models: Models,
        extras: Extras,
        related: Option<&Self>,
    ) -> Result<Self> {
        let State { scenario, population, elapsed, basis, .. } = state;
        Population::check_fit(gpu, scenario)?;
        let related = related.filter(|related| {
            same_ground(&related.scenario, scenario)
                && related.population.blocks == population.blocks
                && related.scenario.model == scenario.model
                && related.scenario.groups == scenario.groups
        });
        let mut buffers = related
            .map_or_else(|| Buffers::new(gpu), |related| related.buffers.only(&[PLANS, WALLS]));
        Timeline::create(&mut buffers)?;
        population.make_room(&mut buffers)?;
        let inputs = SceneInputs {
            gpu,
            scenario: &scenario.with_values(&elapsed.set_by_events),
            model: chosen(models, scenario),
            population,
            open: related
                .map_or_else(|| Terrain::open(scenario), |related| related.scene.open.clone()),
            time: state.time(),
            basis: Some(basis),
        };
        let (earlier, mut maps) =
            (related.map(|related| (&related.scene, &related.scenario)), Maps::default());
        let (scene, pipeline) = assemble(inputs, earlier, None, extras, &mut maps, &mut buffers)?;

        let has_same_routes = scene.plans.forest.numbering == state.numbering;
        let filled: Vec<_> = (state.contents.iter())
            .filter(|(name, _)| has_same_routes || !ROUTE_MEMORY.contains(&name.as_str()))
            .filter(|(name, bytes)| buffers.fill(name, bytes))
            .map(|(name, _)| name.as_str())
            .collect();
        if let Some(missing) = ESSENTIAL.iter().find(|name| !filled.contains(name)) {
            let cause = format!("its `{}` do not fit its scenario", missing.to_lowercase());
            return Err(Error::input(scenario.document.name(), cause));
        }
        let differences = [
            (state.release != RELEASE).then(|| format!("by throng {:.40}", state.release)),
            (state.adapter != gpu.name()).then(|| format!("on {}", state.adapter)),
            (!has_same_routes).then(|| "with routes that are now planned differently".into()),
        ];
        let how: Vec<_> = differences.into_iter().flatten().collect();
        let warning = (!how.is_empty()).then(|| {
            format!("the state was saved {}, so the run may not repeat bit for bit", how.join(" "))
        });
        let mut resumed = Self {
            run: scene.revision,
            gpu: gpu.clone(),
            scenario: scenario.clone(),
            buffers,
            population: population.clone(),
            scene,
            pipeline,
            maps,
            elapsed: elapsed.clone(),
            in_flight: None,
            models,
            extras,
            warnings: warning.into_iter().collect(),
            began: web_time::Instant::now(),
        };
        // Only the release that wrote the grid and the decisions knows their layout.
        let unneeded = resumed.not_state();
        let is_ready = |name: &&str| filled.contains(name) || unneeded.contains(name);
        if state.release != RELEASE || !GRID.iter().chain([&DECISIONS.0]).all(is_ready) {
            resumed.elapsed.cycle.interrupt();
        }
        Ok(resumed)
    }
}
