//! The navigation mesh of a world with floors, zones or doors, for one width of body.

use glam::DVec2;
use rayon::prelude::*;

use super::{Avoided, Door, World, flight::Join, zone::Zone};
use crate::{
    map::Area,
    route::{Layer, NavMesh, PIN_RADIUS, Seam, Traversal},
};

/// Metres by which an apron overlaps its chart, so that rounding leaves no crack between them.
const OVERLAP: f64 = 0.002;

/// The part of the mesh that a door blocks when it is closed. It is a little less than the clearance
/// all round, so that the pins at its corners lie clear of the wall that the door is set in.
pub fn door_zone(door: &Area, clearance: f64, world: &World) -> Option<Zone> {
    let chart = world.atlas.index_at(door.bounds()?.centre());
    let in_plan = door.transformed(|point| point - world.atlas.charts[chart].shift);
    let traversal = world.flight_of(chart).map_or(Traversal::LEVEL, |flight| flight.traversal);
    Some(Zone::on(chart, in_plan.mitred(clearance - PIN_RADIUS), traversal, world.site()))
}

/// The ground of each chart in the plan, and what its mesh is cut along.
pub struct Grounds<'a> {
    world: &'a World,
    zones: &'a [Zone],
    doors: &'a [Door],
    grounds: Vec<Area>,
    /// The shifts of a wrapped world's copies, where routes run through those.
    laps: Vec<DVec2>,
}

impl<'a> Grounds<'a> {
    pub fn new(world: &'a World, zones: &'a [Zone], doors: &'a [Door]) -> Self {
        let grounds = world.atlas.charts.iter().map(|chart| chart.ground.clone()).collect();
        Self { world, zones, doors, grounds, laps: vec![DVec2::ZERO] }
    }

    /// A wrapped world, with its copies round it.
    pub fn tiled(self) -> Self {
        let grounds = vec![self.world.tiled(&self.grounds[0]).1];
        Self { grounds, laps: self.world.laps(), ..self }
    }

    /// The flights that are avoided get no triangles, and the doors that are avoided count as walls.
    pub fn mesh(&self, clearance: f64, avoided: &Avoided) -> NavMesh {
        let world = self.world;
        let is_used = |chart| !avoided.flights.contains(&chart);
        let joins: Vec<_> = world.joins.iter().filter(|join| is_used(join.flight)).collect();
        let mut zones = self.zones.to_vec();
        let mut barred = Vec::new();
        for (index, door) in self.doors.iter().enumerate() {
            if avoided.doors.contains(&index) {
                barred.push(door.area.grown(clearance));
            } else if let Some(door) = door_zone(&door.area, clearance, world) {
                door.lay_over(&mut zones, |under| under);
            }
        }
        let without_barred = |area: Area, chart: usize| {
            let shifts = self.laps.iter().map(|&lap| lap - world.atlas.charts[chart].shift);
            let copies = shifts.flat_map(|shift| barred.iter().map(move |door| (door, shift)));
            copies.fold(area, |area, (door, shift)| area.minus(&door.transformed(|it| it + shift)))
        };
        let layer = |chart: usize| {
            let zones = zones.iter().filter(|zone| zone.chart == chart).flat_map(|zone| {
                self.laps
                    .iter()
                    .map(|&lap| (zone.area.transformed(|point| point + lap), zone.traversal))
            });
            Layer {
                area: if is_used(chart) {
                    without_barred(self.shrunk(chart, &joins, clearance), chart)
                } else {
                    Area::default()
                },
                shift: world.atlas.charts[chart].shift,
                traversal: world
                    .flight_of(chart)
                    .map_or(Traversal::LEVEL, |flight| flight.traversal),
                zones: zones.collect(),
            }
        };
        let layers: Vec<_> = (0..self.grounds.len()).into_par_iter().map(layer).collect();
        let seam = |join: &&Join| Seam { ends: join.line(), layers: [join.flight, join.floor] };
        NavMesh::layered(&layers, &joins.iter().map(seam).collect::<Vec<_>>(), clearance)
    }

    /// A chart is shrunk with an apron of the ground beyond each join, so that it reaches up to that.
    fn shrunk(&self, chart: usize, joins: &[&Join], clearance: f64) -> Area {
        let (ground, depth) = (&self.grounds[chart], clearance + 0.05);
        let mut aprons = Vec::new();
        for join in joins {
            let Some(flight) = self.world.flight_of(join.flight) else { continue };
            for &opening in &join.openings {
                if chart == join.floor {
                    aprons.push(flight.mouth(join.end, opening, [-OVERLAP, depth]));
                } else if chart == join.flight {
                    aprons.push(flight.mouth(join.end, opening, [-OVERLAP, OVERLAP]));
                }
            }
            if chart == join.flight {
                let [a, b] = join.line();
                let along = (b - a).normalize() * depth;
                let [a, b, out] = [a - along, b + along, -along.perp()];
                let beyond = Area::convex(&[b, a, a + out, b + out]);
                aprons.push(beyond.within(&self.grounds[join.floor]));
            }
        }
        match aprons.is_empty() {
            true => ground.shrunk(clearance),
            false => Area::union(aprons.iter().chain([ground])).shrunk(clearance).within(ground),
        }
    }
}
