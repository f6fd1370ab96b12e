//! The `[world]` table: the ground, what stands on it, and how its edges join.

use std::sync::Arc;

use glam::DVec2;
use serde_json::Value;

use super::{frame::Frame, node::Node};
use crate::{
    Result,
    input::{Source, limits},
    map::{self, Area, Bounds, Map, Solid, WALL_HEIGHT},
};

/// An elastic world shrinks no further than this, in metres, so that bodies still fit its parts.
const SMALLEST_ELASTIC: f64 = 30.0;

#[derive(Debug)]
pub struct World {
    pub frame: Frame,
    pub bounds: Bounds,
    /// With all doors open.
    pub walkable: Area,
    pub solids: Vec<Solid>,
    /// The scenario's own `obstacles`, in its order.
    pub obstacles: Vec<Area>,
    pub wrap: [bool; 2],
    /// The ground before obstacles, in its own coordinates.
    pub map: Arc<Map>,
    pub warnings: Vec<String>,
    /// What this was made from, so that an edit elsewhere need not make it again.
    table: Value,
    wanted_stretch: f64,
}

impl World {
    pub(super) fn read(
        node: &Node,
        wanted_stretch: f64,
        earlier: Option<&Arc<Self>>,
    ) -> Result<Arc<Self>> {
        let earlier = earlier.filter(|earlier| earlier.wanted_stretch == wanted_stretch);
        if let Some(same) = earlier.filter(|earlier| earlier.table == *node.value) {
            return Ok(same.clone());
        }
        let ground_keys = |table: &Value| -> Vec<_> {
            let entries = table.as_object().into_iter().flatten();
            entries
                .filter(|(key, _)| *key != "obstacles")
                .map(|(key, value)| (key.clone(), value.clone()))
                .collect()
        };
        let map = match earlier
            .filter(|earlier| ground_keys(&earlier.table) == ground_keys(node.value))
        {
            Some(earlier) => earlier.map.clone(),
            None => Arc::new(read_ground(node, wanted_stretch)?),
        };
        let extent =
            map.walkable.bounds().ok_or_else(|| node.error("there is no ground to walk on"))?;

        // A district is generated at its stretched size; any other ground is stretched here.
        let size = node.maybe("size", read_size)?;
        let stretch = stretch_for(size.unwrap_or(extent.size()), wanted_stretch);
        let ground_stretch = if size.is_some() { 1.0 } else { stretch };
        let frame = Frame { origin: (extent.centre() * ground_stretch).round(), stretch };
        let placed = |area: &Area| area.transformed(|point| point * ground_stretch - frame.origin);
        let ground = placed(&map.walkable);
        map::check_extent(ground.bounds()).map_err(|cause| node.error(cause))?;
        let bounds = ground.bounds().unwrap_or(extent);

        let mut warnings = map.warnings.clone();
        let mut solids: Vec<_> = map
            .solids
            .iter()
            .map(|solid| Solid { area: placed(&solid.area), height: solid.height })
            .collect();
        let mut corners = 0;
        let obstacles = node.each("obstacles", limits::VERTICES / 4, |obstacle| {
            let area = frame.region(&obstacle, &mut warnings)?;
            corners += area.corner_count();
            map::check_vertex_count(corners).map_err(|cause| obstacle.error(cause))?;
            let height = obstacle.number_or("height", 0.0..=1000.0, WALL_HEIGHT)?;
            if area.bounds().is_some_and(|own| own.touches(bounds)) {
                solids.push(Solid { area: area.clone(), height });
            } else {
                warnings.push(format!("{} lies outside the world", obstacle.path));
            }
            Ok(area)
        })?;
        let walkable =
            ground.minus(&Area::union(solids[map.solids.len()..].iter().map(|solid| &solid.area)));
        if walkable.is_empty() {
            return Err(node.error("the obstacles leave no ground to walk on"));
        }
        let wrap = node
            .maybe("wrap", |wrap| read_wrap(wrap, size.map(|_| bounds.size())))?
            .unwrap_or_default();
        let table = node.value.clone();
        Ok(Arc::new(Self {
            frame,
            bounds,
            walkable,
            solids,
            obstacles,
            wrap,
            map,
            warnings,
            table,
            wanted_stretch,
        }))
    }

