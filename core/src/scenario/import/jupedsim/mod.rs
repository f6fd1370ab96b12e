//! An export of JuPedSim's web editor: a `config.json` and its WKT, zipped or side by side.

mod crowds;
mod gates;
mod ways;

use serde_json::json;

use self::gates::Gates;
use super::foreign::{self, Translation, number_at, polygon};
use crate::{
    Result,
    input::{Source, limits},
    map::gis::wkt,
    scenario::{document::Document, node::Node},
};

const GEOMETRY: &str = "geometry.wkt";
/// The keys that are read, or that only concern the editor.
const ROOT_KEYS: &str = "config exits distributions checkpoints waypoints zones obstacles journeys journeys_v2 transitions
    waypoint_routing project_version walkable_area_wkt comment name description";
const STAGE_KEYS: &str =
    "coordinates type name label color height speed_factor waiting_time waiting_time_distribution
    waiting_time_std enable_throughput_throttling max_throughput";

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
    ours.leave_out_others(&root, ROOT_KEYS);
    // An obstacle without a shape only gives the height of a hole in the geometry.
    let obstacles =
        elements(&root, "obstacles").filter(|(_, obstacle)| obstacle.get("coordinates").is_some());
    let obstacles = obstacles.map(|(_, obstacle)| Ok(json!({ "wkt": shape(&obstacle)? })));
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
        ours.leave_out_others(&element, STAGE_KEYS);
    }
    ours.root["zones"] = zones.into();
    let geometry = || match source.is_zip() {
        true => member(".wkt")?.text(),
        false => Source::read(&source.path.with_file_name(GEOMETRY))?.text(),
    };
    let mut gates = Gates::new(&root, geometry)?;
    for (name, start) in elements(&root, "distributions") {
        crowds::add_groups(&mut ours, &mut gates, &root, name, &start)?;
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
