//! Goals that a program gives to single agents, in place of their journeys.

use std::{collections::BTreeMap, sync::Arc};

use glam::{DVec2, Vec2};
use serde_json::Value;

use super::{
    buffers::{ORIGINS, POSITIONS, PROGRESS, TRAITS},
    constants::{GOAL_SHIFT, REDIRECTED},
    orders::{Found, check_one_each},
    records::{Order, Origin, Progress, Traits, is_present},
    sent_goals::{SentAgent, SentGoals, WrittenPlace},
    simulation::Simulation,
};
use crate::{
    Error, Result,
    gpu::Readback,
    input::index_among,
    random::Random,
    scenario::{Goal, OnArrival, Place, document::parse_value, read_shared_goals},
    shaders::shader,
};

/// Where goals lie, and what agents do at them.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct GoalOptions<'a> {
    /// The floor or the flight; `ground` unless it is given.
    pub floor: Option<&'a str>,
    /// Whether they stay there. Unless it is given, they leave if their group's `on_arrival` is `leave`.
    pub stay: Option<bool>,
}

/// A goal for several agents at once.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum SharedGoal<'a> {
    /// Written as a group's `goal` is in a scenario, such as `{ rect = [0, 4, 1, 8] }`.
    Written(&'a str),
    /// The goal of the group with this name, without its waypoints.
    OfGroup(&'a str),
}

impl Simulation {
    /// Sends each agent to a point, by its group's `routing`. It gives up its journey, and any wait or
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
        for (group, own) in self.by_group(&found)? {
            self.check_points(group, &own, (ids, &found), &goals)?;
        }
        let sent = |(agent, [_, on_mesh]): (&Found, [DVec2; 2])| SentAgent {
            group: agent.group,
            number: 0,
            point: on_mesh.as_vec2(),
        };
        let agents: Vec<_> = found.iter().zip(goals).map(sent).collect();
        let mut goals = (*self.population.interventions.sent).clone();
        goals.add_points(
            agents.iter().filter(|agent| !self.scene.plans.has_route_to(agent.group, agent.point)),
        );
        if self.scene.plans.takes_any_point() {
            self.scene.sent = goals.into();
            self.population.interventions.sent = self.scene.sent.clone();
        } else if !ids.is_empty() {
            self.plan_for(goals)?;
        }
        self.order_to_go(&found, &agents, options.stay)
    }

    /// As [`set_goal`](Self::set_goal), to a region or any other goal that does not depend on where an
    /// agent started. Each agent draws its own entry of a `choice`.
    pub fn set_shared_goal(
        &mut self,
        ids: &[u32],
        goal: SharedGoal,
        options: GoalOptions,
    ) -> Result<()> {
        let (table, found) = (self.table_of(goal, options.floor)?, self.find(ids)?);
        let source = match goal {
            SharedGoal::Written(_) => "set_goal".into(),
            SharedGoal::OfGroup(name) => format!("the group `{name}`"),
        };
        let goals = read_shared_goals(&source, &table, &self.scenario)?;
        let choices: Vec<_> = ids.iter().map(|&id| self.drawn_choice(&goals, id)).collect();
        let mut wanted = Vec::new();
        for (group, own) in self.by_group(&found)? {
            for (choice, goal) in goals.iter().enumerate() {
                let bound: Vec<_> = own.iter().copied().filter(|&k| choices[k] == choice).collect();
                if !bound.is_empty() {
                    self.check_place(group, &bound, (ids, &found), goal)?;
                    wanted.push((group, choice));
                }
            }
        }
        let numbers = match self.plan_places(&table, &wanted) {
            // Places that nobody is bound for any more may take up the room.
            Err(Error::Input { .. }) => {
                self.drop_unused_goals().and_then(|()| self.plan_places(&table, &wanted))?
            }
            planned => planned?,
        };
        let sent = |(agent, choice): (&Found, usize)| SentAgent {
            group: agent.group,
            number: numbers[&(agent.group, choice)],
            point: Vec2::ZERO,
        };
        self.order_to_go(
            &found,
            &found.iter().zip(choices).map(sent).collect::<Vec<_>>(),
            options.stay,
        )
    }

    fn table_of(&self, goal: SharedGoal, floor: Option<&str>) -> Result<Value> {
        let mut table = match goal {
            SharedGoal::Written(text) => parse_value("goal", text)?,
            SharedGoal::OfGroup(name) => {
                let index = index_among("group", name, self.scenario.groups())?;
                match &self.scenario.groups[index].written_goal {
                    Value::Null => {
                        return Err(Error::input("goal", format!("the group `{name}` has none")));
                    }
                    _ if floor.is_some() => {
                        return Err(Error::input("floor", "a group's goal has its own"));
                    }
                    table => table.clone(),
                }
            }
        };
        if let Some((keys, floor)) = table.as_object_mut().zip(floor)
            && keys.insert("floor".into(), floor.into()).is_some()
        {
            return Err(Error::input("floor", "the goal names one already"));
        }
        Ok(table)
    }

    /// By the goals' weights. It is the same whenever it is asked for.
    fn drawn_choice(&self, goals: &[Goal], id: u32) -> usize {
        let total: f64 = goals.iter().map(|goal| goal.weight).sum();
        let mut left = Random::new(&[self.scenario.seed, id.into()]).unit() * total;
        let is_passed = |goal: &&Goal| {
            left -= goal.weight;
            left >= 0.0
        };
        goals[..goals.len() - 1].iter().take_while(is_passed).count()
    }

    /// Gives the number of each pair of a group and an entry of the goal's `choice`.
    fn plan_places(
        &mut self,
        table: &Value,
        wanted: &[(usize, usize)],
    ) -> Result<BTreeMap<(usize, usize), u32>> {
        let (mut goals, mut numbers) =
            ((*self.population.interventions.sent).clone(), BTreeMap::new());
        for &(group, choice) in wanted {
            numbers.insert(
                (group, choice),
                goals.number_of(group, &WrittenPlace { goal: table.clone(), choice })?,
            );
        }
        if !wanted.is_empty() {
            self.plan_for(goals)?;
        }
        Ok(numbers)
    }

    fn plan_for(&mut self, goals: SentGoals) -> Result<()> {
        self.allow_for(|done| (done.redirects, done.sent) = (true, Arc::new(goals)))
    }

    fn order_to_go(
        &mut self,
        found: &[Found],
        agents: &[SentAgent],
        stay: Option<bool>,
    ) -> Result<()> {
        let stays: Vec<_> = (self.scenario.groups.iter())
            .map(|group| stay.unwrap_or(group.journey.on_arrival != OnArrival::Leave))
            .collect();
        self.carry_out(shader!("sim/orders/redirect"), found.len(), |k| {
            let SentAgent { group, number, point: Vec2 { x, y } } = agents[k];
            Order {
                x,
                y,
                value: (REDIRECTED + u32::from(stays[group])) | number << GOAL_SHIFT,
                ..found[k].order()
            }
        })?;
        match self.population.interventions.sent.has_many_unused() {
            true => self.drop_unused_goals(),
            false => Ok(()),
        }
    }

    fn drop_unused_goals(&mut self) -> Result<()> {
        let (sent, slots) =
            (self.population.interventions.sent.clone(), self.population.slots() as usize);
        let readback = (Readback::new(&self.gpu).items(&self.buffers, POSITIONS, 0..slots))
            .items(&self.buffers, TRAITS, 0..slots)
            .items(&self.buffers, ORIGINS, 0..slots)
            .items(&self.buffers, PROGRESS, 0..slots);
        let in_use = readback.send(move |parts| {
            let (positions, traits) = (parts.get::<Vec2>(0), parts.get::<Traits>(1));
            let (origins, progress) = (parts.get::<Origin>(2), parts.get::<Progress>(3));
            let own = (0..slots)
                .filter(|&slot| is_present(positions[slot]) && progress[slot].is_redirected());
            let agent = |slot: usize| SentAgent {
                group: traits[slot].group(),
                number: progress[slot].goal(),
                point: Vec2::new(origins[slot].x, origins[slot].y),
            };
            sent.in_use_by(&own.map(agent).collect::<Vec<_>>())
        });
        let in_use = in_use.wait()?;
        // The routes stay as they are if all were in use.
        match in_use.size_in_use == self.population.interventions.sent.size() {
            true => {
                Arc::make_mut(&mut self.population.interventions.sent).size_in_use =
                    in_use.size_in_use;
                Ok(())
            }
            false => self.allow_for(|done| done.sent = in_use.into()),
        }
    }

    /// The indices of each group's agents. Refuses a group that takes no goals.
    fn by_group(&self, found: &[Found]) -> Result<BTreeMap<usize, Vec<usize>>> {
        let mut by_group = BTreeMap::<usize, Vec<usize>>::new();
        found
            .iter()
            .enumerate()
            .for_each(|(k, agent)| by_group.entry(agent.group).or_default().push(k));
        let groups = &self.scenario.groups;
        if let Some((&group, own)) = by_group.iter().find(|it| self.model().steers(&groups[*it.0]))
        {
            let (model, name) = (self.scenario.model(), &groups[group].name);
            let cause = format!(
                "{model} steers the group `{name}` by its own keys, and by no goal; set those"
            );
            return Err(Error::input(format!("ids[{}]", own[0]), cause));
        }
        Ok(by_group)
    }

    /// Refuses a point that its agent cannot get to with all doors open. `own` are indices into the rest.
    fn check_points(
        &self,
        group: usize,
        own: &[usize],
        (ids, found): (&[u32], &[Found]),
        goals: &[[DVec2; 2]],
    ) -> Result<()> {
        let (open, mesh) = (&self.scene.open, self.scene.open.mesh(group));
        // One who is off the mesh altogether, as in a slit, may well get out again.
        let way = |&k: &usize| {
            let from = mesh.nearest(found[k].position.as_dvec2(), mesh.clearance);
            (from.map_or(goals[k][1], |(_, from)| from), Some(goals[k][1]))
        };
        match open.first_cut_off(group, 1e-3, if open.is_convex { &[] } else { own }, way) {
            Some(&k) => {
                let cause = self.no_way(ids[k], found[k], &self.scenario.world.show(goals[k][0]));
                Err(Error::input(format!("goals[{k}]"), cause))
            }
            None => Ok(()),
        }
    }

    /// The same for a place.
    fn check_place(
        &self,
        group: usize,
        own: &[usize],
        (ids, found): (&[u32], &[Found]),
        goal: &Goal,
    ) -> Result<()> {
        let open = &self.scene.open;
        let Some(destination) =
            open.destination(group, &goal.place, self.scenario.general["arrival_radius"])
        else {
            return Err(Error::input(
                &goal.path,
                "it lies in a wall, outside the world, or where no body fits",
            ));
        };
        let checked =
            if open.is_convex || matches!(goal.place, Place::Direction(_)) { &[] } else { own };
        match open.first_cut_off_from(
            group,
            &destination,
            checked.iter().map(|&k| found[k].position.as_dvec2()),
        ) {
            Some(at) => {
                Err(Error::input(&goal.path, self.no_way(ids[own[at]], found[own[at]], "it")))
            }
            None => Ok(()),
        }
    }

    fn no_way(&self, id: u32, agent: Found, to: &str) -> String {
        let (width, from) =
            (2.0 * self.scene.open.mesh(agent.group).clearance, agent.position.as_dvec2());
        format!(
            "no way {width:.2} m wide leads agent {id} from {} to {to}",
            self.scenario.world.show(from)
        )
    }
}
