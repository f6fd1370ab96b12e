//! Each group's stages and goals, with the routes that lead to them.

use std::sync::Arc;

use glam::{DVec2, Vec2};

use super::{
    mesh::write_mesh,
    queues::write_queues,
    routes::{Errand, Router, Table, check_room},
    seats::write_seats,
    values::{write_distribution, write_gates, write_point_index, write_polygon},
};
use crate::{
    Error, Result, Scenario,
    map::Area,
    random::Random,
    route::{Destination, NONE, NavMesh},
    scenario::{Goal, OnArrival, Place, Terrain},
    sim::{
        constants::{
            BY_MODEL, DIRECTION, LEAVE, POINT, QUICKEST_ROUTE, REGION, SHORTEST_ROUTE, STAY,
        },
        population::{Population, has_own_goals},
        records::{self, VACANT, is_present},
    },
};

/// What some of the goals are like, which decides what the shaders must be able to do.
#[derive(Clone, Copy, Default)]
pub struct GoalKinds {
    pub are_polygons: bool,
    pub have_routes: bool,
    pub have_own_routes: bool,
    pub have_waypoints: bool,
    /// No route to them is known to be clear.
    pub are_sought_by_sight: bool,
    /// No body's centre can get to them, so the arrival radius decides where their routes end.
    pub are_off_the_mesh: bool,
    /// People stand round them, because they wait or stay at a point.
    pub are_gathered_at: bool,
}

pub struct Journeys<'a> {
    scenario: &'a Scenario,
    population: &'a Population,
    /// Where everyone is, by slot, if the run is under way and routes depend on it.
    whereabouts: &'a [Vec2],
    /// For the doors as they are, and then for all open if that differs.
    terrains: Vec<(&'a Terrain, Vec<Router>)>,
    plans_routes: bool,
    mapped_triangles: usize,
    /// The offset of each width's mesh for wall following.
    meshes: Vec<u32>,
    table: Table<'a>,
    pub goals: GoalKinds,
}

