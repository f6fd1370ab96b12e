//! One tick, as an ordered list of passes, and the constants that go with it.

use std::ops::Range;

use super::{
    buffers::{MODEL_COURSES, NAVIGATION, PARAMS, QUICKEST, TICKETS, WALL_FOLLOWERS, WORLD},
    builder::{Builder, Pass},
    extras::Extras,
    grid::{self, Grid},
    measure,
    model::Model,
    needs::Needs,
    plans::{Plans, declare_settings},
    population::{Interventions, Population, has_own_goals},
    quickest,
    records::{self, Quickest, TrailShape},
    switches::{Specialisation, Switches},
    timing::Timing,
    walls::Walls,
};
use crate::{
    Result, Scenario,
    gpu::{Buffers, Gpu, Kernel, Shader, Threads, WORKGROUP},
    random::mix,
    scenario::{Group, OnArrival},
    shaders::shader,
};

pub struct Pipeline {
    pub passes: Vec<Pass>,
    /// The passes that sort agents into the grid, and those that let new ones in.
    pub binning: Range<usize>,
    pub spawning: Range<usize>,
    pub census: Kernel,
    pub world: records::World,
    pub specialisation: Specialisation,
    pub timing: Timing,
    pub trails: Option<TrailShape>,
    kernels: Vec<(Shader, Kernel)>,
}

/// What a pipeline is built from.
pub struct Parts<'a> {
    pub scenario: &'a Scenario,
    pub model: &'a dyn Model,
    pub needs: &'a Needs,
    pub timing: Timing,
    pub plans: &'a Plans,
    pub walls: &'a Walls,
    pub population: &'a Population,
    pub keeps_heat: bool,
    pub extras: Extras,
}

impl Pipeline {
    pub fn new(
        gpu: &Gpu,
        buffers: &mut Buffers,
        parts: &Parts,
        earlier: Option<&Self>,
    ) -> Result<Self> {
        let Parts { scenario, model, timing, .. } = *parts;
        let slots = parts.population.slots();
        let grids = [Grid::new(scenario, parts.needs, slots), Grid::coarse(scenario, slots)];
        let schedule = quickest::schedule(scenario, &parts.plans.forest, slots, timing.dt);
        let (world, specialisation) = (parts.world(grids), parts.specialisation(grids, &schedule));
        let params: Vec<_> = scenario.params.values.iter().map(|&value| value as f32).collect();
        buffers.upload(WORLD, &[world])?;
        buffers.upload(QUICKEST, &[schedule])?;
        buffers.upload(PARAMS, &params)?;
        let step = &mut Builder {
            gpu,
            scenario,
            buffers,
            world: &world,
            specialisation: &specialisation,
            passes: Vec::new(),
            kernels: Vec::new(),
            earlier: (earlier.filter(|earlier| earlier.specialisation == specialisation))
                .map_or(&[], |earlier| &earlier.kernels),
        };

        plan(step, model)?;
        let binning = span(step, grid::bin)?;
        if scenario.is_solid()
            && (parts.plans.goals.are_gathered_at || !scenario.signals.is_empty())
        {
            step.for_agents("gather", shader!("sim/gather"))?;
        }
        quickest::guide(step, &schedule, &parts.plans.forest)?;
        measure::closest_approach(step)?;
        if parts.extras.crowding {
            measure::crowding(step)?;
        }
        model.propose(step)?;
        constrain_and_move(step)?;
        let spawning = span(step, |step| spawn(step, parts.plans))?;
        measure::observe(step, parts.keeps_heat)?;
        let trails = parts.extras.trails.then(|| measure::trails(step)).transpose()?;

        let (census, passes) = (measure::census(step)?, std::mem::take(&mut step.passes));
        let kernels = std::mem::take(&mut step.kernels);
        Ok(Self {
            passes,
            binning,
            spawning,
            census,
            world,
            specialisation,
            timing,
            trails,
            kernels,
        })
    }
}

fn span(step: &mut Builder, add: impl FnOnce(&mut Builder) -> Result<()>) -> Result<Range<usize>> {
    let first = step.passes.len();
    add(step).map(|()| first..step.passes.len())
}

fn plan(step: &mut Builder, model: &dyn Model) -> Result<()> {
    let switches = step.specialisation.switches;
    step.per_slot_if(switches.routed || switches.guided, NAVIGATION)?;
    step.per_slot_if(switches.wall_following || switches.random_side, WALL_FOLLOWERS)?;
    step.per_slot_if(switches.services, TICKETS)?;
    step.buffers
        .ensure_image(MODEL_COURSES, if switches.steered { step.world.slots } else { 0 })?;
    if switches.steered {
        model.steer(step)?;
    }
    step.for_slots("aim", shader!("sim/plan"))?;
    if switches.services {
        step.add("queues", shader!("sim/stages/call"), Threads::Exactly(step.world.queue_count))?;
    }
    Ok(())
}

fn constrain_and_move(step: &mut Builder) -> Result<()> {
    let shader = shader!("sim/move").with(measure::MEASURES_GAP, step.scenario.measure.closest);
    match step.scenario.is_solid() {
        true => step.for_agents("move", shader),
        false => step.for_slots("move", shader),
    }
}

