//! Finds out before a run whether each group can get from its start to every goal of its journey.

use std::collections::{BTreeSet, HashMap};

use glam::DVec2;
use rayon::prelude::*;

use super::{Goal, Group, Place, Queue, Scenario, Stage, Terrain, terrain::MARGIN};
use crate::{
    Error, Result,
    route::{Destination, NavMesh, ShortestPathMap, Traffic},
};

/// Where a way can be taken from, to some destination.
enum Catchment<'a> {
    Pieces(&'a NavMesh, BTreeSet<u32>),
    /// Where some ground is one-way, only the routes themselves tell.
    Map(&'a NavMesh, ShortestPathMap),
    /// On foot, or from a lift that leads there.
    Any(Vec<Self>),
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
                mesh.piece_at(point, mesh.clearance).is_some_and(|piece| pieces.contains(&piece))
            }
            Self::Map(mesh, map) => map.leads_from(mesh, point, mesh.clearance),
            Self::Any(parts) => parts.iter().any(|part| part.holds(point)),
        }
    }
}

/// How far a group's journey has been checked.
#[derive(Default)]
struct Reached<'a> {
    /// The pieces of ground that it may start in.
    pieces: BTreeSet<u32>,
    /// The goals of the last stage, each with a point in each of its parts.
    goals: Vec<(&'a Goal, Vec<DVec2>)>,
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
    /// From where a group can get to a destination, on foot and by the lifts that it can use.
    fn catchment(&self, group: usize, destination: &Destination) -> Catchment<'_> {
        let (mesh, mut unused) = (self.route_mesh(group), self.lifts[group].clone());
        let mut parts = vec![Catchment::of(destination, mesh)];
        let landings = |lift: usize| {
            let points = self.world.carriers.all[lift]
                .landings
                .clone()
                .map(|at| self.world.landing_point(at));
            points
                .flat_map(|point| self.points_near(group, point, mesh.clearance))
                .collect::<Vec<_>>()
        };
        loop {
            let leads_there = |lift: &mut usize| {
                landings(*lift).into_iter().any(|at| parts[parts.len() - 1].holds(at))
            };
            let more: Vec<_> = unused.extract_if(.., leads_there).flat_map(landings).collect();
            match more.is_empty() {
                true if parts.len() == 1 => return parts.remove(0),
                true => return Catchment::Any(parts),
                false => parts.push(Catchment::of(&Destination::Points(more), mesh)),
            }
        }
    }

    /// Those of the pieces that a group `starts` in from which every shared goal of its journey
    /// can be reached.
    pub fn leading_pieces(
        &self,
        scenario: &Scenario,
        index: usize,
        starts: &BTreeSet<u32>,
    ) -> Result<BTreeSet<u32>> {
        let group = &scenario.groups[index];
        let mut reached = Reached { pieces: starts.clone(), goals: Vec::new() };
        let stages = group.journey.stages.iter().enumerate();
        for (number, stage) in stages.filter(|(_, stage)| stage.visit.unwrap_or(0) == 0) {
            if group.journey.stage_before(number).is_none() {
                reached.goals.clear();
            }
            reached = match stage.queues.is_empty() {
                true => self.reach_all(scenario, index, &reached, stage.goals.iter())?,
                false => self.reach_a_desk(scenario, index, &reached, stage)?,
            };
        }
        Ok(reached.pieces)
    }

    /// Each of the goals must be reachable from each of those before.
    fn reach_all<'a>(
        &self,
        scenario: &Scenario,
        index: usize,
        before: &Reached,
        goals: impl Iterator<Item = &'a Goal>,
    ) -> Result<Reached<'a>> {
        let (group, mesh) = (&scenario.groups[index], self.route_mesh(index));
        let mut reached = Reached { pieces: before.pieces.clone(), goals: Vec::new() };
        for goal in goals.filter(|it| !matches!(it.place, Place::Own { .. } | Place::Direction(_)))
        {
            let refuse = |cause: &str| unreachable(scenario, group, &goal.path, cause);
            let destination =
                (self.destination(index, &goal.place, scenario.general["arrival_radius"]))
                    .ok_or_else(|| {
                        refuse("it lies in a wall, outside the world, or where no body fits")
                    })?;
            let train = goal
                .landing
                .map(|at| &self.world.carriers.all[self.world.carriers.landings[at].carrier]);
            if let Some(cause) =
                train.and_then(|train| self.world.carriers.misfit(train, &group.entry))
            {
                return Err(refuse(&cause));
            }
            let catchment = self.catchment(index, &destination);
            reached.pieces.retain(|&piece| match &catchment {
                Catchment::Pieces(_, pieces) => pieces.contains(&piece),
                map => map.holds(point_in(piece, mesh)),
            });
            if reached.pieces.is_empty() {
                return Err(refuse(&self.no_way(index, group, "the start")));
            }
            let leads_here = |points: &[DVec2]| points.iter().any(|&at| catchment.holds(at));
            if let Some((cut_off, _)) = before.goals.iter().find(|(_, from)| !leads_here(from)) {
                return Err(refuse(&self.no_way(index, group, &cut_off.path)));
            }
            reached.goals.push((goal, inner_points(&destination)));
        }
        Ok(reached)
    }

    /// One queue that the group can use is enough. People leave a service from its desks.
    fn reach_a_desk<'a>(
        &self,
        scenario: &Scenario,
        index: usize,
        before: &Reached,
        stage: &'a Stage,
    ) -> Result<Reached<'a>> {
        let (group, queues) = (&scenario.groups[index], scenario.queues().collect::<Vec<_>>());
        let (mut reached, mut first_error, mut goals) =
            (Reached::default(), None, &stage.goals[..]);
        for &number in &stage.queues {
            let ((_, queue), layout) = (queues[number], &scenario.queue_layouts[number]);
            let (head, desks) = (&goals[..1], &goals[layout.bends.len()..][..queue.desks.len()]);
            goals = &goals[layout.bends.len() + desks.len()..];
            let usable = self.usable_desks(index, queue, scenario.general["arrival_radius"]);
            let chosen = (0..).zip(desks).filter(|(k, _)| usable == 0 || usable >> k & 1 == 1);
            let outcome = (self.reach_all(scenario, index, before, head.iter())).and_then(|_| {
                self.reach_all(scenario, index, before, chosen.map(|(_, desk)| desk))
            });
            match outcome {
                Ok(own) if usable != 0 => {
                    reached.pieces.extend(own.pieces);
                    reached.goals.extend(own.goals);
                }
                Ok(_) => {
                    let cause = self.no_way(index, group, &queue.path);
                    first_error.get_or_insert(unreachable(
                        scenario,
                        group,
                        &queue.desks_path,
                        &cause,
                    ));
                }
                Err(error) => _ = first_error.get_or_insert(error),
            }
        }
        first_error.filter(|_| reached.goals.is_empty()).map_or(Ok(reached), Err)
    }

    /// A bit for each desk that a group can get to from the head of its queue. There is none if the
    /// group does not fit the queue's line.
    pub fn usable_desks(&self, group: usize, queue: &Queue, arrival_radius: f64) -> u32 {
        let destination =
            |&point: &DVec2| self.destination(group, &Place::Point(point), arrival_radius);
        let Some(line) = queue.line.iter().map(destination).collect::<Option<Vec<_>>>() else {
            return 0;
        };
        let is_usable = |desk: &DVec2| {
            destination(desk).is_some_and(|desk| {
                let catchment = Catchment::of(&desk, self.route_mesh(group));
                inner_points(&line[0]).into_iter().any(|head| catchment.holds(head))
            })
        };
        (0..).zip(&queue.desks).filter(|(_, desk)| is_usable(desk)).map(|(k, _)| 1 << k).sum()
    }

    /// Checks the goals that follow from each agent's own start.
    pub fn check_own_goals(
        &self,
        scenario: &Scenario,
        index: usize,
        starts: &[DVec2],
    ) -> Result<()> {
        let (group, mesh, world) =
            (&scenario.groups[index], self.route_mesh(index), &scenario.world);
        let reach = scenario.general["arrival_radius"] - MARGIN;
        for (number, stage) in group.journey.stages.iter().enumerate() {
            let [Goal { place: Place::Own { factor, shift, chart }, path, .. }] = &stage.goals[..]
            else {
                continue;
            };
            let goal = |start: DVec2| world.wrapped(*factor * start + *shift);
            // Where the stage before it ended, if that is one place for all.
            let after =
                group.journey.stage_before(number).filter(|_| mesh.is_layered()).and_then(|last| {
                    let place = &last.goals.last()?.place;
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
                return Err(unreachable(scenario, group, path, &cause));
            }
        }
        Ok(())
    }

    /// The first of some points from which a group cannot get to a shared destination.
    pub fn first_cut_off_from(
        &self,
        group: usize,
        destination: &Destination,
        mut points: impl Iterator<Item = DVec2>,
    ) -> Option<usize> {
        let mesh = self.route_mesh(group);
        let catchment = self.catchment(group, destination);
        // One who is off the mesh altogether, as in a slit, may well get out again.
        points.position(|point| {
            !catchment.holds(point) && mesh.nearest(point, mesh.clearance).is_some()
        })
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
                self.catchment(group, &Destination::Points(vec![point_in(there, mesh)]))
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

    fn no_way(&self, index: usize, group: &Group, from: &str) -> String {
        let (mesh, carriers) = (self.route_mesh(index), &self.world.carriers);
        let misfits = carriers.lifts().filter_map(|(lift, _)| carriers.misfit(lift, &group.entry));
        let misfit = misfits.take(1).map(|cause| format!("; {cause}")).collect::<String>();
        let limits = [
            (mesh.has_traffic(Traffic::Conveyed), "; escalators run from `from` to `to`"),
            (mesh.has_traffic(Traffic::OneWay), "; no way goes against a one-way zone"),
            (!group.entry.avoids.is_empty(), "; the group has stairs, lifts or doors to `avoid`"),
            (true, &misfit),
        ];
        let hints: String =
            limits.into_iter().filter(|(holds, _)| *holds).map(|(_, hint)| hint).collect();
        format!("no way {:.2} m wide leads there from {from}{hints}", 2.0 * mesh.clearance)
    }
}

fn unreachable(scenario: &Scenario, group: &Group, path: &str, cause: &str) -> Error {
    scenario.document.error(path, format!("unreachable for `{}`: {cause}", group.name))
}
