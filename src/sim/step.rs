//! One step, as an ordered list of passes, and the constants that go with it.

use std::ops::Range;

use super::{
    assembly::{Assembly, Pass, Switches},
    grid::{self, Grid},
    measure,
    models::{self, Needs},
    plans::Plans,
    population::has_own_stops,
    records::{self, RECORD_BYTES, TrailShape},
    walls::Walls,
};
use crate::{
    Result, Scenario,
    gpu::{Buffers, Gpu, Kernel, Threads, Timeline},
    random::mix,
    scenario::{Group, OnArrival},
    shaders::shader,
};

/// No tick moves anyone farther, in metres, since the walls are looked up only so far.
const LONGEST_STEP: f64 = 2.0;

pub struct Step {
    pub passes: Vec<Pass>,
    /// The passes that sort agents into the grid, and those that let new ones in.
    pub binning: Range<usize>,
    pub admission: Range<usize>,
    pub census: Kernel,
    pub world: records::World,
    pub switches: Switches,
    pub trails: Option<TrailShape>,
}

/// How a step is cut into ticks, and how far one tick can take anyone.
#[derive(Clone, Copy)]
pub struct Timing {
    pub ticks: u32,
    pub dt: f64,
    pub longest_step: f64,
}

impl Timing {
    pub fn new(scenario: &Scenario, needs: &Needs) -> Self {
        let (time_step, speed) = (
            scenario.general["time_step"],
            needs.top_speed.max(scenario.general["give_way"]).max(0.2),
        );
        let longest_tick = needs.longest_tick.min(LONGEST_STEP / speed);
        let ticks = ((time_step / longest_tick - 1e-6).ceil() as u32).clamp(1, Timeline::LENGTH);
        let dt = time_step / f64::from(ticks);
        Self { ticks, dt, longest_step: (1.001 * speed * dt).min(LONGEST_STEP) }
    }
}

/// What a step is built from.
pub struct Parts<'a> {
    pub scenario: &'a Scenario,
    pub needs: &'a Needs,
    pub timing: Timing,
    pub plans: &'a Plans,
    pub walls: &'a Walls,
    pub slots: u32,
    pub berths: u32,
    pub has_closed_doors: bool,
    pub keeps_heat: bool,
    pub keeps_trails: bool,
}

impl Step {
    pub fn new(gpu: &Gpu, buffers: &mut Buffers, parts: &Parts) -> Result<Self> {
        let scenario = parts.scenario;
        let grid = Grid::new(scenario, parts.needs, parts.slots);
        let (world, switches) = (parts.world(&grid), parts.switches(&grid));
        buffers.upload("world", &[world])?;
        buffers.upload(
            "params",
            &scenario.params.values.iter().map(|&value| value as f32).collect::<Vec<_>>(),
        )?;
        let step = &mut Assembly {
            gpu,
            scenario,
            buffers,
            needs: parts.needs,
            world: &world,
            switches: &switches,
            passes: Vec::new(),
        };

        aim(step)?;
        let binning = span(step, grid::bin)?;
        measure::closest_approach(step)?;
        (models::of(scenario).propose)(step)?;
        constrain_and_move(step)?;
        let admission = span(step, |step| admit(step, parts))?;
        measure::observe(step, parts.keeps_heat)?;
        let trails = parts.keeps_trails.then(|| measure::trails(step)).transpose()?;

        let (census, passes) = (measure::census(step)?, std::mem::take(&mut step.passes));
        Ok(Self { passes, binning, admission, census, world, switches, trails })
    }
}

fn span(
    step: &mut Assembly,
    add: impl FnOnce(&mut Assembly) -> Result<()>,
) -> Result<Range<usize>> {
    let first = step.passes.len();
    add(step).map(|()| first..step.passes.len())
}

fn aim(step: &mut Assembly) -> Result<()> {
    let remembers = step.switches.is_on("SKIRTS") || step.needs.remembers_sides;
    step.state("skirts", if remembers { RECORD_BYTES } else { 0 })?;
    step.for_slots("aim", shader!("sim/aim"))
}

