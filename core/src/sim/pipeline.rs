//! One tick, as an ordered list of passes, and the constants that go with it.

use std::ops::Range;

use super::{
    behaviour,
    buffers::{
        CARS, COMPANIES, DECISIONS, MODEL_COURSES, NAVIGATION, NOTICES, PARAMS, QUICKEST,
        RIDE_ORDERS, RIDES, RIDING_PARTIES, TICKETS, WALL_FOLLOWERS, WORLD,
    },
    builder::{Builder, Pass},
    constants::LISTED_BITS,
    extras::Extras,
    grid::{self, Grid},
    measure,
    model::Model,
    needs::Needs,
    people,
    plans::{Plans, any_uninformed, declare_settings},
    population::{Interventions, Population, has_own_goals},
    quickest,
    records::{self, Quickest, TrailShape},
    schedule::{Tick, When},
    switches::{Specialisation, Switches},
    timing::Timing,
    walls::Walls,
};
use crate::{
    Result, Scenario,
    gpu::{Buffers, Gpu, Kernel, Shader, Threads, WORKGROUP},
    random::mix,
    scenario::{Group, Next, OnArrival},
    shaders::shader,
};

pub struct Pipeline {
    pub passes: Vec<Pass>,
    /// The names of work that is done within another pass, and is reported as taking no time.
    pub merged_passes: Vec<&'static str>,
    /// The passes that sort agents into the grid, and those that let new ones in.
    pub binning: Range<usize>,
    pub spawning: Range<usize>,
    /// The pass that lists their neighbours, if there is one.
    pub listing: Range<usize>,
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
        behaviour::prepare(scenario, slots, buffers)?;
        let step = &mut Builder {
            gpu,
            scenario,
            buffers,
            world: &world,
            specialisation: &specialisation,
            passes: Vec::new(),
            proposal: shader!("sim/proposal"),
            merged_passes: Vec::from_iter((!scenario.signals.is_empty()).then_some("signals")),
            kernels: Vec::new(),
            earlier: (earlier.filter(|earlier| earlier.specialisation == specialisation))
                .map_or(&[], |earlier| &earlier.kernels),
        };

        step.buffers.ensure_image(DECISIONS, parts.needs.relaxation.map_or(0, |_| slots))?;
        let people = parts.extras.people.then(|| parts.population.next_id(scenario));
        people::sight(step, people)?;
        step.all_when(When::Planning, |step| plan(step, model))?;
        people::follow(step, people)?;
        measure::presence(step)?;
        let binning = grid::bin(step)?;
        let listing = step.all_when(When::Sorting, grid::list_neighbours)?;
        let Switches { solid, occluded, goals, .. } = specialisation.switches;
        let has_standers = parts.plans.goals.are_gathered_at
            || !scenario.signals.is_empty()
            || specialisation.switches.carriers;
        if solid && (has_standers || (occluded && goals)) {
            step.for_agents("gather", shader!("sim/gather"))?;
            step.only(When::Planning);
        }
        quickest::guide(step, &schedule, &parts.plans.forest)?;
        measure::closest_approach(step)?;
        if parts.extras.crowding {
            measure::crowding(step)?;
        }
        let proposal = behaviour::propose(step, model)?;
        constrain_and_move(step, proposal)?;
        let spawning = step.all_when(When::BeforeSorting, |step| spawn(step, parts.plans))?;
        measure::observe(step, parts.keeps_heat)?;
        let trails = parts.extras.trails.then(|| measure::trails(step)).transpose()?;

