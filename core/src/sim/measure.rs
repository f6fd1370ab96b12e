//! The passes that watch a run and change nothing in it.

use super::{
    buffers::{ANCHORS, GAUGES, MOMENTS, OCCUPIED_UNTIL, SIGHTINGS, TRAIL_SHAPE, TRAILS},
    builder::Builder,
    constants::{MOMENTS_A_LINE, MOST_AREAS, PROBES},
    records::TrailShape,
    schedule::When,
};
use crate::{
    Result,
    gpu::{Buffer, Buffers, Gpu, Kernel, Threads, constant_names},
    scenario::Measure,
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
pub const HEAT_INTERVAL: f64 = 0.5;
const TRAIL_INTERVAL: f64 = 0.2;
/// The lines' crossings are noted after so many steps, and at least once an interval.
const STEPS_A_MOMENT: f64 = 20.0;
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

pub fn crowding(step: &mut Builder) -> Result<()> {
    step.for_slots("measure", shader!("sim/measure/crowding"))?;
    step.searches_grid();
    step.only_every(HEAT_INTERVAL);
    Ok(())
}

/// For the clearance times.
pub fn presence(step: &mut Builder) -> Result<()> {
    let (measure, world) = (&step.scenario.measure, &step.scenario.world);
    step.buffers.resize(OCCUPIED_UNTIL, (1 + MOST_AREAS + world.atlas.charts.len()) as u32)?;
    if world.has_floors() || !measure.areas.is_empty() {
        let shader = shader!("sim/measure/presence")
            .with(LINES, measure.lines.len())
            .with(AREAS, measure.areas.len());
        step.for_slots("measure", shader)?;
        step.only(When::Planning);
    }
    Ok(())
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
    step.buffers.resize(MOMENTS, (lines * MOMENTS_A_LINE) as u32)?;
    if lines > 0 {
        let moments = shader!("sim/measure/moments").with(LINES, lines);
        step.add("measure", moments, Threads::Exactly(lines as u32))?;
        let seconds = measure.interval.min(STEPS_A_MOMENT * step.scenario.general["time_step"]);
        step.only_after(step.ticks_in(seconds));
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

/// For each of the new lines or areas, the old one of the same name.
pub fn matched_by_name<T>(old: &[(String, T)], new: &[(String, T)]) -> Vec<Option<usize>> {
    new.iter().map(|(name, _)| old.iter().position(|(other, _)| other == name)).collect()
}

/// Keeps what has been counted by the lines and areas that stay. The others begin at zero.
pub fn carry_over(
    gpu: &Gpu,
    [old, new]: [&Measure; 2],
    charts: usize,
    buffers: &mut Buffers,
) -> Result<()> {
    /// After `head` items that stay, blocks of `size` items come from the places that are given.
    fn rearrange<T>(
        (gpu, buffers): (&Gpu, &mut Buffers),
        buffer: Buffer<T>,
        [head, size]: [usize; 2],
        places: &[Option<usize>],
    ) -> Result<()> {
        let (before, mut encoder) = (buffers[buffer].clone(), gpu.encoder(buffer.0));
        buffers.zeroed(buffer, (head + size * places.len()) as u32)?;
        let blocks = (0..)
            .zip(places)
            .filter_map(|(to, from)| Some([head + size * (*from)?, head + size * to, size]));
        for copy in blocks.chain([[0, 0, head]]) {
            let [from, to, bytes] = copy.map(|items| (items * size_of::<T>()) as u64);
            encoder.copy_buffer_to_buffer(&before, from, &buffers[buffer], to, bytes);
        }
        gpu.submit(encoder);
        Ok(())
    }
    let lines = matched_by_name(&old.lines, &new.lines);
    let areas = matched_by_name(&old.areas, &new.areas).into_iter();
    let probes: Vec<_> =
        lines.iter().copied().chain(areas.map(|area| Some(old.lines.len() + area?))).collect();
    rearrange((gpu, buffers), GAUGES, [PROBES, 2], &probes)?;
    let mut occupied = matched_by_name(&old.areas, &new.areas);
    occupied.resize(MOST_AREAS, None);
    occupied.extend((MOST_AREAS..MOST_AREAS + charts).map(Some));
    rearrange((gpu, buffers), OCCUPIED_UNTIL, [1, 1], &occupied)?;
    rearrange((gpu, buffers), MOMENTS, [0, MOMENTS_A_LINE], &lines)?;
    // Without lines nobody was sighted, and those from before would be long out of date.
    if old.lines.is_empty() { buffers.zeroed(SIGHTINGS, 0) } else { Ok(()) }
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

pub fn census(step: &mut Builder) -> Result<Kernel> {
    const SLOTS_A_THREAD: u32 = 64;
    let shader = shader!("sim/measure/census")
        .with(BATCH, SLOTS_A_THREAD)
        .with(WATCHES_STUCK, step.scenario.measure.stuck.is_some());
    step.kernel(shader, Threads::Exactly(step.world.slots.div_ceil(SLOTS_A_THREAD)))
}
