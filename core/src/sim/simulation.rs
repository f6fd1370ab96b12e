//! A simulation's life: starting it, and changing it while it runs.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use web_time::Instant;

use super::{
    behaviour,
    buffers::{COVERAGE, CROWDING, HEAT, PEAK_DENSITIES, POSITIONS, TALLIES},
    constants::{HISTOGRAMS, TRAVEL_BINS},
    extras::Extras,
    ground_map::GroundMap,
    measure::{carry_over, matched_by_name},
    model::{Model, Models, chosen},
    pipeline::{Parts, Pipeline},
    population::{self, Interventions, Population},
    records::VACANT,
    scene::{Scene, SceneInputs, same_ground},
    schedule::Cycle,
    timing::Timing,
};
use crate::{
    Result, Scenario,
    gpu::{Buffers, Gpu, Timeline},
    input::index_among,
    scenario::{Group, Terrain, atlas::GAP, document::parse_values, placement::Placement},
    values::rounded,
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
    pub(super) elapsed: Elapsed,
    pub(super) in_flight: Option<wgpu::SubmissionIndex>,
    pub(super) models: Models,
    pub(super) extras: Extras,
    pub(super) warnings: Vec<String>,
    /// When it was made.
    pub(crate) began: Instant,
}

/// How far a run has come. Saved states hold it, under these names.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Elapsed {
    pub ticks: u64,
    pub steps: u64,
    pub events_done: usize,
    /// The step and the time from which the present time step has held.
    pub epoch: (u64, f64),
    /// The tick from which each area has been measured.
    pub areas_since: Vec<u64>,
    /// The time from which each line has counted. Release 0.2 did not save it.
    #[serde(default)]
    pub lines_since: Vec<f64>,
    /// Nor this.
    #[serde(default)]
    pub cycle: Cycle,
    /// The values that events have given to parameters. They hold in place of the scenario's.
    #[serde(default)]
    pub set_by_events: BTreeMap<String, f64>,
}