        let (census, passes) = (measure::census(step)?, std::mem::take(&mut step.passes));
        let kernels = std::mem::take(&mut step.kernels);
        Ok(Self {
            passes,
            merged_passes: std::mem::take(&mut step.merged_passes),
            binning,
            spawning,
            listing,
            census,
            world,
            specialisation,
            timing,
            trails,
            kernels,
        })
    }

    /// Whether a pass that runs in a tick reads the grid.
    pub fn needs_grid_in(&self, tick: &Tick) -> bool {
        self.passes[self.binning.end..].iter().any(|pass| pass.needs_grid && tick.runs(pass.when))
    }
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
    step.per_slot_if(switches.carriers, RIDES)?;
    let carriers = &step.scenario.world.carriers;
    step.buffers.resize(CARS, step.world.carrier_count)?;
    step.buffers
        .ensure_image(NOTICES, (2 * carriers.all.len() + carriers.landings.len()) as u32)?;
    let images = [
        (COMPANIES, switches.parties),
        (RIDE_ORDERS, switches.carriers),
        (RIDING_PARTIES, switches.parties && switches.carriers),
    ];
    for (image, is_used) in images {
        step.buffers.ensure_image(image, if is_used { step.world.slots } else { 0 })?;
    }
    if switches.parties {
        step.for_slots("parties", shader!("sim/party/keep_together"))?;
    }
    if switches.carriers {
        step.for_slots("rides", shader!("sim/carriers/ride"))?;
        step.add(
            "rides",
            shader!("sim/carriers/dispatch"),
            Threads::Exactly(step.world.carrier_count),
        )?;
    }
    step.for_slots("aim", shader!("sim/plan"))?;
    if switches.services {
        for shader in [shader!("sim/stages/call"), shader!("sim/stages/queue_totals")] {
            step.add("queues", shader, Threads::Exactly(step.world.queue_count))?;
        }
    }
    Ok(())
}

fn constrain_and_move(step: &mut Builder, proposal: Shader) -> Result<()> {
    let shader = shader!("sim/move").including(proposal);
    let shader = shader.with(measure::MEASURES_GAP, step.scenario.measure.closest);
    match step.scenario.is_solid() {
        true => {
            step.for_awake("move", shader)?;
            step.for_awake("commit", shader!("sim/commit"))
        }
        false => step.for_slots("move", shader),
    }
}

