//! The agents' grid, and the counting sort that fills it. In a world with far more cells than agents
//! it is a spatial hash. Solid bodies that are much larger than the rest have a second, coarse one.

use std::ops::Range;

use glam::{DVec2, IVec2};

use super::{
    buffers::{
        AWAKE, CELLS, COUNTS, MEMBERS, NEIGHBOUR_LISTS, NEIGHBOURS, PICKS, SORTED_INTENTS, STAGED,
        SUMS, UNSORTED, WORKGROUPS,
    },
    builder::Builder,
    constants::SCAN_BLOCK,
    needs::Needs,
    schedule::When,
};
use crate::{
    Result, Scenario,
    gpu::{Threads, constant_names},
    shaders::shader,
};

constant_names! {
    /// The level of the prefix sum that a pass works on; 0 is the counts.
    LEVEL: u32;
    /// How many levels lie above the counts.
    LEVELS: u32;
}

const SMALLEST_TABLE: u64 = 1024;
/// The coarse grid is sized for no more large bodies than this, and so has at most three times the entries.
const MOST_COARSE: u32 = 1 << 18;
/// A table of this many entries fills a binding of 128 MiB, less the coarse grid and the padding.
const LARGEST_TABLE: u64 = (1 << 25) - 4 * MOST_COARSE as u64;

#[derive(Clone, Copy, Debug, Default)]
pub struct Grid {
    pub counts: IVec2,
    pub scale: DVec2,
    pub row_stride: u32,
    pub table_size: u32,
    pub is_hashed: bool,
}

impl Grid {
    /// A search reads one run of cells for each row, so cells are narrow to fit the circle closely,
    /// and tall to make the rows few. Solid bodies keep the cells small whatever the reach: they also
    /// search a much smaller circle for contacts, and a cell's agents are ranked against each other.
    pub fn new(scenario: &Scenario, needs: &Needs, slots: u32) -> Self {
        let (reach, contact) = (needs.reach, 4.0 * scenario.usual_radius());
        let side = if !needs.clumps {
            (reach / 2.0).min(1.0).max(contact) * DVec2::new(0.5, 2.0)
        } else {
            reach.max(1.0) * DVec2::new(0.25, 1.0)
        };
        Self::with_cells(side, scenario, slots)
    }

    /// Without large bodies it has no entries.
    pub fn coarse(scenario: &Scenario, slots: u32) -> Self {
        let usual = scenario.usual_radius();
        let large = scenario.groups.iter().filter(|group| group.entry.radius.highest() > usual);
        match large.map(|group| group.entry.count).reduce(u32::saturating_add) {
            Some(count) => {
                let side = DVec2::splat(4.0 * scenario.largest_radius());
                Self::with_cells(side, scenario, count.min(slots).min(MOST_COARSE))
            }
            None => Self::default(),
        }
    }

    /// The bits of a cell's number that pick its entry.
    pub fn entry_mask(&self) -> u32 {
        if self.is_hashed { self.table_size - 1 } else { u32::MAX }
    }

    fn with_cells(side: DVec2, scenario: &Scenario, slots: u32) -> Self {
        let size = scenario.world.bounds.size();
        let counts =
            (size / side + 1e-9).floor().clamp(DVec2::ONE, DVec2::splat(65_536.0)).as_ivec2();
        let cells = counts.as_u64vec2().element_product();
        // Strangers that share a table entry cost a load each; a larger table costs a longer scan.
        let slots = u64::from(slots);
        let hashed_size =
            (slots + slots.min(1 << 19)).next_power_of_two().clamp(SMALLEST_TABLE, 1 << 24);
        let is_hashed = cells > hashed_size.max(3 * slots).min(LARGEST_TABLE);
        // The golden ratio keeps neighbouring rows as far apart in the table as they can be.
        let (row_stride, table_size) = match is_hashed {
            true => ((hashed_size as f64 * 0.618_034) as u32 | 1, hashed_size as u32),
            false => (counts.x as u32, cells as u32),
        };
        Self { counts, scale: counts.as_dvec2() / size, row_stride, table_size, is_hashed }
    }
}

/// Adds the passes that sort agents into the grid and fill their neighbour records, and gives their numbers.
pub fn bin(step: &mut Builder) -> Result<Range<usize>> {
    let (switches, slots) = (step.specialisation.switches, step.world.slots);
    step.buffers.ensure(WORKGROUPS, 1)?;
    step.buffers.ensure(AWAKE, if switches.sleeps { 4 + slots } else { 0 })?;
    step.per_slot_if(!switches.solid, PICKS)?;
    for table in [STAGED, UNSORTED, MEMBERS, NEIGHBOURS] {
        step.buffers.ensure_image(table, slots)?;
    }
    let shows_intents = switches.solid || switches.tags_group;
    step.buffers.ensure_image(SORTED_INTENTS, if shows_intents { slots } else { 0 })?;

    let sorting = step.all_when(When::Sorting, sort)?;
    if switches.solid {
        step.for_agents("arrange", shader!("sim/grid/load"))?;
        step.only(When::PlanningAlone);
    }
    Ok(sorting)
}

fn sort(step: &mut Builder) -> Result<()> {
    let table_size = step.world.table_size;
    let blocks = |level: u32| table_size / SCAN_BLOCK.pow(level + 1) + 1;
    let levels = (0..).take_while(|&level| blocks(level) > 1).count() as u32;
    step.buffers.ensure(COUNTS, blocks(0) * SCAN_BLOCK)?;
    step.buffers.ensure_image(CELLS, blocks(0) * SCAN_BLOCK / 4)?;
    step.buffers.ensure(SUMS, (1..=levels).map(blocks).sum::<u32>() * SCAN_BLOCK)?;

    step.for_slots("count", shader!("sim/grid/count"))?;
    for level in 0..levels {
        let up = shader!("sim/grid/scan_up").with(LEVEL, level);
        step.add("scan", up, Threads::Exactly(blocks(level)))?;
    }
    let down = shader!("sim/grid/scan_down").with(LEVELS, levels);
    step.add("scan", down, Threads::Exactly(blocks(0)))?;
    step.for_slots("scatter", shader!("sim/grid/scatter"))?;
    step.for_agents("arrange", shader!("sim/grid/arrange"))
}

/// Adds the pass that lists each agent's nearest neighbours, and those who are awake.
pub fn list_neighbours(step: &mut Builder) -> Result<()> {
    let (switches, slots) = (step.specialisation.switches, step.world.slots);
    step.buffers.ensure_image(NEIGHBOUR_LISTS, if switches.listed { 2 * slots } else { 0 })?;
    if switches.listed {
        step.for_agents("list", shader!("sim/grid/list"))?;
    }
    Ok(())
}
