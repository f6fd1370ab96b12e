//! The barriers in the table of plans, with a grid that lists those near each cell.
//! shaders/shared/barriers.wgsl says what a barrier is.

use std::collections::HashSet;

use glam::DVec2;

use crate::{
    Scenario,
    gpu::Words,
    map::Bounds,
    route::{CellLists, Traffic},
    scenario::{Avoided, flight::Kind},
    sim::{
        constants::{
            CAR_DOOR, ESCALATOR, EXIT_ONLY, FIRST_AVOIDED, FIRST_LANDING_ID, JOIN_REACH,
            ONE_WAY_EXIT,
        },
        records::{Barrier, BarrierGrid, Signal, pack_fractions},
    },
    tuning::{AGAINST, BARRIER_SIGHT},
};

/// The grid has at most this many cells, of at least this many metres.
const MOST_CELLS: usize = 1 << 16;
const LEAST_CELL: f64 = 4.0;

/// A barrier in the atlas. It acts on those who are on its left.
#[derive(Clone, Copy, Default)]
struct Edge {
    ends: [DVec2; 2],
    /// Metres within which agents must know of it.
    reach: f64,
    id: u32,
    flags: u32,
    signal: u32,
    one_way: u32,
}

/// Gives the offset of the grid, or 0 if there are no barriers.
pub fn write_barriers(scenario: &Scenario, words: &mut Words) -> u32 {
    let world = &scenario.world;
    let own = [
        signal_edges(scenario, words),
        flight_ends(scenario),
        one_way_edges(scenario),
        avoided_doors(scenario),
        car_doors(scenario),
    ]
    .concat();
    let copies = |lap: DVec2| {
        own.iter().map(move |edge| Edge { ends: edge.ends.map(|end| end + lap), ..*edge })
    };
    let edges: Vec<_> = world.laps().into_iter().flat_map(copies).collect();
    if edges.is_empty() {
        return 0;
    }
    let record = |&Edge { ends: [a, b], id, flags, signal, one_way, .. }: &Edge| Barrier {
        a: a.as_vec2(),
        b: b.as_vec2(),
        id,
        flags,
        signal,
        one_way,
    };
    let first = words.records(&edges.iter().map(record).collect::<Vec<_>>());
    let reaches: Vec<_> = edges.iter().map(|edge| (edge.ends, edge.reach)).collect();
    write_grid(&reaches, [first, Words::stride::<Barrier>()], world.bounds, words)
}

/// A grid that lists the records of some edges in every cell within each edge's reach. Gives its offset.
pub fn write_grid(
    edges: &[([DVec2; 2], f64)],
    [first, stride]: [u32; 2],
    bounds: Bounds,
    words: &mut Words,
) -> u32 {
    let surroundings = |&([a, b], reach): &([DVec2; 2], f64)| {
        let along = (b - a).normalize_or_zero() * reach;
        let aside = along.perp();
        [a - along - aside, b + along - aside, b + along + aside, a - along + aside]
    };
    let boxes: Vec<_> = edges.iter().map(surroundings).collect();
    let cells = CellLists::new(&boxes, bounds, 0.0, MOST_CELLS, LEAST_CELL);
    let offsets = cells.entries.iter().map(|index| first + index * stride);
    let entries = words.push(&offsets.collect::<Vec<_>>());
    let lists = words.push(&cells.starts.iter().map(|start| entries + start).collect::<Vec<_>>());
    let (scale, [columns, rows]) = ((1.0 / cells.side) as f32, cells.counts.into());
    words.records(&[BarrierGrid { scale, columns, rows, lists }])
}

fn signal_edges(scenario: &Scenario, words: &mut Words) -> Vec<Edge> {
    let mut edges = Vec::new();
    for own in &scenario.signals {
        let [cycle, green, offset] = [own.cycle, own.green, own.offset].map(|time| time as f32);
        let signal = words.records(&[Signal { cycle, green, offset }]);
        // People know from the nearest edge on their course that they are on the road, however wide that is.
        let diagonal = own.area.bounds().map_or(0.0, |bounds| bounds.size().length());
        let reach = BARRIER_SIGHT.max(diagonal / 2.0);
        let edge = |[a, b]: [DVec2; 2]| Edge { ends: [b, a], reach, signal, ..Edge::default() };
        edges.extend(own.area.edges().map(edge));
    }
    edges
}

