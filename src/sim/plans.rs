//! Groups, journeys, sources and probes, as the table of words that shaders/shared/plans.wgsl reads.

use std::f64::consts::TAU;

use glam::{DVec2, Vec2};

use super::{
    population::{Block, Population, first_heading},
    records::{self, is_present, pack_fractions},
    routing::{Errand, Router},
};
use crate::{
    Error, Result, Scenario,
    gpu::Words,
    map::{Area, Bounds},
    random::Random,
    route::{Destination, NONE},
    scenario::{
        Distribution, Group, MODES, NORMAL_QUANTILES, OnArrival, Place, Stop, Target, Terrain,
    },
};

const LEAVE: u32 = 255;
const STAY: u32 = 254;
const POINT: u32 = 0;
const REGION: u32 = 1;
const DIRECTION: u32 = 2;
/// Shared goals times triangles: about 400 MB, and some seconds of planning.
const MOST_FIELD_TRIANGLES: usize = 4_000_000;

/// What the passes need to know of the table.
#[derive(Clone, Default)]
pub struct Plans {
    pub sources: u32,
    pub source_count: u32,
    /// How many ticks it takes until every source has had its turn.
    pub turns: u32,
    pub probes: u32,
    pub is_convex: bool,
    pub has_fields: bool,
    pub has_polygon_goals: bool,
    pub has_own_routes: bool,
    pub has_waypoints: bool,
    /// Some agents have a goal but no route that is known to be clear.
    pub goes_by_sight: bool,
}

pub struct Planner<'a> {
    scenario: &'a Scenario,
    population: &'a Population,
    /// Where everyone is, by slot, if the run is under way and routes depend on it.
    whereabouts: &'a [Vec2],
    /// For the doors as they are, and then for all open if that differs.
    terrains: Vec<(&'a Terrain, Vec<Router<'a>>)>,
    field_triangles: usize,
    words: Words,
    plans: Plans,
}

impl<'a> Planner<'a> {
    pub fn plan(
        scenario: &'a Scenario,
        population: &'a Population,
        terrains: &[&'a Terrain],
        whereabouts: &'a [Vec2],
    ) -> Result<(Plans, Words)> {
        let mut words = Words::default();
        words.push(&NORMAL_QUANTILES.iter().map(|&quantile| quantile as f32).collect::<Vec<_>>());
        let groups = words.records(&vec![records::Group::default(); scenario.groups.len()]);
        let plans = Plans {
            is_convex: terrains.iter().all(|terrain| terrain.is_convex),
            ..Plans::default()
        };
        let routers = |&terrain: &&'a Terrain| {
            (
                terrain,
                terrain
                    .meshes
                    .iter()
                    .map(|mesh| Router::new(mesh, &scenario.world, &mut words))
                    .collect(),
            )
        };
        let terrains = terrains.iter().map(routers).collect();
        let mut planner =
            Self { scenario, population, whereabouts, terrains, field_triangles: 0, words, plans };
        let records = (0..scenario.groups.len())
            .map(|index| planner.group(index))
            .collect::<Result<Vec<_>>>()?;
        planner.words.overwrite(groups, &records);
        planner.sources();
        planner.probes();
        Ok((planner.plans, planner.words))
    }

    /// The group's router with the doors as they are, and with all open.
    fn routers(&self, group: usize) -> [&Router<'a>; 2] {
        [0, self.terrains.len() - 1]
            .map(|state| &self.terrains[state].1[self.terrains[state].0.classes[group]])
    }

