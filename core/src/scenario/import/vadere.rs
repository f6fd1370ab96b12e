//! A scenario of Vadere, from before or after its spawners of release 2.4.

use std::collections::{BTreeMap, HashMap};

use glam::DVec2;
use serde_json::{Value, json};

use super::foreign::{self, Translation, number_at, polygon, square_metres};
use crate::{
    Result,
    input::{Source, limits},
    map::{Area, Bounds},
    scenario::{
        document::Document,
        node::{COORDINATES, Node, SECONDS},
    },
};

/// Vadere writes the largest number for never.
const ANY_TIME: std::ops::RangeInclusive<f64> = 0.0..=f64::MAX;

struct Target {
    /// Several shapes may share an id.
    wkt: String,
    absorbs: bool,
    wait: f64,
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
    ours.leave_out_filled(
        &topography,
        &["stairs", "targetChangers", "absorbingAreas", "teleporter", "aerosolClouds", "droplets"],
    );
    ours.leave_out_filled(&scenario, &["stimulusInfos", "eventInfos"]);
    root.get("processWriters")
        .iter()
        .for_each(|writers| ours.leave_out_filled(writers, &["processors"]));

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

/// The kind of a distribution of times, and its mean if that is known. Early releases list the parameters.
fn mean_time(kind: &Value, parameters: &Value) -> (String, Option<f64>) {
    let kind =
        class(kind.as_str().unwrap_or("constant")).to_lowercase().replace("distribution", "");
    let parameter = |key: &str| parameters[key].as_f64().or(parameters[0].as_f64());
    let mean = match &kind[..] {
        "constant" => parameter("updateFrequency").or(Some(1.0)),
        "poisson" => parameter("numberPedsPerSecond").map(f64::recip),
        "normal" | "negativeexponential" | "exponential" => parameter("mean"),
        _ => None,
    };
    (kind, mean.filter(|mean| SECONDS.contains(mean)))
}

impl Reader {
    /// The mean of a time, with a note of what is lost by that.
    fn time(&mut self, kind: &Value, parameters: &Value, what: &str) -> Option<f64> {
        let (kind, mean) = mean_time(kind, parameters);
        match mean {
            Some(_) if kind == "constant" => {}
            Some(_) => {
                self.ours.leave_out(format!("the spread of `{kind}` times, which get their mean"))
            }
            None => self.ours.leave_out(format!("{what}, whose times are `{kind}`")),
        }
        mean
    }

    fn add_target(&mut self, target: &Node) -> Result<()> {
        let (theirs, id) = (target.value, target.require("id")?.number(COORDINATES)? as i64);
        let distribution = &theirs["waiter"]["distribution"];
        let wait = match theirs["waiter"]["enabled"] == true {
            true => self
                .time(&distribution["type"], distribution, &format!("the wait at target {id}"))
                .unwrap_or(0.0),
            false => target.number_or("waitingTime", SECONDS, 0.0)?,
        };
        if ["parallelEvents", "parallelWaiters", "leavingSpeed", "nextSpeed"]
            .iter()
            .any(|key| theirs[key].as_f64() > Some(0.0))
        {
            self.ours.leave_out("the capacities and leaving speeds of targets");
        }
        let absorbs = theirs["absorber"]["enabled"] != false && theirs["absorbing"] != false;
        let known = self.targets.entry(id).or_insert(Target { wkt: String::new(), absorbs, wait });
        known.wkt += &shape(target)?;
        Ok(())
    }

    /// With its way, up to the first target that absorbs it, and its body.
    fn group(&self, element: &Node, body: Option<&Node>) -> Result<Value> {
        let mut targets = element.each("targetIds", limits::STAGES_AND_GOALS, |id| {
            self.targets
                .get(&(id.number(COORDINATES)? as i64))
                .ok_or_else(|| id.error("no target has this id"))
        })?;
        targets.truncate(
            targets.iter().position(|target| target.absorbs).map_or(usize::MAX, |last| last + 1),
        );
        let number =
            |key, usual| body.map_or(Ok(usual), |body| body.number_or(key, 0.0..=100.0, usual));
        let (mean, sd) = (
            number("speedDistributionMean", 1.34)?,
            number("speedDistributionStandardDeviation", 0.26)?,
        );
        let mut group = json!({ "radius": number("radius", 0.2)?, "speed": 0 });
        if let Some(last) = targets.last() {
            // Whoever waits before leaving does so at a waypoint.
            let passed = &targets[..targets.len() - usize::from(!last.absorbs || last.wait == 0.0)];
            group["speed"] = json!({ "mean": mean, "sd": sd });
            group["via"] = passed
                .iter()
                .map(|target| json!({ "wkt": target.wkt, "wait": target.wait }))
                .collect();
            group["goal"] = json!({ "wkt": last.wkt });
            group["on_arrival"] = if last.absorbs { "leave" } else { "stay" }.into();
        }
        Ok(group)
    }

