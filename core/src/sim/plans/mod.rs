//! What the CPU plans for the GPU, as the table of words that shaders/shared/plans.wgsl reads.

mod atlas;
mod audience;
mod barriers;
mod beliefs;
mod carriers;
mod doorways;
mod forest;
mod goals;
mod journeys;
mod lift_routes;
mod mesh;
mod own_goals;
mod parties;
mod queues;
mod router;
mod seats;
mod sent;
mod settings;
mod sources;
mod values;

use std::sync::Arc;

pub use beliefs::any_uninformed;
pub use doorways::plans_doorways;
pub use forest::{Forest, nodes_a_round};
use glam::Vec2;
use goals::{GoalKinds, GoalTable};
use journeys::Journeys;
use sent::SentRoutes;
pub use settings::declare_settings;
use settings::write_settings;
use sources::{Sources, write_sources};
use values::write_polygon;

use super::{
    constants::{BY_MODEL, QUICKEST_ROUTE, SHORTEST_ROUTE},
    model::Model,
    population::Population,
    records,
    sent_goals::SentGoal,
};
use crate::{
    Result, Scenario,
    gpu::Words,
    scenario::{Avoided, DoorState, Measure, NORMAL_QUANTILES, Start, Terrain},
};

/// What the passes need to know of the table, and what it takes to add goals to it.
#[derive(Clone)]
pub struct Plans {
    /// The offsets of the groups' settings, and of the lines and areas to measure.
    pub settings: u32,
    pub probes: u32,
    /// Those of the tiles of the atlas, and of the grids of barriers and doorways; 0 where there are none.
    pub tiles: u32,
    pub barriers: u32,
    pub doorways: u32,
    pub queue_rules: u32,
    /// Those of the carriers and their landings.
    pub carriers: [u32; 2],
    pub sources: Sources,
    pub forest: Forest,
    pub goals: GoalKinds,
    pub is_convex: bool,
    pub is_layered: bool,
    /// The offset at which the table ends.
    pub end: u32,
    /// Once a program has sent someone to a goal: the goal table, and each class of body's part of it.
    sent: Option<(GoalTable, Vec<Arc<SentRoutes>>)>,
}