fn constrain_and_move(step: &mut Assembly) -> Result<()> {
    match step.scenario.is_solid() {
        true => step.for_agents("move", shader!("sim/move")),
        false => step.for_slots("move", shader!("sim/move")),
    }
}

fn admit(step: &mut Assembly, parts: &Parts) -> Result<()> {
    if parts.plans.source_count > 0 {
        step.add("sources", shader!("sim/vacancies"), Threads::Exactly(parts.berths))?;
        step.add("sources", shader!("sim/admit"), Threads::Exactly(parts.plans.source_count))?;
    }
    Ok(())
}

impl Parts<'_> {
    fn world(&self, grid: &Grid) -> records::World {
        let (scenario, bounds) = (self.scenario, self.scenario.world.bounds);
        let general = |name| scenario.general[name] as f32;
        records::World {
            low: bounds.low.as_vec2(),
            size: bounds.size().as_vec2(),
            cell_scale: grid.scale.as_vec2(),
            cell_counts: grid.counts,
            pointer: bounds.centre().as_vec2(),
            row_stride: grid.row_stride,
            table_size: grid.table_size,
            slots: self.slots,
            seed: mix(scenario.seed) as u32,
            dt: self.timing.dt as f32,
            pace: general("pace"),
            arrival_radius: general("arrival_radius"),
            give_way: general("give_way"),
            corner_near: general("corner_near"),
            corner_far: general("corner_far"),
            largest_radius: scenario.largest_radius() as f32,
            longest_step: self.timing.longest_step as f32,
            wall_counts: self.walls.counts,
            wall_scale: self.walls.scale as f32,
            lookahead: self.needs.lookahead.max(1.0) as f32,
            sources: self.plans.sources,
            probes: self.plans.probes,
            keep_right: self.needs.keep_right as f32,
        }
    }

    fn switches(&self, grid: &Grid) -> Switches {
        let (scenario, needs, plans) = (self.scenario, self.needs, self.plans);
        let any = |test: fn(&Group) -> bool| scenario.groups.iter().any(test);
        let waits = any(|group| group.journey.legs.iter().any(|leg| leg.wait.highest() > 0.0));
        let stands = |group: &Group| {
            group.journey.on_arrival == OnArrival::Stay
                || group.entry.delay.highest() > 0.0
                || group.entry.speed.quantile(0.0) == 0.0
        };
        let flags = vec![
            ("WRAP_X", scenario.world.wrap[0]),
            ("WRAP_Y", scenario.world.wrap[1]),
            ("FOLDED", grid.is_folded),
            ("SOLID", scenario.is_solid()),
            ("CLUMPS", needs.clumps),
            ("WARNS", scenario.is_solid() && needs.keep_right != 0.0),
            ("WALLED", !self.walls.is_empty),
            ("BOXED", plans.is_convex && scenario.world.is_rectangle()),
            ("OCCLUDED", !plans.is_convex),
            ("CLOSED_DOORS", self.has_closed_doors),
            ("GOALS", any(|group| !group.journey.legs.is_empty())),
            ("CHOICES", any(|group| group.journey.legs.iter().any(|leg| leg.stops.len() > 1))),
            ("OWN_GOALS", any(has_own_stops)),
            ("POLYGON_GOALS", plans.has_polygon_goals),
            ("WAITS", waits),
            ("STANDERS", waits || any(stands)),
            ("ROUTED", plans.has_fields),
            ("OWN_ROUTES", plans.has_own_routes),
            ("WAYPOINTS", plans.has_waypoints),
            ("STEERED", needs.has_own_targets),
            (
                "SKIRTS",
                needs.follows_edges
                    && !plans.is_convex
                    && (plans.goes_by_sight || plans.has_waypoints || needs.has_own_targets),
            ),
            ("RANDOM_SIDE", needs.remembers_sides),
            ("TAGS_GROUP", needs.tags_group),
            ("SHOWS_VELOCITY", needs.shows_velocity),
            ("SHOWS_HEADING", needs.shows_heading),
        ];
        let fields: String =
            scenario.model.params.iter().map(|param| format!("{}: f32, ", param.name)).collect();
        Switches {
            flags,
            params: format!("struct Params {{ {fields}}}\nvar<uniform> params: Params;"),
        }
    }
}
