//! The walls as the GPU finds them: for each cell of a grid, those within reach.

use glam::{DVec2, IVec2};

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
        let laps = |axis: usize| if world.wrap[axis] { -1..=1 } else { 0..=0 };
        let shifts: Vec<_> = laps(1)
            .flat_map(|y| laps(0).map(move |x| IVec2::new(x, y).as_dvec2() * world.bounds.size()))
            .collect();
        let mut sides: Vec<_> = match shifts.len() {
            1 => world.walkable.edges().collect(),
            _ => tiled_sides(&world.walkable, world.bounds, world.wrap, &shifts),
        };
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

/// The sides of a wrapped world with its copies round it. A seam is a wall only where an obstacle
/// stands on its other side.
fn tiled_sides(
    walkable: &Area,
    bounds: Bounds,
    wrap: [bool; 2],
    shifts: &[DVec2],
) -> Vec<[DVec2; 2]> {
    let obstacles = Area::rectangle(bounds).minus(walkable);
    let copies: Vec<_> =
        shifts.iter().map(|&shift| obstacles.transformed(|point| point + shift)).collect();
    let margin = DVec2::select(wrap.into(), bounds.size(), DVec2::ZERO);
    let all = Bounds { low: bounds.low - margin, high: bounds.high + margin };
    let sides = Area::rectangle(all).minus(&Area::union(&copies)).edges().collect::<Vec<_>>();
    sides.into_iter().filter(|&side| !is_seam(side, all, wrap)).collect()
}

/// Whether a side lies on an edge of the bounds at which the world wraps.
pub fn is_seam(side: [DVec2; 2], bounds: Bounds, wrap: [bool; 2]) -> bool {
    let lies_on =
        |axis: usize, edge: DVec2| side.iter().all(|end| (end[axis] - edge[axis]).abs() < 1e-3);
    (0..2).any(|axis| wrap[axis] && (lies_on(axis, bounds.low) || lies_on(axis, bounds.high)))
}
