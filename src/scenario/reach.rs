//! Finds out before a run whether each group can get from its start to every stop of its journey.

use std::collections::{BTreeSet, HashMap};

use glam::DVec2;
use rayon::prelude::*;

use super::{Group, Place, Scenario, Stop, Terrain, terrain::MARGIN};
use crate::{
    Error, Result,
    route::{Destination, NavMesh, ShortestPathMap, Traffic},
};

/// Where a way can be taken from, to some destination.
enum Catchment<'a> {
    Pieces(&'a NavMesh, BTreeSet<u32>),
    /// Where some ground is one-way, only the routes themselves tell.
    Map(&'a NavMesh, ShortestPathMap),
}

impl<'a> Catchment<'a> {
    fn of(destination: &Destination, mesh: &'a NavMesh) -> Self {
        if mesh.has_traffic(Traffic::OneWay) || mesh.has_traffic(Traffic::Conveyed) {
            return Self::Map(mesh, ShortestPathMap::lawful(mesh, destination));
        }
        let points = inner_points(destination).into_iter();
        Self::Pieces(mesh, points.filter_map(|point| mesh.piece_at(point, 1e-3)).collect())
    }

    fn holds(&self, point: DVec2) -> bool {
        match self {
            Self::Pieces(mesh, pieces) => {
                mesh.piece_at(point, 1e-3).is_some_and(|piece| pieces.contains(&piece))
            }
            Self::Map(mesh, map) => map.leads_from(mesh, point, 1e-3),
        }
    }
}

fn inner_points(destination: &Destination) -> Vec<DVec2> {
    match destination {
        Destination::Points(points) => points.clone(),
        Destination::Region(core) => core.parts().filter_map(|part| part.inner_point()).collect(),
        Destination::Direction(_) => Vec::new(),
    }
}

/// A piece is numbered as its first triangle.
fn point_in(piece: u32, mesh: &NavMesh) -> DVec2 {
    mesh.triangle(piece).iter().sum::<DVec2>() / 3.0 + mesh.patch(piece).shift
}

impl Terrain {
    /// Those of the pieces that a group `starts` in from which every shared stop of its journey
    /// can be reached.
    pub fn leading_pieces(
        &self,
        scenario: &Scenario,
        index: usize,
        starts: &BTreeSet<u32>,
    ) -> Result<BTreeSet<u32>> {
        let (group, mesh) = (&scenario.groups[index], self.route_mesh(index));
        let (mut leading, mut last) = (starts.clone(), Vec::<(&Stop, Vec<DVec2>)>::new());
        for leg in group.journey.legs.iter().filter(|leg| leg.visit.unwrap_or(0) == 0) {
            let (mut these, is_shared) = (Vec::new(), |stop: &&Stop| {
                !matches!(stop.place, Place::Own { .. } | Place::Direction(_))
            });
            for stop in leg.stops.iter().filter(is_shared) {
                let refuse = |cause: &str| unreachable(scenario, group, &stop.path, cause);
                let destination =
                    (self.destination(index, &stop.place, scenario.general["arrival_radius"]))
                        .ok_or_else(|| {
                            refuse("it lies in a wall, outside the world, or where no body fits")
                        })?;
                let catchment = Catchment::of(&destination, mesh);
                leading.retain(|&piece| match &catchment {
                    Catchment::Pieces(_, pieces) => pieces.contains(&piece),
                    map => map.holds(point_in(piece, mesh)),
                });
                let cut_off =
                    last.iter().find(|(_, points)| !points.iter().any(|&at| catchment.holds(at)));
                match cut_off {
                    _ if leading.is_empty() => {
                        return Err(refuse(&no_way(mesh, group, "the start")));
                    }
                    Some((before, _)) => return Err(refuse(&no_way(mesh, group, &before.path))),
                    None => these.push((stop, inner_points(&destination))),
                }
            }
            // Those who leave a queue do so from its points.
            let is_desk =
                |stop: &Stop| scenario.queues().any(|(_, queue)| queue.desks_path == stop.path);
            these.retain(|(stop, _)| leg.queues.is_empty() || is_desk(stop));
            last = these;
        }
        Ok(leading)
    }

    /// Checks the stops that follow from each agent's own start.
    pub fn check_own_stops(
        &self,
        scenario: &Scenario,
        index: usize,
        starts: &[DVec2],
    ) -> Result<()> {
        let (group, mesh, world) =
            (&scenario.groups[index], self.route_mesh(index), &scenario.world);
        let reach = scenario.general["arrival_radius"] - MARGIN;
        for (number, leg) in group.journey.legs.iter().enumerate() {
            let [stop @ Stop { place: Place::Own { factor, shift, chart }, .. }] = &leg.stops[..]
            else {
                continue;
            };
            let goal = |start: DVec2| world.wrapped(*factor * start + *shift);
            // Where the leg before it ended, if that is one place for all.
            let after = number.checked_sub(1).filter(|_| mesh.is_layered()).and_then(|last| {
                let place = &group.journey.legs[last].stops.last()?.place;
                inner_points(&self.destination(index, place, reach + MARGIN)?).pop()
            });
            let way = |&start: &DVec2| {
                let chart = chart.unwrap_or_else(|| world.atlas.index_at(start));
                let goal = Some(goal(start)).filter(|&goal| world.atlas.index_at(goal) == chart);
                (after.unwrap_or(start), goal)
            };
            if let Some(&start) = self.first_cut_off(index, reach, starts, way) {
                let cause = format!(
                    "for the agent at {} it is {}, which is in a wall, outside the world or cut off",
                    world.show(start),
                    world.show(goal(start))
                );
                return Err(unreachable(scenario, group, &stop.path, &cause));
            }
        }
        Ok(())
    }

    /// The first of some things whose `way`, from a point to within `reach` of another, a group
    /// cannot take.
    pub fn first_cut_off<'a, T: Sync>(
        &self,
        group: usize,
        reach: f64,
        things: &'a [T],
        way: impl Fn(&T) -> (DVec2, Option<DVec2>) + Sync,
    ) -> Option<&'a T> {
        let mesh = self.route_mesh(group);
        let pieces_at = |goal: Option<DVec2>| {
            self.laps.iter().filter_map(move |&lap| mesh.piece_at(goal? + lap, reach))
        };
        let mut catchments = HashMap::new();
        for there in things.iter().filter(|_| mesh.is_layered()).flat_map(|it| pieces_at(way(it).1))
        {
            catchments.entry(there).or_insert_with(|| {
                Catchment::of(&Destination::Points(vec![point_in(there, mesh)]), mesh)
            });
        }
        things.par_iter().find_first(|thing| {
            let (from, goal) = way(thing);
            !pieces_at(goal).any(|there| match catchments.get(&there) {
                Some(catchment) => catchment.holds(from),
                None => self.is_convex || Some(there) == mesh.piece_at(from, mesh.clearance),
            })
        })
    }
}

fn no_way(mesh: &NavMesh, group: &Group, from: &str) -> String {
    let limits = [
        (mesh.has_traffic(Traffic::Conveyed), "; escalators run from `from` to `to`"),
        (mesh.has_traffic(Traffic::OneWay), "; no way goes against a one-way zone"),
        (group.entry.avoids != 0, "; the group has flights to `avoid`"),
    ];
    let hints: String =
        limits.into_iter().filter(|(holds, _)| *holds).map(|(_, hint)| hint).collect();
    format!("no way {:.2} m wide leads there from {from}{hints}", 2.0 * mesh.clearance)
}

fn unreachable(scenario: &Scenario, group: &Group, path: &str, cause: &str) -> Error {
    scenario.document.error(path, format!("unreachable for `{}`: {cause}", group.name))
}