fn spawn(step: &mut Builder, plans: &Plans) -> Result<()> {
    if plans.sources.count > 0 {
        if let Some(shader) = behaviour::forget_states(step.scenario) {
            step.for_slots("sources", shader)?;
        }
        step.add("sources", shader!("sim/spawn_points"), Threads::Exactly(plans.sources.points))?;
        step.searches_grid();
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
        let timing = self.timing;
        records::World {
            low: bounds.low.as_vec2(),
            size: bounds.size().as_vec2(),
            cell_scale: grid.scale.as_vec2(),
            cell_counts: grid.counts,
            pointer: scenario.world.floors[0].bounds.centre().as_vec2(),
            origin: scenario.world.frame.origin.as_vec2(),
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
            doorways: self.plans.doorways,
            queue_rules: self.plans.queue_rules,
            carriers: self.plans.carriers[0],
            landings: self.plans.carriers[1],
            carrier_count: scenario.world.carriers.all.len() as u32,
            lift_count: scenario.world.carriers.lifts().count() as u32,
            window: glam::DVec2::from(scenario.measure.window).as_vec2(),
            critical_density: scenario.measure.critical_density as f32,
            first_spare: self.population.first_spare(),
            planning_ticks: timing.planning_ticks,
            sorting_ticks: timing.sorting_ticks,
            approach: self.needs.relaxation.map_or(1.0, |time| -(-timing.dt / time).exp_m1())
                as f32,
            decision_time: (f64::from(timing.decision_ticks) * timing.dt) as f32,
            reach: self.needs.reach as f32,
            most_drift: self.most_drift() as f32,
            max_acceleration: self.needs.max_acceleration as f32,
            push_radius: 0.0,
        }
    }

    /// Bodies that are not solid are sorted whenever the grid is needed.
    fn most_drift(&self) -> f64 {
        let ticks = if self.scenario.is_solid() { self.timing.sorting_ticks } else { 0 };
        f64::from(ticks) * self.timing.max_displacement
    }

    /// A list holds each neighbour once, so no agent may be in reach both ways round a wrapped world.
    fn lists_neighbours(&self) -> bool {
        let (world, reach) = (&self.scenario.world, self.needs.reach + 2.0 * self.most_drift());
        let reach = reach + self.scenario.largest_radius() - self.scenario.usual_radius();
        self.needs.nearest_only
            && self.scenario.is_solid()
            && self.population.slots() <= LISTED_BITS
            && (0..2).all(|axis| !world.wrap[axis] || world.bounds.size()[axis] > 2.0 * reach)
    }

    fn specialisation(&self, [grid, coarse]: [Grid; 2], schedule: &Quickest) -> Specialisation {
        let (scenario, needs, plans) = (self.scenario, self.needs, self.plans);
        let any = |test: fn(&Group) -> bool| scenario.groups.iter().any(test);
        let waits = any(|group| group.journey.stages.iter().any(|stage| stage.wait.exists()));
        let services =
            any(|group| group.journey.stages.iter().any(|stage| !stage.queues.is_empty()));
        let Interventions { redirects, halts, .. } = self.population.interventions;
        let signals = !scenario.signals.is_empty();
        let stands = |group: &Group| {
            group
                .journey
                .stages
                .iter()
                .any(|stage| stage.next == Next::Stay || stage.delay.is_some())
                || group.journey.on_arrival == OnArrival::Stay
                || group.entry.premovement_time.highest() > 0.0
                || group.entry.speed.quantile(0.0) == 0.0
        };
        let (goals, steered) = (plans.goals, scenario.groups.iter().any(|g| self.model.steers(g)));
        let guided =
            scenario.groups.iter().any(|group| self.population.goes_quickest(scenario, group));
        let doorways = plans.doorways != 0;
        let carriers = !scenario.world.carriers.all.is_empty();
        // Parties stand too, but too seldom for sleeping to pay.
        let many_stand = carriers
            || waits
            || services
            || signals
            || doorways
            || redirects
            || halts
            || any(stands);
        let (listed, timing) = (self.lists_neighbours(), self.timing);
        let switches = Switches {
            wrap_x: scenario.world.wrap[0],
            wrap_y: scenario.world.wrap[1],
            hashed: grid.is_hashed || coarse.is_hashed,
            large_bodies: coarse.table_size > 0,
            solid: scenario.is_solid(),
            relaxes: needs.relaxation.is_some(),
            listed,
            // A sleeper is woken at a sorting, so its intent must not change between two. A behaviour can
            // give anyone a reason to move at any time.
            sleeps: listed
                && many_stand
                && scenario.function(|code| code.steer).is_none()
                && timing.planning_ticks.is_multiple_of(timing.sorting_ticks),
            clumps: needs.clumps,
            walled: !self.walls.is_empty,
            boxed: plans.is_convex && scenario.world.is_rectangle(),
            occluded: !plans.is_convex,
            floors: scenario.world.has_floors(),
            zones: scenario.world.active_zones().next().is_some(),
            layered: plans.is_layered,
            services,
            carriers,
            lifts: scenario.world.carriers.lifts().next().is_some(),
            tabulated: scenario.has_tables(),
            barriers: plans.barriers != 0,
            doorways,
            uninformed: doorways && any_uninformed(scenario),
            urgent: scenario.has_urgency(),
            parties: scenario.has_parties(),
            audiences: any(|group| group.journey.goals().any(|goal| goal.toward.is_some())),
            goals: redirects || any(|group| !group.journey.stages.is_empty()),
            journeys: any(|group| {
                group.journey.goals().count() > 1 || group.journey.stages.len() > 1
            }),
            own_goals: redirects || any(has_own_goals),
            polygon_goals: goals.are_polygons,
            standers: many_stand || scenario.has_parties(),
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