    fn group(&mut self, index: usize) -> Result<records::Group> {
        let (group, block) = (&self.scenario.groups[index], &self.population.blocks[index]);
        let steering = &group.steering;
        let [mesh, open_mesh] = self.routers(index).map(|router| router.offset);
        // A mode that needs a target, in a group that has neither one nor a goal, takes the mouse.
        let needs_target =
            MODES[steering.mode] != "wander" && MODES[steering.mode] != "neighbourhood";
        let fallback = (needs_target && group.journey.legs.is_empty()).then_some(Target::Mouse);
        let (quarry_kind, quarry_group, quarry_point) = match steering.target.or(fallback) {
            None => (0, 0, DVec2::ZERO),
            Some(Target::Point(point)) => (1, 0, point),
            Some(Target::Mouse) => (2, 0, DVec2::ZERO),
            Some(Target::Group(other)) => (3, other as u32, DVec2::ZERO),
        };
        let (path, looped) = steering_path(self.scenario, group);
        Ok(records::Group {
            legs: self.legs(index)?,
            first_slot: block.slots.start,
            slots: block.slots.len() as u32,
            has_source: group.entry.source.is_some().into(),
            mesh,
            open_mesh,
            mode: steering.mode as u32,
            quarry_kind,
            quarry_group,
            quarry_point: quarry_point.as_vec2(),
            path: self.words.push(&path.iter().map(|point| point.as_vec2()).collect::<Vec<_>>()),
            path_length: path.len() as u32,
            looped: looped.into(),
        })
    }

    fn legs(&mut self, group: usize) -> Result<u32> {
        let journey = &self.scenario.groups[group].journey;
        let mut legs: Vec<records::Leg> = Vec::new();
        for (index, leg) in journey.legs.iter().enumerate() {
            let next = match journey.on_arrival {
                _ if index + 1 < journey.legs.len() => index as u32 + 1,
                OnArrival::Leave => LEAVE,
                OnArrival::Stay => STAY,
                OnArrival::Return => 0,
            };
            let stops = match legs.last().filter(|_| leg.visit > Some(0)) {
                Some(last_visit) => last_visit.stops,
                None => self.stops(group, index)?,
            };
            let (visit, wait) = (leg.visit.unwrap_or(NONE), self.draw(leg.wait));
            legs.push(records::Leg {
                stops,
                stop_count: leg.stops.len() as u32,
                visit,
                wait,
                next,
                is_goal: (index == journey.goal).into(),
            });
        }
        Ok(if legs.is_empty() { 0 } else { self.words.records(&legs) })
    }

    fn stops(&mut self, group: usize, leg: usize) -> Result<u32> {
        let stops = &self.scenario.groups[group].journey.legs[leg].stops;
        let mut routes = vec![[0; 2]; stops.len()];
        if self.scenario.model.routed && !self.plans.is_convex {
            for state in 0..self.terrains.len() {
                for (route, offset) in routes.iter_mut().zip(self.routes(group, leg, state)?) {
                    route[state..].fill(offset);
                }
            }
        }
        let (total, mut so_far) = (stops.iter().map(|stop| stop.weight).sum::<f64>(), 0.0);
        let record = |(stop, [route, open_route]): (&Stop, [u32; 2])| {
            so_far += stop.weight;
            self.plans.has_fields |= open_route != 0;
            self.plans.goes_by_sight |= open_route == 0;
            records::Stop {
                share: (so_far / total) as f32,
                route,
                open_route,
                ..self.place(group, &stop.place)
            }
        };
        let records: Vec<_> = stops.iter().zip(routes).map(record).collect();
        Ok(self.words.records(&records))
    }

    /// For each stop of a leg, its route in one state of the doors.
    fn routes(&mut self, group: usize, leg: usize, state: usize) -> Result<Vec<u32>> {
        let (stops, reach) = (
            &self.scenario.groups[group].journey.legs[leg].stops,
            self.scenario.general["arrival_radius"],
        );
        let class = self.terrains[state].0.classes[group];
        if let Place::Own { factor, shift } = stops[0].place {
            let errands = self
                .errands(group, leg, |start| self.scenario.world.wrapped(factor * start + shift));
            let (table, all_fields) =
                self.terrains[state].1[class].own_routes(&errands, reach, &mut self.words);
            self.plans.has_own_routes = true;
            self.plans.has_waypoints |= !all_fields;
            return Ok(vec![table]);
        }
        let router = &mut self.terrains[state].1[class];
        let destinations: Vec<_> = stops
            .iter()
            .map(|stop| Terrain::destination(router.mesh, &stop.place, reach))
            .collect();
        let existing: Vec<_> = destinations.iter().flatten().cloned().collect();
        self.field_triangles +=
            router.missing(&existing).len() * router.mesh.triangle_count() as usize;
        if self.field_triangles > MOST_FIELD_TRIANGLES {
            let most = MOST_FIELD_TRIANGLES / router.mesh.triangle_count() as usize;
            return Err(Error::input(
                self.scenario.document.name(),
                format!(
                    "this map has room for the routes to about {most} different goals; use fewer, or simplify it"
                ),
            ));
        }
        let mut offsets = router.shared_fields(&existing, &mut self.words).into_iter();
        Ok(destinations
            .iter()
            .map(|destination| destination.as_ref().and_then(|_| offsets.next()).unwrap_or(0))
            .collect())
    }

