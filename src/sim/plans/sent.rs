//! The routes of agents whom a program has sent somewhere. They follow the table of plans, and grow
//! while the run goes on, so that nobody else's route is planned again.
//!
//! First comes a word for each slot, in each state of the doors: a map, waypoints, or 0 to go by sight.

use std::{collections::BTreeMap, ops::Range};

use glam::Vec2;
use rayon::prelude::*;

use super::{
    Plans,
    forest::Nursery,
    routes::{Errand, Router, Table},
    values::write_distribution,
};
use crate::{
    gpu::Words,
    route::{Destination, NONE},
    scenario::{Distribution, Terrain},
    sim::{
        constants::{LEAVE, POINT, STAY},
        records::{Goal, Stage},
    },
};

/// Metres by which rounding may have taken a goal off the mesh.
const SLACK: f64 = 0.01;
/// So few new goals always get maps. Those of more may cover this many triangles, or so many for each
/// agent. Beyond that, a search for each agent's waypoints is quicker.
const FEW_GOALS: usize = 4;
const LEAST_MAPPED: usize = 20_000;
const MAPPED_AN_AGENT: usize = 4;
/// Words that routes may take before those that nobody follows any more are dropped.
const UNTIDY: u32 = 1 << 22;

/// An agent, where it is, its goal, and which of the two stages leads there.
#[derive(Clone, Copy)]
pub struct Redirected {
    pub slot: u32,
    pub group: usize,
    pub from: Vec2,
    pub to: Vec2,
    pub stage: u32,
}

#[derive(Clone, Default)]
pub struct Redirections {
    pub words: Words,
    /// The maps among them, by the offset of their mesh and the name of their goal.
    pub maps: BTreeMap<(u32, u64), u32>,
    /// How many words there were when all were last in use.
    pub tidy_length: u32,
    /// Some were given waypoints, which they can lose sight of.
    pub have_waypoints: bool,
}

/// The two stages `REDIRECTED`, which must end the table. Their goal is the agent's origin.
pub fn write_stages(states: usize, slots: u32, words: &mut Words) -> u32 {
    let wait = write_distribution(Distribution::fixed(0.0), words);
    let goals = words.records(&[Goal::default(); 2]);
    let stage = Stage { goal_count: 1, visit: NONE, wait, is_arrival: 1, ..Stage::default() };
    let stages = words.records(&[
        Stage { goals, next: LEAVE, ..stage },
        Stage { goals: goals + Words::stride::<Goal>(), next: STAY, ..stage },
    ]);
    let table = |state: usize| if states > 0 { words.end() + state as u32 * slots } else { 0 };
    let (route, open_route) = (table(0), table(states.saturating_sub(1)));
    let own = Goal { kind: POINT, own_factor: 1.0, radius: -1.0, share: 1.0, ..Goal::default() };
    words.overwrite(
        goals,
        &[0, 1].map(|is_gathered_at| Goal { route, open_route, is_gathered_at, ..own }),
    );
    stages
}

impl Plans {
    pub fn routes_redirected(&self) -> bool {
        !self.routers.is_empty()
    }
}

impl Redirections {
    /// With no route for anyone.
    pub fn new(plans: &Plans, slots: u32) -> Self {
        let mut words = Words::after(plans.end);
        words.push(&vec![0_u32; plans.routers.len() * slots as usize]);
        Self { words, ..Self::default() }
    }

    /// Whether they can be those of a state that was saved with these plans.
    pub fn fit(&self, plans: &Plans, slots: u32) -> bool {
        self.words.start() == plans.end && self.length() >= plans.routers.len() as u32 * slots
    }

    pub fn length(&self) -> u32 {
        self.words.end() - self.words.start()
    }

    pub fn are_untidy(&self) -> bool {
        self.length() > UNTIDY + 2 * self.tidy_length
    }

    /// Gives the offsets that have changed.
    pub fn plan(&mut self, plans: &Plans, slots: u32, agents: &[Redirected]) -> Vec<Range<u32>> {
        let (mut changed, end) = (Vec::new(), self.words.end());
        for (state, (terrain, routers)) in (0..).zip(&*plans.routers) {
            let table = self.words.start() + state * slots;
            for (class, router) in routers.iter().enumerate() {
                let own: Vec<_> =
                    agents.iter().filter(|agent| terrain.classes[agent.group] == class).collect();
                for (agent, route) in own.iter().zip(self.routes(terrain, router, &own)) {
                    self.words.set(table + agent.slot, route);
                }
            }
            let entries = || agents.iter().map(|agent| table + agent.slot);
            changed.extend(entries().min().zip(entries().max()).map(|(low, high)| low..high + 1));
        }
        changed.push(end..self.words.end());
        changed
    }

    /// Waypoints know nothing of floors, so on a layered mesh the goals in one triangle share a map.
    fn routes(&mut self, terrain: &Terrain, router: &Router, agents: &[&Redirected]) -> Vec<u32> {
        let (mesh, nursery) = (&router.mesh, &mut Nursery::default());
        let ends =
            |agent: &Redirected| terrain.points_near(agent.group, agent.to.as_dvec2(), SLACK);
        let name = |agent: &&Redirected| match mesh.is_layered() {
            true => mesh.nearest(agent.to.as_dvec2(), SLACK).map_or(NONE, |found| found.0).into(),
            false => bytemuck::cast(agent.to),
        };
        let names: Vec<_> = agents.par_iter().map(|agent| (router.offset, name(agent))).collect();
        let triangles = LEAST_MAPPED.max(MAPPED_AN_AGENT * agents.len());
        let most = FEW_GOALS.max(triangles / mesh.triangle_count().max(1) as usize);
        let (table, mut missing) =
            (&mut Table { words: &mut self.words, nursery }, BTreeMap::new());
        for (name, agent) in names.iter().zip(agents).filter(|it| !self.maps.contains_key(it.0)) {
            missing.entry(*name).or_insert_with(|| ends(agent));
            if !mesh.is_layered() && missing.len() > most {
                let errand = |agent: &&Redirected| Errand {
                    from: Some(agent.from.as_dvec2()),
                    to: ends(agent),
                };
                self.have_waypoints = true;
                return router
                    .write_waypoints(&agents.par_iter().map(errand).collect::<Vec<_>>(), table);
            }
        }
        missing.retain(|_, ends| !ends.is_empty());
        let goals: Vec<_> = missing.values().cloned().map(Destination::Points).collect();
        self.maps.extend(missing.into_keys().zip(router.write_maps(&goals, table)));
        names.iter().map(|name| self.maps.get(name).copied().unwrap_or(0)).collect()
    }
}
