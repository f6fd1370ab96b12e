//! The agents of a PALM job: `&agent_parameters` of its `_p3d`, as groups of the `palm` preset.

use std::collections::BTreeSet;

use glam::DVec2;
use serde_json::{Value, json};

use super::palm_domain::Domain;
use crate::{
    Result,
    input::{Source, limits},
    map::{
        Bounds,
        namelist::{Group, Namelist},
        palm::{GRID_GROUP, PREPROCESSOR_GROUP, PREPROCESSOR_KEYS},
    },
    scenario::{World, document::Document, placement::MOST_SPAWN_POINTS},
};

/// Of PALM's body, in metres.
const RADIUS: f64 = 0.25;

/// PALM's names for keys of a scenario.
const RENAMED: [(&str, &str); 8] = [
    ("dt_agent", "time_step"),
    ("scan_radius_agent", "social-force.radius"),
    ("tau_accel_agent", "social-force.relaxation"),
    ("coll_t_0", "social-force.horizon"),
    ("repuls_agent", "social-force.touch_strength"),
    ("sigma_rep_agent", "social-force.touch_range"),
    ("repuls_wall", "social-force.wall_strength"),
    ("sigma_rep_wall", "social-force.wall_range"),
];
const READ_HERE: [&str; 13] = [
    "a_rand_target",
    "number_of_agent_groups",
    "asl",
    "asr",
    "ass",
    "asn",
    "adx",
    "ady",
    "at_x",
    "at_y",
    "dt_arel",
    "end_time_arel",
    "radius_agent",
];

/// Adds the job's agents to the document, and tells whether it has any.
pub(super) fn fill(
    document: &mut Document,
    source: &Source,
    world: &World,
    notes: &mut Vec<String>,
) -> Result<bool> {
    let job = Namelist::parse(source.text()?)?;
    let (agents, name) = (job.group(&["agent_parameters", "agents_par"]), source.path.display());
    let used = |key: &&str| READ_HERE.contains(key) || RENAMED.iter().any(|(palm, _)| palm == key);
    let preprocessor =
        job.group(PREPROCESSOR_GROUP).keys().filter(|key| !PREPROCESSOR_KEYS.contains(key));
    let unused: Vec<_> = agents.keys().filter(|key| !used(key)).chain(preprocessor).collect();
    if !unused.is_empty() {
        notes.push(format!("{name}: keys that are not used: {}", unused.join(", ")));
    }
    if !agents.exists() {
        notes.push(format!("{name}: the job has no &agent_parameters, so it gets a default crowd"));
        return Ok(false);
    }

    document.set("model", "social-force".into())?;
    document.set("social-force.preset", "palm".into())?;
    for (palm, key) in RENAMED {
        document.set(key, agents.number(palm)?.into())?;
    }
    let end_time = job.group(&["runtime_parameters", "d3par"]).number("end_time")?;
    document.set("duration", end_time.filter(|&seconds| seconds > 0.0).into())?;

    let groups = agents.number("number_of_agent_groups")?.unwrap_or(1.0);
    if groups.fract() != 0.0 || !(1.0..=limits::GROUPS as f64).contains(&groups) {
        return Err(agents.error(
            "number_of_agent_groups",
            format!("expected a whole number from 1 to {}", limits::GROUPS),
        ));
    }
    let radius = agents.number("radius_agent")?;
    let domain = Domain::new(world, radius.unwrap_or(RADIUS));
    for index in 0..groups as usize {
        let lattice = lattice(agents, job.group(GRID_GROUP), index, domain.bounds)?;
        let (goal, pieces) = goal(agents, index, &domain)?;
        let points: Vec<_> =
            lattice.iter().filter_map(|&point| domain.start_near(point, &pieces)).collect();
        if points.is_empty() {
            return Err(agents.error(
                "asl",
                format!(
                    "the source of group {} lies in a building, outside the domain, or cut off from its target",
                    index + 1
                ),
            ));
        } else if points.len() < lattice.len() {
            notes.push(format!(
                "{name}: {} source points of group {} lie in buildings or are cut off from their target",
                lattice.len() - points.len(),
                index + 1
            ));
        }
        let source = release(agents, points.len(), end_time)?;
        let is_vast = points.len() > MOST_SPAWN_POINTS;
        if is_vast && !source["every"].is_null() {
            let cause = format!(
                "group {} is released again and again at {} points, over the limit of {MOST_SPAWN_POINTS}",
                index + 1,
                points.len()
            );
            return Err(agents.error("adx", cause));
        }
        let mut group = json!({ "name": format!("group {}", index + 1), "start": { "points": points }, "goal": goal });
        if !is_vast {
            group["source"] = source;
        }
        document.push("groups", group)?;
        document.set(&format!("groups[{index}].radius"), radius.into())?;
    }
    Ok(true)
}