/// The ends of the flights that are closed to somebody. Beside a signal all are listed, because a
/// look along the route must end where the route leaves the floor.
fn flight_ends(scenario: &Scenario) -> Vec<Edge> {
    let (world, atlas) = (&scenario.world, &scenario.world.atlas);
    let sets = Avoided::sets_of(&scenario.groups);
    let points = scenario.signals.iter().filter_map(|signal| signal.area.inner_point());
    let signalled: HashSet<_> = points.map(|point| atlas.index_at(point)).collect();
    let mut edges = Vec::new();
    for (id, join) in (1..).zip(&world.joins) {
        let (Some(flight), [a, b]) = (world.flight_of(join.flight), join.line()) else { continue };
        let is_exit = flight.traversal.traffic == Traffic::Conveyed && join.end == 1;
        let flags = avoidance_flags(&sets, |set| set.flights.contains(&join.flight))
            | if flight.kind == Kind::Escalator { ESCALATOR } else { 0 }
            | if is_exit { EXIT_ONLY } else { 0 };
        let reach = if signalled.contains(&join.floor) { BARRIER_SIGHT } else { JOIN_REACH };
        if flags != 0 || signalled.contains(&join.floor) {
            let ends = [b, a].map(|end| end + atlas.charts[join.floor].shift);
            edges.push(Edge { ends, reach, id, flags, ..Edge::default() });
        }
    }
    edges
}

/// The flags of those among all the groups' sets that pass a test.
pub fn avoidance_flags(sets: &[&Avoided], test: impl Fn(&Avoided) -> bool) -> u32 {
    (0..).zip(sets).filter(|(_, set)| test(set)).map(|(index, _)| FIRST_AVOIDED << index).sum()
}

fn avoided_doors(scenario: &Scenario) -> Vec<Edge> {
    let (sets, mut edges) = (Avoided::sets_of(&scenario.groups), Vec::new());
    for (index, door) in scenario.doors.iter().enumerate() {
        let flags = avoidance_flags(&sets, |set| set.doors.contains(&index));
        let edge =
            |[a, b]: [DVec2; 2]| Edge { ends: [b, a], reach: JOIN_REACH, flags, ..Edge::default() };
        edges.extend(door.area.edges().filter(|_| flags != 0).map(edge));
    }
    edges
}

/// From both sides, so that nobody is pushed into a car or out of it.
fn car_doors(scenario: &Scenario) -> Vec<Edge> {
    let (world, mut edges) = (&scenario.world, Vec::new());
    let reach = JOIN_REACH + scenario.largest_radius();
    for (id, landing) in (FIRST_LANDING_ID..).zip(&world.carriers.landings) {
        let [a, b] = landing.door.map(|end| end + world.atlas.charts[landing.chart].shift);
        edges.extend([[a, b], [b, a]].map(|ends| Edge {
            ends,
            reach,
            id,
            flags: CAR_DOOR,
            ..Edge::default()
        }));
    }
    edges
}

fn one_way_edges(scenario: &Scenario) -> Vec<Edge> {
    let (world, mut edges) = (&scenario.world, Vec::new());
    for (id, zone) in (1 + world.joins.len() as u32..).zip(world.one_way_zones()) {
        let edge = |[a, b]: [DVec2; 2]| {
            let is_exit = (b - a).normalize_or_zero().perp().dot(zone.traversal.axis) < AGAINST;
            Edge {
                ends: [b, a].map(|end| end + world.atlas.charts[zone.chart].shift),
                reach: JOIN_REACH,
                id,
                flags: if is_exit { ONE_WAY_EXIT } else { 0 },
                signal: 0,
                one_way: pack_fractions(zone.traversal.axis),
            }
        };
        edges.extend(zone.area.edges().map(edge));
    }
    edges
}
