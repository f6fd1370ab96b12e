//! An export of JuPedSim's web editor: a `config.json` and its WKT, zipped or side by side.

use std::f64::consts::PI;

use serde_json::{Value, json};

use super::foreign::{self, Translation, number_at, polygon, square_metres};
use crate::{
    Result,
    input::{Source, limits},
    map::gis::wkt,
    scenario::{
        document::Document,
        node::{Node, SECONDS},
    },
};

const GEOMETRY: &str = "geometry.wkt";

pub fn read(source: &Source) -> Result<(Document, Vec<String>)> {
    let members = source.members()?;
    let member = |ending: &str| {
        let found = members.iter().find(|member| member.lowercase_name().ends_with(ending));
        found.ok_or_else(|| {
            source.error(format!("an export of JuPedSim needs a `config.json` and a `{GEOMETRY}`"))
        })
    };
    let (config, world) = match source.is_zip() {
        false => (source, json!({ "map": GEOMETRY })),
        true => {
            let geometry = member(".wkt")?.text()?;
            wkt::parse(&geometry)?;
            (member("config.json")?, json!({ "walkable": { "wkt": geometry.content.trim() } }))
        }
    };
    let (theirs, mut ours) = (foreign::parse(config)?, Translation::new(world));
    let root = Node::root(&theirs);
    let setting =
        |keys: &[&str]| number_at(&root, &[&["config", "simulation_settings"], keys].concat());
    ours.root["duration"] =
        setting(&["simulationParams", "max_simulation_time"])?.unwrap_or(300.0).into();
    ours.root["seed"] = (setting(&["baseSeed"])?.unwrap_or(1.0) as u32).into();
    if let Some(model) =
        root.value["config"]["simulation_settings"]["simulationParams"]["model_type"].as_str()
    {
        ours.leave_out(format!("the model {model:.60} and its parameters"));
    }
    ours.leave_out_filled(&root, &["transitions", "waypoint_routing"]);
    let obstacles =
        elements(&root, "obstacles").map(|(_, obstacle)| Ok(json!({ "wkt": shape(&obstacle)? })));
    ours.root["world"]["obstacles"] = obstacles.collect::<Result<_>>()?;
    let mut zones = Vec::new();
    for (name, element) in
        ["zones", "checkpoints", "exits"].into_iter().flat_map(|key| elements(&root, key))
    {
        match number_at(&element, &["speed_factor"])?.unwrap_or(1.0) {
            1.0 => {}
            pace @ 0.05..1.0 => zones.push(json!({ "wkt": shape(&element)?, "pace": pace })),
            _ => ours.leave_out(format!("the speed factor of {name:.60}")),
        }
        if element.value["enable_throughput_throttling"] == true {
            ours.leave_out(format!("the throttling of {name:.60}"));
        }
    }
    ours.root["zones"] = zones.into();
    for (name, start) in elements(&root, "distributions").take(limits::GROUPS + 1) {
        add_groups(&mut ours, &root, name, &start)?;
    }
    Ok(ours.finish(source))
}

/// With their ids.
fn elements<'a>(root: &Node<'a>, key: &str) -> impl Iterator<Item = (&'a str, Node<'a>)> + use<'a> {
    let table = root.get(key);
    let names = table
        .as_ref()
        .and_then(|table| table.value.as_object())
        .into_iter()
        .flat_map(|all| all.keys());
    names.filter_map(move |name| Some((&name[..], table.as_ref()?.get(name)?)))
}

/// As WKT.
fn shape(element: &Node) -> Result<String> {
    let corners = element.require("coordinates")?.items(limits::VERTICES)?;
    corners.iter().map(|corner| corner.numbers("[x, y]")).collect::<Result<Vec<_>>>().map(polygon)
}

/// The stages of each journey that a start sets out on, with its weight. Without any it is one of none.
fn journeys<'a>(
    root: &Node<'a>,
    name: &str,
    start: &Node<'a>,
) -> Result<Vec<(Vec<Node<'a>>, f64)>> {
    let named = root.each("journeys_v2", limits::GROUPS, Ok)?;
    let mut found = start.each("journey_weights", limits::STAGES_AND_GOALS, |share| {
        let id = share.require("journey_id")?;
        let journey = named.iter().find(|journey| journey.value["id"] == *id.value);
        let stages = journey.ok_or_else(|| id.error("no journey has this id"))?.each(
            "sequence",
            limits::STAGES_AND_GOALS,
            Ok,
        )?;
        Ok((stages, share.number_or("weight", 0.0..=1e9, 1.0)?))
    })?;
    found.retain(|(_, weight)| *weight > 0.0);
    if found.is_empty() {
        let early = root.each("journeys", limits::GROUPS, |journey| {
            journey.each("stages", limits::STAGES_AND_GOALS, Ok)
        })?;
        found.extend(
            early
                .into_iter()
                .filter(|stages| stages.iter().any(|stage| *stage.value == name))
                .map(|stages| (stages, 1.0)),
        );
    }
    Ok(if found.is_empty() { vec![(Vec::new(), 1.0)] } else { found })
}

