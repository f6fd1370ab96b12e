use glam::Vec2;

use super::{Tick, members, read, start};
use crate::{
    gpu::Readback,
    sim::{
        buffers::{CELLS, COUNTS, POSITIONS},
        grid::Grid,
    },
};

/// Bins a crowd and checks every cell against a count by hand. Gives the grid that it used.
fn check_binning(text: &str) -> Grid {
    let mut simulation = start(text);
    simulation.advance(2).unwrap();
    Tick::begin(&mut simulation).through("arrange");
    let (world, slots) = (simulation.pipeline.world, simulation.population.slots() as usize);
    let index_of = |position: &Vec2| {
        let cell =
            ((position - world.low) * world.cell_scale).as_ivec2().min(world.cell_counts - 1);
        (cell.y as u32).wrapping_mul(world.row_strides.x).wrapping_add(cell.x as u32) as usize
            % world.table_size as usize
    };
    let mut expected = vec![Vec::new(); world.table_size as usize];
    for (slot, position) in read(&simulation, POSITIONS, slots).iter().enumerate() {
        expected[index_of(position)].push(slot);
    }
    let cells = Readback::new(&simulation.gpu).pixels(simulation.buffers.texture(CELLS));
    let cells: Vec<_> =
        cells.wait().unwrap().chunks(4).map(bytemuck::pod_read_unaligned::<u32>).collect();
    let members = members(&simulation);
    assert_eq!((cells[0], cells[expected.len()]), (0, slots as u32));
    for (index, expected) in expected.iter().enumerate() {
        let mut found = members[cells[index] as usize..cells[index + 1] as usize].to_vec();
        found.sort_unstable();
        assert_eq!(&found, expected, "cell {index} of {text}");
    }
    assert!(read(&simulation, COUNTS, expected.len()).iter().all(|&count| count == 0));
    Grid::new(&simulation.scenario, &simulation.model().needs(&simulation.scenario), slots as u32)
}

fn crowd(world: &str, count: u32) -> String {
    format!("{world}\n[[groups]]\ncount = {count}\nstart = 'anywhere'\ngoal.direction = [1, 0.3]")
}

#[test]
fn each_cell_lists_exactly_its_agents() {
    check_binning(&crowd("world.size = [23.7, 11.3]\nbiocrowds.radius = 0.83", 400));
    check_binning(&crowd("world = { size = [2.5, 1.9], wrap = true }", 6));
    check_binning(&crowd("model = 'steering'\nworld = { size = [9, 9], wrap = 'x' }", 3000));
}

#[test]
fn no_agents_and_one_agent_are_binned() {
    check_binning("world.size = [10, 10]");
    check_binning(&crowd("world.size = [10, 10]", 0));
    check_binning(&crowd("world.size = [10, 10]", 1));
}

#[test]
fn the_scan_is_right_at_every_number_of_levels() {
    for (side, count, least_cells) in
        [(64, 2000, 4096), (200, 20_000, 40_000), (760, 200_000, 540_000)]
    {
        assert!(
            check_binning(&crowd(&format!("world.size = [{side}, {side}]"), count)).table_size
                >= least_cells
        );
    }
}

#[test]
fn a_few_agents_in_a_vast_world_get_a_small_table() {
    let grid = check_binning(&crowd("world.size = [5000, 5000]", 3000));
    assert!(grid.is_hashed && grid.table_size <= 8192);
}
