//! The ground as each group's bodies find it, and where on it their ways end.

use std::{collections::BTreeSet, sync::Arc};

use glam::DVec2;
use rayon::prelude::*;

use super::{
    Avoided, Group, Place, Scenario, World,
    layered::{Grounds, door_zone},
    tolls::zones_with_tolls,
};
use crate::{
    Error, Result,
    input::{index_among, limits},
    map::Area,
    route::{Destination, NavMesh, PIN_RADIUS},
};

/// Routes keep this much beyond the body's radius from walls, in metres.
pub(super) const MARGIN: f64 = 0.01;
/// Agents aim this far into a region, in metres, so that they enter it and do not graze it.
const DEPTH: f64 = 0.1;

/// A mesh for each width of body and each set of flights and doors that it avoids, for one state of the doors.
#[derive(Clone)]
pub struct Terrain {
    pub meshes: Vec<Arc<NavMesh>>,
    /// Usually the same. They have copies of a wrapped world round it, if routes can cross its seam.
    /// Where agents go by sight, only these meshes have the zones.
    pub route_meshes: Vec<Arc<NavMesh>>,
    /// The shifts of those copies, and zero.
    pub(super) laps: Vec<DVec2>,
    /// Which of `meshes` each group uses.
    pub classes: Vec<usize>,
    /// The lifts that each group can use.
    pub lifts: Vec<Vec<usize>>,
    /// No corner hides anything, so every way is straight.
    pub is_convex: bool,
    /// The route meshes have floors, zones or tolls, and not only doors.
    pub is_layered: bool,
    /// The ground that closed doors block.
    closed: Area,
    pub(super) world: Arc<World>,
}

impl Scenario {
    /// The ground that doors block, given which of them are open.
    pub(crate) fn closed_doors(&self, doors_open: &[bool]) -> impl Iterator<Item = &Area> {
        self.doors.iter().zip(doors_open).filter(|(_, open)| !**open).map(|(door, _)| &door.area)
    }
}

/// Those that the group does not avoid, and that its largest body and its largest party fit.
fn usable_lifts(group: &Group, world: &World) -> Vec<usize> {
    let lifts = world.carriers.lifts().enumerate();
    let is_usable = |index: &usize, lift| {
        !group.entry.avoids.lifts.contains(index)
            && world.carriers.misfit(lift, &group.entry).is_none()
    };
    lifts.filter(|(index, (lift, _))| is_usable(index, lift)).map(|(index, _)| index).collect()
}

impl Terrain {
    /// With every door open.
    pub fn open(scenario: &Scenario) -> Self {
        let (world, zones, is_routed) =
            (&scenario.world, zones_with_tolls(scenario), scenario.uses_routes());
        let is_layered = world.has_floors() || !zones.is_empty();
        let doors = if is_routed { &scenario.doors[..] } else { &[] };
        let has_patches = is_layered || !doors.is_empty();
        let class_of = |group: &Group| {
            let millimetres =
                ((group.entry.radius.highest() + MARGIN) * 200.0 - 1e-6).ceil() as u32 * 5;
            (millimetres, group.entry.avoids.clone())
        };
        let classes: Vec<_> =
            scenario.groups.iter().map(class_of).collect::<BTreeSet<_>>().into_iter().collect();
        let is_convex = !(is_routed && is_layered)
            && scenario.doors.is_empty()
            && world.carriers.all.is_empty()
            && world.walkable.is_convex()
            && world.walkable.bounds() == Some(world.bounds);
        let meshes_of = |has_patches: bool, is_tiled: bool| -> Vec<_> {
            let clearances =
                classes.par_iter().map(|(width, avoids)| (f64::from(*width) / 1000.0, avoids));
            if has_patches {
                let grounds = Grounds::new(world, &zones, doors);
                let grounds = if is_tiled { grounds.tiled() } else { grounds };
                clearances
                    .map(|(clearance, avoids)| grounds.mesh(clearance, avoids).into())
                    .collect()
            } else if is_tiled {
                let (_, ground) = world.tiled(&world.walkable);
                clearances.map(|(clearance, _)| NavMesh::new(&ground, clearance).into()).collect()
            } else {
                let mesh = |(clearance, avoids): (f64, &Avoided)| match avoids.doors.is_empty() {
                    true => world.mesh(clearance),
                    false => {
                        let ground = world.walkable.minus(&avoids.door_area(&scenario.doors));
                        NavMesh::new(&ground, clearance).into()
                    }
                };
                clearances.map(mesh).collect()
            }
        };
        let meshes = meshes_of(is_routed && has_patches, false);
        let is_tiled = is_routed && world.wrap != [false; 2] && !is_convex;
        Self {
            route_meshes: match is_tiled || (has_patches && !is_routed) {
                true => meshes_of(has_patches, is_tiled),
                false => meshes.clone(),
            },
            laps: if is_tiled { world.laps() } else { vec![DVec2::ZERO] },
            meshes,
            classes: (scenario.groups.iter())
                .map(|group| classes.partition_point(|class| *class < class_of(group)))
                .collect(),
            lifts: scenario.groups.iter().map(|group| usable_lifts(group, world)).collect(),
            is_convex,
            is_layered,
            closed: Area::default(),
            world: world.clone(),
        }
    }