impl<'a> Journeys<'a> {
    /// Writes the navigation meshes.
    pub fn new(
        scenario: &'a Scenario,
        population: &'a Population,
        terrains: &[&'a Terrain],
        whereabouts: &'a [Vec2],
        mut table: Table<'a>,
    ) -> Self {
        let plans_routes =
            scenario.uses_routes() && terrains.iter().any(|terrain| !terrain.is_convex);
        let routers = |(state, &terrain): (usize, &&'a Terrain)| {
            let router = |(class, mesh): (usize, &'a Arc<NavMesh>)| {
                let mut groups = scenario.groups.iter().zip(&terrain.classes);
                let grows_trees = state == 0
                    && plans_routes
                    && terrain.has_room_for_trees()
                    && groups.any(|(group, &own)| own == class && scenario.goes_quickest(group));
                Router::new(mesh, &scenario.world, grows_trees, &mut table)
            };
            (terrain, terrain.route_meshes.iter().enumerate().map(router).collect::<Vec<_>>())
        };
        let terrains: Vec<_> = terrains.iter().enumerate().map(routers).collect();
        let (terrain, routers) = &terrains[0];
        let untiled =
            |(mesh, router): (&Arc<NavMesh>, &Router)| match Arc::ptr_eq(mesh, &router.mesh) {
                true => router.offset,
                false => {
                    let record = write_mesh(mesh, &scenario.world, table.words);
                    table.words.records(&[record])
                }
            };
        Self {
            scenario,
            population,
            whereabouts,
            meshes: terrain.meshes.iter().zip(routers).map(untiled).collect(),
            terrains,
            plans_routes,
            mapped_triangles: 0,
            table,
            goals: GoalKinds::default(),
        }
    }

    /// With the routers, in each state of the doors, if a program's goals will need routes.
    pub fn finish(mut self) -> (GoalKinds, Vec<(Terrain, Vec<Router>)>) {
        let redirects = self.population.interventions.redirects;
        let is_routed = redirects && self.plans_routes;
        self.goals.have_routes |= is_routed;
        self.goals.have_own_routes |= is_routed;
        self.goals.have_waypoints |= is_routed && !self.terrains[0].0.is_layered;
        self.goals.are_sought_by_sight |= redirects && !is_routed;
        self.goals.are_gathered_at |= redirects;
        let kept = |(terrain, routers): (&Terrain, Vec<Router>)| {
            (terrain.clone(), routers.into_iter().map(Router::for_later).collect())
        };
        (self.goals, self.terrains.into_iter().filter(|_| is_routed).map(kept).collect())
    }

    /// The group's router with the doors as they are, and with all open.
    fn routers(&self, group: usize) -> [&Router; 2] {
        [0, self.terrains.len() - 1]
            .map(|state| &self.terrains[state].1[self.terrains[state].0.classes[group]])
    }

    /// Writes a group's journey, and gives its record.
    pub fn group(&mut self, index: usize, is_steered: bool) -> Result<records::Group> {
        let (group, block) = (&self.scenario.groups[index], &self.population.blocks[index]);
        let [route_mesh, open_route_mesh] = self.routers(index).map(|router| router.offset);
        Ok(records::Group {
            stages: self.stages(index)?,
            first_slot: block.slots.start,
            slots: block.slots.len() as u32,
            spawn_points: match group.entry.source.is_some() && has_own_goals(group) {
                true => write_point_index(&block.starts, self.table.words),
                false => 0,
            },
            mesh: self.meshes[self.terrains[0].0.classes[index]],
            route_mesh,
            open_route_mesh,
            avoids: group.entry.avoids,
            starts: block.starts.len() as u32,
            guidance: match () {
                _ if is_steered => BY_MODEL,
                _ if self.scenario.goes_quickest(group) => QUICKEST_ROUTE,
                _ => SHORTEST_ROUTE,
            },
        })
    }

    fn stages(&mut self, group: usize) -> Result<u32> {
        let journey = &self.scenario.groups[group].journey;
        let mut stages: Vec<records::Stage> = Vec::new();
        for (index, stage) in journey.stages.iter().enumerate() {
            let next = match journey.on_arrival {
                _ if index + 1 < journey.stages.len() => index as u32 + 1,
                OnArrival::Leave => LEAVE,
                OnArrival::Stay => STAY,
                OnArrival::Return => 0,
            };
            let reach = self.scenario.general["arrival_radius"];
            let desks = |queue: &_| {
                let mut states = self
                    .terrains
                    .iter()
                    .map(|(terrain, _)| terrain.usable_desks(group, queue, reach));
                let now = states.next().unwrap_or_default();
                [now, states.next().unwrap_or(now)]
            };
            let (queues, owners) = write_queues(self.scenario, stage, desks, self.table.words);
            let goals = match stages.last().filter(|_| stage.visit > Some(0)) {
                Some(last_visit) => last_visit.goals,
                None => self.goals(group, index, &owners)?,
            };
            let (visit, wait) =
                (stage.visit.unwrap_or(NONE), write_distribution(stage.wait, self.table.words));
            stages.push(records::Stage {
                goals: goals,
                goal_count: stage.goals.len() as u32,
                visit,
                wait,
                next,
                is_arrival: (index == journey.arrival).into(),
                queues,
            });
        }
        Ok(if stages.is_empty() { 0 } else { self.table.words.records(&stages) })
    }

    /// `queues` has the queue of each goal, or 0.
    fn goals(&mut self, group: usize, stage: usize, queues: &[u32]) -> Result<u32> {
        let goals = &self.scenario.groups[group].journey.stages[stage].goals;
        self.goals.are_off_the_mesh |= goals.iter().any(|goal| self.is_off_the_mesh(group, goal));
        let mut routes = vec![[0; 2]; goals.len()];
        if self.plans_routes {
            for state in 0..self.terrains.len() {
                for (route, offset) in routes.iter_mut().zip(self.routes(group, stage, state)?) {
                    route[state..].fill(offset);
                }
            }
        }
        let journey = &self.scenario.groups[group].journey;
        let has_source = self.scenario.groups[group].entry.source.is_some();
        let lingers = journey.stages[stage].wait.highest() > 0.0
            || (stage + 1 == journey.stages.len() && journey.on_arrival == OnArrival::Stay);
        let (total, mut so_far) = (goals.iter().map(|goal| goal.weight).sum::<f64>(), 0.0);
        let record = |((goal, [route, open_route]), &queue): ((&Goal, [u32; 2]), &u32)| {
            so_far += goal.weight;
            self.goals.have_routes |= open_route != 0;
            // No route may lead in a direction.
            self.goals.are_sought_by_sight |=
                open_route == 0 || matches!(goal.place, Place::Direction(_));
            let seats = if lingers { self.seats(group, &goal.place) } else { 0 };
            // A source uses each spawn point again, so its agents share the goals that follow from those.
            let is_shared = has_source || !matches!(goal.place, Place::Own { .. });
            let is_gathered_at = lingers && seats == 0 && is_shared;
            self.goals.are_gathered_at |= is_gathered_at;
            records::Goal {
                share: (so_far / total) as f32,
                route,
                open_route,
                queue,
                seats,
                is_gathered_at: is_gathered_at.into(),
                is_covered: self.is_covered(group, &goal.place).into(),
                ..self.place(group, &goal.place)
            }
        };
        let records: Vec<_> = goals.iter().zip(routes).zip(queues).map(record).collect();
        Ok(self.table.words.records(&records))
    }

    /// Whether closed doors leave a body no way to be at a shared place.
    fn is_covered(&self, group: usize, place: &Place) -> bool {
        let reach = self.scenario.general["arrival_radius"];
        self.terrains.len() > 1
            && !matches!(place, Place::Own { .. })
            && self.terrains[0].0.destination(group, place, reach).is_none()
    }

    fn is_off_the_mesh(&self, group: usize, goal: &Goal) -> bool {
        let is_off = |point| self.terrains[0].0.mesh(group).nearest(point, 0.0).is_none();
        match goal.place {
            Place::Point(point) => is_off(point),
            Place::Own { factor, shift, .. } => (self.population.own_starts(self.scenario, group))
                .any(|own| own.is_some_and(|(_, start)| is_off(factor * start + shift))),
            _ => false,
        }
    }

    /// For each goal of a stage, its route in one state of the doors.
    fn routes(&mut self, group: usize, stage: usize, state: usize) -> Result<Vec<u32>> {
        let (goals, reach) = (
            &self.scenario.groups[group].journey.stages[stage].goals,
            self.scenario.general["arrival_radius"],
        );
        let terrain = self.terrains[state].0;
        let class = terrain.classes[group];
        if let Place::Own { factor, shift, .. } = goals[0].place {
            let goal = |start: DVec2| self.scenario.world.wrapped(factor * start + shift);
            let errands =
                self.errands(group, stage, |start| terrain.points_near(group, goal(start), reach));
            self.goals.have_own_routes = true;
            let router = &self.terrains[state].1[class];
            if router.mesh.is_layered() {
                let (goals, indices) = router.shared_goals(&errands);
                let maps = self.maps(&goals, state, class)?;
                let route = |(errand, index): (&Errand, Option<usize>)| records::OwnRoute {
                    point: errand
                        .to
                        .get(errand.to.len() / 2)
                        .map_or(VACANT, |point| point.as_vec2()),
                    map: index.map_or(0, |index| maps[index]),
                };
                let routes: Vec<_> = errands.iter().zip(indices).map(route).collect();
                return Ok(vec![self.table.words.records(&routes)]);
            }
            let (table, all_maps) = router.own_routes(&errands, &mut self.table);
            self.goals.have_waypoints |= !all_maps;
            return Ok(vec![table]);
        }
        let destinations: Vec<_> =
            goals.iter().map(|goal| terrain.destination(group, &goal.place, reach)).collect();
        let existing: Vec<_> = destinations.iter().flatten().cloned().collect();
        let mut offsets = self.maps(&existing, state, class)?.into_iter();
        Ok(destinations
            .iter()
            .map(|destination| destination.as_ref().and_then(|_| offsets.next()).unwrap_or(0))
            .collect())
    }

    /// The shortest path map of each destination, on one of the meshes.
    fn maps(
        &mut self,
        destinations: &[Destination],
        state: usize,
        class: usize,
    ) -> Result<Vec<u32>> {
        let router = &mut self.terrains[state].1[class];
        self.mapped_triangles +=
            router.missing(destinations).len() * router.mesh.triangle_count() as usize;
        check_room(&router.mesh, self.mapped_triangles)
            .map_err(|cause| Error::input(self.scenario.document.name(), cause))?;
        Ok(router.shared_maps(destinations, &mut self.table))
    }

    fn errands(
        &self,
        group: usize,
        stage: usize,
        goal_of: impl Fn(DVec2) -> Vec<DVec2>,
    ) -> Vec<Errand> {
        let (starts, group) =
            (self.population.own_starts(self.scenario, group), &self.scenario.groups[group]);
        let errand = |own: Option<(Option<u32>, DVec2)>| {
            let Some((slot, start)) = own else { return Errand { from: None, to: Vec::new() } };
            let under_way = slot.and_then(|slot| self.whereabouts.get(slot as usize));
            let from = match (
                stage.checked_sub(1).map(|last| &group.journey.stages[last].goals[..]),
                under_way,
            ) {
                (None, Some(&position)) if group.journey.stages.len() == 1 => {
                    is_present(position).then(|| position.as_dvec2())
                }
                (None, _) => Some(start),
                (Some([only]), _) => match &only.place {
                    Place::Point(centre) | Place::Disc(centre, _) => Some(*centre),
                    Place::Region(region) => region.inner_point(),
                    Place::Own { factor, shift, .. } => Some(*factor * start + *shift),
                    Place::Direction(_) => None,
                },
                (Some(_), _) => None,
            };
            Errand { from, to: goal_of(start) }
        };
        starts.map(errand).collect()
    }

    fn seats(&mut self, group: usize, place: &Place) -> u32 {
        let terrain = self.terrains[self.terrains.len() - 1].0;
        let core = match (terrain.region_and_core(group, place), place) {
            (Some((_, core)), _) => core,
            (None, Place::Disc(centre, radius)) => Area::circle(*centre, *radius),
            _ => return 0,
        };
        let people = self.scenario.groups[group].entry.count as usize;
        let random = &mut Random::new(&[self.scenario.seed, group as u64]);
        write_seats(&core, terrain.mesh(group), people, random, self.table.words)
    }

    fn place(&mut self, group: usize, place: &Place) -> records::Goal {
        let toward = |kind, point: DVec2, radius: f64| records::Goal {
            kind,
            aim_low: point.as_vec2(),
            aim_high: point.as_vec2(),
            radius: radius as f32,
            ..Default::default()
        };
        // Closed doors take their part out of a region, unless that would leave nothing to head for.
        let ground =
            self.terrains.iter().find_map(|(terrain, _)| terrain.region_and_core(group, place));
        let (region, core) = match (place, ground) {
            (_, Some(ground)) => ground,
            (Place::Point(point), _) => return toward(POINT, *point, -1.0),
            (Place::Direction(direction), _) => return toward(DIRECTION, *direction, 0.0),
            (Place::Own { factor, shift, .. }, _) => {
                return records::Goal { own_factor: *factor as f32, ..toward(POINT, *shift, -1.0) };
            }
            (Place::Disc(centre, radius), _) => return toward(POINT, *centre, *radius),
            (Place::Region(region), _) => (region.clone(), region.clone()),
        };
        let ((low, high, edges), (aim_low, aim_high, core_edges)) =
            (write_polygon(&region, self.table.words), write_polygon(&core, self.table.words));
        // A routed agent needs no straight way to the core.
        let core_edges = if self.plans_routes { 0 } else { core_edges };
        self.goals.are_polygons |= edges != 0 || core_edges != 0;
        records::Goal {
            kind: REGION,
            aim_low,
            aim_high,
            low,
            high,
            edges,
            core_edges,
            gates: write_gates(&core, self.table.words),
            ..Default::default()
        }
    }
}
