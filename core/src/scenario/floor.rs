//! One floor: the ground keys of `[world]` or of a `[[floors]]` table, and the obstacles on it.

use std::sync::Arc;

use glam::DVec2;
use serde_json::Value;

use super::{embedded_map, frame::Frame, node::Node};
use crate::{
    Result,
    input::{Source, limits},
    map::{
        self, Area, Bounds, Cover, Map, Solid, SolidKind, Surface, WALL_HEIGHT,
        dxf::layers::{KEYS, Named},
    },
};

/// An elastic world shrinks no further than this, in metres, so that bodies still fit its parts.
const SMALLEST_ELASTIC: f64 = 30.0;

/// In the coordinates of the plan.
#[derive(Debug)]
pub struct Floor {
    /// Its key in the document.
    pub path: String,
    /// The ground before obstacles, in its own coordinates.
    pub map: Arc<Map>,
    /// The file that it was read from.
    pub source: Option<Arc<Source>>,
    pub bounds: Bounds,
    /// Before any flight is taken out of it.
    pub walkable: Area,
    pub solids: Vec<Solid>,
    /// What is drawn, but blocks nobody.
    pub props: Vec<Solid>,
    pub surfaces: Vec<Surface>,
    /// The scenario's own `obstacles`, in its order.
    pub obstacles: Vec<Area>,
    /// What the map was made from, so that an edit elsewhere need not make it again.
    ground_keys: Vec<(String, Value)>,
}

/// How the floors above and below the ground are brought into line with it.
#[derive(Clone, Copy)]
pub(super) enum Alignment {
    /// This is the ground, of a layout that would grow by so much.
    Free(f64),
    /// To the ground's frame, and to the longitude and latitude of its zero.
    To(Frame, Option<DVec2>),
}