    /// This open terrain with some of the doors closed. Where there are routes, the meshes keep their
    /// triangles. Where agents go by sight, they are made again with the closed doors as obstacles.
    pub fn with_doors(&self, scenario: &Scenario, doors_open: &[bool]) -> Self {
        let (world, closed) = (&*self.world, Area::union(scenario.closed_doors(doors_open)));
        if closed.is_empty() {
            return self.clone();
        }
        let close = |(class, mesh): (usize, &Arc<NavMesh>)| {
            if !scenario.uses_routes() {
                let group = self.classes.iter().position(|&own| own == class);
                let avoided =
                    group.map(|it| scenario.groups[it].entry.avoids.door_area(&scenario.doors));
                let ground = world.walkable.minus(&closed).minus(&avoided.unwrap_or_default());
                return Arc::new(NavMesh::new(&ground, mesh.clearance));
            }
            let zones = (scenario.closed_doors(doors_open))
                .filter_map(|door| door_zone(door, mesh.clearance, world));
            let copies = zones.flat_map(|zone| {
                let shift = world.atlas.charts[zone.chart].shift;
                self.laps.iter().map(move |&lap| zone.area.transformed(|point| point + shift + lap))
            });
            Arc::new(mesh.with_closed(&Area::union(&copies.collect::<Vec<_>>())))
        };
        let meshes: Vec<_> = self.meshes.par_iter().enumerate().map(close).collect();
        let route_meshes =
            match self.meshes.iter().zip(&self.route_meshes).all(|(a, b)| Arc::ptr_eq(a, b)) {
                true => meshes.clone(),
                false if scenario.uses_routes() => {
                    self.route_meshes.par_iter().enumerate().map(close).collect()
                }
                false => self.route_meshes.clone(),
            };
        Self { meshes, route_meshes, closed, ..self.clone() }
    }

    pub fn has_closed_doors(&self) -> bool {
        !self.closed.is_empty()
    }

    pub fn mesh(&self, group: usize) -> &NavMesh {
        &self.meshes[self.classes[group]]
    }

    /// Whether the map is small enough for quickest routing to choose between streets.
    pub fn has_room_for_trees(&self) -> bool {
        self.route_meshes
            .iter()
            .all(|mesh| mesh.corner_vertices().count() <= limits::QUICKEST_CORNERS)
    }

    pub fn route_mesh(&self, group: usize) -> &NavMesh {
        &self.route_meshes[self.classes[group]]
    }

    /// Where a body's centre has reached a shared place, and the part of that which the group aims
    /// for. `None` for a place that is sought as a point, and where no body fits.
    pub fn region_and_core(&self, group: usize, place: &Place) -> Option<(Area, Area)> {
        let mesh = self.mesh(group);
        let region = match place {
            Place::Region(region) => region.clone(),
            // The way to the centre of an unobstructed disc is the way to its nearest part.
            Place::Disc(centre, radius) => Some(Area::circle(*centre, *radius)).filter(|disc| {
                disc.within(&mesh.area).square_metres() <= disc.square_metres() * (1.0 - 1e-5)
            })?,
            _ => return None,
        };
        let region = self.outside_closed_doors(region);
        let touched: Vec<_> =
            region.parts().filter_map(|part| self.touching(&part, mesh)).collect();
        let region = match touched.is_empty() {
            true => region,
            false => Area::union(touched.iter().chain([&region])),
        };
        let core_of = |part: Area| {
            let cores = [DEPTH, DEPTH / 10.0, 0.0].into_iter();
            cores.map(|depth| part.shrunk(depth).within(&mesh.area)).find(|core| !core.is_empty())
        };
        let core = Area::gathered(&region.parts().filter_map(core_of).collect::<Vec<_>>());
        (!core.is_empty()).then_some((region, core))
    }

