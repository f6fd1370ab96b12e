//! Vadere's sources and placed pedestrians as groups.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use super::{Reader, numbers, shape, times::Times};
use crate::{
    Result,
    input::limits,
    scenario::{
        import::foreign::area_of,
        node::{COORDINATES, Node},
    },
};

/// Vadere writes the largest number for never.
const ANY_TIME: std::ops::RangeInclusive<f64> = 0.0..=f64::MAX;

/// The keys that are read, or that only concern Vadere's editor and models.
const BODY_KEYS: &str = "id shape visible radius speedDistributionMean speedDistributionStandardDeviation minimumSpeed
    maximumSpeed acceleration footstepHistorySize footStepsToStore searchRadius walkingDirectionCalculation
    walkingDirectionSameIfAngleLessOrEqual angleCalculationType targetOrientationAngleThreshold";
/// Before release 2.4, a source has the keys of its spawner.
const SOURCE_KEYS: &str = "id shape visible targetIds groupSizeDistribution attributesPedestrian spawner type distribution
    constraintsElementsMax constraintsTimeStart constraintsTimeEnd eventElementCount eventElement eventPositionRandom
    eventPositionGridCA eventPositionFreeSpace interSpawnTimeDistribution distributionParameters spawnNumber
    maxSpawnNumberTotal startTime endTime spawnAtRandomPositions spawnAtGridPositionsCA useFreeSpaceOnly dynamicElementType";
const PEDESTRIAN_KEYS: &str = "attributes type position velocity freeFlowSpeed targetIds nextTargetListIndex idAsTarget
    groupIds groupSizes agentsInGroup trajectory psychologyStatus salientBehavior modelPedestrianMap source";

/// A normal draw within limits. Vadere gives everyone the mean if there is no spread.
fn speed(body: Option<&Node>) -> Result<Value> {
    let number =
        |key, usual| body.map_or(Ok(usual), |body| body.number_or(key, 0.0..=limits::SPEED, usual));
    let (mean, sd) = (
        number("speedDistributionMean", 1.34)?,
        number("speedDistributionStandardDeviation", 0.26)?,
    );
    let (min, max) = (number("minimumSpeed", 0.5)?, number("maximumSpeed", 2.2)?);
    match body {
        _ if sd == 0.0 => Ok(mean.into()),
        Some(body) if min > max || (mean.max(min).min(max) - mean).abs() > 4.0 * sd => Err(body
            .error(format!(
                "next to no speed of {mean} ± {sd} m/s lies between the limits of {min} and {max}"
            ))),
        _ if min == max => Ok(min.into()),
        _ => Ok(json!({ "mean": mean, "sd": sd, "min": min, "max": max })),
    }
}

impl Reader {
    /// With its way, up to the first target that absorbs it, and its body.
    fn group(&mut self, element: &Node, body: Option<&Node>) -> Result<Value> {
        body.iter().for_each(|body| self.ours.leave_out_others(body, BODY_KEYS));
        let mut targets = element.each("targetIds", limits::STAGES_AND_GOALS, |id| {
            self.targets
                .get(&(id.number(COORDINATES)? as i64))
                .ok_or_else(|| id.error("no target has this id"))
        })?;
        let reached = element.number_or("nextTargetListIndex", -1.0..=1e9, 0.0)? as usize;
        targets.drain(..reached.min(targets.len()));
        targets.truncate(
            targets.iter().position(|target| target.absorbs).map_or(usize::MAX, |last| last + 1),
        );
        let radius = body.map_or(Ok(0.2), |body| body.number_or("radius", 0.0..=100.0, 0.2))?;
        let mut group = json!({ "radius": radius, "speed": 0 });
        if let Some(last) = targets.last() {
            // Whoever waits before leaving does so at a waypoint.
            let passed = &targets[..targets.len() - usize::from(!last.absorbs || last.wait == 0.0)];
            group["speed"] =
                own_speed(element)?.map_or_else(|| speed(body), |own| Ok(own.into()))?;
            group["via"] = passed
                .iter()
                .map(|target| json!({ "wkt": target.wkt, "wait": target.wait }))
                .collect();
            group["goal"] = json!({ "wkt": last.wkt });
            group["on_arrival"] = if last.absorbs { "leave" } else { "stay" }.into();
        }
        Ok(group)
    }