impl Floor {
    /// Also gives the frame that it is in. `doors` are those that cut openings in its walls.
    pub(super) fn read(
        node: &Node,
        doors: &[Node],
        alignment: Alignment,
        earlier: &[Self],
        warnings: &mut Vec<String>,
    ) -> Result<(Self, Frame)> {
        let entries = node.value.as_object().into_iter().flatten();
        let ground_keys: Vec<_> = entries
            .filter(|(key, _)| {
                !["obstacles", "props", "surfaces", "name", "height", "outside"]
                    .contains(&key.as_str())
            })
            .map(|(key, value)| (key.clone(), value.clone()))
            .collect();
        let stretch_of = |size: DVec2| match alignment {
            Alignment::Free(wanted) => wanted.max((SMALLEST_ELASTIC / size.max_element()).min(1.0)),
            Alignment::To(frame, _) => frame.stretch,
        };
        let (map, source) = match earlier.iter().find(|floor| floor.ground_keys == ground_keys) {
            Some(floor) => (floor.map.clone(), floor.source.clone()),
            None => read_ground(node, stretch_of).map(|(map, source)| (Arc::new(map), source))?,
        };
        let extent =
            map.walkable.bounds().ok_or_else(|| node.error("there is no ground to walk on"))?;

        // A district is generated at its stretched size; any other ground is stretched here.
        let size = node.maybe("size", read_size)?;
        let stretch = stretch_of(size.unwrap_or(extent.size()));
        let ground_stretch = if size.is_some() { 1.0 } else { stretch };
        let (frame, zero) = match alignment {
            Alignment::Free(_) => {
                (Frame::new((extent.centre() * ground_stretch).round(), stretch), None)
            }
            Alignment::To(frame, anchor) => (frame, zero_of(&map, anchor, node)?),
        };
        let origin = frame.origin - zero.unwrap_or_default() * ground_stretch;
        let placed = |area: &Area| area.transformed(|point| point * ground_stretch - origin);
        warnings.extend(map.warnings.iter().cloned());
        let interior = interior_alone(node, &map, warnings)?;
        let kept = |area: &Area| {
            placed(&interior.map_or_else(|| area.clone(), |inside| area.within(inside)))
        };
        let ground = kept(&map.walkable);
        map::check_extent(ground.bounds()).map_err(|cause| node.error(cause))?;
        let bounds = ground.bounds().unwrap_or(extent);

        let mut solids: Vec<_> = (map.solids.iter())
            .map(|solid| Solid { area: kept(&solid.area), ..*solid })
            .filter(|solid| !solid.area.is_empty())
            .collect();
        let of_map = solids.len();
        // In a building they must keep up with the floors.
        let rise = if node.document.get("floors").is_null() { 1.0 } else { frame.rise() };
        let mut corners = 0;
        let mut read_solid = |table: &Node, warnings: &mut Vec<String>| {
            let area = frame.region_or_wall(table, warnings)?;
            corners += area.corner_count();
            map::check_vertex_count(corners).map_err(|cause| table.error(cause))?;
            let height = table.number_or("height", 0.0..=1000.0, WALL_HEIGHT)?;
            Ok::<_, crate::Error>(Solid {
                area,
                height: height * rise,
                base: table.number_or("base", 0.0..=height, 0.0)? * rise,
                colour: table.maybe("colour", |colour| colour.colour())?,
                kind: table
                    .maybe("kind", |kind| Ok(SolidKind::ALL[kind.choice(&SolidKind::NAMES)?]))?,
            })
        };
        let obstacles = node.each("obstacles", limits::VERTICES / 4, |obstacle| {
            let solid = read_solid(&obstacle, warnings)?;
            match solid.area.bounds().is_some_and(|own| own.touches(bounds)) {
                true => solids.push(solid.clone()),
                false => warnings.push(format!("{} lies outside the world", obstacle.path)),
            }
            Ok(solid.area)
        })?;
        let props = node.each("props", limits::VERTICES / 4, |prop| read_solid(&prop, warnings))?;
        map::Crossings::of_areas(&obstacles).check().map_err(|cause| node.error(cause))?;
        let mut walkable =
            ground.minus(&Area::union(solids[of_map..].iter().map(|solid| &solid.area)));
        for door in doors {
            // The door itself warns of its region.
            walkable = cut(&frame.region(door, &mut Vec::new())?, &walkable, &mut solids, bounds);
        }
        if walkable.is_empty() {
            return Err(node.error("the obstacles leave no ground to walk on"));
        }
        let mut surfaces: Vec<_> =
            map.surfaces.iter().map(|own| own.placed(ground_stretch, origin)).collect();
        surfaces.extend(node.each("surfaces", limits::VERTICES / 4, |table| {
            read_surface(&table, frame, warnings)
        })?);
        let path = node.path.clone();
        Ok((
            Self {
                path,
                map,
                source,
                bounds,
                walkable,
                solids,
                props,
                surfaces,
                obstacles,
                ground_keys,
            },
            frame,
        ))
    }

    /// Whether this is a hole in its `walkable` polygon over the ground below: a well, and no wall.
    pub(super) fn is_open_at<'a>(
        &self,
        hole: &Area,
        below: impl Iterator<Item = &'a Area>,
    ) -> bool {
        let is_hole = self.map.format == "polygon" && !self.obstacles.contains(hole);
        let seen = || below.map(|ground| hole.within(ground).square_metres()).sum::<f64>();
        is_hole && seen() > 0.1 * hole.square_metres()
    }
}

/// Takes an opening out of the solids, and gives the ground with what they no longer cover.
fn cut(opening: &Area, walkable: &Area, solids: &mut Vec<Solid>, bounds: Bounds) -> Area {
    let (Some(around), mut pieces) = (opening.bounds(), vec![walkable.clone()]) else {
        return walkable.clone();
    };
    let is_near = |solid: &&mut Solid| solid.area.bounds().is_some_and(|own| own.touches(around));
    for solid in solids.iter_mut().filter(is_near) {
        // Polygon arithmetic rounds, so the piece overlaps the ground that it is to join.
        let piece = solid.area.within(opening).mitred(0.01).within(opening);
        pieces.push(piece.within(&Area::rectangle(bounds)));
        solid.area = solid.area.minus(opening);
    }
    solids.retain(|solid| !solid.area.is_empty());
    Area::union(&pieces)
}

