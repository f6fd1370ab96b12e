//! Goals that a program gives to single agents, in place of their journeys.

use std::{
    collections::{BTreeMap, HashSet},
    ops::Range,
    sync::Arc,
};

use glam::{DVec2, Vec2};

use super::{
    buffers::{ORIGINS, PLANS, POSITIONS, PROGRESS, TRAITS, WALL_FOLLOWERS},
    constants::{HAS_SIDE, REDIRECTED},
    orders::{Found, ORDERS, check_one_each},
    plans::{Redirected, Redirections, check_room},
    records::{Order, Origin, Progress, Traits, WallFollower, is_present},
    simulation::Simulation,
};
use crate::{Error, Result, gpu::Readback, scenario::OnArrival, shaders::shader};

/// Simulated seconds between two looks for those who have lost their waypoints: a few strides.
const REPLANNING_INTERVAL: f64 = 2.0;

/// Where goals lie, and what agents do at them.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct GoalOptions<'a> {
    /// The floor or the flight; `ground` unless it is given.
    pub floor: Option<&'a str>,
    /// Whether they stay there. Unless it is given, they leave if their group's `on_arrival` is `leave`.
    pub stay: Option<bool>,
}

impl Simulation {
    /// Sends each agent to a point by the shortest route. It gives up its journey, and any wait or
    /// queue that it is in, but not its `delay`. Only its first arrival is counted. On an error
    /// nothing changes.
    pub fn set_goal(
        &mut self,
        ids: &[u32],
        goals: &[[f64; 2]],
        options: GoalOptions,
    ) -> Result<()> {
        check_one_each("goals", ids, goals)?;
        let found = self.find(ids)?;
        let goals =
            self.scene.open.given_points("goals", goals, options.floor, |k| found[k].group)?;
        let goals = self.checked_goals(ids, &found, goals)?;
        if ids.is_empty() {
            return Ok(());
        }
        self.allow_for(|done| done.redirects = true)?;
        let groups = &self.scenario.groups;
        let redirected = |(agent, to): (&Found, Vec2)| {
            let usual = groups[agent.group].journey.on_arrival != OnArrival::Leave;
            let stage = REDIRECTED + u32::from(options.stay.unwrap_or(usual));
            Redirected { slot: agent.slot, group: agent.group, from: agent.position, to, stage }
        };
        self.send_on(&found.iter().zip(goals).map(redirected).collect::<Vec<_>>())
    }

    /// Gives them their goals, and routes from where they are.
    fn send_on(&mut self, agents: &[Redirected]) -> Result<()> {
        let (scene, slots) = (&mut self.scene, self.population.slots());
        let changed = match scene.plans.routes_redirected() {
            true => Arc::make_mut(&mut scene.basis.redirections).plan(&scene.plans, slots, agents),
            false => Vec::new(),
        };
        // If the upload finds a door due, all are routed anew, and these must be among them.
        self.order(agents)?;
        self.upload_routes(changed)?;
        match self.scene.basis.redirections.are_untidy() {
            true => self.route_redirected_anew(),
            false => Ok(()),
        }
    }

    fn order(&self, agents: &[Redirected]) -> Result<()> {
        self.carry_out(shader!("sim/orders/redirect"), ORDERS, agents.len(), |k| {
            let Redirected { slot, to, stage, .. } = agents[k];
            Order { who: slot + 1, x: to.x, y: to.y, value: stage }
        })
    }

    /// `None` while nobody can get lost, and in a browser, which cannot wait to learn who is.
    fn steps_between_replans(&self) -> Option<u64> {
        let follows_walls = self.pipeline.specialisation.switches.wall_following;
        (self.scene.basis.redirections.have_waypoints
            && follows_walls
            && cfg!(not(target_arch = "wasm32")))
        .then(|| (REPLANNING_INTERVAL / self.time_step()).ceil() as u64)
    }

    pub(super) fn steps_to_replanning(&self) -> u64 {
        self.steps_between_replans().map_or(u64::MAX, |every| every - self.steps() % every)
    }

    /// Whoever has been jostled out of sight of its next waypoint follows the walls, which in tight
    /// places leads far astray. It gets a new route from where it is.
    pub(super) fn replan_lost_if_due(&mut self) -> Result<()> {
        if !self.steps_between_replans().is_some_and(|every| self.steps().is_multiple_of(every)) {
            return Ok(());
        }
        let slots = self.population.slots() as usize;
        let readback = Readback::new(&self.gpu).items(&self.buffers, WALL_FOLLOWERS, 0..slots);
        let is_lost = |follower: &WallFollower| follower.state & HAS_SIDE != 0;
        let lost: Vec<_> =
            readback.send(move |parts| parts.get(0).iter().map(is_lost).collect()).wait()?;
        if !lost.contains(&true) {
            return Ok(());
        }
        let mut agents = self.redirected()?;
        agents.retain(|agent| lost[agent.slot as usize]);
        self.send_on(&agents)
    }

