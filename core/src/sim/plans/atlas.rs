//! The atlas in the table of plans: the charts, and for each tile the joins that are near it.

use glam::{DVec2, UVec2};

use crate::{
    Scenario,
    gpu::Words,
    map::Bounds,
    route::{Traffic, Traversal},
    scenario::{World, flight::LEVEL_SPEED},
    sim::{
        constants::JOIN_REACH,
        records::{Chart, Join, Tile},
    },
};

/// Nobody looks through more joins than this at once.
const MOST_IN_LINE: usize = 3;

/// A join as it is seen from one side, in the plan.
struct Portal {
    /// Which of the world's joins it is.
    join: usize,
    /// With the near side on the left.
    line: [DVec2; 2],
    beyond: usize,
}

struct Lister<'a> {
    world: &'a World,
    /// For each chart, those that lead out of it.
    portals: Vec<Vec<Portal>>,
    reach: f64,
}

/// Gives the offset of the tiles.
pub fn write_atlas(scenario: &Scenario, words: &mut Words) -> u32 {
    let (world, atlas) = (&*scenario.world, &scenario.world.atlas);
    if !world.has_floors() {
        return 0;
    }
    let charts: Vec<_> = (0..atlas.charts.len()).map(|index| chart(world, index)).collect();
    let first_chart = words.records(&charts);
    let reach = JOIN_REACH + 2.0 * scenario.largest_radius();
    let lister = Lister { world, portals: portals(world), reach };
    let tile = |(index, &chart): (u32, &u16)| {
        let (corner, chart) =
            (UVec2::new(index % atlas.counts.x, index / atlas.counts.x), usize::from(chart));
        let low = atlas.low + corner.as_dvec2() * atlas.side - atlas.charts[chart].shift;
        let mut joins = Vec::new();
        lister.list(&[chart], None, Bounds { low, high: low + atlas.side }, &mut joins);
        let (first, count) = (words.push::<u32>(&[]), joins.len() as u32);
        for join in &mut joins {
            join.after =
                if join.after < count { first + join.after * Words::stride::<Join>() } else { 0 };
        }
        words.records(&joins);
        Tile {
            shift: atlas.charts[chart].shift.as_vec2(),
            chart: first_chart + chart as u32 * Words::stride::<Chart>(),
            joins: if count > 0 { first } else { 0 },
        }
    };
    let tiles: Vec<_> = (0..).zip(&atlas.tiles).map(tile).collect();
    words.records(&tiles)
}

fn chart(world: &World, index: usize) -> Chart {
    let (own, traversal) = (
        &world.atlas.charts[index],
        world.flight_of(index).map_or(Traversal::LEVEL, |flight| flight.traversal),
    );
    let ([start, end], room) = (own.slope.lines, own.room.unwrap_or(own.bounds));
    Chart {
        index: index as u32,
        has_seats: world.flight_of(index).is_some_and(|flight| flight.has_seats).into(),
        low: room.low.as_vec2(),
        high: room.high.as_vec2(),
        start_normal: start.truncate().as_vec2(),
        end_normal: end.truncate().as_vec2(),
        offsets: DVec2::from([start, end].map(|line| line.dot((-own.shift).extend(1.0)))).as_vec2(),
        heights: DVec2::from(own.slope.heights).as_vec2(),
        axis: traversal.axis.as_vec2(),
        paces: DVec2::from(traversal.paces).as_vec2(),
        belt: if traversal.traffic == Traffic::Conveyed {
            (traversal.paces[0] * LEVEL_SPEED) as f32
        } else {
            0.0
        },
    }
}

fn portals(world: &World) -> Vec<Vec<Portal>> {
    let mut portals: Vec<_> = world.atlas.charts.iter().map(|_| Vec::new()).collect();
    for (index, join) in world.joins.iter().enumerate() {
        let [a, b] = join.line();
        portals[join.flight].push(Portal { join: index, line: [a, b], beyond: join.floor });
        portals[join.floor].push(Portal { join: index, line: [b, a], beyond: join.flight });
    }
    portals
}

impl Lister<'_> {
    /// Adds the joins out of the last chart of a `path` that are near a tile of its first, each
    /// followed by those behind it. `after` is left as an index.
    fn list(&self, path: &[usize], through: Option<&Portal>, tile: Bounds, joins: &mut Vec<Join>) {
        let (charts, own) = (&self.world.atlas.charts, path[0]);
        let bounds = |[a, b]: [DVec2; 2]| Bounds { low: a.min(b), high: a.max(b) };
        for portal in &self.portals[path[path.len() - 1]] {
            let near = bounds(portal.line).grown(self.reach);
            let follows =
                |last: &Portal| last.join != portal.join && near.touches(bounds(last.line));
            if !near.touches(tile) || !through.is_none_or(follows) || path.contains(&portal.beyond)
            {
                continue;
            }
            let ([a, b], index) =
                (portal.line.map(|end| (end + charts[own].shift).as_vec2()), joins.len());
            let shift = (charts[portal.beyond].shift - charts[own].shift).as_vec2();
            joins.push(Join { a, b, shift, after: 0, has_behind: 0 });
            if path.len() < MOST_IN_LINE {
                self.list(&[path, &[portal.beyond]].concat(), Some(portal), tile, joins);
            }
            joins[index].after = joins.len() as u32;
            joins[index].has_behind = (joins.len() > index + 1).into();
        }
    }
}
