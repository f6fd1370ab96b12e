//! A running simulation: its state on the GPU, and the passes that advance it.

mod advance;
pub mod assembly;
mod figures;
mod grid;
mod ground_map;
mod measure;
pub mod models;
pub mod plans;
mod population;
mod reading;
pub mod records;
mod routing;
mod stage;
mod step;
#[cfg(test)]
pub mod tests;
mod walls;

use glam::DVec2;
use ground_map::GroundMap;
use population::Population;
pub use population::largest_crowd;
pub use reading::{Agent, Counts, Snapshot};
use reading::{HISTOGRAMS, TRAVEL_BINS};
use stage::{Setting, Stage, same_ground, same_plans};
use step::{Parts, Step, Timing};

use crate::{
    Result, Scenario,
    gpu::{Buffers, Gpu, Timeline},
    scenario::{Group, Terrain, placement::Placement},
};

/// A scenario under way. Its agents live on the GPU, and stepping does not wait for them.
pub struct Simulation {
    pub(crate) gpu: Gpu,
    pub(crate) scenario: Scenario,
    pub(crate) buffers: Buffers,
    pub(crate) population: Population,
    pub(crate) stage: Stage,
    pub(crate) step: Step,
    pub(crate) timing: Timing,
    pub(crate) maps: Maps,
    pub(crate) extras: Extras,
    /// Differs between runs, so that a viewer can tell a change that went on from one that began anew.
    pub(crate) run: u64,
    pub(crate) ticks: u64,
    steps: u64,
    /// The step and the time from which the present time step has held.
    epoch: (u64, f64),
    events_done: usize,
    replanned: bool,
    in_flight: Option<wgpu::SubmissionIndex>,
    warnings: Vec<String>,
}

/// What is recorded only for the sake of pictures. None of it changes the run.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Extras {
    pub trails: bool,
    pub heat: bool,
}

#[derive(Clone, Copy, Default)]
pub struct Maps {
    pub heat: Option<GroundMap>,
    pub scan: Option<GroundMap>,
}

impl Simulation {
    /// Places the agents, plans their routes and puts it all on the GPU.
    pub fn new(gpu: &Gpu, scenario: &Scenario) -> Result<Self> {
        Self::with_extras(gpu, scenario, Extras::default())
    }

    pub(crate) fn with_extras(gpu: &Gpu, scenario: &Scenario, extras: Extras) -> Result<Self> {
        Population::check_fit(gpu, scenario)?;
        let open = Terrain::open(scenario);
        let Placement { groups, warnings } = Placement::new(scenario, &open)?;
        let (mut buffers, mut population, mut maps) =
            (Buffers::new(gpu), Population::default(), Maps::default());
        Timeline::create(&mut buffers)?;
        population.extend(scenario, groups, 0.0, &mut buffers)?;
        let setting =
            Setting { gpu, scenario, population: &population, open, time: 0.0, wall_reach: 0.0 };
        let (stage, step, timing) = assemble(setting, None, extras, &mut maps, &mut buffers)?;
        let mut simulation = Self {
            run: stage.revision,
            gpu: gpu.clone(),
            scenario: scenario.clone(),
            buffers,
            population,
            stage,
            step,
            timing,
            maps,
            extras,
            ticks: 0,
            steps: 0,
            epoch: (0, 0.0),
            events_done: 0,
            replanned: false,
            in_flight: None,
            warnings,
        };
        simulation.prime()?;
        Ok(simulation)
    }

    /// Changes a key as [`Scenario::set`] does. Parameters, obstacles, doors and goals act on the
    /// next step. What decides who enters, such as a count, the seed or the model, starts the run
    /// anew. On an error nothing changes.
    pub fn set(&mut self, key: &str, value: impl ToString) -> Result<()> {
        let mut scenario = self.scenario.clone();
        scenario.set(key, value)?;
        self.adopt(scenario)
    }

    /// The scenario with all changes so far.
    pub fn scenario(&self) -> &Scenario {
        &self.scenario
    }

    /// The steps taken.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// The simulated seconds.
    pub fn time(&self) -> f64 {
        self.time_at(self.steps)
    }

