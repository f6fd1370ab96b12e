//! What the renderer, the outputs and the viewer may see of a simulation. None of it changes the run.

use glam::DVec2;

use super::{
    measure::HEAT_INTERVAL,
    model::Model,
    records::{Clock, TrailShape},
    simulation::Simulation,
};
use crate::{
    Result, Scenario,
    gpu::{Buffers, Gpu, Kernel, Shader, Threads},
    map::Bounds,
    scenario::Terrain,
};

/// In steps. Periods that have no smaller common multiple are averaged over this many.
const LONGEST_CYCLE: u32 = 60;

#[derive(Clone, Copy)]
pub struct View<'a>(&'a Simulation);

impl Simulation {
    pub(crate) fn view(&self) -> View<'_> {
        View(self)
    }
}

/// What is being run.
impl<'a> View<'a> {
    pub fn gpu(self) -> &'a Gpu {
        &self.0.gpu
    }

    pub fn scenario(self) -> &'a Scenario {
        &self.0.scenario
    }

    pub fn model(self) -> &'static dyn Model {
        self.0.model()
    }

    /// Differs between runs, to tell a change that went on from one that began anew.
    pub fn run(self) -> u64 {
        self.0.run
    }

    /// How many agents there is room for.
    pub fn slots(self) -> u32 {
        self.0.population.slots()
    }

    /// How far the model looks for neighbours, in metres.
    pub fn reach(self) -> f64 {
        self.model().needs(self.scenario()).reach
    }

    /// Where models take the mouse to be.
    pub fn pointer(self) -> DVec2 {
        self.0.pipeline.world.pointer.as_dvec2()
    }
}

/// Time, and what a step costs.
impl View<'_> {
    pub fn time(self) -> f64 {
        self.0.time()
    }

    /// That of the tick that comes next.
    pub fn next_clock(self) -> Clock {
        let mut cycle = self.0.elapsed.cycle;
        self.0.timed(cycle.enter(self.0.elapsed.ticks, &self.0.pipeline.timing), 0).clock
    }

    pub fn ticks_a_step(self) -> u32 {
        self.0.pipeline.timing.ticks
    }

    /// In the mean, as some passes run only now and then.
    pub fn dispatches_a_step(self) -> usize {
        let a_tick: f64 = self.periods().map(|ticks| 1.0 / f64::from(ticks)).sum();
        (a_tick * f64::from(self.ticks_a_step())).round() as usize
    }

    /// The ticks between two runs of each pass.
    fn periods(self) -> impl Iterator<Item = u32> {
        let pipeline = &self.0.pipeline;
        pipeline.passes.iter().map(|pass| pass.when.period(&pipeline.timing))
    }

    /// The steps after which the passes that run at least once a second repeat their pattern.
    pub fn steps_a_cycle(self) -> u32 {
        let dt = self.0.pipeline.timing.dt;
        let often: Vec<_> =
            self.periods().filter(|&ticks| f64::from(ticks) * dt <= 1.001).collect();
        let fits = |steps: &u32| {
            often.iter().all(|&period| (steps * self.ticks_a_step()).is_multiple_of(period))
        };
        (1..LONGEST_CYCLE).find(fits).unwrap_or(LONGEST_CYCLE)
    }

    /// The share of the steps in which a pass of this name runs.
    pub fn share_of_steps(self, name: &str) -> f64 {
        let named =
            self.0.pipeline.passes.iter().zip(self.periods()).filter(|(pass, _)| pass.name == name);
        let period = named.map(|(_, ticks)| ticks).min().unwrap_or(1);
        (f64::from(self.ticks_a_step()) / f64::from(period)).min(1.0)
    }

    /// Roughly what each step of the next cycle will cost, as a multiple of the mean.
    pub fn coming_costs(self) -> Vec<f64> {
        let (timing, mut cycle) = (&self.0.pipeline.timing, self.0.elapsed.cycle);
        let mut ticks = (self.0.elapsed.ticks..).map(|tick| cycle.enter(tick, timing).rough_cost());
        let step = |_| ticks.by_ref().take(timing.ticks as usize).sum();
        let costs: Vec<f64> = (0..self.steps_a_cycle()).map(step).collect();
        let mean = costs.iter().sum::<f64>() / costs.len() as f64;
        costs.into_iter().map(|cost| cost / mean).collect()
    }

    /// The seconds between two decisions, and between two plans.
    pub fn intervals(self) -> [f64; 2] {
        let timing = &self.0.pipeline.timing;
        [timing.decision_ticks, timing.planning_ticks].map(|ticks| f64::from(ticks) * timing.dt)
    }

    pub fn gpu_bytes(self) -> u64 {
        self.0.buffers.total_bytes()
    }
}