    pub(super) fn add_source(
        &mut self,
        source: &Node,
        number: usize,
        body: Option<&Node>,
    ) -> Result<()> {
        let (spawner, name) =
            (source.get("spawner").unwrap_or(source.clone()), format!("source {number}"));
        [source, &spawner]
            .into_iter()
            .for_each(|table| self.ours.leave_out_others(table, SOURCE_KEYS));
        let own = spawner.get("eventElement").or(source.get("attributesPedestrian"));
        let (mut group, start) = (self.group(source, own.as_ref().or(body))?, shape(source)?);
        let area = area_of(source, &start)?.square_metres();
        (group["name"], group["start"]) = (name.clone().into(), json!({ "wkt": start }));
        if let Some(sizes) =
            source.get("groupSizeDistribution").filter(|it| it.value.get(1).is_some())
        {
            group["party"] = json!({ "sizes": sizes.shares(limits::PARTY)? });
        }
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
        let once = most.map_or(batch, |most| batch.min(most as u32));
        most.into_iter().for_each(|most| group["count"] = most.into());
        let times = match &spawner.value["distribution"] {
            Value::Null => Times::new(
                &source.value["interSpawnTimeDistribution"],
                &source.value["distributionParameters"],
            ),
            distribution => Times::new(&distribution["type"], distribution),
        };
        let is_regular = spawner.value["type"].as_str().is_none_or(|kind| kind.contains("Regular"));
        if from > until {
            self.ours.leave_out(format!("{name}, which starts after its end"));
        } else if let Some(rates) = times.rates() {
            self.add_time_series(group, rates, [from, until], &name);
        } else if from == until && is_regular {
            self.ours.add_at_once(group, once, from, area);
        } else if let Some(time) =
            times.parameter("spawnTime", 0).filter(|_| times.kind == "singlespawn")
        {
            self.ours.add_at_once(group, once, time, area);
        } else if let Some(every) = times.mean() {
            if times.kind != "constant" {
                self.ours.leave_out(format!(
                    "the spread of `{}` intervals, which get their mean",
                    times.kind
                ));
            }
            // A release at the very end still happens.
            group["source"] = json!({ "batch": batch, "every": every.max(1e-3), "from": from, "until": (until + 1e-4).min(limits::DURATION) });
            self.ours.add(group);
        } else {
            self.ours.leave_out(format!("{name}, whose times are `{}`", times.kind));
        }
        Ok(())
    }

    /// The series counts from the start of the run, and the source releases only between its own two times.
    fn add_time_series(
        &mut self,
        mut group: Value,
        mut rates: Vec<[f64; 2]>,
        [from, until]: [f64; 2],
        name: &str,
    ) {
        rates.drain(..rates.partition_point(|row| row[0] <= from).saturating_sub(1));
        rates.iter_mut().for_each(|row| row[0] = row[0].max(from));
        rates.retain(|row| row[0] < until);
        rates.dedup_by_key(|row| row[1]);
        if rates.iter().all(|row| row[1] == 0.0) {
            return self
                .ours
                .leave_out(format!("{name}, whose time series releases nobody before its end"));
        }
        group["source"] = json!({ "rate": rates, "until": until });
        self.ours.add(group);
    }

    /// Those with the same way, body and speed are one group.
    pub(super) fn add_pedestrians(&mut self, elements: &[Node]) -> Result<()> {
        let mut groups = BTreeMap::<String, (Value, Vec<[f64; 2]>)>::new();
        for element in elements {
            let (theirs, body) = (element.value, element.get("attributes"));
            let speed =
                own_speed(element)?.map_or_else(|| speed(body.as_ref()), |own| Ok(own.into()))?;
            let key = format!(
                "{} {} {} {speed}",
                theirs["targetIds"], theirs["nextTargetListIndex"], theirs["attributes"]["radius"]
            );
            if !groups.contains_key(&key) {
                if groups.len() == limits::GROUPS {
                    return Err(element.error(format!(
                        "the pedestrians differ in more ways than the limit of {} groups",
                        limits::GROUPS
                    )));
                }
                groups.insert(key.clone(), (self.group(element, body.as_ref())?, Vec::new()));
            }
            let position = numbers(&element.require("position")?, ["x", "y"])?;
            groups.entry(key).and_modify(|(_, points)| points.push(position));
            self.ours.leave_out_others(element, PEDESTRIAN_KEYS);
            if theirs["groupSizes"][0].as_f64() > Some(1.0) {
                self.ours.leave_out("the groups of placed pedestrians, who walk alone");
            }
        }
        for (number, (mut group, points)) in (1..).zip(groups.into_values()) {
            (group["name"], group["start"]) =
                (format!("placed {number}").into(), json!({ "points": points }));
            self.ours.add(group);
        }
        Ok(())
    }
}

/// Of a placed pedestrian. It is rounded to 0.01 m/s, so that a crowd needs few groups.
fn own_speed(element: &Node) -> Result<Option<f64>> {
    element.maybe("freeFlowSpeed", |speed| {
        Ok((100.0 * speed.number(0.0..=limits::SPEED)?).round() / 100.0)
    })
}
