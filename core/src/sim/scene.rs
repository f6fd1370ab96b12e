//! The ground as the GPU has it, for the doors as they are: routes and walls. Each part is made
//! again only when what it was made from has changed.

use std::sync::{
    Arc,
    atomic::{AtomicU64, Ordering},
};

use super::{
    buffers::{DELAYS, PLANS, POLICY, TREES, WALLS},
    model::Model,
    plans::{Plans, any_uninformed, plans_doorways},
    population::Population,
    sent_goals::SentGoals,
    walls::Walls,
};
use crate::{
    Result, Scenario,
    gpu::{Buffers, Gpu},
    scenario::{Door, DoorState, Terrain},
};

static REVISIONS: AtomicU64 = AtomicU64::new(0);

#[derive(Clone)]
pub struct Scene {
    pub basis: Basis,
    /// With all doors open, and as they are.
    pub open: Terrain,
    pub terrain: Terrain,
    pub doors: Vec<DoorState>,
    /// The plans for the scenario alone, and those with the goals that a program has given.
    pub scenario_plans: Plans,
    pub plans: Plans,
    pub sent: Arc<SentGoals>,
    /// Whom the plans are for.
    population: Population,
    /// What they took from parameters, which an event may have changed.
    has_uninformed: bool,
    arrival_radius: f64,
    pub walls: Arc<Walls>,
    /// Differs whenever the ground or a goal does, between simulations too; for those who draw them.
    pub revision: u64,
}

/// What a scene owes to the course of the run, and not to the scenario.
#[derive(Clone)]
pub struct Basis {
    pub doors_open: Vec<bool>,
    /// How far the walls' lists reach, in metres.
    pub wall_reach: f64,
}

/// What a scene is made from.
pub struct SceneInputs<'a> {
    pub gpu: &'a Gpu,
    pub scenario: &'a Scenario,
    pub model: &'a dyn Model,
    pub population: &'a Population,
    pub open: Terrain,
    pub time: f64,
    /// For a scene that is to be as it once was.
    pub basis: Option<&'a Basis>,
}

/// Whether one `Terrain` serves both.
pub fn same_ground(a: &Scenario, b: &Scenario) -> bool {
    Arc::ptr_eq(&a.world, &b.world)
        && a.doors.iter().map(|door| &door.area).eq(b.doors.iter().map(|door| &door.area))
        && a.signals == b.signals
        && a.queues().map(|(_, queue)| &queue.line).eq(b.queues().map(|(_, queue)| &queue.line))
}

pub fn doors_at(scenario: &Scenario, time: f64) -> Vec<bool> {
    scenario.doors.iter().map(|door| door.is_open_at(time + 1e-6)).collect()
}

impl Scene {
    /// Whether its plans, which were made for the first scenario, serve the second and a crowd.
    pub fn serves(&self, [a, b]: [&Scenario; 2], population: &Population) -> bool {
        let (goals, before, now) =
            (self.plans.goals, &self.population.interventions, &population.interventions);
        same_ground(a, b)
            && a.groups == b.groups
            && [a, b].map(plans_doorways) == [self.plans.doorways != 0; 2]
            && (self.plans.doorways == 0 || self.has_uninformed == any_uninformed(b))
            && a.train_times == b.train_times
            && (&a.services, &a.queue_layouts) == (&b.services, &b.queue_layouts)
            && (&a.measure.lines, &a.measure.areas) == (&b.measure.lines, &b.measure.areas)
            && (!goals.are_off_the_mesh || self.arrival_radius == b.general["arrival_radius"])
            && (&before.spare, before.redirects) == (&now.spare, now.redirects)
            && (!goals.have_routes || before.own_starts == now.own_starts)
    }