    /// Each where the agent's centre can be. Refuses those that it cannot get to with all doors open.
    fn checked_goals(
        &self,
        ids: &[u32],
        found: &[Found],
        goals: Vec<[DVec2; 2]>,
    ) -> Result<Vec<Vec2>> {
        let (scenario, open) = (&self.scenario, &self.scene.open);
        let mut by_group = BTreeMap::<usize, Vec<usize>>::new();
        found
            .iter()
            .enumerate()
            .for_each(|(k, agent)| by_group.entry(agent.group).or_default().push(k));
        let mut mapped = HashSet::new();
        for (&group, own) in &by_group {
            let (mesh, name) = (open.mesh(group), &scenario.groups[group].name);
            if self.model().steers(&scenario.groups[group]) {
                let cause = format!(
                    "{} steers the group `{name}` by its own keys, and by no goal; set those",
                    scenario.model()
                );
                return Err(Error::input(format!("ids[{}]", own[0]), cause));
            }
            // One who is off the mesh altogether, as in a slit, may well get out again.
            let way = |&k: &usize| {
                let from = mesh.nearest(found[k].position.as_dvec2(), mesh.clearance);
                (from.map_or(goals[k][1], |(_, from)| from), Some(goals[k][1]))
            };
            if let Some(&k) =
                open.first_cut_off(group, 1e-3, if open.is_convex { &[] } else { own }, way)
            {
                let [from, to] =
                    [found[k].position.as_dvec2(), goals[k][0]].map(|at| scenario.world.show(at));
                let cause = format!(
                    "no way {:.2} m wide leads agent {} from {from} to {to}",
                    2.0 * mesh.clearance,
                    ids[k]
                );
                return Err(Error::input(format!("goals[{k}]"), cause));
            }
            let triangles = own
                .iter()
                .filter(|_| mesh.is_layered())
                .filter_map(|&k| mesh.nearest(goals[k][1], 0.0));
            mapped.extend(triangles.map(|(triangle, _)| (open.classes[group], triangle)));
            check_room(mesh, mapped.len() * mesh.triangle_count() as usize)
                .map_err(|cause| Error::input("goals", cause))?;
        }
        Ok(goals.into_iter().map(|[_, on_mesh]| on_mesh.as_vec2()).collect())
    }

    /// Drops the routes of the redirected, and plans them from where each is. A browser cannot wait
    /// to learn that, and lets them go by sight.
    pub(super) fn route_redirected_anew(&mut self) -> Result<()> {
        let (plans, slots) = (&self.scene.plans, self.population.slots());
        let mut redirections = Redirections::new(plans, slots);
        if plans.routes_redirected() && cfg!(not(target_arch = "wasm32")) {
            let agents = self.redirected()?;
            redirections.plan(plans, slots, &agents);
            self.order(&agents)?;
        }
        redirections.tidy_length = redirections.length();
        self.take_routes(redirections.into())
    }

    fn redirected(&self) -> Result<Vec<Redirected>> {
        let slots = self.population.slots() as usize;
        let readback = (Readback::new(&self.gpu).items(&self.buffers, POSITIONS, 0..slots))
            .items(&self.buffers, TRAITS, 0..slots)
            .items(&self.buffers, ORIGINS, 0..slots)
            .items(&self.buffers, PROGRESS, 0..slots);
        let agents = readback.send(move |parts| {
            let (positions, traits) = (parts.get::<Vec2>(0), parts.get::<Traits>(1));
            let (origins, progress) = (parts.get::<Origin>(2), parts.get::<Progress>(3));
            let own = (0..slots)
                .filter(|&slot| is_present(positions[slot]) && progress[slot].is_redirected());
            let redirected = |slot: usize| Redirected {
                slot: slot as u32,
                group: traits[slot].group(),
                from: positions[slot],
                to: Vec2::new(origins[slot].x, origins[slot].y),
                stage: progress[slot].stage(),
            };
            own.map(redirected).collect()
        });
        agents.wait()
    }

    pub(super) fn take_routes(&mut self, redirections: Arc<Redirections>) -> Result<()> {
        let all = redirections.words.start()..redirections.words.end();
        self.scene.basis.redirections = redirections;
        self.upload_routes([all])
    }

    fn upload_routes(&mut self, changed: impl IntoIterator<Item = Range<u32>>) -> Result<()> {
        let words = &self.scene.basis.redirections.words;
        let is_new = self.buffers.grow_table(PLANS, words.end())?;
        changed.into_iter().for_each(|offsets| self.buffers.write_table(PLANS, words, offsets));
        if is_new { self.refresh() } else { Ok(()) }
    }
}
