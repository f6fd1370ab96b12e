//! The passes that watch a run and change nothing in it.

use super::{
    buffers::{ANCHORS, GAUGES, SIGHTINGS, TRAIL_SHAPE, TRAILS},
    builder::Builder,
    constants::PROBES,
    records::TrailShape,
};
use crate::{
    Result,
    gpu::{Kernel, Threads, constant_names},
    shaders::shader,
};

constant_names! {
    /// How many lines count crossings.
    LINES: usize;
    /// How many areas are measured.
    AREAS: usize;
    /// The slots that one thread of the census takes.
    BATCH: u32;
    /// Stuck agents are counted.
    WATCHES_STUCK: bool;
    /// The constraint keeps the smallest gap between two bodies.
    MEASURES_GAP: bool;
}

/// Seconds between two samples of the heat map, and two positions of a trail.
const HEAT_INTERVAL: f64 = 0.5;
const TRAIL_INTERVAL: f64 = 0.2;
const MOST_TRAILS: u32 = 2048;
const MOST_FOOTPRINTS: u32 = 1 << 16;

/// The gap between bodies, from the grid before they move. Solid ones meet in the constraint anyway.
pub fn closest_approach(step: &mut Builder) -> Result<()> {
    let measure = &step.scenario.measure;
    step.buffers
        .resize(GAUGES, (PROBES + 2 * (measure.lines.len() + measure.areas.len())) as u32)?;
    match measure.closest && !step.scenario.is_solid() {
        true => step.for_agents("measure", shader!("sim/measure/closest")),
        false => Ok(()),
    }
}

pub fn observe(step: &mut Builder, heat: bool) -> Result<()> {
    let measure = &step.scenario.measure;
    let (lines, areas) = (measure.lines.len(), measure.areas.len());
    step.per_slot_if(lines > 0, SIGHTINGS)?;
    step.per_slot_if(measure.stuck.is_some(), ANCHORS)?;
    if lines + areas > 0 {
        step.for_slots(
            "measure",
            shader!("sim/measure/probes").with(LINES, lines).with(AREAS, areas),
        )?;
    }
    if let Some(seconds) = measure.stuck {
        step.for_slots("measure", shader!("sim/measure/stuck"))?;
        step.only_every(seconds);
    }
    if heat {
        step.for_slots("measure", shader!("sim/measure/heat"))?;
        step.only_every(HEAT_INTERVAL);
    }
    Ok(())
}

/// A few agents get long trails; a crowd gets short ones for an even sample of it.
pub fn trails(step: &mut Builder) -> Result<TrailShape> {
    let stride = step.world.slots.div_ceil(MOST_TRAILS).max(1);
    let count = step.world.slots.div_ceil(stride);
    let shape = TrailShape {
        stride,
        count,
        length: (MOST_FOOTPRINTS / count.max(1)).min(2048),
        every: step.ticks_in(TRAIL_INTERVAL),
    };
    step.buffers.upload(TRAIL_SHAPE, &[shape])?;
    step.buffers.ensure(TRAILS, count * shape.length)?;
    step.add("trails", shader!("sim/measure/trails"), Threads::Exactly(count))?;
    step.only_every(TRAIL_INTERVAL);
    Ok(shape)
}

pub fn census(step: &Builder) -> Result<Kernel> {
    const SLOTS_A_THREAD: u32 = 64;
    let shader = shader!("sim/measure/census")
        .with(BATCH, SLOTS_A_THREAD)
        .with(WATCHES_STUCK, step.scenario.measure.stuck.is_some());
    step.kernel(shader, Threads::Exactly(step.world.slots.div_ceil(SLOTS_A_THREAD)))
}
