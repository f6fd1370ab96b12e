//! The walls as the GPU finds them: for each cell of a grid, those within reach.

use glam::{DVec2, IVec2};

use crate::{
    Scenario,
    gpu::Words,
    map::{Area, Bounds, shape::clip},
    route::CellLists,
    scenario::{World, atlas::GAP},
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
        sides.extend(car_sides(world));
        if world.has_floors() || !world.carriers.all.is_empty() {
            sides = sides.into_iter().flat_map(opened(world)).collect();
        }
        sides.extend(
            shifts
                .iter()
                .flat_map(|&shift| door_sides.iter().map(move |side| side.map(|end| end + shift))),
        );
        sides.extend(seen_through_joins(&sides, world, reach));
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

type Side = [DVec2; 2];

/// Metres within which a wall lies on the line of a join.
const ON_JOIN: f64 = 1e-4;

/// The inside of each car, on each floor that it stops at.
fn car_sides(world: &World) -> impl Iterator<Item = Side> {
    let stops =
        world.carriers.landings.chunk_by(|a, b| (a.carrier, a.chart) == (b.carrier, b.chart));
    stops.flat_map(|doors| {
        let (car, shift) =
            (&world.carriers.all[doors[0].carrier].car, world.atlas.charts[doors[0].chart].shift);
        car.edges().map(move |side| side.map(|end| end + shift))
    })
}

/// What is left of a wall where floors open into flights and cars. The door of a car is a barrier.
fn opened(world: &World) -> impl Fn(Side) -> Vec<Side> {
    let mut openings = vec![Vec::new(); world.atlas.charts.len()];
    for join in &world.joins {
        for &[a, b] in &join.openings {
            for (chart, ends) in [(join.flight, [a, b]), (join.floor, [b, a])] {
                openings[chart].push(ends.map(|end| end + world.atlas.charts[chart].shift));
            }
        }
    }
    for landing in &world.carriers.landings {
        let [a, b] = landing.door.map(|end| end + world.atlas.charts[landing.chart].shift);
        openings[landing.chart].extend([[a, b], [b, a]]);
    }
    let without = |[from, to]: Side, [a, b]: Side| {
        let (along, length) = ((b - a).normalize(), a.distance(b));
        let [first, last] = [from, to].map(|end| (end - a).dot(along));
        let is_on = [from, to].iter().all(|&end| along.perp_dot(end - a).abs() < ON_JOIN);
        if !is_on || last < first || last < 0.0 || first > length {
            return vec![[from, to]];
        }
        let parts = [(first < -ON_JOIN, [from, a]), (last > length + ON_JOIN, [b, to])];
        parts.into_iter().filter(|(is_left, _)| *is_left).map(|(_, part)| part).collect()
    };
    move |side: Side| {
        let own = openings[world.atlas.index_at(side[0])].iter();
        own.fold(vec![side], |parts, &opening| {
            parts.into_iter().flat_map(|part| without(part, opening)).collect()
        })
    }
}

/// Copies of the walls beyond each join, in the chart before it.
fn seen_through_joins(sides: &[Side], world: &World, reach: f64) -> Vec<Side> {
    let (atlas, reach) = (&world.atlas, reach.min(GAP / 4.0));
    let mut by_chart = vec![Vec::new(); atlas.charts.len()];
    for side in sides.iter().filter(|_| world.has_floors()) {
        by_chart[atlas.index_at(side[0])].push(side.map(|end| atlas.in_plan(end)));
    }
    let mut copies = Vec::new();
    for join in &world.joins {
        let [a, b] = join.line();
        // On a floor, another flight may lie over the far half of this one.
        let half = world
            .flight_of(join.flight)
            .map_or(0.0, |own| own.point(0.5, 0.0).distance(own.point(0.5, 0.5)));
        let views = [
            (join.floor, join.flight, [a, b], reach.min(half)),
            (join.flight, join.floor, [b, a], reach),
        ];
        for (near, far, [a, b], depth) in views {
            let along = (b - a).normalize();
            let [a, b] =
                [a - along * reach, b + along * reach].map(|end| end - along.perp() * ON_JOIN);
            let view = [a, b, b + along.perp() * depth, a + along.perp() * depth];
            let seen = by_chart[far].iter().filter_map(|&side| clip(side, &view));
            let seen = seen.filter(|[from, to]| from.distance(*to) > 10.0 * ON_JOIN);
            copies.extend(seen.map(|side| side.map(|end| end + atlas.charts[near].shift)));
        }
    }
    copies
}