fn read_surface(table: &Node, frame: Frame, warnings: &mut Vec<String>) -> Result<Surface> {
    let cover = Cover::ALL[table.require("kind")?.choice(&Cover::NAMES)?];
    match table.one_of(&["rect", "circle", "wkt", "line"])? {
        ("line", line) => Ok(Surface {
            cover,
            runs: vec![frame.segment(&line)?.into()],
            width: Some(table.require("width")?.number(0.01..=1000.0)? * frame.stretch),
        }),
        _ if cover == Cover::Crossing => {
            Err(table.error("a crossing needs a `line` and a `width`"))
        }
        _ => Ok(Surface::within(cover, frame.region(table, warnings)?.rings().collect())),
    }
}

/// The building, if the ground round it is not wanted.
fn interior_alone<'a>(
    node: &Node,
    map: &'a Map,
    warnings: &mut Vec<String>,
) -> Result<Option<&'a Area>> {
    let (keeps_outside, path) = (node.maybe("outside", |flag| flag.flag())?, &node.path);
    match (keeps_outside, &map.interior) {
        (None, Some(inside))
            if map.walkable.minus(inside).square_metres() > 0.05 * inside.square_metres() =>
        {
            warnings.push(format!("people can walk round the building too; `{path}.outside = false` leaves that ground out"));
        }
        (Some(false), None) => {
            warnings.push(format!("{path}.outside: no building was told from its surroundings"))
        }
        _ => {}
    }
    Ok(map.interior.as_ref().filter(|_| keeps_outside == Some(false)))
}

/// A map in degrees has a zero of its own. This is where that lies on the ground's map.
fn zero_of(map: &Map, ground_anchor: Option<DVec2>, node: &Node) -> Result<Option<DVec2>> {
    match (map.anchor, ground_anchor) {
        (Some(_), None) => Err(node.error(
            "this map is in degrees and that of [world] is not, so nothing says where it lies",
        )),
        (own, ground) => Ok(own.zip(ground).map(|(own, ground)| map::project(own, ground))),
    }
}

fn read_size(node: Node) -> Result<DVec2> {
    let size = DVec2::from(node.numbers("[width, height]")?);
    match size.min_element() >= 0.1 {
        true => Ok(size),
        false => Err(node.error("the width and the height must be at least 0.1")),
    }
}