/// The ground.
impl<'a> View<'a> {
    /// Differs whenever the ground or a goal does, between simulations too.
    pub fn revision(self) -> u64 {
        self.0.scene.revision
    }

    pub fn doors_open(self) -> &'a [bool] {
        &self.0.scene.basis.doors_open
    }

    /// With the doors as they are.
    pub fn terrain(self) -> &'a Terrain {
        &self.0.scene.terrain
    }

    /// With all doors open.
    pub fn open_terrain(self) -> &'a Terrain {
        &self.0.scene.open
    }

    /// The box round a group's spawn points, if it has a source on one floor.
    pub fn spawn_area(self, group: usize) -> Option<Bounds> {
        let entry = &self.scenario().groups[group].entry;
        entry.source.as_ref().zip(entry.chart)?;
        Bounds::around(self.0.population.blocks[group].starts.iter().copied())
    }
}

/// The state on the GPU, for shaders that only read it.
impl View<'_> {
    pub fn keeps_heat(self) -> bool {
        self.0.maps.heat.is_some()
    }

    /// The seconds between two samples of the crowding, if it is kept.
    pub fn crowding_interval(self) -> Option<f64> {
        let dt = self.0.pipeline.timing.dt;
        self.0.extras.crowding.then(|| (HEAT_INTERVAL / dt).round().max(1.0) * dt)
    }

    pub fn trails(self) -> Option<TrailShape> {
        self.0.pipeline.trails
    }

    /// The simulation's buffers and the caller's own, for binding.
    pub fn bindings(self, own: &Buffers) -> Buffers {
        self.0.buffers.and(own)
    }

    /// Gives a shader the simulation's switches, constants and parameters.
    pub fn specialise(self, shader: Shader) -> Shader {
        let drift = "fn drift() -> f32 { return world.most_drift; }";
        self.0.pipeline.specialisation.apply(shader.declaring("drift", drift.into()))
    }

    pub fn kernel(self, shader: Shader, own: &Buffers, threads: u32) -> Result<Kernel> {
        let threads = Threads::Exactly(threads);
        Kernel::new(self.gpu(), self.specialise(shader), &self.bindings(own), threads)
    }

    /// Brings the grid up to date for those who search it. The run goes on as it would have.
    pub fn encode_binning(self, encoder: &mut wgpu::CommandEncoder) {
        self.encode_sorting(encoder, self.0.pipeline.binning.clone());
    }

    /// The same with the neighbour lists, for a shader that runs a model's own functions.
    pub fn encode_listing(self, encoder: &mut wgpu::CommandEncoder) {
        let pipeline = &self.0.pipeline;
        self.encode_sorting(encoder, pipeline.binning.clone().chain(pipeline.listing.clone()));
    }

    fn encode_sorting(
        self,
        encoder: &mut wgpu::CommandEncoder,
        passes: impl Iterator<Item = usize>,
    ) {
        if self.0.keeps_grid() {
            return;
        }
        let (pipeline, mut compute) =
            (&self.0.pipeline, encoder.begin_compute_pass(&Default::default()));
        let passes: Vec<_> = passes.map(|index| &pipeline.passes[index]).collect();
        // A binning with a pass left out would spoil the grid.
        if passes.iter().all(|pass| pass.kernel.is_compiled()) {
            passes.iter().for_each(|pass| pass.kernel.dispatch(&mut compute, 0));
        }
    }
}
