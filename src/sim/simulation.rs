//! A simulation's life: starting it, and changing it while it runs.

use glam::DVec2;

use super::{
    buffers::{COVERAGE, HEAT, NAVIGATION, TALLIES, WALL_FOLLOWERS, WORLD},
    constants::{HISTOGRAMS, TRAVEL_BINS},
    ground_map::GroundMap,
    model::{Model, Models, chosen},
    pipeline::{Parts, Pipeline},
    population::{self, Population},
    scene::{Premises, Scene, same_ground, same_plans},
    timing::Timing,
};
use crate::{
    Result, Scenario,
    gpu::{Buffers, Gpu, Timeline},
    scenario::{Group, Terrain, atlas::GAP, placement::Placement},
};

/// A scenario under way. Its agents live on the GPU, and stepping does not wait for them.
pub struct Simulation {
    pub(super) gpu: Gpu,
    pub(super) scenario: Scenario,
    pub(super) buffers: Buffers,
    pub(super) population: Population,
    pub(super) scene: Scene,
    pub(super) pipeline: Pipeline,
    pub(super) maps: Maps,
    /// The revision of the scene that it began with.
    pub(super) run: u64,
    pub(super) ticks: u64,
    pub(super) steps: u64,
    pub(super) events_done: usize,
    pub(super) in_flight: Option<wgpu::SubmissionIndex>,
    models: Models,
    extras: Extras,
    /// The step and the time from which the present time step has held.
    epoch: (u64, f64),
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
    pub coverage: Option<GroundMap>,
}

impl Simulation {
    /// Places the agents, plans their routes and puts it all on the GPU.
    pub(crate) fn start(
        gpu: &Gpu,
        scenario: &Scenario,
        models: Models,
        extras: Extras,
    ) -> Result<Self> {
        Population::check_fit(gpu, scenario)?;
        let open = Terrain::open(scenario);
        let Placement { groups, warnings } = Placement::new(scenario, &open)?;
        let (mut buffers, mut population, mut maps) =
            (Buffers::new(gpu), Population::default(), Maps::default());
        Timeline::create(&mut buffers)?;
        population.extend(scenario, groups, 0.0, &mut buffers)?;
        let model = chosen(models, scenario);
        let premises = Premises { gpu, scenario, model, population: &population, open, time: 0.0 };
        let (scene, pipeline) = assemble(premises, None, extras, &mut maps, &mut buffers)?;
        let mut simulation = Self {
            run: scene.revision,
            gpu: gpu.clone(),
            scenario: scenario.clone(),
            buffers,
            population,
            scene,
            pipeline,
            maps,
            ticks: 0,
            steps: 0,
            events_done: 0,
            in_flight: None,
            models,
            extras,
            epoch: (0, 0.0),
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

    pub(super) fn model(&self) -> &'static dyn Model {
        chosen(self.models, &self.scenario)
    }

    /// Starts anew at time 0. On an error nothing changes.
    pub(crate) fn restart(&mut self, scenario: &Scenario) -> Result<()> {
        *self = Self::start(&self.gpu, scenario, self.models, self.extras)?;
        Ok(())
    }

    /// Goes on under a changed scenario if the same agents can, and otherwise starts anew.
    pub(crate) fn adopt(&mut self, scenario: Scenario) -> Result<()> {
        if !self.can_continue_under(&scenario) {
            return self.restart(&scenario);
        }
        let known = self.population.blocks.len();
        let mut open = self.scene.open.clone();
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
            self.refresh()?;
        }
        rebuilt.and_then(|()| self.remove_due())
    }

