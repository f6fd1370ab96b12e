//! The world: its floors and flights, the zones on them, and how its edges join.

use std::sync::{Arc, Mutex, PoisonError};

use glam::DVec2;
use serde_json::Value;

use super::{
    atlas::{Atlas, Chart, Slope},
    carrier::Carriers,
    document::plain,
    flight::{Flight, Join},
    floor::{Alignment, Floor},
    frame::Frame,
    node::Node,
    zone::{Site, Zone},
};
use crate::{
    Result,
    input::limits,
    map::{self, Area, Bounds, Map, Solid},
    route::{NavMesh, Traffic, Traversal},
};

/// The tables that it is read from.
const TABLES: [&str; 6] = ["world", "floors", "stairs", "zones", "lifts", "trains"];
/// The name of the floor that `[world]` is.
const GROUND: &str = "ground";
/// Metres.
const HEIGHTS: std::ops::RangeInclusive<f64> = -5000.0..=5000.0;

#[derive(Debug)]
pub struct World {
    /// Of the ground floor, whose coordinates are those of the plan.
    pub frame: Frame,
    /// Of all floors and flights as they lie in the atlas, and as they lie in the plan.
    pub bounds: Bounds,
    pub plan: Bounds,
    /// In the atlas, with all doors open.
    pub walkable: Area,
    pub solids: Vec<Solid>,
    pub wrap: [bool; 2],
    /// The ground is the first. The atlas has a chart for each, and then one for each flight.
    pub floors: Vec<Floor>,
    pub flights: Vec<Flight>,
    pub joins: Vec<Join>,
    pub carriers: Carriers,
    pub zones: Vec<Zone>,
    pub atlas: Atlas,
    pub warnings: Vec<String>,
    /// What this was made from, so that an edit elsewhere need not make it again.
    tables: Vec<Value>,
    wanted_stretch: f64,
    /// The one that `mesh` gave last.
    mesh: Mutex<Option<Arc<NavMesh>>>,
}

impl World {
    pub(super) fn read(
        root: &Node,
        wanted_stretch: f64,
        earlier: Option<&Arc<Self>>,
    ) -> Result<Arc<Self>> {
        let (node, cutting) = (root.require("world")?, cutting_doors(root)?);
        let opening =
            |door: &Node| ["rect", "circle", "wkt", "floor"].map(|key| door.value[key].clone());
        let mut tables = Vec::from(TABLES.map(|key| root.value[key].clone()));
        tables.push(cutting.iter().flat_map(opening).collect());
        let doors_on = |floor: &str| {
            let is_on = |door: &&Node| {
                plain(door.value["floor"].as_str().unwrap_or(GROUND)) == plain(floor)
            };
            cutting.iter().filter(is_on).cloned().collect::<Vec<_>>()
        };
        let earlier = earlier.filter(|earlier| earlier.wanted_stretch == wanted_stretch);
        if let Some(same) = earlier.filter(|earlier| earlier.tables == tables) {
            return Ok(same.clone());
        }
        let (known, mut warnings) = (earlier.map_or(&[][..], |world| &world.floors), Vec::new());
        let (ground, frame) = Floor::read(
            &node,
            &doors_on(GROUND),
            Alignment::Free(wanted_stretch),
            known,
            &mut warnings,
        )?;
        let chart_of = |name: &str, floor: &Floor, height| {
            Chart::new(name, floor.bounds, floor.walkable.clone(), Slope::level(height))
        };
        let alignment = Alignment::To(frame, ground.map.anchor);
        let known = if earlier.is_some_and(|world| world.frame == frame) { known } else { &[] };
        let (mut charts, mut floors) = (vec![chart_of(GROUND, &ground, 0.0)], vec![ground]);
        let mut corners = 0;
        for node in root.each("floors", limits::FLOORS, Ok)? {
            let doors = doors_on(node.value["name"].as_str().unwrap_or_default());
            let (floor, _) = Floor::read(&node, &doors, alignment, known, &mut warnings)?;
            corners += floor.walkable.corner_count();
            map::check_vertex_count(corners).map_err(|cause| node.error(cause))?;
            let name = new_name(&node, node.require("name")?.text()?, &charts)?;
            let height = node.require("height")?.number(HEIGHTS)? * frame.rise();
            charts.push(chart_of(&name, &floor, height));
            floors.push(floor);
        }
        let (nodes, mut flights) = (root.each("stairs", limits::FLIGHTS, Ok)?, Vec::new());
        for (index, node) in nodes.iter().enumerate() {
            let flight = Flight::read(node, frame, &charts[..floors.len()], &mut warnings)?;
            let name = node.maybe("name", |name| name.text())?.map(str::to_owned);
            let name = name.unwrap_or_else(|| format!("{} {index}", flight.kind.name()));
            charts.push(flight.chart(&new_name(node, &name, &charts)?, &charts));
            flights.push(flight);
        }
        let carriers = Carriers::read(root, frame, &mut charts, &flights, &mut warnings)?;
        let joins = Join::cut_all(&flights, &nodes, &mut charts)?;
        carriers.check_landings(root, &charts)?;
        let atlas = Atlas::new(charts)
            .map_err(|cause| root.require("floors").unwrap_or(node.clone()).error(cause))?;

        let can_wrap = node.get("size").map(|_| floors[0].bounds.size());
        let wrap = node.maybe("wrap", |wrap| {
            read_wrap(wrap, can_wrap, atlas.charts.len() > 1 || !carriers.all.is_empty())
        })?;
        let extent = |bounds_of: fn(&Chart) -> Bounds| {
            let corners = atlas.charts.iter().flat_map(|chart| bounds_of(chart).ring());
            Bounds::around(corners).unwrap_or(floors[0].bounds)
        };
        let grounds: Vec<_> =
            atlas.charts.iter().map(|chart| chart.placed(&chart.ground)).collect();
        let below = |chart: &Chart| {
            let level = chart.slope.lowest();
            atlas
                .charts
                .iter()
                .filter(move |other| other.slope.lowest() < level)
                .map(|it| &it.ground)
        };
        let solids =
            floors.iter().zip(&atlas.charts).enumerate().flat_map(|(index, (floor, chart))| {
                let taken = Area::union(
                    joins
                        .iter()
                        .filter(|join| join.floor == index)
                        .map(|join| &atlas.charts[join.flight].ground)
                        .chain([&carriers.taken_from(index, &atlas.charts)]),
                );
                let is_solid = |solid: &&Solid| !floor.is_open_at(&solid.area, below(chart));
                let solids: Vec<_> = floor.solids.iter().filter(is_solid).collect();
                solids.into_iter().map(move |solid| Solid {
                    area: chart.placed(&solid.area.minus(&taken)),
                    ..*solid
                })
            });
        let mut world = Self {
            frame,
            bounds: extent(|chart| chart.bounds.shifted(chart.shift)),
            plan: extent(|chart| chart.bounds),
            walkable: Area::gathered(&grounds),
            solids: solids.collect(),
            wrap: wrap.unwrap_or_default(),
            zones: Vec::new(),
            warnings: Vec::new(),
            floors,
            flights,
            joins,
            carriers,
            atlas,
            tables,
            wanted_stretch,
            mesh: Mutex::default(),
        };
        world.zones = Zone::read_all(root, world.site(), &mut warnings)?;
        Ok(Arc::new(Self { warnings, ..world }))
    }