    fn errands(&self, group: usize, leg: usize, goal_of: impl Fn(DVec2) -> DVec2) -> Vec<Errand> {
        let (group, block) = (&self.scenario.groups[group], &self.population.blocks[group]);
        let errand = |(index, &start): (usize, &DVec2)| {
            let under_way = self
                .whereabouts
                .get(block.slots.start as usize + index)
                .filter(|_| group.entry.source.is_none());
            let from = match (
                leg.checked_sub(1).map(|last| &group.journey.legs[last].stops[..]),
                under_way,
            ) {
                (None, Some(&position)) if group.journey.legs.len() == 1 => {
                    is_present(position).then(|| position.as_dvec2())
                }
                (None, _) => Some(start),
                (Some([only]), _) => match &only.place {
                    Place::Point(centre) | Place::Disc(centre, _) => Some(*centre),
                    Place::Region(region) => region.inner_point(),
                    Place::Own { factor, shift } => Some(*factor * start + *shift),
                    Place::Direction(_) => None,
                },
                (Some(_), _) => None,
            };
            Errand { from, to: goal_of(start) }
        };
        block.starts.iter().enumerate().map(errand).collect()
    }

    fn place(&mut self, group: usize, place: &Place) -> records::Stop {
        let toward = |kind, point: DVec2, radius: f64| records::Stop {
            kind,
            aim_low: point.as_vec2(),
            aim_high: point.as_vec2(),
            radius: radius as f32,
            ..Default::default()
        };
        let destination = Terrain::destination(
            self.routers(group)[1].mesh,
            place,
            self.scenario.general["arrival_radius"],
        );
        let (region, core) = match (place, destination) {
            (Place::Point(point), _) => return toward(POINT, *point, -1.0),
            (Place::Direction(direction), _) => return toward(DIRECTION, *direction, 0.0),
            (Place::Own { factor, shift }, _) => {
                return records::Stop { own_factor: *factor as f32, ..toward(POINT, *shift, -1.0) };
            }
            (Place::Disc(centre, radius), Some(Destination::Region(core))) => {
                (Area::circle(*centre, *radius), core)
            }
            (Place::Disc(centre, radius), _) => return toward(POINT, *centre, *radius),
            (Place::Region(region), Some(Destination::Region(core))) => (region.clone(), core),
            (Place::Region(region), _) => (region.clone(), region.clone()),
        };
        let ((low, high, edges), (aim_low, aim_high, core_edges)) =
            (self.polygon(&region), self.polygon(&core));
        // A routed agent needs no straight way to the core.
        let core_edges =
            if self.scenario.model.routed && !self.plans.is_convex { 0 } else { core_edges };
        self.plans.has_polygon_goals |= edges != 0 || core_edges != 0;
        records::Stop {
            kind: REGION,
            aim_low,
            aim_high,
            low,
            high,
            edges,
            core_edges,
            ..Default::default()
        }
    }

    /// The bounds, and the offset of the edges, or 0 if the area is just its bounds.
    fn polygon(&mut self, area: &Area) -> (Vec2, Vec2, u32) {
        let bounds = area.bounds().unwrap_or(self.scenario.world.bounds);
        let mut offset = 0;
        if area.square_metres() < bounds.size().element_product() * (1.0 - 1e-6) {
            let edges: Vec<_> = area.edges().map(|edge| edge.map(|end| end.as_vec2())).collect();
            offset = self.words.push(&[edges.len() as u32]);
            self.words.push(&edges);
        }
        (bounds.low.as_vec2(), bounds.high.as_vec2(), offset)
    }

