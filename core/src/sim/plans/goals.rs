//! The goal table: a record for each goal, with the shortest path map that leads to it. The goals of
//! journeys and those that a program gives are written alike.

use std::sync::Arc;

use glam::DVec2;
use rayon::prelude::*;

use super::{
    forest::ForestBuilder, mesh::write_mesh, router::Router, seats::write_seats,
    values::write_polygon,
};
use crate::{
    Error, Result, Scenario,
    gpu::Words,
    map::Area,
    random::Random,
    route::{Destination, NavMesh, ShortestPathMap},
    scenario::{Place, Terrain},
    sim::{
        constants::{DIRECTION, POINT, REGION},
        population::Population,
        records,
    },
};

/// Goals times triangles: about 400 MB, and some seconds of planning.
const MOST_MAPPED_TRIANGLES: usize = 4_000_000;

/// What some of the goals are like, which decides what the shaders must be able to do.
#[derive(Clone, Copy, Default)]
pub struct GoalKinds {
    pub are_polygons: bool,
    pub have_routes: bool,
    /// No route to them is known to be clear.
    pub are_sought_by_sight: bool,
    /// No body's centre can get to them, so the arrival radius decides where their routes end.
    pub are_off_the_mesh: bool,
    /// People stand round them, because they wait or stay at a point.
    pub are_gathered_at: bool,
}

/// The ground in the table.
pub struct Meshes {
    /// With all doors open, and with the doors as they are.
    pub open: Terrain,
    pub terrain: Terrain,
    /// For each class of body, its router, and the offset of the mesh whose walls it follows.
    routers: Vec<Router>,
    wall_meshes: Vec<u32>,
    /// Whether goals need routes. They do not on convex ground, or where agents go by sight.
    pub are_routed: bool,
}

impl Meshes {
    pub fn router(&self, group: usize) -> &Router {
        &self.routers[self.terrain.classes[group]]
    }

    pub fn wall_mesh(&self, group: usize) -> u32 {
        self.wall_meshes[self.terrain.classes[group]]
    }
}

/// Writes goals, and remembers the maps that it has written.
#[derive(Clone)]
pub struct GoalTable {
    pub meshes: Arc<Meshes>,
    pub forest: Arc<ForestBuilder>,
    pub kinds: GoalKinds,
    /// The offset of each map, by its class of body and its route's ends.
    maps: Vec<((usize, RouteEnd), u32)>,
    mapped_triangles: usize,
}

/// Where a route ends with all doors open, and with the doors as they are.
#[derive(Clone)]
struct RouteEnd {
    open: Destination,
    now: Option<Destination>,
}

impl GoalTable {
    /// Writes the navigation meshes. Their links and trees are added to `forest`.
    pub fn new(
        scenario: &Scenario,
        population: &Population,
        [open, terrain]: [&Terrain; 2],
        mut forest: ForestBuilder,
        words: &mut Words,
    ) -> Self {
        let are_routed = scenario.uses_routes() && !open.is_convex;
        let router = |(class, mesh): (usize, &Arc<NavMesh>)| {
            let mut groups = scenario.groups.iter().zip(&terrain.classes);
            let has_trees = are_routed
                && terrain.has_room_for_trees()
                && groups
                    .any(|(group, &own)| own == class && population.goes_quickest(scenario, group));
            Router::new(mesh, &scenario.world, has_trees, &mut forest, words)
        };
        let routers: Vec<_> = terrain.route_meshes.iter().enumerate().map(router).collect();
        let wall_mesh =
            |(mesh, router): (&Arc<NavMesh>, &Router)| match Arc::ptr_eq(mesh, &router.mesh) {
                true => router.offset,
                false => {
                    let record = write_mesh(mesh, &scenario.world, words);
                    words.records(&[record])
                }
            };
        let wall_meshes = terrain.meshes.iter().zip(&routers).map(wall_mesh).collect();
        let (open, terrain) = (open.clone(), terrain.clone());
        Self {
            meshes: Arc::new(Meshes { open, terrain, routers, wall_meshes, are_routed }),
            forest: forest.into(),
            kinds: GoalKinds::default(),
            maps: Vec::new(),
            mapped_triangles: 0,
        }
    }

