//! The passes that watch a run and change nothing in it.

use super::{
    assembly::Assembly,
    records::{RECORD_BYTES, TrailShape},
};
use crate::{
    Result,
    gpu::{Kernel, Threads},
    shaders::shader,
};

/// The gauges that each census takes afresh, and all that come before the probes'.
pub const CENSUS_GAUGES: usize = 5;
pub const FIXED_GAUGES: usize = 6;
/// Seconds between two samples of the heat map, and two positions of a trail.
const HEAT_INTERVAL: f64 = 0.5;
const TRAIL_INTERVAL: f64 = 0.2;
const MOST_TRAILS: u32 = 2048;
const MOST_FOOTPRINTS: u32 = 1 << 16;

/// The gap between bodies, from the grid before they move.
pub fn closest_approach(step: &mut Assembly) -> Result<()> {
    let measure = &step.scenario.measure;
    step.buffers.resize(
        "gauges",
        8 * (FIXED_GAUGES + 2 * (measure.lines.len() + measure.areas.len())) as u64,
    )?;
    match measure.closest {
        true => step.for_agents("measure", shader!("sim/measure/closest")),
        false => Ok(()),
    }
}

pub fn observe(step: &mut Assembly, heat: bool) -> Result<()> {
    let measure = &step.scenario.measure;
    let (lines, areas) = (measure.lines.len(), measure.areas.len());
    step.state("sightings", if lines > 0 { RECORD_BYTES } else { 0 })?;
    step.state("anchors", measure.stuck.map_or(0, |_| RECORD_BYTES))?;
    if lines + areas > 0 {
        step.for_slots(
            "measure",
            shader!("sim/measure/probes")
                .with("LINES", format!("{lines}u"))
                .with("AREAS", format!("{areas}u")),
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
pub fn trails(step: &mut Assembly) -> Result<TrailShape> {
    let stride = step.world.slots.div_ceil(MOST_TRAILS).max(1);
    let count = step.world.slots.div_ceil(stride);
    let shape = TrailShape {
        stride,
        count,
        length: (MOST_FOOTPRINTS / count.max(1)).min(2048),
        every: step.ticks_in(TRAIL_INTERVAL),
    };
    step.buffers.upload("trail_shape", &[shape])?;
    step.buffers.ensure("trails", RECORD_BYTES * u64::from(count * shape.length))?;
    step.add("trails", shader!("sim/measure/trails"), Threads::Exactly(count))?;
    step.only_every(TRAIL_INTERVAL);
    Ok(shape)
}

pub fn census(step: &Assembly) -> Result<Kernel> {
    const BATCH: u32 = 64;
    let shader = shader!("sim/measure/census")
        .with("BATCH", format!("{BATCH}u"))
        .with("WATCHES_STUCK", step.scenario.measure.stuck.is_some());
    Kernel::new(
        step.gpu,
        &step.switches.apply(shader),
        step.buffers,
        Threads::Exactly(step.world.slots.div_ceil(BATCH)),
    )
}
