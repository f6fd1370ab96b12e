//! The agents' grid, and the counting sort that fills it.

use glam::{DVec2, IVec2};

use super::{assembly::Assembly, models::Needs};
use crate::{Result, Scenario, gpu::Threads, shaders::shader};

/// Entries of the scan that one thread takes.
const BLOCK: u32 = 64;
const SMALLEST_TABLE: u64 = 1024;
/// A table of this many entries fills a binding of 128 MiB, less its padding.
const LARGEST_TABLE: u64 = (1 << 25) - 128;

#[derive(Clone, Copy, Debug)]
pub struct Grid {
    pub counts: IVec2,
    pub scale: DVec2,
    pub row_stride: u32,
    pub table_size: u32,
    pub is_folded: bool,
}

impl Grid {
    /// A search reads one run of cells for each row, so narrow cells cost nothing and fit the circle
    /// closely. Solid bodies keep the cells small whatever the reach: they also search a much
    /// smaller circle for contacts, and a cell's agents are ranked against each other.
    pub fn new(scenario: &Scenario, needs: &Needs, slots: u32) -> Self {
        let size = scenario.world.bounds.size();
        let (reach, contact) = (needs.reach, 4.0 * scenario.largest_radius());
        let side = if !needs.clumps {
            DVec2::splat((reach / 2.0).min(1.0).max(contact))
        } else {
            reach.max(1.0) * DVec2::new(0.25, 1.0)
        };
        let counts =
            (size / side + 1e-9).floor().clamp(DVec2::ONE, DVec2::splat(65_536.0)).as_ivec2();
        let cells = counts.as_u64vec2().element_product();
        // Strangers that share a table entry cost a load each; a larger table costs a longer scan.
        let slots = u64::from(slots);
        let folded_size =
            (slots + slots.min(1 << 19)).next_power_of_two().clamp(SMALLEST_TABLE, 1 << 24);
        let is_folded = cells > folded_size.max(3 * slots).min(LARGEST_TABLE);
        // The golden ratio keeps neighbouring rows as far apart in the table as they can be.
        let (row_stride, table_size) = match is_folded {
            true => ((folded_size as f64 * 0.618_034) as u32 | 1, folded_size as u32),
            false => (counts.x as u32, cells as u32),
        };
        Self { counts, scale: counts.as_dvec2() / size, row_stride, table_size, is_folded }
    }
}

pub fn bin(step: &mut Assembly) -> Result<()> {
    let table_size = step.world.table_size;
    let blocks = |level: u32| table_size / BLOCK.pow(level + 1) + 1;
    let levels = if table_size <= SMALLEST_TABLE as u32 {
        0
    } else {
        (1..3).find(|&levels| blocks(levels - 1) <= 2 * BLOCK).unwrap_or(3)
    };
    for name in ["counts", "cells"] {
        step.buffers.ensure(name, 4 * u64::from(blocks(0) * BLOCK))?;
    }
    // The higher levels come before the first, where `level_start` in the shader expects them.
    step.buffers.ensure("sums", 4 * u64::from(blocks(0) + [0, 0, 256, 16_384][levels as usize]))?;
    step.buffers.ensure("workgroups", 12)?;
    step.state("members", 4)?;
    step.state("picks", if step.scenario.is_solid() { 0 } else { 4 })?;
    step.state("ways_left", 4)?;
    step.buffers.ensure_image("spots", step.world.slots)?;

    step.for_slots("count", shader!("sim/grid/count"))?;
    let up = (0..levels).map(|level| (shader!("sim/grid/scan_up"), level));
    let down = (0..levels.max(1)).rev().map(|level| (shader!("sim/grid/scan_down"), level));
    for (shader, level) in up.chain(down) {
        let shader = shader.with("LEVEL", format!("{level}u")).with("LEVELS", format!("{levels}u"));
        step.add("scan", shader, Threads::Exactly(blocks(level)))?;
    }
    step.for_slots("scatter", shader!("sim/grid/scatter"))?;
    step.for_agents("arrange", shader!("sim/grid/arrange"))
}
