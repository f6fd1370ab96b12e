//! What the CPU plans for the GPU, as the table of words that shaders/shared/plans.wgsl reads.

mod atlas;
mod barriers;
mod forest;
mod journeys;
mod mesh;
mod queues;
mod redirections;
mod routes;
mod seats;
mod settings;
mod sources;
mod values;

use std::sync::Arc;

use forest::Nursery;
pub use forest::{Forest, nodes_a_round};
use glam::Vec2;
use journeys::{GoalKinds, Journeys};
pub use redirections::{Redirected, Redirections};
pub use routes::check_room;
use routes::{Router, Table};
pub use settings::declare_settings;
use settings::write_settings;
use sources::{Sources, write_sources};
use values::write_polygon;

use super::{model::Model, population::Population, records};
use crate::{
    Result, Scenario,
    gpu::Words,
    scenario::{Measure, NORMAL_QUANTILES, Terrain},
};

/// What the passes need to know of the table.
#[derive(Clone)]
pub struct Plans {
    /// The offsets of the groups' settings, and of the lines and areas to measure.
    pub settings: u32,
    pub probes: u32,
    /// Those of the tiles of the atlas, and of the grid of barriers; 0 where there are none.
    pub tiles: u32,
    pub barriers: u32,
    /// That of the stage `REDIRECTED`, and that at which the table ends.
    pub redirection: u32,
    end: u32,
    /// The ground and its routers in each state of the doors, if redirected agents need routes.
    routers: Arc<[(Terrain, Vec<Router>)]>,
    pub sources: Sources,
    pub forest: Forest,
    pub goals: GoalKinds,
    pub is_convex: bool,
    pub is_layered: bool,
}

impl Plans {
    /// `terrains` is the ground with the doors as they are, and then with all open if that differs.
    /// `whereabouts` is where everyone is, by slot, if the run is under way.
    pub fn new(
        scenario: &Scenario,
        model: &dyn Model,
        population: &Population,
        terrains: &[&Terrain],
        whereabouts: &[Vec2],
    ) -> Result<(Self, Words)> {
        let mut words = Words::default();
        words.push(&NORMAL_QUANTILES.iter().map(|&quantile| quantile as f32).collect::<Vec<_>>());
        let first_group = words.records(&vec![records::Group::default(); scenario.groups.len()]);
        let mut nursery = Nursery::default();
        let table = Table { words: &mut words, nursery: &mut nursery };
        let mut journeys = Journeys::new(scenario, population, terrains, whereabouts, table);
        let groups = (scenario.groups.iter().enumerate())
            .map(|(index, group)| journeys.group(index, model.steers(group)))
            .collect::<Result<Vec<_>>>()?;
        let (goals, routers) = journeys.finish();
        words.overwrite(first_group, &groups);
        let settings: Vec<_> =
            scenario.groups.iter().map(|group| model.settings(scenario, group)).collect();
        let plans = Self {
            settings: write_settings(&settings, &mut words),
            probes: write_probes(&scenario.measure, &mut words),
            tiles: atlas::write_atlas(scenario, &mut words),
            barriers: barriers::write_barriers(scenario, &mut words),
            sources: write_sources(scenario, population, &mut words),
            forest: nursery.write(nodes_a_round(population.slots()), &mut words),
            redirection: redirections::write_stages(routers.len(), population.slots(), &mut words),
            end: words.end(),
            routers: routers.into(),
            goals,
            is_layered: terrains[0].is_layered,
            is_convex: terrains.iter().all(|terrain| terrain.is_convex),
        };
        Ok((plans, words))
    }
}

fn write_probes(measure: &Measure, words: &mut Words) -> u32 {
    let lines = measure.lines.iter().map(|(_, [a, b])| (a.as_vec2(), b.as_vec2(), 0));
    let areas = measure.areas.iter().map(|(_, area)| write_polygon(area, words));
    let probes: Vec<_> =
        lines.chain(areas).map(|(a, b, edges)| records::Probe { a, b, edges }).collect();
    words.records(&probes)
}
