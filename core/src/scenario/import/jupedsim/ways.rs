//! JuPedSim's journeys, which may fork, as lists of stages. Each list becomes a group of its own.

use glam::DVec2;

use super::{elements, gates::throughput, shape};
use crate::{
    Result,
    input::limits,
    map::{Area, Bounds},
    scenario::{
        import::foreign::{Translation, area_of},
        node::Node,
    },
};

/// The most ways from one start, and the most steps of the search for them.
const MOST_WAYS: usize = 256;
const MOST_STEPS: usize = 10_000;

/// A checkpoint or an exit, with its id.
pub type Stage<'a> = (&'a str, Node<'a>);

#[derive(Clone)]
pub struct Way<'a> {
    /// The share of the start's people who take it.
    pub share: f64,
    /// The part of the start in which they stand, if that is not all of it.
    pub start: Option<Area>,
    pub checkpoints: Vec<Stage<'a>>,
    /// Each takes the nearest of these.
    pub exits: Vec<Stage<'a>>,
}

/// `name` is the id of the start, and `area` its shape.
pub fn from<'a>(
    ours: &mut Translation,
    root: &Node<'a>,
    name: &'a str,
    start: &Node<'a>,
    area: &Area,
) -> Result<Vec<Way<'a>>> {
    let mut ways = weighted(root, start)?;
    if ways.is_empty() {
        for journey in root.each("journeys", limits::GROUPS, Ok)? {
            let stages = journey.each("stages", limits::STAGES_AND_GOALS, Ok)?;
            if stages.iter().any(|stage| *stage.value == name) {
                let forks = along_transitions(ours, root, &journey, name)?;
                ways.extend(if forks.is_empty() {
                    vec![through(root, &stages, 1.0)?]
                } else {
                    forks
                });
            }
            check_count(start, ways.len())?;
        }
    }
    if ways.is_empty() {
        // Without a journey, JuPedSim leads everyone through the checkpoints that have an effect.
        let has_effect = |(_, it): &Stage| {
            it.value["waiting_time"].as_f64() > Some(0.0)
                || it.value["speed_factor"].as_f64().is_some_and(|factor| factor != 1.0)
                || throughput(it).is_some()
        };
        let checkpoints = elements(root, "checkpoints")
            .filter(has_effect)
            .take(limits::STAGES_AND_GOALS + 1)
            .collect();
        ways.push(Way { share: 1.0, start: None, checkpoints, exits: Vec::new() });
    }
    let (total, mut parted) = (ways.iter().map(|way| way.share).sum::<f64>(), Vec::new());
    for mut way in ways {
        if way.exits.is_empty() {
            way.exits = elements(root, "exits").collect();
        }
        way.share /= total;
        match way.exits.len() {
            0 => return Err(root.error("it has no exit")),
            2.. if way.exits.iter().any(|(_, exit)| throughput(exit).is_some()) => {
                check_count(start, parted.len() + way.exits.len())?;
                parted.extend(by_nearest_exit(&way, area)?);
            }
            _ => parted.push(way),
        }
    }
    Ok(parted)
}

fn check_count(start: &Node, ways: usize) -> Result<()> {
    match ways > MOST_WAYS {
        true => Err(start
            .error(format!("its journeys branch into more ways than the limit of {MOST_WAYS}"))),
        false => Ok(()),
    }
}

/// The journeys of the later format, which a start names with their weights.
fn weighted<'a>(root: &Node<'a>, start: &Node<'a>) -> Result<Vec<Way<'a>>> {
    let named = root.each("journeys_v2", limits::GROUPS, Ok)?;
    let mut ways = start.each("journey_weights", limits::STAGES_AND_GOALS, |share| {
        let id = share.require("journey_id")?;
        let journey = named.iter().find(|journey| journey.value["id"] == *id.value);
        let stages = journey.ok_or_else(|| id.error("no journey has this id"))?.each(
            "sequence",
            limits::STAGES_AND_GOALS,
            Ok,
        )?;
        through(root, &stages, share.number_or("weight", 0.0..=1e9, 1.0)?)
    })?;
    ways.retain(|way| way.share > 0.0);
    Ok(ways)
}