    fn can_continue_under(&self, new: &Scenario) -> bool {
        let old = &self.scenario;
        let same_world = old.world.has_the_shape_of(&new.world)
            && old
                .queues()
                .map(|(_, queue)| queue.desks.len())
                .eq(new.queues().map(|(_, queue)| queue.desks.len()));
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

    /// Builds again whatever no longer fits the scenario, the doors or the extras.
    pub(super) fn refresh(&mut self) -> Result<()> {
        self.rebuild(self.scenario.clone(), self.scene.open.clone())
    }

    fn rebuild(&mut self, scenario: Scenario, open: Terrain) -> Result<()> {
        let premises = Premises {
            gpu: &self.gpu,
            scenario: &scenario,
            model: self.model(),
            population: &self.population,
            open,
            time: self.time(),
        };
        let (mut buffers, mut maps) = (self.buffers.clone(), self.maps);
        let earlier = Some((&self.scene, &self.scenario));
        let (scene, pipeline) = assemble(premises, earlier, self.extras, &mut maps, &mut buffers)?;
        if scene.revision != self.scene.revision {
            // What agents remember of the old routes no longer means anything.
            let mut encoder = self.gpu.encoder("forget");
            encoder.clear_buffer(&buffers[NAVIGATION], 0, None);
            encoder.clear_buffer(&buffers[WALL_FOLLOWERS], 0, None);
            self.gpu.submit(encoder);
        }
        if scenario.general["time_step"] != self.time_step() {
            self.epoch = (self.steps, self.time());
        }
        let pointer = self.pipeline.world.pointer;
        (self.scenario, self.buffers, self.maps, self.scene, self.pipeline) =
            (scenario, buffers, maps, scene, pipeline);
        self.point_at(pointer.as_dvec2());
        Ok(())
    }

    pub(crate) fn set_extras(&mut self, extras: Extras) -> Result<()> {
        if std::mem::replace(&mut self.extras, extras) == extras {
            return Ok(());
        }
        self.refresh()
    }

    /// Empties the heat map and the model's coverage.
    pub(crate) fn clear_maps(&mut self) -> Result<()> {
        self.maps = Maps::default();
        self.refresh()
    }

    /// Moves the point that models know as the mouse.
    pub(crate) fn point_at(&mut self, point: DVec2) {
        self.pipeline.world.pointer = point.as_vec2();
        self.buffers.write(WORLD, 0, &[self.pipeline.world]);
    }
}

fn assemble(
    premises: Premises,
    earlier: Option<(&Scene, &Scenario)>,
    extras: Extras,
    maps: &mut Maps,
    buffers: &mut Buffers,
) -> Result<(Scene, Pipeline)> {
    let Premises { gpu, scenario, model, population, .. } = premises;
    let needs = model.needs(scenario);
    if scenario.world.has_floors() && needs.reach > GAP {
        let cause = format!(
            "{} would look {:.1} m far, and with floors the limit is {GAP} m",
            scenario.model.name, needs.reach
        );
        return Err(scenario.document.error("", cause));
    }
    let timing = Timing::new(scenario, &needs);
    let contact_reach =
        scenario.largest_radius() + scenario.usual_radius() + 2.0 * timing.max_displacement + 0.5;
    let wall_reach = needs.wall_reach.max(contact_reach).min(scenario.world.bounds.size().length());
    let scene = Scene::new(premises, wall_reach, earlier, buffers)?;

    buffers.resize(TALLIES, (HISTOGRAMS + scenario.groups.len() * TRAVEL_BINS) as u32)?;
    let heat_side = scenario.measure.heatmap.or(extras.heat.then_some(1.0));
    for (buffer, map, side) in
        [(HEAT, &mut maps.heat, heat_side), (COVERAGE, &mut maps.coverage, needs.coverage_cell)]
    {
        let side = side.map(|side| GroundMap::side_for(&scenario.world, side));
        if map.map(|map| map.side) != side {
            *map = side
                .map(|side| GroundMap::create(buffer, &scenario.world, side, buffers))
                .transpose()?;
        }
        if map.is_none() {
            buffers.zeroed(buffer, 0)?;
        }
    }
    let parts = Parts {
        scenario,
        model,
        needs: &needs,
        timing,
        plans: &scene.plans,
        walls: &scene.walls,
        slots: population.slots(),
        has_closed_doors: scene.doors_open.contains(&false),
        keeps_heat: maps.heat.is_some(),
        keeps_trails: extras.trails,
    };
    let pipeline = Pipeline::new(gpu, buffers, &parts)?;
    Ok((scene, pipeline))
}