impl Elapsed {
    pub fn time_at(&self, step: u64, time_step: f64) -> f64 {
        self.epoch.1 + (step as f64 - self.epoch.0 as f64) * time_step
    }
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
        let inputs = SceneInputs {
            gpu,
            scenario,
            model,
            population: &population,
            open,
            time: 0.0,
            basis: None,
        };
        let (scene, pipeline) = assemble(inputs, None, None, extras, &mut maps, &mut buffers)?;
        let mut simulation = Self {
            run: scene.revision,
            gpu: gpu.clone(),
            scenario: scenario.clone(),
            buffers,
            population,
            scene,
            pipeline,
            maps,
            elapsed: Elapsed {
                areas_since: vec![0; scenario.measure.areas.len()],
                lines_since: vec![0.0; scenario.measure.lines.len()],
                ..Elapsed::default()
            },
            in_flight: None,
            models,
            extras,
            warnings,
            began: Instant::now(),
        };
        simulation.prime()?;
        Ok(simulation)
    }

    /// Changes a key as [`Scenario::set`] does. Parameters, a behaviour, obstacles, doors and goals act on the
    /// next step, and a new `wait` also on those who are waiting. Changing who enters, such as a count, the seed or
    /// the model, restarts the run, and a [warning](Self::warnings) says so. On an error nothing changes.
    pub fn set(&mut self, key: &str, value: impl ToString) -> Result<()> {
        self.set_all([(key, value)])
    }

    /// Changes several keys as one: what results is checked, and not what lies between.
    pub fn set_all(
        &mut self,
        keys: impl IntoIterator<Item = (impl AsRef<str>, impl ToString)>,
    ) -> Result<()> {
        let (changes, run, time) = (parse_values(keys)?, self.run, self.time());
        self.adopt(self.scenario.changed(&changes)?)?;
        if self.run != run && time > 0.0 {
            let keys: Vec<_> = changes.iter().map(|(key, _)| format!("`{key}`")).collect();
            self.warnings.push(format!(
                "changing {} restarted the run, which was at {} s",
                keys.join(", "),
                rounded(time, 3)
            ));
        }
        Ok(())
    }

    /// Opens or closes a door now. Its later changes stay, and the scenario keeps this one too.
    pub fn set_door(&mut self, name: &str, is_open: bool) -> Result<()> {
        let door = index_among("door", name, self.scenario.doors())?;
        self.adopt(self.scenario.changed(&self.scenario.working_door(
            door,
            self.time(),
            is_open,
        ))?)
    }

    /// The scenario with all changes so far.
    pub fn scenario(&self) -> &Scenario {
        &self.scenario
    }

    /// The steps taken.
    pub fn steps(&self) -> u64 {
        self.elapsed.steps
    }

    /// The simulated seconds.
    pub fn time(&self) -> f64 {
        self.time_at(self.elapsed.steps)
    }

    /// What had to be moved or left empty when agents were last placed, and whether a change restarted the run.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    pub(crate) fn time_step(&self) -> f64 {
        self.scenario.general["time_step"]
    }

    pub(crate) fn time_at(&self, step: u64) -> f64 {
        self.elapsed.time_at(step, self.time_step())
    }

    /// The first step that does not end before a time.
    pub(crate) fn step_at(&self, time: f64) -> u64 {
        let (step, since) = self.elapsed.epoch;
        step + ((time - since) / self.time_step() - 1e-6).ceil() as u64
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
        if scenario.document.root == self.scenario.document.root
            && same_ground(&self.scenario, &scenario)
            && scenario.code() == self.scenario.code()
        {
            return Ok(());
        } else if !self.scenario.can_go_on_as(&scenario) {
            return self.restart(&scenario);
        }
        let known = self.population.blocks.len();
        let mut open = self.scene.open.clone();
        if !self.scene.serves([&self.scenario, &scenario], &self.population) {
            if !same_ground(&self.scenario, &scenario) || scenario.groups.len() > known {
                open = Terrain::open(&scenario);
            }
            // Placing everyone again finds any start or goal that the change has walled in.
            Population::check_fit(&self.gpu, &scenario)?;
            let placement = Placement::new(&scenario, &open)?;
            self.population.extend(&scenario, placement.groups, self.time(), &mut self.buffers)?;
        }
        let affects_agents = !self.scenario.runs_like(&scenario);
        // A parameter that is changed after an event has set it takes its new value.
        let set_by_events = self.elapsed.set_by_events.clone();
        self.elapsed
            .set_by_events
            .retain(|key, _| self.scenario.parameter(key) == scenario.parameter(key));
        let rebuilt = self.with_waits_of(scenario, |own, scenario| own.rebuild(scenario, open));
        if rebuilt.is_err() {
            self.elapsed.set_by_events = set_by_events;
            self.population.blocks.truncate(known);
            self.refresh()?;
        } else if affects_agents {
            self.elapsed.cycle.interrupt();
        }
        rebuilt.and_then(|()| self.carry_out_due_events())
    }

    /// Builds again whatever no longer fits the scenario, the doors or the extras.
    pub(super) fn refresh(&mut self) -> Result<()> {
        self.rebuild(self.scenario.clone(), self.scene.open.clone())
    }

    fn rebuild(&mut self, scenario: Scenario, open: Terrain) -> Result<()> {
        let in_force = scenario.with_values(&self.elapsed.set_by_events);
        let inputs = SceneInputs {
            gpu: &self.gpu,
            scenario: &in_force,
            model: self.model(),
            population: &self.population,
            open,
            time: self.time(),
            basis: None,
        };
        let (mut buffers, mut maps) = (self.buffers.clone(), self.maps);
        let (earlier, old) = (Some((&self.scene, &self.scenario)), &self.scenario.measure);
        if *old != scenario.measure {
            carry_over(
                &self.gpu,
                [old, &scenario.measure],
                scenario.world.atlas.charts.len(),
                &mut buffers,
            )?;
        }
        behaviour::carry_over([&self.scenario, &scenario], &mut buffers)?;
        let (scene, pipeline) =
            assemble(inputs, earlier, Some(&self.pipeline), self.extras, &mut maps, &mut buffers)?;
        let has_same_ways = scene.basis.doors_open == self.scene.basis.doors_open
            && same_ground(&self.scenario, &scenario)
            && (scene.revision == self.scene.revision || self.scenario.groups == scenario.groups);
        let Elapsed { ticks, areas_since, .. } = &self.elapsed;
        let areas = matched_by_name(&old.areas, &scenario.measure.areas).into_iter();
        self.elapsed.areas_since =
            areas.map(|area| area.map_or(*ticks, |k| areas_since[k])).collect();
        let lines = matched_by_name(&old.lines, &scenario.measure.lines).into_iter();
        self.elapsed.lines_since =
            lines.map(|line| line.map_or(self.time(), |k| self.elapsed.lines_since[k])).collect();
        if scenario.general["time_step"] != self.time_step() {
            self.elapsed.epoch = (self.elapsed.steps, self.time());
        }
        let pointer = self.pipeline.world.pointer;
        let before = std::mem::replace(&mut self.scene, scene);
        (self.scenario, self.buffers, self.maps, self.pipeline) =
            (scenario, buffers, maps, pipeline);
        self.point_at(pointer.as_dvec2());
        self.update_route_memory(&before, has_same_ways)
    }

    /// Goes on with more slots, or with what a program has done. On an error nothing changes.
    pub(super) fn allow_for(&mut self, change: impl FnOnce(&mut Interventions)) -> Result<()> {
        let (before, buffers) = (self.population.clone(), self.buffers.clone());
        change(&mut self.population.interventions);
        if self.population.interventions == before.interventions {
            return Ok(());
        }
        let new_slots = before.slots() as usize..self.population.slots() as usize;
        let (timing, slots) = (self.pipeline.timing, self.pipeline.world.slots);
        let changes_passes = |new: &Pipeline| (new.timing, new.world.slots) != (timing, slots);
        let outcome = self.population.make_room(&mut self.buffers).and_then(|()| {
            self.buffers.write(POSITIONS, new_slots.start, &vec![VACANT; new_slots.len()]);
            self.refresh()
        });
        if outcome.is_err() {
            (self.population, self.buffers) = (before, buffers);
            self.refresh()?;
        } else if changes_passes(&self.pipeline) {
            self.elapsed.cycle.interrupt();
        }
        outcome
    }

    /// Records these too from now on.
    pub(crate) fn add_extras(&mut self, extras: Extras) -> Result<()> {
        self.set_extras(self.extras.and(extras))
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
}