    /// What had to be moved or left empty when the agents were placed.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    pub(crate) fn time_step(&self) -> f64 {
        self.scenario.general["time_step"]
    }

    pub(crate) fn time_at(&self, step: u64) -> f64 {
        self.epoch.1 + (step as f64 - self.epoch.0 as f64) * self.time_step()
    }

    /// Goes on under a changed scenario if the same agents can, and otherwise starts anew.
    pub(crate) fn adopt(&mut self, scenario: Scenario) -> Result<()> {
        if !self.can_continue_under(&scenario) {
            *self = Self::with_extras(&self.gpu, &scenario, self.extras)?;
            return Ok(());
        }
        let known = self.population.blocks.len();
        let mut open = self.stage.open.clone();
        if !same_plans(&self.scenario, &scenario) {
            if !same_ground(&self.scenario, &scenario) || scenario.groups.len() > known {
                open = Terrain::open(&scenario);
            }
            // Placing everyone again finds any start or goal that the change has walled in.
            Population::check_fit(&self.gpu, &scenario)?;
            let placement = Placement::new(&scenario, &open)?;
            self.population.extend(&scenario, placement.groups, self.time(), &mut self.buffers)?;
        }
        let rebuilt = self.rebuild(scenario, open);
        if rebuilt.is_err() {
            self.population.blocks.truncate(known);
            self.rebuild(self.scenario.clone(), self.stage.open.clone())?;
        }
        rebuilt.and_then(|()| self.remove_due())
    }

    fn can_continue_under(&self, new: &Scenario) -> bool {
        let old = &self.scenario;
        let same_world = old.world.map.walkable == new.world.map.walkable
            && old.world.wrap == new.world.wrap
            && (old.world.frame, old.world.bounds) == (new.world.frame, new.world.bounds);
        // The starts of agents are kept only if their goals depended on them from the beginning.
        let same_agents = |(a, b): (&Group, &Group)| {
            a.entry == b.entry
                && a.journey.has_the_shape_of(&b.journey)
                && population::has_own_stops(a) == population::has_own_stops(b)
        };
        same_world
            && (old.model.name, old.seed, old.is_solid())
                == (new.model.name, new.seed, new.is_solid())
            && (old.measure.lines.len(), old.measure.areas.len())
                == (new.measure.lines.len(), new.measure.areas.len())
            && old.groups.len() <= new.groups.len()
            && old.groups.iter().zip(&new.groups).all(same_agents)
    }

    fn rebuild(&mut self, scenario: Scenario, open: Terrain) -> Result<()> {
        let setting = Setting {
            gpu: &self.gpu,
            scenario: &scenario,
            population: &self.population,
            open,
            time: self.time(),
            wall_reach: 0.0,
        };
        let (mut buffers, mut maps) = (self.buffers.clone(), self.maps);
        let (stage, mut step, timing) = assemble(
            setting,
            Some((&self.stage, &self.scenario)),
            self.extras,
            &mut maps,
            &mut buffers,
        )?;
        if stage.revision != self.stage.revision {
            // What agents remember of the old routes no longer means anything.
            let mut encoder = self.gpu.encoder("forget");
            encoder.clear_buffer(&buffers["skirts"], 0, None);
            self.gpu.submit(encoder);
            self.replanned = true;
        }
        if scenario.general["time_step"] != self.time_step() {
            self.epoch = (self.steps, self.time());
        }
        step.world.pointer = self.step.world.pointer;
        (self.scenario, self.buffers, self.maps, self.stage, self.step, self.timing) =
            (scenario, buffers, maps, stage, step, timing);
        self.point_at(self.step.world.pointer.as_dvec2());
        Ok(())
    }

    pub(crate) fn set_extras(&mut self, extras: Extras) -> Result<()> {
        if std::mem::replace(&mut self.extras, extras) == extras {
            return Ok(());
        }
        self.rebuild(self.scenario.clone(), self.stage.open.clone())
    }

    /// Empties the heat map and the ground scan.
    pub(crate) fn clear_maps(&mut self) -> Result<()> {
        self.maps = Maps::default();
        self.rebuild(self.scenario.clone(), self.stage.open.clone())
    }

    /// Moves the point that steering modes know as the mouse.
    pub(crate) fn point_at(&mut self, point: DVec2) {
        self.step.world.pointer = point.as_vec2();
        self.buffers.write("world", 0, &[self.step.world]);
    }
}

fn assemble(
    setting: Setting,
    earlier: Option<(&Stage, &Scenario)>,
    extras: Extras,
    maps: &mut Maps,
    buffers: &mut Buffers,
) -> Result<(Stage, Step, Timing)> {
    let (gpu, scenario, population) = (setting.gpu, setting.scenario, setting.population);
    let needs = (models::of(scenario).needs)(scenario);
    let timing = Timing::new(scenario, &needs);
    let contact_reach = 2.0 * (scenario.largest_radius() + timing.longest_step) + 0.5;
    let wall_reach = needs.wall_reach.max(contact_reach).min(scenario.world.bounds.size().length());
    let stage = Stage::new(Setting { wall_reach, ..setting }, earlier, buffers)?;

    buffers.resize("tallies", 4 * (HISTOGRAMS + scenario.groups.len() * TRAVEL_BINS) as u64)?;
    let heat_side = scenario.measure.heatmap.or(extras.heat.then_some(1.0));
    for (name, map, side) in
        [("heat", &mut maps.heat, heat_side), ("scanned", &mut maps.scan, needs.scan_cell)]
    {
        let side = side.map(|side| GroundMap::side_for(&scenario.world, side));
        if map.map(|map| map.side) != side {
            *map = side
                .map(|side| GroundMap::create(name, &scenario.world, side, buffers))
                .transpose()?;
        }
        if map.is_none() {
            buffers.zeroed(name, 0)?;
        }
    }
    let sources = scenario
        .groups
        .iter()
        .zip(&population.blocks)
        .filter(|(group, _)| group.entry.source.is_some());
    let parts = Parts {
        scenario,
        needs: &needs,
        timing,
        plans: &stage.plans,
        walls: &stage.walls,
        slots: population.slots(),
        berths: sources.map(|(_, block)| block.starts.len() as u32).sum(),
        has_closed_doors: stage.doors_open.contains(&false),
        keeps_heat: maps.heat.is_some(),
        keeps_trails: extras.trails,
    };
    let step = Step::new(gpu, buffers, &parts)?;
    Ok((stage, step, timing))
}