/// A group's value of a key. A group that has none takes that of the group before it.
fn value(agents: Group, key: &str, index: usize) -> Result<Option<f64>> {
    Ok(agents.numbers(key)?.into_iter().take(index + 1).flatten().last())
}

fn required(agents: Group, key: &str, index: usize) -> Result<f64> {
    value(agents, key, index)?
        .ok_or_else(|| agents.error(key, format!("missing for group {}", index + 1)))
}

/// Its edges are the domain's unless they are given. Points outside the domain, or on its north or
/// east edge, release nobody.
fn lattice(agents: Group, grid: Group, index: usize, domain: Bounds) -> Result<Vec<DVec2>> {
    let axis = |axis: usize, [from, to, step, cell]: [&str; 4]| {
        let (low, high) = (domain.low[axis], domain.high[axis]);
        let first = value(agents, from, index)?.unwrap_or(low);
        let last = value(agents, to, index)?.unwrap_or(high);
        let given =
            agents.numbers(step)?.into_iter().take(index + 1).flatten().rfind(|&step| step != 0.0);
        let spacing = given.or(grid.number(cell)?).unwrap_or(1.0);
        let skipped = ((low - first) / spacing - 1e-6).ceil().max(0.0);
        let within =
            ((last - first) / spacing + 1e-6).min((high - first) / spacing - 1e-6).floor() + 1.0;
        match () {
            _ if last < first => Err(agents.error(
                to,
                format!("{last} is less than {from} = {first} for group {}", index + 1),
            )),
            _ if spacing <= 0.0 => Err(agents.error(step, "cannot be negative")),
            _ => Ok((first + skipped * spacing, spacing, (within - skipped).max(0.0))),
        }
    };
    let ((west, dx, columns), (south, dy, rows)) =
        (axis(0, ["asl", "asr", "adx", "dx"])?, axis(1, ["ass", "asn", "ady", "dy"])?);
    if (index + 1) as f64 * columns * rows > limits::VERTICES as f64 {
        let cause = format!(
            "the source of group {} has {} points; all together may have {}",
            index + 1,
            columns * rows,
            limits::VERTICES
        );
        return Err(agents.error("adx", cause));
    }
    let (count, columns) = ((columns * rows) as u32, columns as u32);
    Ok((0..count)
        .map(|k| {
            DVec2::new(west + f64::from(k % columns) * dx, south + f64::from(k / columns) * dy)
        })
        .collect())
}

/// Also gives the pieces of the ground from which it can be reached.
fn goal(agents: Group, index: usize, domain: &Domain) -> Result<(Value, BTreeSet<u32>)> {
    if agents.flags("a_rand_target")?.get(index) == Some(&Some(true)) {
        return domain.anywhere_outside().ok_or_else(|| {
            agents.error("a_rand_target", "buildings close the whole edge of the domain")
        });
    }
    let target = DVec2::new(required(agents, "at_x", index)?, required(agents, "at_y", index)?);
    domain.toward(target).ok_or_else(|| {
        agents
            .error("at_x", format!("the target of group {} lies in or behind buildings", index + 1))
    })
}

fn release(agents: Group, batch: usize, end_time: Option<f64>) -> Result<Value> {
    // PALM writes 9999999.9 for never.
    let seconds = |key| {
        Ok::<_, crate::Error>(
            agents.number(key)?.filter(|&seconds| seconds < limits::DURATION - 1.0),
        )
    };
    let Some(every) = seconds("dt_arel")? else { return Ok(json!({ "batch": batch })) };
    let mut source = json!({ "batch": batch, "every": every });
    if let Some(last) =
        seconds("end_time_arel")?.filter(|&last| end_time.is_none_or(|end| last < end))
    {
        source["until"] = last.into();
    }
    Ok(source)
}