fn read_ground(
    node: &Node,
    stretch_of: impl Fn(DVec2) -> f64,
) -> Result<(Map, Option<Arc<Source>>)> {
    let (key, ground) = node.one_of(&["size", "walkable", "map"])?;
    if let Some(district) = node.get("district").filter(|_| key != "size") {
        return Err(district.error("a district needs `size`"));
    }
    let map = match key {
        "size" => {
            let size = read_size(ground.clone())?;
            let bounds = Bounds { low: DVec2::ZERO, high: size * stretch_of(size) };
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
        _ => return read_map(node, &ground).map(|(map, source)| (map, Some(source))),
    };
    Ok((map?, None))
}

fn find_map(name: &Node) -> Result<Arc<Source>> {
    if name.value.is_object() {
        return embedded_map::read(name).map(Arc::new);
    }
    let path = name.document.resolve(name.text()?);
    let is_named =
        |map: &&Arc<Source>| map.path == path || map.path.to_str() == name.value.as_str();
    match name.document.attached.iter().find(is_named) {
        Some(attached) => Ok(attached.clone()),
        None if cfg!(target_arch = "wasm32") => Err(name.error(
            "a browser cannot read the map that this names. Open the map itself, or a state that was saved with it",
        )),
        None if !path.exists() => Err(name.error(format!("there is no file {}", path.display()))),
        None => Source::read(&path).map(Arc::new),
    }
}

fn read_map(node: &Node, name: &Node) -> Result<(Map, Arc<Source>)> {
    let (options, source) = (read_options(node)?, find_map(name)?);
    let map = Map::read(&source, &options)?;
    if !map.as_written.is_some_and(|bounds| has_place_in(&node.document.root, bounds)) {
        return Ok((map, source));
    }
    // Scenarios of release 0.1 count in a map's numbers, whatever its coordinate system.
    let mut map = Map::read(&source, &map::Options { degrees: Some(false), ..options })?;
    map.warnings.push(format!(
        "{}: its coordinate system is ignored and its distances are wrong, since the scenario's \
         places are in its raw numbers; `throng check` on the map shows where it lies in metres",
        source.path.display()
    ));
    Ok((map, source))
}

/// Whether a point, a region or some WKT of a document begins within the bounds.
fn has_place_in(value: &Value, bounds: Bounds) -> bool {
    let holds =
        |x: Option<f64>, y: Option<f64>| x.zip(y).is_some_and(|point| bounds.holds(point.into()));
    match value {
        Value::Array(items) => {
            holds(value[0].as_f64(), value[1].as_f64())
                || items.iter().any(|item| has_place_in(item, bounds))
        }
        Value::Object(entries) => entries.values().any(|entry| has_place_in(entry, bounds)),
        Value::String(text) => {
            let mut numbers = text.split(['(', ' ', ',']).filter_map(|word| word.parse().ok());
            holds(numbers.next(), numbers.next())
        }
        _ => false,
    }
}

fn read_options(node: &Node) -> Result<map::Options> {
    let tolerance = |node: Node| node.number(0.0..=1000.0);
    let mut blocked = map::Blocked::default();
    for word in words(node, "blocked")? {
        blocked.add(word.text()?).map_err(|cause| word.error(cause))?;
    }
    let mut layers = Named::default();
    for (names, key) in layers.0.iter_mut().zip(KEYS) {
        for name in node.maybe("layers", |table| words(&table, key))?.unwrap_or_default() {
            // A layer may be called `0`.
            names.push(
                name.value
                    .as_u64()
                    .map_or_else(|| name.text().map(Into::into), |n| Ok(n.to_string()))?,
            );
        }
    }
    Ok(map::Options {
        layers,
        threshold: node.maybe("threshold", |share| share.number(0.0..=1.0))?,
        thinnest_wall: node.maybe("thinnest_wall", |metres| metres.number(0.0..=100.0))?,
        blocked,
        opened: words(node, "open")?.iter().map(read_selector).collect::<Result<_>>()?,
        level: node.maybe("level", |level| level.number(-300.0..=300.0))?,
        polygons_are_ground: node
            .maybe("polygons", |what| Ok(what.choice(&["ground", "obstacles"])? == 0))?,
        scale: node.maybe("scale", |scale| scale.number(1e-4..=1e4))?,
        tolerance: node.maybe("tolerance", tolerance)?,
        degrees: node
            .maybe("coordinates", |unit| Ok(unit.choice(&["degrees", "metres", "meters"])? == 0))?,
        flag_2d: node.maybe("flag_2d", |flag| flag.flag())?,
        internal_buildings: node.maybe("internal_buildings", |flag| flag.flag())?,
        tolerance_dp: node.maybe("tolerance_dp", |_| node.each("tolerance_dp", 8, tolerance))?,
    })
}

fn read_selector(node: &Node) -> Result<map::Selector> {
    let word =
        node.value.as_i64().map_or_else(|| node.text().map(Into::into), |id| Ok(id.to_string()))?;
    Ok(map::Selector::new(&word))
}

/// A key that takes one word, or a list of them.
fn words<'a>(table: &Node<'a>, key: &str) -> Result<Vec<Node<'a>>> {
    Ok(table.maybe(key, |words| words.one_or_more(limits::STAGES_AND_GOALS))?.unwrap_or_default())
}
