//! A scenario of Vadere, from before or after its spawners of release 2.4.

mod people;
mod times;

use std::collections::HashMap;

use glam::DVec2;
use serde_json::{Value, json};

use self::times::Times;
use super::foreign::{self, Translation, number_at, polygon};
use crate::{
    Result,
    input::{Source, limits},
    map::{Area, Bounds},
    scenario::{
        document::Document,
        flight::{LEVEL_SPEED, STAIR_SPEEDS},
        node::{COORDINATES, Node, SECONDS},
    },
};

/// The keys that are read, or named in a warning of their own, or that only concern Vadere's editor and models.
const SCENARIO_KEYS: &str =
    "mainModel attributesModel attributesSimulation attributesPsychology topography";
const TOPOGRAPHY_KEYS: &str = "attributes obstacles measurementAreas stairs targets sources dynamicElements attributesPedestrian attributesCar";
const TARGET_KEYS: &str =
    "id shape visible absorber absorbing deletionDistance waiter waitingTime individualWaiting
    parallelEvents parallelWaiters leavingSpeed nextSpeed";

struct Target {
    /// Several shapes may share an id.
    wkt: String,
    absorbs: bool,
    /// A number of seconds, or a draw.
    wait: Value,
}

struct Reader {
    ours: Translation,
    targets: HashMap<i64, Target>,
    duration: f64,
}

pub fn read(source: &Source) -> Result<(Document, Vec<String>)> {
    let theirs = foreign::parse(source)?;
    let root = Node::root(&theirs);
    let scenario = root.require("scenario")?;
    let topography = scenario.require("topography")?;
    let setting = |key| number_at(&scenario, &["attributesSimulation", key]);
    let duration = setting("finishTime")?.unwrap_or(500.0).clamp(0.0, limits::DURATION);
    let mut reader =
        Reader { ours: Translation::new(world(&topography)?), targets: HashMap::new(), duration };
    let ours = &mut reader.ours;
    ours.root["description"] = root.value["name"].as_str().unwrap_or_default().into();
    ours.root["duration"] = duration.into();
    ours.root["seed"] = (setting("fixedSeed")?.unwrap_or(1.0).abs() as i64).into();
    let areas = topography.each("measurementAreas", usize::MAX, |area| region(&area))?;
    if !areas.is_empty() {
        ours.root["measure"] = json!({ "areas": areas[..areas.len().min(limits::PROBES)] });
    }
    if let Some(model) = scenario.value["mainModel"].as_str() {
        ours.leave_out(format!("the model {} and its parameters", class(model)));
    }
    if areas.len() > limits::PROBES {
        ours.leave_out(format!("measurementAreas after the first {}", limits::PROBES));
    }
    if scenario.value["attributesPsychology"]["usePsychologyLayer"] == true {
        ours.leave_out("the psychology layer");
    }
    add_stairs(ours, &topography)?;
    ours.leave_out_others(&topography, TOPOGRAPHY_KEYS);
    ours.leave_out_others(&scenario, SCENARIO_KEYS);
    if let Some(writers) = root.get("processWriters") {
        ours.leave_out_others(&writers, "files isTimestamped isWriteMetaData");
    }

    topography.each("targets", usize::MAX, |target| reader.add_target(&target))?;
    let body = topography.get("attributesPedestrian");
    for (number, source) in (1..).zip(topography.each("sources", limits::GROUPS, Ok)?) {
        reader.add_source(&source, number, body.as_ref())?;
    }
    reader.add_pedestrians(&topography.each("dynamicElements", limits::VERTICES, Ok)?)?;
    Ok(reader.ours.finish(source))
}

/// Without its Java package.
fn class(name: &str) -> String {
    format!("{:.60}", name.rsplit('.').next().unwrap_or_default().trim_start_matches("Attributes"))
}

fn numbers<const N: usize>(table: &Node, keys: [&str; N]) -> Result<[f64; N]> {
    let mut numbers = [0.0; N];
    for (number, key) in numbers.iter_mut().zip(keys) {
        *number = table.require(key)?.number(COORDINATES)?;
    }
    Ok(numbers)
}