    pub fn new(
        inputs: SceneInputs,
        wall_reach: f64,
        earlier: Option<(&Self, &Scenario)>,
        buffers: &mut Buffers,
    ) -> Result<Self> {
        let SceneInputs { scenario, model, population, ref open, time, basis, .. } = inputs;
        let doors_open = basis.map_or_else(|| doors_at(scenario, time), |b| b.doors_open.clone());
        let on_same_ground = earlier.filter(|(scene, before)| {
            scene.basis.doors_open == doors_open && same_ground(before, scenario)
        });
        // Some reach to spare keeps a slider from rebuilding the lists at every move.
        let (reach, enough) = match basis {
            Some(basis) => (basis.wall_reach, basis.wall_reach..=basis.wall_reach),
            None => (
                wall_reach * if earlier.is_some() { 1.2 } else { 1.0 },
                wall_reach..=2.0 * wall_reach,
            ),
        };
        let walls = match on_same_ground.filter(|(scene, _)| enough.contains(&scene.walls.reach)) {
            Some((scene, _)) => scene.walls.clone(),
            None => {
                let (walls, words) = Walls::new(scenario, &doors_open, reach);
                buffers.upload_table(WALLS, words)?;
                Arc::new(walls)
            }
        };
        let state = |(door, &is_open): (&Door, _)| door.state_at(time + 1e-6, is_open);
        let doors: Vec<_> = scenario.doors.iter().zip(&doors_open).map(state).collect();
        let known = on_same_ground.filter(|(scene, before)| {
            scene.doors == doors && scene.serves([before, scenario], population)
        });
        let mut scene = match known {
            Some((scene, _)) => Self { open: open.clone(), walls, ..scene.clone() },
            None => {
                let terrain = open.with_doors(scenario, &doors_open);
                let (plans, words) =
                    Plans::new(scenario, model, population, [open, &terrain], &doors)?;
                buffers.upload_table(PLANS, words)?;
                Self {
                    basis: Basis { doors_open, wall_reach },
                    open: open.clone(),
                    terrain,
                    doors,
                    scenario_plans: plans.clone(),
                    plans,
                    sent: Arc::default(),
                    population: population.clone(),
                    has_uninformed: any_uninformed(scenario),
                    arrival_radius: scenario.general["arrival_radius"],
                    walls,
                    revision: REVISIONS.fetch_add(1, Ordering::Relaxed),
                }
            }
        };
        scene.basis.wall_reach = scene.walls.reach;
        scene.plan_sent_goals(scenario, population, buffers)?;

        let forest = scene.plans.forest;
        if basis.is_some() || earlier.is_none_or(|(before, _)| !scene.is_numbered_as(before)) {
            buffers.zeroed(DELAYS, forest.link_count)?;
            buffers.zeroed(POLICY, forest.node_count)?;
            buffers.zeroed_image(TREES, forest.node_count)?;
        } else {
            buffers.resize(DELAYS, forest.link_count)?;
            buffers.resize(POLICY, forest.node_count)?;
            buffers.resize_image(TREES, forest.node_count)?;
        }
        Ok(scene)
    }

    /// Whether the triangles, links and nodes of the scenario's own routes are the same in both.
    pub fn is_numbered_as(&self, other: &Self) -> bool {
        self.scenario_plans.forest.numbering == other.scenario_plans.forest.numbering
    }

    /// Adds the routes that are missing. If some goals have been dropped, all are planned again.
    fn plan_sent_goals(
        &mut self,
        scenario: &Scenario,
        population: &Population,
        buffers: &mut Buffers,
    ) -> Result<()> {
        let wanted = &population.interventions.sent;
        if Arc::ptr_eq(wanted, &self.sent) {
            return Ok(());
        }
        let new = wanted.list.strip_prefix(&self.sent.list[..]);
        let earlier = if new.is_some() { &self.plans } else { &self.scenario_plans };
        let (plans, stretches) =
            earlier.with_sent(new.unwrap_or(&wanted.list), scenario, population.slots())?;
        // The earlier scene still needs what this would overwrite.
        if new.is_none() {
            buffers.copy_image(PLANS, plans.end / 4)?;
        }
        buffers.grow_table(PLANS, plans.end)?;
        stretches.iter().for_each(|words| buffers.write_table(PLANS, words));
        (self.plans, self.sent) = (plans, wanted.clone());
        Ok(())
    }
}