    /// The ground floor before obstacles, in its own coordinates.
    pub fn map(&self) -> &Map {
        &self.floors[0].map
    }

    /// Of all the ground as if it were one plain floor. A large one takes long, and is kept.
    pub fn mesh(&self, clearance: f64) -> Arc<NavMesh> {
        let kept = || self.mesh.lock().unwrap_or_else(PoisonError::into_inner);
        let known = kept().clone().filter(|mesh| mesh.clearance == clearance);
        let mesh = known.unwrap_or_else(|| NavMesh::new(&self.walkable, clearance).into());
        kept().insert(mesh).clone()
    }

    pub(super) fn site(&self) -> Site<'_> {
        Site {
            frame: self.frame,
            atlas: &self.atlas,
            joins: &self.joins,
            first_flight: self.floors.len(),
        }
    }

    pub fn has_floors(&self) -> bool {
        self.atlas.charts.len() > 1
    }

    /// Whether routes must reckon with more than walls.
    pub fn is_layered(&self) -> bool {
        self.has_floors() || self.active_zones().next().is_some()
    }

    /// The zones that change how people walk. The others only cut a hole in an earlier zone.
    pub fn active_zones(&self) -> impl Iterator<Item = &Zone> {
        self.zones.iter().filter(|zone| zone.traversal != Traversal::LEVEL)
    }

    pub fn one_way_zones(&self) -> impl Iterator<Item = &Zone> {
        self.zones.iter().filter(|zone| zone.traversal.traffic == Traffic::OneWay)
    }

    /// In the atlas, where the routes to a landing end.
    pub fn landing_point(&self, landing: usize) -> DVec2 {
        let landing = &self.carriers.landings[landing];
        landing.point() + self.atlas.charts[landing.chart].shift
    }

    /// The floors, from the lowest up.
    pub fn floors_by_height(&self) -> Vec<usize> {
        let (mut order, charts) = ((0..self.floors.len()).collect::<Vec<_>>(), &self.atlas.charts);
        order.sort_by(|&a, &b| charts[a].slope.lowest().total_cmp(&charts[b].slope.lowest()));
        order
    }

    /// The flight that a chart is of.
    pub fn flight_of(&self, chart: usize) -> Option<&Flight> {
        self.flights.get(chart.checked_sub(self.floors.len())?)
    }

    /// Whether it is the same ground, though read again.
    pub fn is_like(&self, other: &Self) -> bool {
        (self.frame, &self.tables, &self.walkable, &self.solids)
            == (other.frame, &other.tables, &other.walkable, &other.solids)
    }

    /// Whether a place on the one is the same place on the other, whatever stands there.
    pub fn has_the_shape_of(&self, other: &Self) -> bool {
        let maps = |(a, b): (&Floor, &Floor)| a.map.walkable == b.map.walkable;
        let charts = |(a, b): (&Chart, &Chart)| (a.shift, a.bounds) == (b.shift, b.bounds);
        (self.frame, self.bounds, self.wrap) == (other.frame, other.bounds, other.wrap)
            && (self.floors.len(), self.flights.len()) == (other.floors.len(), other.flights.len())
            && self.carriers.have_the_shape_of(&other.carriers)
            && self.floors.iter().zip(&other.floors).all(maps)
            && self.atlas.charts.iter().zip(&other.atlas.charts).all(charts)
    }

    pub fn is_rectangle(&self) -> bool {
        self.walkable.square_metres() > self.bounds.size().element_product() * (1.0 - 1e-12)
            && self.walkable.corner_count() == 4
    }

    /// The same place, within the bounds on the axes that wrap.
    pub fn wrapped(&self, point: DVec2) -> DVec2 {
        let inside = self.bounds.low + (point - self.bounds.low).rem_euclid(self.bounds.size());
        DVec2::select(self.wrap.into(), inside, point)
    }

    /// The shifts that give a wrapped world and its copies all round it.
    pub fn laps(&self) -> Vec<DVec2> {
        let laps = |axis: usize| if self.wrap[axis] { -1..=1 } else { 0..=0 };
        let shift = |x, y| DVec2::new(f64::from(x), f64::from(y)) * self.bounds.size();
        laps(1).flat_map(|y| laps(0).map(move |x| shift(x, y))).collect()
    }

    /// Some of the ground with those copies joined to it, and their bounds.
    pub fn tiled(&self, ground: &Area) -> (Bounds, Area) {
        if self.wrap == [false; 2] {
            return (self.bounds, ground.clone());
        }
        let obstacles = Area::rectangle(self.bounds).minus(ground);
        let copies: Vec<_> =
            self.laps().into_iter().map(|lap| obstacles.transformed(|point| point + lap)).collect();
        let margin = DVec2::select(self.wrap.into(), self.bounds.size(), DVec2::ZERO);
        let all = Bounds { low: self.bounds.low - margin, high: self.bounds.high + margin };
        (all, Area::rectangle(all).minus(&Area::union(&copies)))
    }

    /// A point in the coordinates of results.
    pub fn outward(&self, point: DVec2) -> DVec2 {
        self.atlas.in_plan(point) + self.frame.origin
    }

    /// A point as messages show it.
    pub fn show(&self, point: DVec2) -> String {
        let floor = self.has_floors().then(|| format!(" on `{}`", self.atlas.chart_at(point).name));
        self.show_in_plan(self.atlas.in_plan(point)) + &floor.unwrap_or_default()
    }

    pub fn show_in_plan(&self, point: DVec2) -> String {
        let shown = ((point + self.frame.origin) * 100.0).round() / 100.0 + 0.0;
        format!("({}, {})", shown.x, shown.y)
    }
}