fn rectangle(table: &Node) -> Result<Bounds> {
    let [x, y, width, height] = numbers(table, ["x", "y", "width", "height"])?;
    Ok(Bounds { low: DVec2::new(x, y), high: DVec2::new(x + width, y + height) })
}

/// As WKT.
fn shape(element: &Node) -> Result<String> {
    let shape = element.require("shape")?;
    Ok(match shape.require("type")?.choice(&["RECTANGLE", "POLYGON", "CIRCLE"])? {
        0 => polygon(rectangle(&shape)?.ring().iter().map(DVec2::to_array)),
        1 => polygon(shape.each("points", limits::VERTICES, |point| numbers(&point, ["x", "y"]))?),
        _ => {
            let centre = numbers(&shape.require("center")?, ["x", "y"])?;
            Area::circle(centre.into(), shape.require("radius")?.number(1e-3..=limits::WORLD_SIDE)?)
                .to_wkt()
        }
    })
}

fn region(element: &Node) -> Result<Value> {
    shape(element).map(|wkt| json!({ "wkt": wkt }))
}

fn world(topography: &Node) -> Result<Value> {
    let attributes = topography.require("attributes")?;
    let rim = match attributes.value["bounded"] == false {
        true => 0.0,
        false => attributes.number_or("boundingBoxWidth", 0.0..=1e3, 0.5)?,
    };
    let Bounds { low, high } = rectangle(&attributes.require("bounds")?)?.grown(-rim);
    let obstacles =
        topography.each("obstacles", limits::VERTICES / 4, |obstacle| region(&obstacle))?;
    Ok(json!({ "walkable": { "rect": [low.x, low.y, high.x, high.y] }, "obstacles": obstacles }))
}

/// Vadere's stairs lie in the plane, so each becomes a zone with the mean of the speeds up and down.
fn add_stairs(ours: &mut Translation, topography: &Node) -> Result<()> {
    let pace = (100.0 * STAIR_SPEEDS[0].midpoint(STAIR_SPEEDS[1]) / LEVEL_SPEED).round() / 100.0;
    let zones = topography.each("stairs", limits::ZONES, |stairs| {
        Ok(json!({ "wkt": shape(&stairs)?, "pace": pace }))
    })?;
    if !zones.is_empty() {
        ours.leave_out(format!(
            "the treads and the direction of stairs, which become zones with a pace of {pace}"
        ));
        ours.root["zones"] = zones.into();
    }
    Ok(())
}

impl Reader {
    fn add_target(&mut self, target: &Node) -> Result<()> {
        let (theirs, id) = (target.value, target.require("id")?.number(COORDINATES)? as i64);
        let distribution = &theirs["waiter"]["distribution"];
        let wait = match theirs["waiter"]["enabled"] == true {
            true => {
                let times = Times::new(&distribution["type"], distribution);
                times.draw().unwrap_or_else(|| {
                    self.ours.leave_out(format!(
                        "the wait at target {id}, whose times are `{}`",
                        times.kind
                    ));
                    json!(0.0)
                })
            }
            false => target.number_or("waitingTime", SECONDS, 0.0)?.into(),
        };
        if ["parallelEvents", "parallelWaiters", "leavingSpeed", "nextSpeed"]
            .iter()
            .any(|key| theirs[key].as_f64() > Some(0.0))
        {
            self.ours.leave_out("the capacities and leaving speeds of targets");
        }
        if wait != 0.0
            && [&theirs["individualWaiting"], &theirs["waiter"]["individualWaiting"]]
                .contains(&&Value::Bool(false))
        {
            self.ours.leave_out("waiting together at a target, where each now waits alone");
        }
        self.ours.leave_out_others(target, TARGET_KEYS);
        let absorbs = theirs["absorber"]["enabled"] != false && theirs["absorbing"] != false;
        let known = self.targets.entry(id).or_insert(Target { wkt: String::new(), absorbs, wait });
        known.wkt += &shape(target)?;
        Ok(())
    }
}