    fn draw(&mut self, distribution: Distribution) -> u32 {
        self.words.records(&[match distribution {
            Distribution::Uniform { low, high } => {
                records::Draw { is_normal: 0, a: low as f32, b: high as f32, least: 0.0 }
            }
            Distribution::Normal { mean, sd, floor } => {
                records::Draw { is_normal: 1, a: mean as f32, b: sd as f32, least: floor as f32 }
            }
        }])
    }

    fn sources(&mut self) {
        let (mut sources, mut extents, mut first_berth) =
            (Vec::<records::Source>::new(), Vec::<Bounds>::new(), 0);
        for (index, (group, Block { first_id, starts, .. })) in
            self.scenario.groups.iter().zip(&self.population.blocks).enumerate()
        {
            let (Some(release), Some(extent)) =
                (group.entry.source, Bounds::around(starts.iter().copied()))
            else {
                continue;
            };
            let extent = extent.grown(group.entry.radius.highest());
            let overlapping: Vec<_> = sources
                .iter()
                .zip(&extents)
                .filter(|(_, other)| other.touches(extent))
                .map(|(source, _)| source.turn)
                .collect();
            let mut random = Random::new(&[self.scenario.seed, index as u64, 1]);
            let headings: Vec<_> = starts
                .iter()
                .map(|&start| pack_fractions(first_heading(group, start, &mut random)))
                .collect();
            sources.push(records::Source {
                group: index as u32,
                first_id: *first_id,
                count: group.entry.count,
                batch: release.batch.max(1),
                every: release.every as f32,
                start: release.from as f32,
                first_berth,
                berth_count: starts.len() as u32,
                turn: (0..).find(|turn| !overlapping.contains(turn)).unwrap_or_default(),
                turns: 1,
                speed: self.draw(group.entry.speed),
                radius: self.draw(group.entry.radius),
                delay: self.draw(group.entry.delay),
                headings: self.words.push(&headings),
            });
            extents.push(extent);
            first_berth += starts.len() as u32;
        }
        self.plans.turns = sources.iter().map(|source| source.turn + 1).max().unwrap_or(1);
        for (source, extent) in sources.iter_mut().zip(&extents) {
            let is_alone = extents.iter().filter(|other| other.touches(*extent)).count() == 1;
            source.turns = if is_alone { 1 } else { self.plans.turns };
        }
        self.plans.source_count = sources.len() as u32;
        self.plans.sources = self.words.push(&[sources.len() as u32]);
        self.words.records(&sources);
    }

    fn probes(&mut self) {
        let measure = &self.scenario.measure;
        let mut probes: Vec<_> = measure
            .lines
            .iter()
            .map(|(_, [a, b])| records::Probe { a: a.as_vec2(), b: b.as_vec2(), edges: 0 })
            .collect();
        probes.extend(
            measure
                .areas
                .iter()
                .map(|(_, area)| self.polygon(area))
                .map(|(a, b, edges)| records::Probe { a, b, edges }),
        );
        self.plans.probes = self.words.records(&probes);
    }
}

/// The path of `follow-path`, and whether it loops. A group without one goes round the world.
pub fn steering_path(scenario: &Scenario, group: &Group) -> (Vec<DVec2>, bool) {
    if !group.steering.path.is_empty() || MODES[group.steering.mode] != "follow-path" {
        return (group.steering.path.clone(), group.steering.looped);
    }
    let world = &scenario.world;
    let round = (0..12).map(|k| {
        world.bounds.centre()
            + 0.33 * world.bounds.size() * DVec2::from_angle(TAU * f64::from(k) / 12.0)
    });
    let path: Vec<_> = round.filter(|&point| world.walkable.contains(point)).collect();
    (if path.is_empty() { vec![world.bounds.centre()] } else { path }, true)
}