/// The checkpoints among some ids in their order, and then any of the exits among them.
fn through<'a>(root: &Node<'a>, ids: &[Node<'a>], share: f64) -> Result<Way<'a>> {
    let mut way = Way { share, start: None, checkpoints: Vec::new(), exits: Vec::new() };
    for id in ids {
        let name = id.text()?;
        let among = |key| root.get(key)?.get(name);
        match (among("checkpoints").or(among("waypoints")), among("exits")) {
            (Some(checkpoint), _) => way.checkpoints.push((name, checkpoint)),
            (_, Some(exit)) => way.exits.push((name, exit)),
            _ if among("distributions").is_some() => {}
            _ => return Err(id.error("no stage has this id")),
        }
    }
    Ok(way)
}

/// Every way that a journey's transitions lead from a start. There are none if no transition begins there.
fn along_transitions<'a>(
    ours: &mut Translation,
    root: &Node<'a>,
    journey: &Node<'a>,
    start: &'a str,
) -> Result<Vec<Way<'a>>> {
    let id = &journey.value["id"];
    let mut transitions = journey.each("transitions", MOST_STEPS, Ok)?;
    if transitions.is_empty() {
        transitions = root.each("transitions", MOST_STEPS, Ok)?;
        transitions.retain(|it| it.value["journey_id"].is_null() || it.value["journey_id"] == *id);
    }
    // The next stages, each with its weight.
    let branches = |from: &str| -> Result<Vec<(Node<'a>, f64)>> {
        let routing = root.get("waypoint_routing").and_then(|all| all.get(from)?.get(id.as_str()?));
        let split =
            |it: Node<'a>| Ok((it.require("target")?, it.number_or("percentage", 0.0..=1e9, 0.0)?));
        let mut branches =
            routing.map_or(Ok(Vec::new()), |it| it.each("destinations", MOST_WAYS, split))?;
        branches.retain(|(_, weight)| *weight > 0.0);
        if branches.is_empty() {
            let onward = transitions.iter().filter(|it| it.value["from"] == from);
            branches = onward.map(|it| Ok((it.require("to")?, 1.0))).collect::<Result<_>>()?;
        }
        Ok(branches)
    };
    let (mut open, mut ways, mut steps) = (vec![(Vec::<Node>::new(), 1.0)], Vec::new(), 0);
    while let Some((passed, share)) = open.pop() {
        let mut onward = branches(passed.last().map_or(Ok(start), Node::text)?)?;
        let is_new = |(next, _): &(Node, f64)| {
            *next.value != start && passed.iter().all(|it| it.value != next.value)
        };
        if !onward.iter().all(is_new) {
            ours.leave_out("transitions that lead back to an earlier stage");
            onward.retain(is_new);
        }
        if onward.is_empty() && !passed.is_empty() {
            ways.push(through(root, &passed, share)?);
        }
        steps += onward.len();
        check_count(journey, if steps > MOST_STEPS { usize::MAX } else { ways.len() })?;
        if passed.len() > limits::STAGES_AND_GOALS {
            return Err(journey.error(format!(
                "it has more stages than the limit of {}",
                limits::STAGES_AND_GOALS
            )));
        }
        let total: f64 = onward.iter().map(|(_, weight)| weight).sum();
        let longer = |(next, weight)| ([&passed[..], &[next]].concat(), share * weight / total);
        open.extend(onward.into_iter().rev().map(longer));
    }
    Ok(ways)
}

/// A throttled exit has a queue, which people must know of in advance. As in JuPedSim, each takes the exit that is
/// nearest to where they start, in a straight line.
fn by_nearest_exit<'a>(way: &Way<'a>, start: &Area) -> Result<Vec<Way<'a>>> {
    let centre = |(_, exit): &Stage| {
        Ok(area_of(exit, &shape(exit)?)?.bounds().map_or(DVec2::ZERO, Bounds::centre))
    };
    let centres = way.exits.iter().map(centre).collect::<Result<Vec<_>>>()?;
    let (mut left, mut ways) = (start.clone(), Vec::new());
    for (exit, &own) in way.exits.iter().zip(&centres) {
        let mut part = left.clone();
        for &other in centres.iter().filter(|&&other| other != own) {
            let (middle, Some(bounds)) = (own.midpoint(other), part.bounds()) else { break };
            let reach = middle.distance(bounds.centre()) + bounds.size().length();
            part = part
                .within(&Area::strip([middle, middle + (own - other).normalize() * reach], reach));
        }
        left = left.minus(&part);
        let share = way.share * part.square_metres() / start.square_metres();
        ways.extend((share > 1e-6).then(|| Way {
            share,
            start: Some(part),
            exits: vec![exit.clone()],
            ..way.clone()
        }));
    }
    Ok(ways)
}
