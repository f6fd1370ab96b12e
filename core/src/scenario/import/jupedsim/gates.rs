//! JuPedSim's throttling, which lets so many people a second pass a stage, as a row of gates with that capacity.

use std::collections::HashMap;

use glam::DVec2;
use serde_json::{Value, json};

use super::{elements, shape, ways::Stage};
use crate::{
    Result,
    input::Text,
    map::{Area, Crossings, check_extent, gis::wkt},
    route::{Destination, NavMesh, ShortestPathMap},
    scenario::{
        import::foreign::{Translation, area_of},
        node::Node,
    },
};

/// Persons a minute for one gate, which leaves time to step up to it.
const GATE_CAPACITY: f64 = 30.0;
const MOST_GATES: usize = 16;
/// Each needs a search of the whole ground.
const MOST_THROTTLED: usize = 64;
/// Metres: from walls, between two gates, and from a gate to the head of its queue and on to its end.
const CLEARANCE: f64 = 0.25;
const PITCH: f64 = 0.7;
const STEP: f64 = 0.6;
/// Metres before the stage at which the row is tried, until it fits.
const SETBACKS: [f64; 4] = [0.0, 1.0, 2.0, 3.0];

/// Persons a second, if the stage is throttled.
pub fn throughput(stage: &Node) -> Option<f64> {
    let rate = stage.value["max_throughput"].as_f64().unwrap_or(1.0);
    (stage.value["enable_throughput_throttling"] == true && rate > 0.0).then_some(rate)
}

pub struct Gates<'a> {
    /// Only if any stage is throttled.
    ground: Option<(Area, NavMesh)>,
    /// For each stage that has been tried, whether it has got a service.
    placed: HashMap<&'a str, bool>,
}

impl<'a> Gates<'a> {
    pub fn new(root: &Node<'a>, geometry: impl FnOnce() -> Result<Text>) -> Result<Self> {
        let mut stages =
            ["checkpoints", "waypoints", "exits"].into_iter().flat_map(|key| elements(root, key));
        let mut gates = Self { ground: None, placed: HashMap::new() };
        if stages.any(|(_, stage)| throughput(&stage).is_some()) {
            let geometry = geometry()?;
            let shaped =
                elements(root, "obstacles").filter(|(_, it)| it.get("coordinates").is_some());
            let obstacles =
                shaped.map(|(_, it)| area_of(&it, &shape(&it)?)).collect::<Result<Vec<_>>>()?;
            Crossings::of_areas(&obstacles).check().map_err(|cause| root.error(cause))?;
            let ground = wkt::parse(&geometry)?.0.minus(&Area::union(&obstacles));
            check_extent(ground.bounds()).map_err(|cause| geometry.error(cause))?;
            let mesh = NavMesh::new(&ground, CLEARANCE);
            gates.ground = Some((ground, mesh));
        }
        Ok(gates)
    }

    /// The waypoint to pass before a stage, if that is throttled. The first call for a stage turns its queues
    /// toward `before`, from where people come.
    pub fn waypoint(
        &mut self,
        ours: &mut Translation,
        (name, stage): &Stage<'a>,
        before: &Area,
    ) -> Result<Option<Value>> {
        let (Some(rate), Some((ground, mesh))) = (throughput(stage), &self.ground) else {
            return Ok(None);
        };
        if !self.placed.contains_key(name) {
            let count = (60.0 * rate / GATE_CAPACITY).ceil().min(1e6) as usize;
            let place = area_of(stage, &shape(stage)?)?;
            let is_in_limits = count <= MOST_GATES && self.placed.len() < MOST_THROTTLED;
            let lanes =
                is_in_limits.then(|| lanes(ground, mesh, [before, &place], count)).flatten();
            self.placed.insert(name, lanes.is_some());
            match lanes {
                Some(lanes) => add_service(ours, name, &lanes, 60.0 * rate / count as f64),
                None => ours.leave_out(format!(
                    "the throttling of {name:.60}, where there is no room for {count} gates"
                )),
            }
        }
        Ok(self.placed[name].then(|| json!({ "service": name })))
    }
}

fn add_service(ours: &mut Translation, name: &str, lanes: &[[DVec2; 3]], capacity: f64) {
    let written = |point: &DVec2| ((*point * 1000.0).round() / 1000.0).to_array();
    let service = json!({
        "name": name,
        "capacity": capacity.max(0.01),
        "points": lanes.iter().map(|[gate, ..]| written(gate)).collect::<Vec<_>>(),
        "queue": lanes.iter().map(|[_, head, end]| [written(head), written(end)]).collect::<Vec<_>>(),
    });
    match &mut ours.root["services"] {
        Value::Array(services) => services.push(service),
        absent => *absent = json!([service]),
    }
}

/// For each gate its point, the head of its queue, and the end. They stand across the way from one place to another.
fn lanes(
    ground: &Area,
    mesh: &NavMesh,
    places: [&Area; 2],
    count: usize,
) -> Option<Vec<[DVec2; 3]>> {
    let [from, to] =
        places.map(|place| Some(mesh.nearest(place.within(ground).inner_point()?, 1.0)?.1));
    let (way_back, centre) = (ShortestPathMap::new(mesh, &Destination::Points(vec![from?])), to?);
    let is_clear =
        |a: DVec2, b: DVec2| mesh.nearest(b, 0.0).is_some() && ground.crossings([a, b]).is_empty();
    let directions =
        (0..16).map(|k| DVec2::from_angle(f64::from(k) * std::f64::consts::TAU / 16.0));
    let reaches = directions.map(|direction| (direction, centre + 2.0 * STEP * direction));
    let costs = reaches
        .filter(|&(_, end)| is_clear(centre, end))
        .filter_map(|(direction, end)| Some((direction, way_back.distance(mesh, end)?)));
    let (back, _) = costs.min_by(|a, b| a.1.total_cmp(&b.1))?;
    SETBACKS.into_iter().find_map(|setback| {
        let middle = centre + back * setback;
        let lane = |k: usize| {
            let gate = middle + back.perp() * PITCH * (k as f64 - (count - 1) as f64 / 2.0);
            let [head, end] = [1.0, 2.0].map(|steps| gate + back * STEP * steps);
            (is_clear(centre, middle) && is_clear(middle, gate) && is_clear(gate, end))
                .then_some([gate, head, end])
        };
        (0..count).map(lane).collect()
    })
}
