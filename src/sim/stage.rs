//! The ground as the GPU has it, for the doors as they are: routes and walls. Each part is made
//! again only when what it was made from has changed.

use std::sync::{
    Arc,
    atomic::{AtomicU64, Ordering},
};

use glam::Vec2;

use super::{
    plans::{Planner, Plans},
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
pub struct Stage {
    pub doors_open: Vec<bool>,
    /// With all doors open, and as they are.
    pub open: Terrain,
    pub terrain: Terrain,
    pub plans: Plans,
    pub walls: Arc<Walls>,
    /// Differs whenever the ground or a goal does, between simulations too; for those who draw them.
    pub revision: u64,
}

/// What a stage is made from.
pub struct Setting<'a> {
    pub gpu: &'a Gpu,
    pub scenario: &'a Scenario,
    pub population: &'a Population,
    pub open: Terrain,
    pub time: f64,
    pub wall_reach: f64,
}

pub fn same_ground(a: &Scenario, b: &Scenario) -> bool {
    Arc::ptr_eq(&a.world, &b.world)
        && a.doors.iter().map(|door| &door.area).eq(b.doors.iter().map(|door| &door.area))
}

pub fn same_plans(a: &Scenario, b: &Scenario) -> bool {
    same_ground(a, b)
        && a.groups == b.groups
        && a.measure == b.measure
        && a.general["arrival_radius"] == b.general["arrival_radius"]
}

pub fn doors_at(scenario: &Scenario, time: f64) -> Vec<bool> {
    scenario.doors.iter().map(|door| door.is_open_at(time + 1e-6)).collect()
}

impl Stage {
    pub fn new(
        setting: Setting,
        earlier: Option<(&Self, &Scenario)>,
        buffers: &mut Buffers,
    ) -> Result<Self> {
        let Setting { gpu, scenario, population, open, time, wall_reach } = setting;
        let doors_open = doors_at(scenario, time);
        let unchanged = |same: fn(&Scenario, &Scenario) -> bool| {
            earlier
                .filter(|(stage, before)| stage.doors_open == doors_open && same(before, scenario))
                .map(|(stage, _)| stage)
        };
        let (terrain, plans, revision) = match unchanged(same_plans) {
            Some(stage) => (stage.terrain.clone(), stage.plans.clone(), stage.revision),
            None => {
                let any_closed = doors_open.contains(&false);
                let terrain =
                    if any_closed { Terrain::new(scenario, &doors_open) } else { open.clone() };
                let terrains = &[&terrain, &open][..1 + usize::from(any_closed)];
                // Waypoints lead on from where each agent is. A browser cannot wait to learn that.
                let mut whereabouts = Vec::new();
                let has_own_goals = population.blocks.iter().any(|block| !block.starts.is_empty());
                if earlier.is_some() && has_own_goals && cfg!(not(target_arch = "wasm32")) {
                    let readback = Readback::new(gpu)
                        .items::<Vec2>(&buffers["positions"], 0..population.slots() as usize);
                    whereabouts = readback.send(|parts| parts.get(0).into_owned()).wait()?;
                }
                let (plans, words) = Planner::plan(scenario, population, terrains, &whereabouts)?;
                buffers.upload_table("plans", words)?;
                (terrain, plans, REVISIONS.fetch_add(1, Ordering::Relaxed))
            }
        };
        // Some reach to spare keeps a slider from rebuilding the lists at every move.
        let walls = match unchanged(same_ground)
            .filter(|stage| (wall_reach..=2.0 * wall_reach).contains(&stage.walls.reach))
        {
            Some(stage) => stage.walls.clone(),
            None => {
                let (walls, words) = Walls::new(
                    scenario,
                    &doors_open,
                    wall_reach * if earlier.is_some() { 1.2 } else { 1.0 },
                );
                buffers.upload_table("walls", words)?;
                Arc::new(walls)
            }
        };
        Ok(Self { doors_open, open, terrain, plans, walls, revision })
    }
}
