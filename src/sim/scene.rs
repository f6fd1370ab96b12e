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
    plans::Plans,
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
}

/// What a scene is made from.
pub struct Premises<'a> {
    pub gpu: &'a Gpu,
    pub scenario: &'a Scenario,
    pub model: &'a dyn Model,
    pub population: &'a Population,
    pub open: Terrain,
    pub time: f64,
    /// For a scene that is to be as it once was.
    pub basis: Option<&'a Basis>,
}

pub fn same_ground(a: &Scenario, b: &Scenario) -> bool {
    Arc::ptr_eq(&a.world, &b.world)
        && a.doors.iter().map(|door| &door.area).eq(b.doors.iter().map(|door| &door.area))
}

pub fn same_plans(a: &Scenario, b: &Scenario) -> bool {
    same_ground(a, b)
        && a.groups == b.groups
        && (&a.services, &a.queue_layouts) == (&b.services, &b.queue_layouts)
        && a.signals == b.signals
        && (&a.measure.lines, &a.measure.areas) == (&b.measure.lines, &b.measure.areas)
        && a.general["arrival_radius"] == b.general["arrival_radius"]
}

pub fn doors_at(scenario: &Scenario, time: f64) -> Vec<bool> {
    scenario.doors.iter().map(|door| door.is_open_at(time + 1e-6)).collect()
}

impl Scene {
    pub fn new(
        premises: Premises,
        wall_reach: f64,
        earlier: Option<(&Self, &Scenario)>,
        buffers: &mut Buffers,
    ) -> Result<Self> {
        let Premises { scenario, model, population, ref open, time, basis, .. } = premises;
        let doors_open = basis.map_or_else(|| doors_at(scenario, time), |b| b.doors_open.clone());
        let unchanged = |same: fn(&Scenario, &Scenario) -> bool| {
            earlier
                .filter(|(scene, before)| {
                    scene.basis.doors_open == doors_open && same(before, scenario)
                })
                .map(|(scene, _)| scene)
        };
        // Some reach to spare keeps a slider from rebuilding the lists at every move.
        let (reach, enough) = match basis {
            Some(basis) => (basis.wall_reach, basis.wall_reach..=basis.wall_reach),
            None => (
                wall_reach * if earlier.is_some() { 1.2 } else { 1.0 },
                wall_reach..=2.0 * wall_reach,
            ),
        };
        let walls = match unchanged(same_ground).filter(|scene| enough.contains(&scene.walls.reach))
        {
            Some(scene) => scene.walls.clone(),
            None => {
                let (walls, words) = Walls::new(scenario, &doors_open, reach);
                buffers.upload_table(WALLS, words)?;
                Arc::new(walls)
            }
        };
        let is_as_given =
            |scene: &&Self| basis.is_none_or(|basis| basis.whereabouts == scene.basis.whereabouts);
        let known = unchanged(same_plans).filter(is_as_given);
        let mut scene = match known {
            Some(scene) => Self { open: open.clone(), walls, ..scene.clone() },
            None => {
                let any_closed = doors_open.contains(&false);
                let terrain =
                    if any_closed { Terrain::new(scenario, &doors_open) } else { open.clone() };
                let terrains = &[&terrain, open][..1 + usize::from(any_closed)];
                let whereabouts = premises.whereabouts(earlier.is_some(), buffers)?;
                let (plans, words) =
                    Plans::new(scenario, model, population, terrains, &whereabouts)?;
                let fingerprint = words.checksum();
                buffers.upload_table(PLANS, words)?;
                let basis = Basis { doors_open, whereabouts, wall_reach };
                let revision = REVISIONS.fetch_add(1, Ordering::Relaxed);
                Self { basis, fingerprint, open: open.clone(), terrain, plans, walls, revision }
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

impl Premises<'_> {
    /// Waypoints lead on from where each agent is. A browser cannot wait to learn that.
    fn whereabouts(&self, is_under_way: bool, buffers: &Buffers) -> Result<Arc<[Vec2]>> {
        let has_own_goals = self.population.blocks.iter().any(|block| !block.starts.is_empty());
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
