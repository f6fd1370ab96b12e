//! Where everyone starts: clear of walls, with a way to the goal, and apart if bodies are solid.

mod parties;
mod rows;

use std::collections::{BTreeSet, HashMap};

use glam::DVec2;
use rayon::prelude::*;

use self::rows::Row;
use super::{
    Group, Scenario, Start, Terrain, World, flight::Kind, occupancy::Occupancy, scatter::Ground,
};
use crate::{
    Error, Result,
    map::Area,
    random::Random,
    route::{NavMesh, triangulate},
};

/// Persons/m² that a start region holds, at the usual radius or above.
const DENSEST: f64 = 4.0;
const USUAL_RADIUS: f64 = 0.2;
/// The spawn points of one source; an agent remembers its own in 14 bits.
pub const MOST_SPAWN_POINTS: usize = 1 << 14;
/// Radii are held to a tenth of a millimetre, in 16 bits on the GPU.
pub const RADIUS_STEP: f64 = 1e-4;

/// For each group, its agents, or the spawn points at which its source lets them in.
#[derive(Default)]
pub struct Placement {
    pub groups: Vec<Placed>,
    pub warnings: Vec<String>,
}

#[derive(Clone, Default)]
pub struct Placed {
    pub positions: Vec<DVec2>,
    pub radii: Vec<f32>,
}

impl Placement {
    pub fn new(scenario: &Scenario, terrain: &Terrain) -> Result<Self> {
        let at_once: usize = scenario
            .groups
            .iter()
            .filter(|group| group.entry.source.is_none())
            .map(|group| group.entry.count as usize)
            .sum();
        let mut crowd = nobody_yet(
            &scenario.world,
            if scenario.is_solid() { at_once } else { 0 },
            scenario.usual_radius(),
        );
        let mut placement =
            Self { groups: vec![Placed::default(); scenario.groups.len()], warnings: Vec::new() };
        // Given places go first, so that a region fills in round them.
        let mut order: Vec<_> = (0..scenario.groups.len())
            .filter(|&index| scenario.groups[index].entry.count > 0)
            .collect();
        order.sort_by_key(|&index| {
            matches!(scenario.groups[index].entry.start, Start::Anywhere | Start::Region(_))
        });
        for index in order {
            let group = &scenario.groups[index];
            let mut spawn_points = group.entry.source.as_ref().map(|_| {
                nobody_yet(&scenario.world, MOST_SPAWN_POINTS, group.entry.radius.highest())
            });
            let mut placer = Placer {
                scenario,
                terrain,
                index,
                group,
                mesh: terrain.mesh(index),
                occupancy: spawn_points.as_mut().or(scenario.is_solid().then_some(&mut crowd)),
                random: Random::new(&[scenario.seed, index as u64]),
                warnings: &mut placement.warnings,
            };
            let places = placer.place()?;
            placement.groups[index] = placer.checked(places)?;
        }
        for door in scenario.doors.iter().filter(|door| !door.ever_opens()) {
            placement.warnings.push(format!(
                "`{}` never opens; those who have no other way will wait at it",
                door.name
            ));
        }
        if !terrain.has_room_for_trees()
            && scenario.groups.iter().any(|group| scenario.model.sends_by_quickest_route(group))
        {
            placement.warnings.push(format!(
                "the routes have over {} corners, so people keep to the streets of their shortest one; \
                 `world.tolerance` simplifies a map",
                crate::input::limits::QUICKEST_CORNERS
            ));
        }
        Ok(placement)
    }

