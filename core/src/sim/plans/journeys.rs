//! Each group's stages and goals.

use std::collections::BTreeMap;

use glam::DVec2;

use super::{
    goals::GoalTable,
    lift_routes::LiftRoutes,
    own_goals::{AnchorMaps, RouteIndex},
    queues::write_queues,
    values::{write_distribution, write_polygon, write_wait},
};
use crate::{
    Result, Scenario,
    gpu::Words,
    route::NONE,
    scenario::{Goal, Next, Place, Stage, exits::GoalExits},
    sim::{
        constants::{LEAVE, STAY},
        population::Population,
        records,
    },
};

pub struct Journeys<'a> {
    scenario: &'a Scenario,
    population: &'a Population,
    table: &'a mut GoalTable,
    /// The offsets of the route indices, by group, stage and goal.
    own_routes: BTreeMap<[usize; 3], u32>,
    lift_routes: LiftRoutes,
    exits: BTreeMap<[usize; 3], GoalExits>,
}

impl<'a> Journeys<'a> {
    /// Writes the routes to the goals that depend on the agents' starts.
    pub fn new(
        scenario: &'a Scenario,
        population: &'a Population,
        table: &'a mut GoalTable,
        words: &mut Words,
    ) -> Self {
        let exits = scenario.exits().into_iter().map(|goal| (goal.key, goal)).collect();
        let mut journeys = Self {
            exits,
            scenario,
            population,
            table,
            own_routes: BTreeMap::new(),
            lift_routes: LiftRoutes::default(),
        };
        let meshes = journeys.table.meshes.clone();
        for class in (0..meshes.terrain.meshes.len()).filter(|_| meshes.are_routed) {
            let groups =
                (0..scenario.groups.len()).filter(|&group| meshes.terrain.classes[group] == class);
            journeys.write_own_routes(groups, words);
        }
        journeys
    }

    /// Groups that use one mesh share their anchors.
    fn write_own_routes(&mut self, groups: impl Iterator<Item = usize>, words: &mut Words) {
        let (scenario, mut goals, mut stages) = (self.scenario, Vec::new(), Vec::new());
        for group in groups {
            for (index, stage) in scenario.groups[group].journey.stages.iter().enumerate() {
                for (choice, own) in stage.goals.iter().enumerate() {
                    let (Place::Own { factor, shift, .. }, first) = (&own.place, goals.len())
                    else {
                        continue;
                    };
                    let goal = |start: DVec2| scenario.world.wrapped(*factor * start + *shift);
                    goals.extend(self.population.own_starts(group).map(goal));
                    stages.push(([group, index, choice], first..goals.len()));
                }
            }
        }
        let Some(&([any_group, ..], _)) = stages.first() else { return };
        let limits = (scenario.general["arrival_radius"], usize::MAX);
        let routes = AnchorMaps::default().routes(self.table, any_group, &goals, limits, words);
        for (key @ [group, ..], range) in stages {
            let mut index = RouteIndex::default();
            index.extend(
                self.population.own_starts(group).map(|start| start.as_vec2()),
                &routes[range],
            );
            self.own_routes.insert(key, index.write(words));
        }
    }

    /// Gives the offset of the routes by which a group uses lifts, or 0.
    pub fn write_lift_routes(&mut self, group: usize, words: &mut Words) -> Result<u32> {
        self.lift_routes.write(self.scenario, group, self.table, words)
    }

    /// Writes a group's journey, and gives the offset of its stages, or 0.
    pub fn write_stages(&mut self, group: usize, words: &mut Words) -> Result<u32> {
        let journey = &self.scenario.groups[group].journey;
        let mut stages: Vec<records::Stage> = Vec::new();
        for (index, stage) in journey.stages.iter().enumerate() {
            let next = match stage.next {
                Next::Stage(next) => next as u32,
                Next::Leave => LEAVE,
                Next::Stay => STAY,
            };
            let (meshes, reach) = (&self.table.meshes, self.scenario.general["arrival_radius"]);
            let desks = |queue: &_| {
                let open = meshes.open.usable_desks(group, queue, reach);
                let any_closed = meshes.terrain.has_closed_doors();
                [
                    if any_closed {
                        meshes.terrain.usable_desks(group, queue, reach)
                    } else {
                        open
                    },
                    open,
                ]
            };
            let (queues, owners) = write_queues(self.scenario, stage, desks, words);
            let goals = match stages.last().filter(|_| stage.visit > Some(0)) {
                Some(last_visit) => last_visit.goals,
                None => {
                    let lingers = journey.lingers_at(index);
                    let goals = self.goals(group, (index, stage), lingers, &owners, words)?;
                    words.records(&goals)
                }
            };
            stages.push(records::Stage {
                goals,
                goal_count: stage.goals.len() as u32,
                visit: stage.visit.unwrap_or(NONE),
                wait: write_wait(&stage.wait, words),
                delay: stage.delay.as_ref().map_or(0, |delay| write_distribution(delay, words)),
                next,
                is_arrival: stage.is_arrival.into(),
                queues,
            });
        }
        Ok(if stages.is_empty() { 0 } else { words.records(&stages) })
    }

    /// `queues` has the queue of each goal, or 0.
    fn goals(
        &mut self,
        group: usize,
        (index, stage): (usize, &Stage),
        lingers: bool,
        queues: &[u32],
        words: &mut Words,
    ) -> Result<Vec<records::Goal>> {
        let entry = &self.scenario.groups[group].entry;
        let places: Vec<_> = stage.goals.iter().map(|goal| (&goal.place, goal.toward)).collect();
        // A source uses each spawn point again, so its agents share the goals that follow from those.
        let is_shared = entry.source.is_some()
            || !places.iter().all(|(place, _)| matches!(place, Place::Own { .. }));
        // Groups that fill one region toward the same point form one audience.
        let is_audience =
            |goal: &Goal| goal.toward.is_some() && places.contains(&(&goal.place, goal.toward));
        let in_audience =
            self.scenario.groups.iter().filter(|it| it.journey.goals().any(is_audience));
        let people = in_audience.map(|it| it.entry.count).sum::<u32>().max(entry.count).max(1);
        let seats = if lingers && is_shared { people as usize } else { 0 };
        let mut records = self.table.goals(self.scenario, group, &places, seats, words)?;
        let (total, mut so_far) = (stage.goals.iter().map(|goal| goal.weight).sum::<f64>(), 0.0);
        for ((record, goal), &queue) in records.iter_mut().zip(&*stage.goals).zip(queues) {
            so_far += goal.weight;
            record.landing = goal.landing.map_or(0, |landing| landing as u32 + 1);
            (record.share, record.queue) = ((so_far / total) as f32, queue);
        }
        for (&[.., choice], &routes) in
            self.own_routes.range([group, index, 0]..[group, index + 1, 0])
        {
            records[choice].route = routes;
        }
        for (&[.., choice], goal) in self.exits.range([group, index, 0]..[group, index + 1, 0]) {
            records[choice].exits = write_exits(goal, words);
        }
        Ok(records)
    }
}

/// Their number, and then a record for each.
fn write_exits(goal: &GoalExits, words: &mut Words) -> u32 {
    let exits: Vec<_> = (goal.first as u32..)
        .zip(&goal.exits)
        .map(|(number, exit)| {
            let (low, high, edges) =
                exit.part.as_ref().map(|part| write_polygon(part, words)).unwrap_or_default();
            records::Exit { low, high, edges, number }
        })
        .collect();
    let offset = words.push(&[exits.len() as u32]);
    words.records(&exits);
    offset
}