fn cutting_doors<'a>(root: &Node<'a>) -> Result<Vec<Node<'a>>> {
    let cutting = |door: Node<'a>| {
        Ok(door.maybe("cuts", |flag| flag.flag())?.filter(|&cuts| cuts).map(|_| door))
    };
    Ok(root.each("doors", limits::DOORS, cutting)?.into_iter().flatten().collect())
}

fn new_name(node: &Node, name: &str, charts: &[Chart]) -> Result<String> {
    match charts.iter().any(|chart| plain(&chart.name) == plain(name)) {
        true if plain(name) == GROUND => Err(node.error("`ground` is the name of [world]")),
        true => {
            Err(node.error(format!("the name `{name}` is taken by an earlier floor or flight")))
        }
        false => Ok(name.into()),
    }
}

fn read_wrap(node: Node, size: Option<DVec2>, is_building: bool) -> Result<[bool; 2]> {
    let axes = match node.value.as_bool() {
        Some(both) => [both; 2],
        None => node.choice(&["x", "y"]).map(|axis| [axis == 0, axis == 1])?,
    };
    match size {
        _ if axes != [false; 2] && is_building => {
            Err(node.error("a world with floors, stairs or trains cannot wrap"))
        }
        None if axes != [false; 2] => Err(node.error("only a world given by `size` can wrap")),
        Some(size) if (0..2).any(|axis| axes[axis] && size[axis] < 1.0) => {
            Err(node.error("a world must be at least 1 m across to wrap"))
        }
        _ => Ok(axes),
    }
}