impl Plans {
    /// `terrains` is the ground with all doors open, and with the doors as they are. The goals that a
    /// program has given are left to `with_sent`.
    pub fn new(
        scenario: &Scenario,
        model: &dyn Model,
        population: &Population,
        terrains @ [open, _]: [&Terrain; 2],
        doors: &[DoorState],
    ) -> Result<(Self, Words)> {
        let mut words = Words::default();
        words.push(&NORMAL_QUANTILES.iter().map(|&quantile| quantile as f32).collect::<Vec<_>>());
        let first_group = words.records(&vec![records::Group::default(); scenario.groups.len()]);
        let mut table =
            GoalTable::new(scenario, population, terrains, Default::default(), &mut words);
        let (meshes, redirects) = (table.meshes.clone(), population.interventions.redirects);
        let classes = open.meshes.iter().filter(|_| redirects);
        let sent: Vec<_> = classes.map(|_| Arc::new(SentRoutes::new(&mut words))).collect();
        table.kinds.have_routes |= redirects && meshes.are_routed;
        table.kinds.are_sought_by_sight |= redirects && !meshes.are_routed;
        table.kinds.are_gathered_at |= redirects;

        let avoided = Avoided::sets_of(&scenario.groups);
        let (mut journeys, mut groups) =
            (Journeys::new(scenario, population, &mut table, &mut words), Vec::new());
        for (index, (group, block)) in scenario.groups.iter().zip(&population.blocks).enumerate() {
            groups.push(records::Group {
                stages: journeys.write_stages(index, &mut words)?,
                sent_stages: sent.get(open.classes[index]).map_or(0, |sent| sent.stages),
                first_slot: block.slots.start,
                slots: block.slots.len() as u32,
                mesh: meshes.wall_mesh(index),
                route_mesh: meshes.router(index).offset,
                avoids: barriers::avoidance_flags(&avoided, |set| *set == group.entry.avoids),
                informed: group.informed.unwrap_or(-1.0) as f32,
                urgency: group.urgency as f32,
                lift_routes: journeys.write_lift_routes(index, &mut words)?,
                train: match group.entry.start {
                    Start::Train(train) => train as u32 + 1,
                    _ => 0,
                },
                beliefs: 0,
                parties: parties::write_parties(group, block.first_id, &mut words),
                guidance: match () {
                    _ if model.steers(group) => BY_MODEL,
                    _ if population.goes_quickest(scenario, group) => QUICKEST_ROUTE,
                    _ => SHORTEST_ROUTE,
                },
            });
        }
        beliefs::write_beliefs(scenario, population, doors, &mut table, &mut groups, &mut words)?;
        words.overwrite(first_group, &groups);
        let settings: Vec<_> =
            scenario.groups.iter().map(|group| model.settings(scenario, group)).collect();
        let plans = Self {
            settings: write_settings(&settings, &mut words),
            probes: write_probes(&scenario.measure, &mut words),
            tiles: atlas::write_atlas(scenario, &mut words),
            barriers: barriers::write_barriers(scenario, &mut words),
            doorways: doorways::write_doorways(scenario, doors, &mut words),
            queue_rules: queues::write_queue_rules(scenario, &mut words),
            carriers: carriers::write_carriers(scenario, &mut words),
            sources: write_sources(scenario, population, &mut words),
            forest: table.forest.write(nodes_a_round(population.slots()), &mut words),
            end: words.end(),
            goals: table.kinds,
            is_layered: open.is_layered,
            is_convex: open.is_convex,
            sent: redirects.then_some((table, sent)),
        };
        Ok((plans, words))
    }

    /// These plans with more goals, and the stretches of words to write for that, in order.
    pub fn with_sent(
        &self,
        goals: &[SentGoal],
        scenario: &Scenario,
        slots: u32,
    ) -> Result<(Self, Vec<Words>)> {
        let (mut plans, mut appended, mut overwritten) =
            (self.clone(), Words::after(self.end), Vec::new());
        let Some((table, classes)) = &mut plans.sent else { return Ok((plans, Vec::new())) };
        overwritten.extend(classes.iter().map(|routes| routes.own_point()));
        for goal in goals {
            let routes = Arc::make_mut(&mut classes[table.meshes.open.classes[goal.group()]]);
            for stretch in routes.add(goal, scenario, table, &mut appended)? {
                overwritten.retain(|earlier: &Words| earlier.start() != stretch.start());
                overwritten.push(stretch);
            }
        }
        if table.forest.numbering() != self.forest.numbering {
            plans.forest = table.forest.write(nodes_a_round(slots), &mut appended);
        }
        (plans.goals, plans.end) = (table.kinds, appended.end());
        Ok((plans, std::iter::once(appended).chain(overwritten).collect()))
    }

    /// Whether agents can be sent to points without anything being added to the table.
    pub fn takes_any_point(&self) -> bool {
        self.sent.as_ref().is_some_and(|(table, _)| !table.meshes.are_routed)
    }

    pub fn has_route_to(&self, group: usize, point: Vec2) -> bool {
        let has = |(table, classes): &(GoalTable, Vec<Arc<SentRoutes>>)| {
            classes[table.meshes.open.classes[group]].has_route_to(point)
        };
        self.sent.as_ref().is_some_and(has)
    }
}

fn write_probes(measure: &Measure, words: &mut Words) -> u32 {
    let lines = measure.lines.iter().map(|(_, [a, b])| (a.as_vec2(), b.as_vec2(), 0));
    let areas = measure.areas.iter().map(|(_, area)| write_polygon(area, words));
    let probes: Vec<_> =
        lines.chain(areas).map(|(a, b, edges)| records::Probe { a, b, edges }).collect();
    words.records(&probes)
}