    /// More agents of one group, on one floor, among the bodies that are there. The result has only
    /// that group. `salt` makes their radii others than those of earlier ones.
    pub fn among(
        scenario: &Scenario,
        terrain: &Terrain,
        index: usize,
        starts: Vec<DVec2>,
        bodies: &[(DVec2, f64)],
        salt: u32,
    ) -> Result<Self> {
        let mut crowd =
            nobody_yet(&scenario.world, bodies.len() + starts.len(), scenario.usual_radius());
        bodies.iter().for_each(|&(position, radius)| crowd.insert(position, radius));
        let (mut group, mut warnings) = (scenario.groups[index].clone(), Vec::new());
        group.entry.chart = starts.first().map(|&start| scenario.world.atlas.index_at(start));
        (group.entry.source, group.entry.parties) = (None, None);
        let mut placer = Placer {
            scenario,
            terrain,
            index,
            group: &group,
            mesh: terrain.mesh(index),
            occupancy: scenario.is_solid().then_some(&mut crowd),
            random: Random::new(&[scenario.seed, index as u64, salt.into(), 1]),
            warnings: &mut warnings,
        };
        let places = placer.settle(starts)?;
        Ok(Self { groups: vec![placer.checked(places)?], warnings })
    }
}

/// Nobody starts astride the end of a flight, where one on the other side could stand too.
fn nobody_yet(world: &World, expected: usize, radius: f64) -> Occupancy {
    const POST_RADIUS: f64 = 0.01;
    const POST_SPACING: f64 = 0.06;
    let posts = world.joins.iter().flat_map(|join| {
        let [a, b] = join.line();
        let count = (a.distance(b) / POST_SPACING).ceil();
        let shifts = [join.floor, join.flight].map(|chart| world.atlas.charts[chart].shift);
        (0..=count as u32)
            .flat_map(move |k| shifts.map(|shift| a.lerp(b, f64::from(k) / count) + shift))
    });
    let mut occupancy = Occupancy::new(expected + posts.clone().count(), radius);
    posts.for_each(|post| occupancy.insert(post, POST_RADIUS));
    occupancy
}

struct Placer<'a> {
    scenario: &'a Scenario,
    terrain: &'a Terrain,
    index: usize,
    group: &'a Group,
    mesh: &'a NavMesh,
    /// Absent where bodies may overlap.
    occupancy: Option<&'a mut Occupancy>,
    random: Random,
    warnings: &'a mut Vec<String>,
}

