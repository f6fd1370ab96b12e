//! JuPedSim's distributions: who starts in each, when, and on which way.

use std::f64::consts::PI;

use serde_json::{Value, json};

use super::{
    gates::Gates,
    shape,
    ways::{self, Way},
};
use crate::{
    Result,
    input::limits,
    map::Area,
    scenario::{
        import::foreign::{Translation, area_of, tabulated},
        node::{Node, SECONDS},
    },
};

const START_KEYS: &str = "coordinates type name label color parameters journey_weights";
const PARAMETER_KEYS: &str = "number distribution_mode percentage initial_number flow_schedule use_flow_spawning
    flow_start_time flow_end_time radius radius_distribution radius_std v0 v0_distribution v0_std desired_speed
    desired_speed_distribution desired_speed_std use_premovement premovement_distribution premovement_param_a
    premovement_param_b premovement_seed";

/// People who enter at once at the start, or evenly between two times.
struct Batch {
    count: f64,
    span: Option<[f64; 2]>,
}

/// One for each of its ways and each of its batches.
pub fn add_groups<'a>(
    ours: &mut Translation,
    gates: &mut Gates<'a>,
    root: &Node<'a>,
    name: &'a str,
    start: &Node<'a>,
) -> Result<()> {
    let (parameters, wkt) = (start.require("parameters")?, shape(start)?);
    if !parameters.value.is_object() {
        return Err(parameters.expected("an object"));
    }
    ours.leave_out_others(start, START_KEYS);
    ours.leave_out_others(&parameters, PARAMETER_KEYS);
    let (area, theirs) = (area_of(start, &wkt)?, parameters.value);
    let speed = drawn(
        &parameters,
        if theirs["desired_speed"].is_null() { "v0" } else { "desired_speed" },
        1.2,
    )?;
    let mut common = json!({ "start": { "wkt": wkt }, "speed": speed, "radius": drawn(&parameters, "radius", 0.2)? });
    if theirs["use_premovement"] == true {
        common["delay"] = premovement_time(&parameters)?;
    }
    let (ways, batches) =
        (ways::from(ours, root, name, start, &area)?, batches(ours, &parameters, &area)?);
    let (mut passed, mut number) = (0.0, 0);
    for way in &ways {
        let mut group = common.clone();
        way.start.iter().for_each(|part| group["start"]["wkt"] = part.to_wkt().into());
        (group["via"], group["goal"]) = journey(ours, gates, way, &area)?;
        for batch in &batches {
            let count = ((batch.count * (passed + way.share)).round()
                - (batch.count * passed).round()) as u32;
            let mut group = group.clone();
            number += 1;
            group["name"] = if ways.len() * batches.len() > 1 {
                format!("{name} {number}")
            } else {
                name.into()
            }
            .into();
            match batch.span {
                Some([from, until]) if count > 0 => {
                    let rate = f64::from(count) / (until - from).max(0.1);
                    (group["count"], group["source"]) =
                        (count.into(), json!({ "rate": rate, "from": from }));
                    ours.add(group);
                }
                _ => ours.add_at_once(group, count, 0.0, area.square_metres() * way.share),
            }
            ours.check_group_count(start)?;
        }
        passed += way.share;
    }
    Ok(())
}

/// The keys `via` and `goal`.
fn journey<'a>(
    ours: &mut Translation,
    gates: &mut Gates<'a>,
    way: &Way<'a>,
    start: &Area,
) -> Result<(Value, Value)> {
    let (mut via, mut before) = (Vec::new(), way.start.as_ref().unwrap_or(start).clone());
    for stage in &way.checkpoints {
        let wkt = shape(&stage.1)?;
        via.extend(gates.waypoint(ours, stage, &before)?);
        before = area_of(&stage.1, &wkt)?;
        via.push(json!({ "wkt": wkt, "wait": drawn(&stage.1, "waiting_time", 0.0)? }));
    }
    if let [exit] = &way.exits[..] {
        via.extend(gates.waypoint(ours, exit, &before)?);
    }
    let exits = way.exits.iter().map(|(_, exit)| shape(exit)).collect::<Result<String>>()?;
    Ok((via.into(), json!({ "wkt": exits })))
}