/// Waypoints in their order, and then the nearest of the journey's exits, or else of all.
fn add_way(group: &mut Value, root: &Node, stages: &[Node]) -> Result<()> {
    let (mut via, mut exits) = (Vec::new(), String::new());
    for stage in stages {
        let among = |key| root.get(key)?.get(stage.value.as_str()?);
        match (among("checkpoints").or(among("waypoints")), among("exits")) {
            (Some(point), _) => {
                via.push(
                    json!({ "wkt": shape(&point)?, "wait": drawn(&point, "waiting_time", 0.0)? }),
                );
            }
            (_, Some(exit)) => exits += &shape(&exit)?,
            _ if among("distributions").is_some() => {}
            _ => return Err(stage.error("no stage has this id")),
        }
    }
    if exits.is_empty() {
        exits = elements(root, "exits").map(|(_, exit)| shape(&exit)).collect::<Result<_>>()?;
    }
    if exits.is_empty() {
        return Err(root.error("it has no exit"));
    }
    (group["via"], group["goal"]) = (via.into(), json!({ "wkt": exits }));
    Ok(())
}

/// A number, or a normal draw round it.
fn drawn(table: &Node, key: &str, usual: f64) -> Result<Value> {
    let (mean, sd) = (
        table.number_or(key, SECONDS, usual)?,
        table.number_or(&format!("{key}_std"), SECONDS, 0.0)?,
    );
    let is_normal = table.value[format!("{key}_distribution")] == "gaussian";
    Ok(if is_normal { json!({ "mean": mean, "sd": sd }) } else { mean.into() })
}

fn premovement_time(ours: &mut Translation, parameters: &Node) -> Result<Value> {
    let kind = parameters
        .maybe("premovement_distribution", |kind| {
            kind.choice(&["gamma", "lognormal", "weibull", "uniform"])
        })?
        .unwrap_or(0);
    // The editor's presets.
    let usual = [[1.291, 103.901], [4.586, 0.967], [139.285, 1.195], [0.0, 60.0]][kind];
    let a = parameters.number_or("premovement_param_a", SECONDS, usual[0])?;
    let b = parameters.number_or("premovement_param_b", SECONDS, usual[1])?;
    let weibull = |share: f64| a * (-(1.0 - share).ln()).powf(1.0 / b);
    let (mean, sd) = match kind {
        0 => (a * b, a.sqrt() * b),
        1 => ((a + b * b / 2.0).exp(), (a + b * b / 2.0).exp() * (b * b).exp_m1().sqrt()),
        // From the quartiles.
        2 => (weibull(0.5), (weibull(0.75) - weibull(0.25)) / 1.349),
        _ => return Ok(json!({ "min": a, "max": b })),
    };
    ours.leave_out("the skew of pre-movement times, which are drawn as normal");
    Ok(json!({ "mean": mean, "sd": sd }))
}

/// One for each of its journeys.
fn add_groups(ours: &mut Translation, root: &Node, name: &str, start: &Node) -> Result<()> {
    let (parameters, wkt) = (start.require("parameters")?, shape(start)?);
    if !parameters.value.is_object() {
        return Err(parameters.expected("an object"));
    }
    let (area, theirs) = (square_metres(start, &wkt)?, parameters.value);
    let speed = drawn(
        &parameters,
        if theirs["desired_speed"].is_null() { "v0" } else { "desired_speed" },
        1.2,
    )?;
    let mut group = json!({ "start": { "wkt": wkt }, "speed": speed, "radius": drawn(&parameters, "radius", 0.2)? });
    if theirs["use_premovement"] == true {
        group["delay"] = premovement_time(ours, &parameters)?;
    }
    ours.leave_out_filled(&parameters, &["flow_schedule"]);
    let total = match theirs["distribution_mode"].as_str() {
        // Of the crowd whose bodies cover half the ground.
        Some(mode @ ("by_percentage" | "fill_area" | "until_full")) => {
            let share = parameters.number_or(
                "percentage",
                0.0..=100.0,
                if mode == "by_percentage" { 50.0 } else { 100.0 },
            )?;
            let radius = parameters.number_or("radius", 0.05..=5.0, 0.2)?;
            (0.5 * area / (PI * radius * radius) * share / 100.0).floor().max(1.0)
        }
        _ => parameters.require("number")?.count(limits::AGENTS)?.into(),
    };
    let journeys = journeys(root, name, start)?;
    let (all, mut passed): (f64, f64) = (journeys.iter().map(|(_, weight)| weight).sum(), 0.0);
    for (number, (stages, weight)) in (1..).zip(&journeys) {
        let count =
            ((total * (passed + weight) / all).round() - (total * passed / all).round()) as u32;
        passed += weight;
        let mut group = group.clone();
        group["name"] =
            if journeys.len() > 1 { format!("{name} {number}") } else { name.into() }.into();
        add_way(&mut group, root, stages)?;
        if theirs["use_flow_spawning"] == true && count > 0 {
            let from = parameters.number_or("flow_start_time", SECONDS, 0.0)?;
            let span = (parameters.number_or("flow_end_time", SECONDS, 10.0)? - from).max(0.1);
            (group["count"], group["source"]) =
                (count.into(), json!({ "rate": f64::from(count) / span, "from": from }));
            ours.add(group);
        } else {
            ours.add_at_once(group, count, 0.0, area * weight / all);
        }
    }
    Ok(())
}