    /// Whether it is the same ground, though read again.
    pub fn is_like(&self, other: &Self) -> bool {
        (self.frame, &self.table, &self.walkable, &self.solids)
            == (other.frame, &other.table, &other.walkable, &other.solids)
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

    /// A point as messages show it: in the coordinates of results.
    pub fn show(&self, point: DVec2) -> String {
        let shown = ((point + self.frame.origin) * 100.0).round() / 100.0 + 0.0;
        format!("({}, {})", shown.x, shown.y)
    }
}

fn stretch_for(size: DVec2, wanted: f64) -> f64 {
    wanted.max((SMALLEST_ELASTIC / size.max_element()).min(1.0))
}

fn read_size(node: Node) -> Result<DVec2> {
    let size = DVec2::from(node.numbers("[width, height]")?);
    match size.min_element() >= 0.1 {
        true => Ok(size),
        false => Err(node.error("the width and the height must be at least 0.1")),
    }
}

fn read_ground(node: &Node, wanted_stretch: f64) -> Result<Map> {
    let (key, ground) = node.one_of(&["size", "walkable", "map"])?;
    if let Some(district) = node.get("district").filter(|_| key != "size") {
        return Err(district.error("a district needs `size`"));
    }
    match key {
        "size" => {
            let size = read_size(ground.clone())?;
            let bounds =
                Bounds { low: DVec2::ZERO, high: size * stretch_for(size, wanted_stretch) };
            map::check_extent(Some(bounds)).map_err(|cause| ground.error(cause))?;
            match node.get("district") {
                Some(seed) => map::city::generate(bounds.high, seed.count(u32::MAX)?.into())
                    .map_err(|cause| seed.error(cause)),
                None => Ok(Map {
                    format: "rectangle",
                    walkable: Area::rectangle(bounds),
                    ..Map::default()
                }),
            }
        }
        "walkable" => {
            let mut warnings = Vec::new();
            let walkable = Frame::AS_WRITTEN.region(&ground, &mut warnings)?;
            Ok(Map { warnings, ..Map::floor("polygon", walkable) })
        }
        _ => {
            let (options, path) = (read_options(node)?, node.document.resolve(ground.text()?));
            match node.document.attached.as_ref().filter(|attached| attached.path == path) {
                Some(attached) => Map::read(attached, &options),
                None if !path.exists() => {
                    Err(ground.error(format!("there is no file {}", path.display())))
                }
                None => Map::read(&Source::read(&path)?, &options),
            }
        }
    }
}

fn read_options(node: &Node) -> Result<map::Options> {
    let tolerance = |node: Node| node.number(0.0..=1000.0);
    Ok(map::Options {
        scale: node.maybe("scale", |scale| scale.number(1e-4..=1e4))?,
        tolerance: node.maybe("tolerance", tolerance)?,
        degrees: node
            .maybe("coordinates", |unit| Ok(unit.choice(&["degrees", "metres", "meters"])? == 0))?,
        flag_2d: node.maybe("flag_2d", |flag| flag.flag())?,
        internal_buildings: node.maybe("internal_buildings", |flag| flag.flag())?,
        tolerance_dp: node.maybe("tolerance_dp", |_| node.each("tolerance_dp", 8, tolerance))?,
    })
}

fn read_wrap(node: Node, size: Option<DVec2>) -> Result<[bool; 2]> {
    let axes = match node.value.as_bool() {
        Some(both) => [both; 2],
        None => node.choice(&["x", "y"]).map(|axis| [axis == 0, axis == 1])?,
    };
    match size {
        None if axes != [false; 2] => Err(node.error("only a world given by `size` can wrap")),
        Some(size) if (0..2).any(|axis| axes[axis] && size[axis] < 1.0) => {
            Err(node.error("a world must be at least 1 m across to wrap"))
        }
        _ => Ok(axes),
    }
}