fn batches(ours: &mut Translation, parameters: &Node, area: &Area) -> Result<Vec<Batch>> {
    let count = |node: Node| node.count(limits::AGENTS).map(f64::from);
    let mut batches = parameters.each("flow_schedule", limits::TABLE_ROWS, |entry| {
        let either = |key, other| entry.get(other).map_or_else(|| entry.require(key), Ok);
        let from = either("flow_start_time", "start_time_s")?.number(SECONDS)?;
        let until = either("flow_end_time", "end_time_s")?.number(from..=limits::DURATION)?;
        Ok(Batch { count: count(either("number", "sim_count")?)?, span: Some([from, until]) })
    })?;
    let initial = parameters.maybe("initial_number", count)?;
    // With a schedule, `initial_number` takes the place of `number`.
    if !batches.is_empty() || (initial.is_some() && parameters.get("number").is_none()) {
        batches.splice(..0, initial.map(|count| Batch { count, span: None }));
        return Ok(batches);
    }
    let count = match parameters.value["distribution_mode"].as_str() {
        // Of the crowd whose bodies cover half the ground.
        Some(mode @ ("by_percentage" | "fill_area" | "until_full")) => {
            let share = parameters.number_or(
                "percentage",
                0.0..=100.0,
                if mode == "by_percentage" { 50.0 } else { 100.0 },
            )?;
            let radius = parameters.number_or("radius", 0.05..=5.0, 0.2)?;
            (0.5 * area.square_metres() / (PI * radius * radius) * share / 100.0).floor().max(1.0)
        }
        Some(mode) if mode != "by_number" => {
            ours.leave_out(format!("the distribution mode `{mode:.40}`"));
            count(parameters.require("number")?)?
        }
        _ => count(parameters.require("number")?)?,
    };
    if initial.is_some_and(|initial| initial > 0.0 && initial != count) {
        ours.leave_out(
            "`initial_number` where there is no `flow_schedule`, as `number` counts there",
        );
    }
    let span = [
        parameters.number_or("flow_start_time", SECONDS, 0.0)?,
        parameters.number_or("flow_end_time", SECONDS, 10.0)?,
    ];
    Ok(vec![Batch { count, span: (parameters.value["use_flow_spawning"] == true).then_some(span) }])
}

/// A number, or a normal draw round it.
fn drawn(table: &Node, key: &str, usual: f64) -> Result<Value> {
    let (mean, sd) = (
        table.number_or(key, SECONDS, usual)?,
        table.number_or(&format!("{key}_std"), SECONDS, 0.0)?,
    );
    let kind = table
        .maybe(&format!("{key}_distribution"), |kind| kind.choice(&["constant", "gaussian"]))?;
    Ok(if kind == Some(1) { json!({ "mean": mean, "sd": sd }) } else { mean.into() })
}

fn premovement_time(parameters: &Node) -> Result<Value> {
    let kinds = ["gamma", "lognormal", "weibull", "uniform"];
    let kind =
        parameters.maybe("premovement_distribution", |kind| kind.choice(&kinds))?.unwrap_or(0);
    // The editor's presets.
    let usual = [[1.291, 103.901], [4.586, 0.967], [139.285, 1.195], [0.0, 60.0]][kind];
    let a = parameters.number_or("premovement_param_a", -20.0..=limits::DURATION, usual[0])?;
    let b = parameters.number_or("premovement_param_b", SECONDS, usual[1])?;
    Ok(match kind {
        0 => {
            let quantile = gamma_quantiles(a.max(0.01));
            tabulated(|share| b * quantile(share))
        }
        1 => json!({ "lognormal": { "mu": a, "sigma": b } }),
        2 => tabulated(|share| a * (-(1.0 - share).ln()).powf(1.0 / b)),
        _ => json!({ "min": a, "max": b }),
    })
}

/// Of the gamma distribution with a scale of 1. Its density is summed over the logarithm, where it is smooth.
fn gamma_quantiles(shape: f64) -> impl Fn(f64) -> f64 {
    const SLICES: usize = 8192;
    let (mode, spread) = (shape.ln(), 6.0 / shape.sqrt());
    let (low, high) = (mode - spread - 10.0 / shape, mode + spread);
    let log_at = move |slice: usize| low + (high - low) * (slice as f64 + 0.5) / SLICES as f64;
    let mut below = vec![0.0];
    for slice in 0..SLICES {
        below.push(
            below[slice] + (shape * (log_at(slice) - mode) + shape - log_at(slice).exp()).exp(),
        );
    }
    move |share| log_at(below[1..].partition_point(|&mass| mass < share * below[SLICES])).exp()
}