impl Placer<'_> {
    fn error(&self, cause: String) -> Error {
        self.scenario
            .document
            .error(&format!("{}.start", self.group.path), format!("`{}`: {cause}", self.group.name))
    }

    fn checked(&self, places: Vec<(DVec2, f64)>) -> Result<Placed> {
        let (positions, radii): (Vec<_>, _) =
            places.into_iter().map(|(position, radius)| (position, radius as f32)).unzip();
        self.terrain.check_own_goals(self.scenario, self.index, &positions)?;
        Ok(Placed { positions, radii })
    }

    /// The piece of the ground that routes know a point of the mesh to lie in.
    fn piece_at(&self, point: DVec2) -> Option<u32> {
        self.terrain.route_mesh(self.index).piece_at(point, 1e-3)
    }

    fn is_on_floor(&self, point: DVec2) -> bool {
        self.group.entry.chart == Some(self.scenario.world.atlas.index_at(point))
    }

    /// A source needs only as many spawn points as it fills at once, and some to choose from.
    fn wanted(&self) -> usize {
        let entry = &self.group.entry;
        entry.source.as_ref().map_or(entry.count as usize, |source| {
            ((4.0 * source.peak()) as usize)
                .max(256)
                .saturating_mul(self.cluster())
                .min(MOST_SPAWN_POINTS)
        })
    }

    fn radii(&mut self, count: usize) -> Vec<f64> {
        let entry = &self.group.entry;
        let mut draw =
            || entry.radius.quantile(if entry.source.is_some() { 1.0 } else { self.random.unit() });
        (0..count).map(|_| (draw() / RADIUS_STEP).round() * RADIUS_STEP).collect()
    }

    fn place(&mut self) -> Result<Vec<(DVec2, f64)>> {
        let is_source = self.group.entry.source.is_some();
        let row = match &self.group.entry.start {
            Start::Anywhere => return self.scatter(None),
            Start::Region(region) => return self.scatter(Some(region)),
            Start::Train(train) => return self.within_train(*train),
            Start::Points(points) => {
                let places = self.at_points(points);
                return self.settle(places);
            }
            Start::Line(ends) => Row::Line(*ends),
            Start::Ring(centre, radius) => Row::Ring(*centre, *radius),
        };
        let (count, radius) = (self.wanted(), self.group.entry.radius.highest());
        let widest = if is_source { 0.0 } else { self.scenario.world.bounds.size().max_element() };
        let is_clear = |place| {
            self.mesh.nearest(place, 0.0).is_some()
                && self.is_on_floor(place)
                && self.occupancy.as_ref().is_none_or(|taken| taken.is_free(place, radius))
        };
        let places = row.spread(count, radius, widest, is_clear);
        if places.is_empty() || (places.len() < count && !is_source) {
            return Err(self.error(format!("{count} agents do not fit in rows there (at most {}); lengthen it or lower the count", places.len())));
        }
        self.check_room_for_a_party(places.len())?;
        self.settle(places)
    }

    /// A source has a cluster of spawn points for each party that enters at once, and this many in each.
    fn cluster(&self) -> usize {
        self.group.entry.largest_party() as usize
    }

    fn check_room_for_a_party(&self, room: usize) -> Result<()> {
        match self.group.entry.source.is_some() && room < self.cluster() {
            true => Err(self.error(format!(
                "a party of {} enters together, and the start has room for {room}; enlarge it",
                self.cluster()
            ))),
            false => Ok(()),
        }
    }

    /// If there are more people than points, each party shares one.
    fn at_points(&self, points: &[DVec2]) -> Vec<DVec2> {
        let (entry, in_turn) = (&self.group.entry, points.iter().copied().cycle());
        match &entry.parties {
            _ if entry.source.is_some() => {
                let points = points.iter().take(MOST_SPAWN_POINTS / self.cluster());
                points.flat_map(|&point| vec![point; self.cluster()]).collect()
            }
            Some(parties) if self.wanted() > points.len() => parties
                .all()
                .zip(in_turn)
                .flat_map(|(party, point)| vec![point; party.len()])
                .collect(),
            _ => in_turn.take(self.wanted()).collect(),
        }
    }

    /// Sorts scattered bodies into parties, or into clusters of spawn points. `mark` is from before they were placed.
    fn gather(
        &mut self,
        bodies: &mut [(DVec2, f64)],
        mark: usize,
        is_allowed: impl Fn(DVec2) -> bool,
    ) {
        let Some(own) = &self.group.entry.parties else { return };
        let cluster = self.cluster();
        parties::sort_by_nearness(bodies, self.scenario.world.bounds.low);
        let all: Vec<_> = match self.group.entry.source {
            Some(_) => {
                (0..bodies.len() / cluster).map(|k| k * cluster..(k + 1) * cluster).collect()
            }
            None => own.all().collect(),
        };
        parties::draw_together(bodies, all.into_iter(), self.occupancy.as_deref_mut(), is_allowed);
        if let Some(occupancy) = &mut self.occupancy {
            occupancy.undo(mark);
            bodies.iter().for_each(|&(position, radius)| occupancy.insert(position, radius));
        }
    }

    fn scatter(&mut self, region: Option<&Area>) -> Result<Vec<(DVec2, f64)>> {
        let (mesh, world) = (self.mesh, &self.scenario.world);
        let free = region.map_or_else(|| mesh.area.clone(), |region| region.within(&mesh.area));
        // Nobody is scattered onto an escalator, unless the start names it.
        let is_conveyed = |part: &Area| {
            let chart = part.inner_point().map(|point| world.atlas.index_at(point));
            chart
                .and_then(|chart| world.flight_of(chart))
                .is_some_and(|flight| flight.kind == Kind::Escalator)
        };
        let parts: Vec<_> = free
            .parts()
            .filter(|part| region.is_some() || !is_conveyed(part))
            .filter_map(|part| Some((self.piece_at(part.inner_point()?)?, part)))
            .collect();
        if parts.is_empty() {
            return Err(self.error(
                "the start lies in a wall, outside the world, or where no body fits".into(),
            ));
        }
        let leading = self.terrain.leading_pieces(
            self.scenario,
            self.index,
            &parts.iter().map(|(piece, _)| *piece).collect(),
        )?;
        let usable =
            || parts.iter().filter(|(piece, _)| leading.contains(piece)).map(|(_, part)| part);
        let ground =
            Ground::new(usable().flat_map(|part| triangulate(part).0).collect(), Some(mesh));
        let cut_off =
            1.0 - usable().map(|part| part.square_metres()).sum::<f64>() / free.square_metres();
        if ground.square_metres() <= 0.0 {
            return Err(self.error("the start is too narrow for a body".into()));
        } else if region.is_some() && cut_off > 0.01 {
            self.warnings.push(format!(
                "`{}`: {:.0} % of the start has no way to the goal and stays empty",
                self.group.name,
                100.0 * cut_off
            ));
        }

        let area = region.map_or_else(
            || world.walkable.square_metres(),
            |region| region.within(&world.walkable).square_metres(),
        ) * (1.0 - cut_off);
        let most = (area
            * DENSEST
            * (USUAL_RADIUS / self.group.entry.radius.quantile(0.5)).powi(2).max(1.0)
            + 1e-3)
            .max(1.0) as usize;
        let is_source = self.group.entry.source.is_some();
        let count = if is_source {
            self.wanted().min((most * 3).div_ceil(4).max(most.min(self.cluster())))
        } else {
            self.wanted()
        };
        let too_many = |placer: &Self, most| {
            placer.error(format!("{count} agents do not fit in {area:.0} m² (at most {most}); enlarge the start or lower the count"))
        };
        if self.occupancy.is_some() && count > most {
            return Err(too_many(self, most));
        }
        let mark = self.occupancy.as_ref().map_or(0, |taken| taken.mark());
        let (radii, random) = (self.radii(count), &mut self.random);
        let mut placed: Vec<_> = match &mut self.occupancy {
            Some(occupancy) => ground.fill(&radii, occupancy, random),
            None => radii
                .into_iter()
                .map(|radius| (ground.point(random.unit(), random), radius))
                .collect(),
        };
        if !is_source && placed.len() < count {
            return Err(too_many(self, placed.len()));
        }
        self.check_room_for_a_party(placed.len())?;
        self.gather(&mut placed, mark, |point| {
            mesh.piece_at(point, 0.0).is_some() && region.is_none_or(|it| it.contains(point))
        });
        if is_source {
            placed = self.in_random_clusters(&placed);
        } else if self.group.entry.parties.is_none() {
            // Neighbours get nearby slots, which keeps the GPU's memory accesses together.
            placed.par_sort_by_key(|(position, _)| {
                (((position.y - world.bounds.low.y) / 4.0) as u64) << 32
                    | ((position.x - world.bounds.low.x) * 64.0) as u64
            });
        }
        Ok(placed)
    }

    /// Spawn points all over a train, from each of whose doors a way must lead on.
    fn within_train(&mut self, train: usize) -> Result<Vec<(DVec2, f64)>> {
        let world = &self.scenario.world;
        let train = &world.carriers.all[train];
        for landing in train.landings.clone() {
            let (point, fits) = (
                world.landing_point(landing),
                world.carriers.landings[landing].width() >= 2.0 * self.mesh.clearance,
            );
            let Some((triangle, _)) = self.terrain.footing(self.index, point).filter(|_| fits)
            else {
                return Err(self.error(format!(
                    "a body does not fit through the door at {}",
                    world.show(point)
                )));
            };
            self.terrain.leading_pieces(
                self.scenario,
                self.index,
                &BTreeSet::from([self.mesh.pieces[triangle as usize]]),
            )?;
        }
        let chart = &world.atlas.charts[world.carriers.landings[train.landings.start].chart];
        let room = chart.placed(&train.car.shrunk(self.mesh.clearance + 0.01));
        let radius = self.group.entry.radius.highest();
        let fitting = room.square_metres() * 0.75 * DENSEST * (USUAL_RADIUS / radius).powi(2);
        let (radii, ground) = (
            self.radii(self.wanted().min(fitting.ceil() as usize)),
            Ground::new(triangulate(&room).0, None),
        );
        let mut placed = match &mut self.occupancy {
            Some(occupancy) if !radii.is_empty() => {
                ground.fill(&radii, occupancy, &mut self.random)
            }
            _ => Vec::new(),
        };
        self.check_room_for_a_party(placed.len())?;
        self.gather(&mut placed, 0, |point| room.contains(point));
        Ok(self.in_random_clusters(&placed))
    }

    fn in_random_clusters(&mut self, points: &[(DVec2, f64)]) -> Vec<(DVec2, f64)> {
        let mut clusters: Vec<_> = points.chunks_exact(self.cluster()).collect();
        self.random.shuffle(&mut clusters);
        clusters.concat()
    }

    /// Takes given places, and moves those that touch a wall or another body.
    fn settle(&mut self, places: Vec<DVec2>) -> Result<Vec<(DVec2, f64)>> {
        let (mesh, world) = (self.mesh, &self.scenario.world);
        let (mut placed, mut moved, mut pieces) =
            (Vec::with_capacity(places.len()), 0, BTreeSet::new());
        // How far round each given place the search for room has come.
        let mut searched = HashMap::new();
        for (&given, radius) in places.iter().zip(self.radii(places.len())) {
            let on_mesh = self.terrain.footing(self.index, given);
            let Some((triangle, mut position)) = on_mesh.filter(|_| self.is_on_floor(given)) else {
                return Err(self.error(format!(
                    "the start {} lies in a wall, outside the world, or where no body fits",
                    world.show(given)
                )));
            };
            let chart = world.atlas.index_at(given);
            let piece = mesh.pieces[triangle as usize];
            if let Some(occupancy) = &mut self.occupancy {
                let (centre, tries) = (
                    position,
                    searched.entry(given.to_array().map(f64::to_bits)).or_insert(0_usize),
                );
                while !occupancy.is_free(position, radius)
                    || mesh.piece_at(position, 0.0) != Some(piece)
                    || world.atlas.index_at(position) != chart
                {
                    *tries += 1;
                    let distance = radius * (*tries as f64 / 2.0).sqrt();
                    if distance > world.bounds.size().length()
                        || *tries > 200 * places.len() + 100_000
                    {
                        return Err(self.error(format!(
                            "there is no room for more agents round {}; lower the count",
                            world.show(given)
                        )));
                    }
                    // The golden angle spreads the tries evenly over a growing disc.
                    position = centre
                        + distance * DVec2::from_angle(2.399_963_229_728_653 * *tries as f64);
                }
                occupancy.insert(position, radius);
            }
            let joins_party = self.cluster() > 1 && places[..placed.len()].last() == Some(&given);
            moved += usize::from(position.distance(given) > 0.02 && !joins_party);
            placed.push((position, radius));
            if pieces.insert(piece)
                && let Some(piece) = self.piece_at(position)
            {
                self.terrain.leading_pieces(self.scenario, self.index, &BTreeSet::from([piece]))?;
            }
        }
        if moved > 0 {
            self.warnings.push(format!(
                "`{}`: moved {moved} starts that touched a wall or another body",
                self.group.name
            ));
        }
        Ok(placed)
    }
}