impl Scenario {
    /// Whether the two differ at most in what is measured and shown, and for how long.
    fn runs_like(&self, other: &Self) -> bool {
        fn keys(scenario: &Scenario) -> BTreeMap<&String, &serde_json::Value> {
            let all = scenario.document.root.as_object().into_iter().flatten();
            all.filter(|(key, _)| !["measure", "view", "duration"].contains(&key.as_str()))
                .collect()
        }
        keys(self) == keys(other) && same_ground(self, other) && self.code() == other.code()
    }

    /// Whether a run of this can go on under the other, with the same agents.
    pub(crate) fn can_go_on_as(&self, new: &Self) -> bool {
        let old = self;
        let same_world = old.world.has_the_shape_of(&new.world)
            && old
                .queues()
                .map(|(_, queue)| queue.desks.len())
                .eq(new.queues().map(|(_, queue)| queue.desks.len()));
        // The starts of agents are kept only if their goals depended on them from the beginning.
        let same_agents = |(a, b): (&Group, &Group)| {
            a.entry == b.entry
                && a.journey.has_the_shape_of(&b.journey)
                && population::has_own_goals(a) == population::has_own_goals(b)
        };
        same_world
            && (old.model.name, old.seed, old.is_solid())
                == (new.model.name, new.seed, new.is_solid())
            && old.groups.len() <= new.groups.len()
            && old.groups.iter().zip(&new.groups).all(same_agents)
    }
}

pub(super) fn assemble(
    inputs: SceneInputs,
    earlier: Option<(&Scene, &Scenario)>,
    earlier_passes: Option<&Pipeline>,
    extras: Extras,
    maps: &mut Maps,
    buffers: &mut Buffers,
) -> Result<(Scene, Pipeline)> {
    let SceneInputs { gpu, scenario, model, population, .. } = inputs;
    let needs = model.needs(&scenario.with_someone_at(population.interventions.top_speed));
    if scenario.world.has_floors() && needs.reach > GAP {
        let cause = format!(
            "{} would look {:.1} m far, and with floors the limit is {GAP} m",
            scenario.model.name, needs.reach
        );
        return Err(scenario.document.error("", cause));
    }
    let needs = behaviour::widen(needs, scenario);
    let timing = Timing::new(scenario, &needs);
    let contact_reach =
        scenario.largest_radius() + scenario.usual_radius() + 2.0 * timing.max_displacement + 0.5;
    let wall_reach = needs.wall_reach.max(contact_reach).min(scenario.world.bounds.size().length());
    let scene = Scene::new(inputs, wall_reach, earlier, buffers)?;
    population.upload_spawn_points(scenario, &scene.terrain, buffers)?;

    buffers.resize(TALLIES, (HISTOGRAMS + scenario.groups.len() * TRAVEL_BINS) as u32)?;
    let heat_side = scenario.measure.heatmap.or((extras.heat || extras.crowding).then_some(1.0));
    let heat_before = maps.heat;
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
    let crowded_cells =
        maps.heat.filter(|_| extras.crowding).map(|map| map.counts.element_product());
    if maps.heat != heat_before {
        buffers.zeroed(CROWDING, 0)?;
        buffers.zeroed(PEAK_DENSITIES, 0)?;
    }
    buffers.ensure(CROWDING, crowded_cells.unwrap_or(0))?;
    buffers.ensure(PEAK_DENSITIES, crowded_cells.unwrap_or(0))?;
    let parts = Parts {
        scenario,
        model,
        needs: &needs,
        timing,
        plans: &scene.plans,
        walls: &scene.walls,
        population,
        keeps_heat: maps.heat.is_some(),
        extras,
    };
    let pipeline = Pipeline::new(gpu, buffers, &parts, earlier_passes)?;
    Ok((scene, pipeline))
}