fn spawn(step: &mut Builder, plans: &Plans) -> Result<()> {
    if plans.sources.count > 0 {
        step.add("sources", shader!("sim/spawn_points"), Threads::Exactly(plans.sources.points))?;
        step.add(
            "sources",
            shader!("sim/spawn"),
            Threads::Exactly(plans.sources.count * WORKGROUP),
        )?;
    }
    Ok(())
}

impl Parts<'_> {
    fn world(&self, [grid, coarse]: [Grid; 2]) -> records::World {
        let (scenario, bounds) = (self.scenario, self.scenario.world.bounds);
        let (general, atlas) = (|name| scenario.general[name] as f32, &scenario.world.atlas);
        records::World {
            low: bounds.low.as_vec2(),
            size: bounds.size().as_vec2(),
            cell_scale: grid.scale.as_vec2(),
            cell_counts: grid.counts,
            pointer: scenario.world.floors[0].bounds.centre().as_vec2(),
            coarse_scale: coarse.scale.as_vec2(),
            coarse_counts: coarse.counts,
            row_strides: [grid.row_stride, coarse.row_stride].into(),
            entry_masks: [grid.entry_mask(), coarse.entry_mask()].into(),
            first_coarse: grid.table_size,
            table_size: grid.table_size + coarse.table_size,
            slots: self.population.slots(),
            seed: mix(scenario.seed) as u32,
            dt: self.timing.dt as f32,
            pace: general("pace"),
            arrival_radius: general("arrival_radius"),
            give_way: general("give_way"),
            usual_radius: scenario.usual_radius() as f32,
            largest_radius: scenario.largest_radius() as f32,
            max_displacement: self.timing.max_displacement as f32,
            wall_counts: self.walls.counts,
            wall_scale: self.walls.scale as f32,
            lookahead: self.needs.lookahead.max(1.0) as f32,
            settings: self.plans.settings,
            sources: self.plans.sources.offset,
            probes: self.plans.probes,
            keep_right: self.needs.keep_right as f32,
            own_side: self.needs.own_side as f32,
            tile_low: atlas.low.as_vec2(),
            tile_counts: atlas.counts.as_ivec2(),
            tile_scale: (1.0 / atlas.side) as f32,
            tiles: self.plans.tiles,
            queue_count: scenario.queue_layouts.len() as u32,
            barriers: self.plans.barriers,
            critical_density: scenario.measure.critical_density as f32,
            first_spare: self.population.first_spare(),
        }
    }

    fn specialisation(&self, [grid, coarse]: [Grid; 2], schedule: &Quickest) -> Specialisation {
        let (scenario, needs, plans) = (self.scenario, self.needs, self.plans);
        let any = |test: fn(&Group) -> bool| scenario.groups.iter().any(test);
        let waits =
            any(|group| group.journey.stages.iter().any(|stage| stage.wait.highest() > 0.0));
        let services =
            any(|group| group.journey.stages.iter().any(|stage| !stage.queues.is_empty()));
        let Interventions { redirects, halts, .. } = self.population.interventions;
        let signals = !scenario.signals.is_empty();
        let stands = |group: &Group| {
            group.journey.on_arrival == OnArrival::Stay
                || group.entry.premovement_time.highest() > 0.0
                || group.entry.speed.quantile(0.0) == 0.0
        };
        let (goals, steered) = (plans.goals, scenario.groups.iter().any(|g| self.model.steers(g)));
        let guided =
            scenario.groups.iter().any(|group| self.population.goes_quickest(scenario, group));
        let switches = Switches {
            wrap_x: scenario.world.wrap[0],
            wrap_y: scenario.world.wrap[1],
            hashed: grid.is_hashed || coarse.is_hashed,
            large_bodies: coarse.table_size > 0,
            solid: scenario.is_solid(),
            clumps: needs.clumps,
            walled: !self.walls.is_empty,
            boxed: plans.is_convex && scenario.world.is_rectangle(),
            occluded: !plans.is_convex,
            floors: scenario.world.has_floors(),
            zones: scenario.world.active_zones().next().is_some(),
            layered: plans.is_layered,
            services,
            barriers: plans.barriers != 0,
            goals: redirects || any(|group| !group.journey.stages.is_empty()),
            journeys: any(|group| {
                group.journey.goals().count() > 1 || group.journey.stages.len() > 1
            }),
            own_goals: redirects || any(has_own_goals),
            polygon_goals: goals.are_polygons,
            standers: waits || services || signals || redirects || halts || any(stands),
            routed: goals.have_routes,
            steered,
            guided,
            field_hashed: guided && schedule.is_hashed(),
            wall_following: needs.follows_walls
                && !plans.is_convex
                && (goals.are_sought_by_sight || steered),
            random_side: needs.draws_sides,
            tags_group: needs.tags_group,
            shows_velocity: needs.shows_velocity || guided,
            shows_heading: needs.shows_heading,
        };
        let fields: String =
            scenario.model.params.iter().map(|param| format!("{}: f32, ", param.name)).collect();
        Specialisation {
            switches,
            params: format!("struct Params {{ {fields}}}\nvar<uniform> params: Params;"),
            settings: declare_settings(scenario.model.settings),
        }
    }
}
