//! The walls as the GPU finds them: for each cell of a grid, those within reach.

use glam::IVec2;

use crate::{
    Scenario,
    gpu::Words,
    map::{Area, Bounds},
    route::CellLists,
};

#[derive(Debug)]
pub struct Walls {
    pub counts: IVec2,
    pub scale: f64,
    pub reach: f64,
    pub is_empty: bool,
}

impl Walls {
    pub fn new(scenario: &Scenario, doors_open: &[bool], reach: f64) -> (Self, Words) {
        let world = &scenario.world;
        let closed = scenario.closed_doors(doors_open);
        // A door's sides face outward. It is not merged with the walls, which must still hold
        // someone whom it has closed on.
        let door_sides: Vec<_> = closed.flat_map(Area::edges).map(|[a, b]| [b, a]).collect();
        let shifts = world.laps();
        // A seam is a wall only where an obstacle stands on its other side.
        let (all, tiled) = world.tiled(&world.walkable);
        let mut sides: Vec<_> =
            tiled.edges().filter(|&side| !all.has_on_side(side, world.wrap)).collect();
        sides.extend(
            shifts
                .iter()
                .flat_map(|&shift| door_sides.iter().map(move |side| side.map(|end| end + shift))),
        );
        let in_reach = world.bounds.grown(reach);
        sides.retain(|&[a, b]| {
            a.as_vec2() != b.as_vec2() && in_reach.touches(Bounds { low: a.min(b), high: a.max(b) })
        });

        let lists = CellLists::new(
            &sides,
            world.bounds,
            reach,
            (4096 + 256 * sides.len()).min(1 << 22),
            1.0,
        );
        let (mut words, first_texel) = (Words::default(), lists.starts.len().div_ceil(4) as u32);
        words.push(&lists.starts.iter().map(|start| first_texel + start).collect::<Vec<_>>());
        words.push(
            &lists
                .entries
                .iter()
                .map(|&side| sides[side as usize].map(|end| end.as_vec2()))
                .collect::<Vec<_>>(),
        );
        (
            Self {
                counts: lists.counts.as_ivec2(),
                scale: 1.0 / lists.side,
                reach,
                is_empty: sides.is_empty(),
            },
            words,
        )
    }
}
