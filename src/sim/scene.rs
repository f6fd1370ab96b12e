//! The ground as the GPU has it, for the doors as they are: routes and walls. Each part is made
//! again only when what it was made from has changed.

use std::sync::{
    Arc,
    atomic::{AtomicU64, Ordering},
};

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
    pub doors_open: Vec<bool>,
    /// With all doors open, and as they are.
    pub open: Terrain,
    pub terrain: Terrain,
    pub plans: Plans,
    pub walls: Arc<Walls>,
    /// Differs whenever the ground or a goal does, between simulations too; for those who draw them.
    pub revision: u64,
}

/// What a scene is made from.
pub struct Premises<'a> {
    pub gpu: &'a Gpu,
    pub scenario: &'a Scenario,
    pub model: &'a dyn Model,
    pub population: &'a Population,
    pub open: Terrain,
    pub time: f64,
}

pub fn same_ground(a: &Scenario, b: &Scenario) -> bool {
    Arc::ptr_eq(&a.world, &b.world)
        && a.doors.iter().map(|door| &door.area).eq(b.doors.iter().map(|door| &door.area))
}

pub fn same_plans(a: &Scenario, b: &Scenario) -> bool {
    same_ground(a, b)
        && a.groups == b.groups
        && (&a.services, &a.queue_layouts) == (&b.services, &b.queue_layouts)
        && a.measure == b.measure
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
        let Premises { gpu, scenario, model, population, open, time } = premises;
        let doors_open = doors_at(scenario, time);
        let unchanged = |same: fn(&Scenario, &Scenario) -> bool| {
            earlier
                .filter(|(scene, before)| scene.doors_open == doors_open && same(before, scenario))
                .map(|(scene, _)| scene)
        };
        let (terrain, plans, revision) = match unchanged(same_plans) {
            Some(scene) => (scene.terrain.clone(), scene.plans, scene.revision),
            None => {
                let any_closed = doors_open.contains(&false);
                let terrain =
                    if any_closed { Terrain::new(scenario, &doors_open) } else { open.clone() };
                let terrains = &[&terrain, &open][..1 + usize::from(any_closed)];
                // Waypoints lead on from where each agent is. A browser cannot wait to learn that.
                let mut whereabouts = Vec::new();
                let has_own_goals = population.blocks.iter().any(|block| !block.starts.is_empty());
                if earlier.is_some() && has_own_goals && cfg!(not(target_arch = "wasm32")) {
                    let readback = Readback::new(gpu).items(
                        buffers,
                        POSITIONS,
                        0..population.slots() as usize,
                    );
                    whereabouts = readback.send(|parts| parts.get(0).into_owned()).wait()?;
                }
                let (plans, words) =
                    Plans::new(scenario, model, population, terrains, &whereabouts)?;
                buffers.upload_table(PLANS, words)?;
                buffers.zeroed(DELAYS, plans.forest.link_count)?;
                buffers.zeroed(POLICY, plans.forest.node_count)?;
                buffers.zeroed_image(TREES, plans.forest.node_count)?;
                (terrain, plans, REVISIONS.fetch_add(1, Ordering::Relaxed))
            }
        };
        // Some reach to spare keeps a slider from rebuilding the lists at every move.
        let walls = match unchanged(same_ground)
            .filter(|scene| (wall_reach..=2.0 * wall_reach).contains(&scene.walls.reach))
        {
            Some(scene) => scene.walls.clone(),
            None => {
                let (walls, words) = Walls::new(
                    scenario,
                    &doors_open,
                    wall_reach * if earlier.is_some() { 1.2 } else { 1.0 },
                );
                buffers.upload_table(WALLS, words)?;
                Arc::new(walls)
            }
        };
        Ok(Self { doors_open, open, terrain, plans, walls, revision })
    }
}