    fn outside_closed_doors(&self, region: Area) -> Area {
        /// Metres. Rounding can leave a sliver this thin beside a door that covers a region exactly.
        const SLIVER: f64 = 1e-3;
        match region.within(&self.closed).is_empty() {
            true => region,
            false => region.minus(&self.closed.mitred(SLIVER)),
        }
    }

    /// Where a closed door leaves no room for the centre of a body.
    pub fn blocked_by_doors(&self, radius: f64) -> Area {
        self.closed.grown(radius)
    }

    /// A strip along a wall that is too shallow to walk into is reached by touching it. This gives
    /// where the centre then is.
    fn touching(&self, strip: &Area, mesh: &NavMesh) -> Option<Area> {
        let is_shallow = strip.shrunk(DEPTH).within(&mesh.area).is_empty()
            && strip.within(&mesh.area).square_metres() < 0.5 * strip.square_metres();
        is_shallow.then(|| strip.within(&self.world.walkable).grown(mesh.clearance))
    }

    /// Where on its route mesh a group's way to a shared place ends, if anywhere.
    pub fn destination(
        &self,
        group: usize,
        place: &Place,
        arrival_radius: f64,
    ) -> Option<Destination> {
        if let Some((_, core)) = self.region_and_core(group, place) {
            let copies: Vec<_> =
                self.laps.iter().map(|&lap| core.transformed(|point| point + lap)).collect();
            return Some(Destination::Region(Area::gathered(&copies)));
        }
        let (point, reach) = match place {
            Place::Point(point) if self.closed.contains(*point) => return None,
            Place::Point(point) => (*point, arrival_radius - MARGIN),
            Place::Disc(centre, _) => (*centre, PIN_RADIUS),
            Place::Direction(direction) => return Some(Destination::Direction(*direction)),
            Place::Region(_) | Place::Own { .. } => return None,
        };
        let points = self.points_near(group, point, reach);
        (!points.is_empty()).then_some(Destination::Points(points))
    }

    /// Where a body's centre comes nearest to a point of the ground, and the triangle there.
    pub fn footing(&self, group: usize, point: DVec2) -> Option<(u32, DVec2)> {
        let mesh = self.mesh(group);
        // In a corner the mesh is farther off than along a wall.
        mesh.nearest(point, mesh.clearance + 1e-4).or_else(|| {
            mesh.nearest(point, 3.0 * mesh.clearance)
                .filter(|_| self.world.walkable.contains(point))
        })
    }

    /// Points that a program gives, in the coordinates of results: each in the atlas, and its footing.
    pub fn given_points(
        &self,
        what: &str,
        points: &[[f64; 2]],
        floor: Option<&str>,
        group_of: impl Fn(usize) -> usize + Sync,
    ) -> Result<Vec<[DVec2; 2]>> {
        let (world, charts) = (&self.world, &self.world.atlas.charts);
        let names = charts.iter().map(|chart| &chart.name[..]);
        let chart = floor.map_or(Ok(0), |name| index_among("floor", name, names))?;
        let shift = charts[chart].shift - world.frame.origin;
        let place = |(k, &point): (usize, &[f64; 2])| {
            let point = Some(DVec2::from(point)).filter(|point| point.is_finite())?;
            let point = world.wrapped(point + shift);
            let (_, footing) = self.footing(group_of(k), point)?;
            (world.atlas.index_at(point) == chart).then_some([point, footing])
        };
        let placed: Vec<_> =
            points.par_iter().with_min_len(1 << 12).enumerate().map(place).collect();
        let refuse = |k: usize| {
            let [x, y] = points[k];
            let on = if world.has_floors() {
                format!(" on `{}`", charts[chart].name)
            } else {
                String::new()
            };
            let cause = match x.is_finite() && y.is_finite() {
                true => format!(
                    "({x}, {y}){on} lies in a wall, outside the world, or where no body fits"
                ),
                false => format!("({x}, {y}) is not two finite numbers"),
            };
            Error::input(format!("{what}[{k}]"), cause)
        };
        placed.into_iter().enumerate().map(|(k, points)| points.ok_or_else(|| refuse(k))).collect()
    }

    /// For a point and each of its copies, the nearest open point of the route mesh within `reach`.
    pub fn points_near(&self, group: usize, point: DVec2, reach: f64) -> Vec<DVec2> {
        let mesh = self.route_mesh(group);
        let near = |lap: &DVec2| {
            mesh.nearest_open(point + *lap, 0.0).or_else(|| mesh.nearest_open(point + *lap, reach))
        };
        self.laps.iter().filter_map(near).map(|(_, point)| point).collect()
    }
}
