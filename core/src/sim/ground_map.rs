//! A count for each cell of a grid over the world: the heat map, and a model's coverage.

use glam::{DVec2, UVec2};
use rayon::prelude::*;

use super::constants::{BLOCKED, MAP_CELLS, MAP_COLUMNS, MAP_ROWS, MAP_SCALE};
use crate::{
    Result,
    gpu::{Buffer, Buffers},
    route::NavMesh,
    scenario::World,
};

const MOST_A_SIDE: f64 = 1024.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct GroundMap {
    pub counts: UVec2,
    /// Metres a cell.
    pub side: f64,
    pub walkable_cells: u32,
}

impl GroundMap {
    /// The side that cells get if `wanted` is asked for.
    pub fn side_for(world: &World, wanted: f64) -> f64 {
        wanted.max(world.bounds.size().max_element() / MOST_A_SIDE)
    }

    /// Fills the buffer with an empty map.
    pub fn create(
        buffer: Buffer<u32>,
        world: &World,
        wanted_side: f64,
        buffers: &mut Buffers,
    ) -> Result<Self> {
        let side = Self::side_for(world, wanted_side);
        let counts = (world.bounds.size() / side - 1e-9).ceil().as_uvec2().max(UVec2::ONE);
        let ground = NavMesh::new(&world.walkable, 0.0);
        let cell = |index: u32| {
            let centre = world.bounds.low
                + (DVec2::new((index % counts.x).into(), (index / counts.x).into()) + 0.5) * side;
            if ground.nearest(centre, 0.0).is_some() { 0 } else { BLOCKED }
        };
        let mut words = vec![0; MAP_CELLS];
        (words[MAP_COLUMNS], words[MAP_ROWS]) = counts.into();
        words[MAP_SCALE] = (1.0 / side as f32).to_bits();
        words.par_extend((0..counts.x * counts.y).into_par_iter().map(cell));
        buffers.ensure(buffer, words.len() as u32)?;
        buffers.write(buffer, 0, &words);
        Ok(Self {
            counts,
            side,
            walkable_cells: words[MAP_CELLS..].iter().filter(|&&word| word == 0).count() as u32,
        })
    }
}
