//! The ground as the GPU has it, for the doors as they are: routes and walls. Each part is made
//! again only when what it was made from has changed.

use std::sync::{
    Arc,
    atomic::{AtomicU64, Ordering},
};

use glam::Vec2;

use super::{
    buffers::{DELAYS, PLANS, POLICY, POSITIONS, TREES, WALLS},
    model::Model,
    plans::{Plans, Redirections},
    population::Population,
    walls::Walls,
};
use crate::{
    Result, Scenario,
    gpu::{Buffers, Gpu, Readback},
    scenario::Terrain,
};

static REVISIONS: AtomicU64 = AtomicU64::new(0);

#[derive(Clone)]
pub struct Scene {
    pub basis: Basis,
    /// A checksum of the table of plans.
    pub fingerprint: u32,
    /// With all doors open, and as they are.
    pub open: Terrain,
    pub terrain: Terrain,
    pub plans: Plans,
    /// Whom those are for.
    population: Population,
    pub walls: Arc<Walls>,
    /// Differs whenever the ground or a goal does, between simulations too; for those who draw them.
    pub revision: u64,
}

/// What a scene owes to the course of the run, and not to the scenario.
#[derive(Clone)]
pub struct Basis {
    pub doors_open: Vec<bool>,
    /// Where everyone was when their routes were planned, if that counted.
    pub whereabouts: Arc<[Vec2]>,
    /// How far the walls' lists reach, in metres.
    pub wall_reach: f64,
    pub redirections: Arc<Redirections>,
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
            && (&a.services, &a.queue_layouts) == (&b.services, &b.queue_layouts)
            && (&a.measure.lines, &a.measure.areas) == (&b.measure.lines, &b.measure.areas)
            && (!goals.are_off_the_mesh
                || a.general["arrival_radius"] == b.general["arrival_radius"])
            && (&before.spare, before.redirects) == (&now.spare, now.redirects)
            && (!goals.have_own_routes || before.own_starts == now.own_starts)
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
        let known = on_same_ground.filter(|(scene, before)| {
            scene.serves([before, scenario], population)
                && basis.is_none_or(|basis| basis.whereabouts == scene.basis.whereabouts)
        });
        let mut scene = match known {
            Some((scene, _)) => Self { open: open.clone(), walls, ..scene.clone() },
            None => {
                let any_closed = doors_open.contains(&false);
                let terrain =
                    if any_closed { Terrain::new(scenario, &doors_open) } else { open.clone() };
                let terrains = &[&terrain, open][..1 + usize::from(any_closed)];
                let whereabouts = inputs.whereabouts(earlier.is_some(), buffers)?;
                let (plans, words) =
                    Plans::new(scenario, model, population, terrains, &whereabouts)?;
                let fingerprint = words.checksum();
                buffers.upload_table(PLANS, words)?;
                let redirections = Redirections::new(&plans, population.slots()).into();
                let basis = Basis { doors_open, whereabouts, wall_reach, redirections };
                let revision = REVISIONS.fetch_add(1, Ordering::Relaxed);
                let (open, population) = (open.clone(), population.clone());
                Self { basis, fingerprint, open, terrain, plans, population, walls, revision }
            }
        };
        scene.basis.wall_reach = scene.walls.reach;
        if known.is_none() || basis.is_some() {
            let forest = scene.plans.forest;
            buffers.zeroed(DELAYS, forest.link_count)?;
            buffers.zeroed(POLICY, forest.node_count)?;
            buffers.zeroed_image(TREES, forest.node_count)?;
        }
        Ok(scene)
    }
}

impl SceneInputs<'_> {
    /// Waypoints lead on from where each agent is. A browser cannot wait to learn that.
    fn whereabouts(&self, is_under_way: bool, buffers: &Buffers) -> Result<Arc<[Vec2]>> {
        let has_own_goals = self.population.blocks.iter().any(|block| !block.starts.is_empty())
            || !self.population.interventions.own_starts.is_empty();
        match self.basis {
            Some(basis) => Ok(basis.whereabouts.clone()),
            None if is_under_way && has_own_goals && cfg!(not(target_arch = "wasm32")) => {
                let slots = 0..self.population.slots() as usize;
                let readback = Readback::new(self.gpu).items(buffers, POSITIONS, slots);
                readback.send(|parts| parts.get(0)[..].into()).wait()
            }
            None => Ok(Arc::default()),
        }
    }
}