    /// The records of some places as a group has them, each with the point that it is filled toward. `seats`
    /// is the number of people who may wait or stay at each, or 0. A place of each agent's own gets no route here.
    pub fn goals(
        &mut self,
        scenario: &Scenario,
        group: usize,
        places: &[(&Place, Option<DVec2>)],
        seats: usize,
        words: &mut Words,
    ) -> Result<Vec<records::Goal>> {
        let (meshes, reach) = (self.meshes.clone(), scenario.general["arrival_radius"]);
        let end_of = |place: &&Place| {
            let open = meshes.open.destination(group, place, reach)?;
            let now = match meshes.terrain.has_closed_doors() {
                true => meshes.terrain.destination(group, place, reach),
                false => Some(open.clone()),
            };
            Some(RouteEnd { open, now })
        };
        let needs_ends = meshes.are_routed || meshes.terrain.has_closed_doors();
        let ends: Vec<_> =
            places.iter().map(|(place, _)| needs_ends.then(|| end_of(place)).flatten()).collect();
        if meshes.are_routed {
            self.write_maps(scenario, group, ends.iter().flatten(), words)?;
        }
        let record = |(&(place, toward), end): (&(&Place, Option<DVec2>), Option<RouteEnd>)| {
            let route = end.as_ref().and_then(|end| self.map_to(group, end)).unwrap_or(0);
            let seat_table = if seats > 0 {
                self.seats(scenario, group, (place, toward), seats, words)
            } else {
                0
            };
            let is_gathered_at = seats > 0 && (seat_table == 0 || toward.is_some());
            let kinds = &mut self.kinds;
            kinds.have_routes |= meshes.are_routed;
            // No route may lead in a direction.
            kinds.are_sought_by_sight |= !meshes.are_routed || matches!(place, Place::Direction(_));
            kinds.are_gathered_at |= is_gathered_at;
            kinds.are_off_the_mesh |= matches!(place, Place::Point(point) if meshes.terrain.mesh(group).nearest_open(*point, 0.0).is_none());
            records::Goal {
                route,
                seats: seat_table,
                is_gathered_at: is_gathered_at.into(),
                is_covered: end.is_some_and(|end| end.now.is_none()).into(),
                ..self.shape(group, place, words)
            }
        };
        Ok(places.iter().zip(ends).map(record).collect())
    }

    fn map_to(&self, group: usize, end: &RouteEnd) -> Option<u32> {
        let class = self.meshes.terrain.classes[group];
        let is_wanted =
            |((own, other), _): &&((usize, RouteEnd), u32)| *own == class && other.open == end.open;
        self.maps.iter().find(is_wanted).map(|(_, offset)| *offset)
    }

    /// Writes those that are missing. A tree leads to where its route ends with all doors open, so
    /// that it keeps its links when a door moves.
    fn write_maps<'a>(
        &mut self,
        scenario: &Scenario,
        group: usize,
        ends: impl Iterator<Item = &'a RouteEnd>,
        words: &mut Words,
    ) -> Result<()> {
        let (meshes, missing): (_, Vec<_>) =
            (self.meshes.clone(), ends.filter(|end| self.map_to(group, end).is_none()).collect());
        let (router, class) = (meshes.router(group), meshes.terrain.classes[group]);
        let triangles = router.mesh.triangle_count() as usize;
        self.mapped_triangles += missing.len() * triangles;
        if self.mapped_triangles > MOST_MAPPED_TRIANGLES {
            let cause = format!(
                "this map has room for the routes to about {} different goals; use fewer, or simplify it",
                MOST_MAPPED_TRIANGLES / triangles
            );
            return Err(Error::input(scenario.document.name(), cause));
        }
        let plan = |end: &&RouteEnd| {
            let destination = end.now.as_ref().unwrap_or(&end.open);
            rayon::join(
                || router.pack(&ShortestPathMap::new(&router.mesh, destination)),
                || router.tree(&end.open),
            )
        };
        for batch in missing.chunks(router.maps_at_once()) {
            for (&end, (map, tree)) in
                batch.iter().zip(batch.par_iter().map(plan).collect::<Vec<_>>())
            {
                let record = map.write(router.add_tree(tree, &mut self.forest), words);
                self.maps.push(((class, end.clone()), words.records(&[record])));
            }
        }
        Ok(())
    }

    fn seats(
        &self,
        scenario: &Scenario,
        group: usize,
        (place, toward): (&Place, Option<DVec2>),
        people: usize,
        words: &mut Words,
    ) -> u32 {
        let terrain = &self.meshes.open;
        let core = match (terrain.region_and_core(group, place), place) {
            (Some((_, core)), _) => core,
            (None, Place::Disc(centre, radius)) => Area::circle(*centre, *radius),
            _ => return 0,
        };
        let random = &mut Random::new(&[scenario.seed, group as u64]);
        write_seats(&core, terrain.mesh(group), people, toward, random, words)
    }

    /// The fields that say where a goal is.
    fn shape(&mut self, group: usize, place: &Place, words: &mut Words) -> records::Goal {
        let toward = |kind, point: DVec2, radius: f64| records::Goal {
            kind,
            aim_low: point.as_vec2(),
            aim_high: point.as_vec2(),
            radius: radius as f32,
            ..Default::default()
        };
        let Meshes { open, terrain, are_routed, .. } = &*self.meshes;
        let whole = open.region_and_core(group, place);
        let mut entry_points = [0; 2];
        if let Some((_, core)) = &whole {
            entry_points = Arc::make_mut(&mut self.forest).add_entry_points(core);
        }
        // Closed doors take their part out of a region, unless that would leave nothing to head for.
        let uncovered =
            terrain.has_closed_doors().then(|| terrain.region_and_core(group, place)).flatten();
        let (region, core) = match (place, uncovered.or(whole)) {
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
            (write_polygon(&region, words), write_polygon(&core, words));
        // A routed agent needs no straight way to the core.
        let core_edges = if *are_routed { 0 } else { core_edges };
        self.kinds.are_polygons |= edges != 0 || core_edges != 0;
        records::Goal {
            kind: REGION,
            aim_low,
            aim_high,
            low,
            high,
            edges,
            core_edges,
            entry_points: entry_points.into(),
            ..Default::default()
        }
    }
}