    fn add_source(&mut self, source: &Node, number: usize, body: Option<&Node>) -> Result<()> {
        let (spawner, name) =
            (source.get("spawner").unwrap_or(source.clone()), format!("source {number}"));
        let own = spawner.get("eventElement").or(source.get("attributesPedestrian"));
        let (mut group, start) = (self.group(source, own.as_ref().or(body))?, shape(source)?);
        let area = square_metres(source, &start)?;
        (group["name"], group["start"]) = (name.clone().into(), json!({ "wkt": start }));
        let either = |keys: [&str; 2], range, usual| {
            keys.into_iter()
                .find_map(|key| spawner.get(key))
                .map_or(Ok(usual), |found| found.number(range))
        };
        let from = either(["constraintsTimeStart", "startTime"], ANY_TIME, 0.0)?;
        let until = either(["constraintsTimeEnd", "endTime"], ANY_TIME, 0.0)?.min(self.duration);
        let counts = -1.0..=f64::from(limits::AGENTS);
        let batch = either(["eventElementCount", "spawnNumber"], counts.clone(), 1.0)? as u32;
        let most = Some(either(["constraintsElementsMax", "maxSpawnNumberTotal"], counts, -1.0)?)
            .filter(|most| *most >= 0.0);
        if source.value["groupSizeDistribution"].as_array().is_some_and(|shares| shares.len() > 1) {
            self.ours.leave_out("groups that walk together");
        }
        let (kind, parameters) = match &spawner.value["distribution"] {
            Value::Null => (
                &source.value["interSpawnTimeDistribution"],
                &source.value["distributionParameters"],
            ),
            distribution => (&distribution["type"], distribution),
        };
        let is_regular = spawner.value["type"].as_str().is_none_or(|kind| kind.contains("Regular"));
        if from > until {
            self.ours.leave_out(format!("{name}, which starts after its end"));
        } else if from == until && is_regular {
            self.ours.add_at_once(
                group,
                most.map_or(batch, |most| batch.min(most as u32)),
                from,
                area,
            );
        } else if let Some(every) = self.time(kind, parameters, &name) {
            // A release at the very end still happens.
            group["source"] = json!({ "batch": batch, "every": every.max(1e-3), "from": from, "until": (until + 1e-4).min(limits::DURATION) });
            most.into_iter().for_each(|most| group["count"] = most.into());
            self.ours.add(group);
        }
        Ok(())
    }

    /// Those with the same way and body are one group.
    fn add_pedestrians(&mut self, elements: &[Node]) -> Result<()> {
        let mut groups = BTreeMap::<String, (Value, Vec<[f64; 2]>)>::new();
        for element in elements {
            let body = element.get("attributes");
            let key = format!(
                "{} {:?}",
                element.value["targetIds"],
                ["radius", "speedDistributionMean"]
                    .map(|key| element.value["attributes"][key].as_f64())
            );
            if !groups.contains_key(&key) {
                groups.insert(key.clone(), (self.group(element, body.as_ref())?, Vec::new()));
            }
            let position = numbers(&element.require("position")?, ["x", "y"])?;
            groups.entry(key).and_modify(|(_, points)| points.push(position));
            self.ours.leave_out("the own speed of each placed pedestrian, which is drawn again");
        }
        for (number, (mut group, points)) in (1..).zip(groups.into_values()) {
            (group["name"], group["start"]) =
                (format!("placed {number}").into(), json!({ "points": points }));
            self.ours.add(group);
        }
        Ok(())
    }
}
