//! The passes of quickest routing, and how their work is spread over the ticks.
//!
//! In each round the crowd field is taken afresh, the delay on some links is measured in it, and some
//! trees take a step of policy iteration. Each agent decides on its way at a moment of its own. The
//! work of a round is bounded by the number of agents, so a large map only makes news travel slower.

use super::{
    buffers::{CROWD, FLIGHT_COUNTS, FLIGHT_QUEUES, OFFERS},
    builder::Builder,
    constants::{FIELD_CELL, FIELD_TAG_BITS},
    plans::{Forest, nodes_a_round},
    records::Quickest,
};
use crate::{Result, Scenario, gpu::Threads, shaders::shader, tuning};

/// The agents decide in a turn for each tick. A crowd under this size does so in fewer, since its
/// passes cost their dispatch and little else.
const SMALL_CROWD: u32 = 4096;
const FEW_TURNS: u32 = 4;
/// A round may measure a link for each agent, and this many besides.
const SPARE_LINKS: u32 = 2048;
const SMALLEST_HASH: u32 = 1 << 14;
/// Entries that fill a binding of 128 MiB.
const LARGEST_FIELD: u32 = 1 << 25;

pub fn schedule(scenario: &Scenario, forest: &Forest, slots: u32, dt: f64) -> Quickest {
    let ticks = |seconds: f64| ((seconds / dt).round() as u32).max(1);
    let field_counts = (scenario.world.bounds.size() / FIELD_CELL).ceil().as_uvec2();
    let cells = field_counts.element_product();
    // The tags must tell apart all the cells that share an entry.
    let hash_size = (slots + slots.min(1 << 19)).max(cells.div_ceil(1 << FIELD_TAG_BITS));
    let hash_size = hash_size.next_power_of_two().clamp(SMALLEST_HASH, LARGEST_FIELD);
    let links_a_round = forest.link_count.div_ceil(2).clamp(1, SPARE_LINKS + slots);
    let revisit = tuning::FIELD_INTERVAL * f64::from(forest.link_count.div_ceil(links_a_round));
    let turns = ticks(tuning::ROUTE_CHOICE_INTERVAL).min(if slots < SMALL_CROWD {
        FEW_TURNS
    } else {
        u32::MAX
    });
    Quickest {
        links: forest.links,
        link_count: forest.link_count,
        links_a_round,
        nodes: forest.nodes,
        ends: forest.ends,
        batches: forest.batches,
        batch_count: forest.batch_count,
        round_ticks: ticks(tuning::FIELD_INTERVAL),
        tree_ticks: ticks(tuning::FIELD_INTERVAL)
            * forest.largest_batch.div_ceil(nodes_a_round(slots)).max(1),
        decision_ticks: ticks(tuning::ROUTE_CHOICE_INTERVAL / f64::from(turns)),
        turns,
        field_counts,
        field_size: if cells > (2 * hash_size).min(LARGEST_FIELD) { hash_size } else { cells },
        blend: 1.0 - (-revisit / tuning::DELAY_MEMORY).exp() as f32,
        aversion: scenario.general["crowd_aversion"] as f32,
        informed: scenario.general["informed"] as f32,
    }
}

impl Quickest {
    pub fn is_hashed(&self) -> bool {
        self.field_size < self.field_counts.element_product()
    }
}

/// They read the grid, and so come after the binning.
pub fn guide(step: &mut Builder, schedule: &Quickest, forest: &Forest) -> Result<()> {
    let is_guided = step.specialisation.switches.guided;
    let entries = if is_guided { schedule.field_size } else { 0 };
    step.buffers.ensure(OFFERS, entries)?;
    step.buffers.ensure_image(CROWD, entries)?;
    let has_flights = is_guided && step.specialisation.switches.floors;
    let queues = if has_flights { 2 * step.scenario.world.atlas.charts.len() as u32 } else { 0 };
    step.buffers.ensure(FLIGHT_COUNTS, queues)?;
    step.buffers.ensure(FLIGHT_QUEUES, queues)?;
    if !is_guided {
        return Ok(());
    }
    step.for_agents("sense", shader!("sim/quickest/sense"))?;
    step.only_after(schedule.round_ticks);
    step.add("blend", shader!("sim/quickest/blend"), Threads::Exactly(schedule.field_size))?;
    step.only_after(schedule.round_ticks);
    if has_flights {
        step.for_agents("sense", shader!("sim/quickest/count_queues"))?;
        step.only_after(schedule.round_ticks);
        step.add("blend", shader!("sim/quickest/time_queues"), Threads::Exactly(queues))?;
        step.only_after(schedule.round_ticks);
    }
    if forest.node_count > 0 {
        step.add("links", shader!("sim/quickest/links"), Threads::Exactly(schedule.links_a_round))?;
        step.only_after(schedule.round_ticks);
        for shader in [shader!("sim/quickest/evaluate"), shader!("sim/quickest/improve")] {
            step.add("trees", shader, Threads::Exactly(forest.largest_batch))?;
            step.only_after(schedule.tree_ticks);
        }
    }
    let deciding = Threads::Exactly(step.world.slots.div_ceil(schedule.turns));
    step.add("decide", shader!("sim/quickest/decide"), deciding)?;
    step.only_after(schedule.decision_ticks);
    Ok(())
}
