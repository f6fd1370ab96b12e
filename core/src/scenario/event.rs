//! An `[[events]]` table: at a set time, agents are removed or sent to a new goal, or a parameter changes.

use glam::DVec2;
use serde_json::Value;

use super::{
    Distribution, Group, Journey, OnArrival, Scenario, Service, World,
    journey::Surroundings,
    node::{Node, SECONDS},
};
use crate::{
    Result,
    input::{limits, plain, suggestion},
};

#[derive(Clone, Debug, PartialEq)]
pub struct Event {
    pub time: f64,
    pub action: Action,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Action {
    Remove(Removal),
    /// Each group, and the stage of its journey that its agents go on with.
    Send(Vec<[usize; 2]>),
    /// Each parameter's key, and its new value.
    Set(Vec<(String, f64)>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Removal {
    Id(u32),
    Leader,
    Circle(DVec2, f64),
}

/// The parameters that decide how a run is laid out in steps and bodies.
const FIXED: [&str; 2] = ["time_step", "solid"];

impl Event {
    /// Adds to the groups' journeys the legs that events send them on. Gives each event's `Action::Send`.
    pub(super) fn read_sendings(
        root: &Node,
        groups: &mut [Group],
        (world, services): (&World, &[Service]),
        (seed, duration): (u64, f64),
        warnings: &mut Vec<String>,
    ) -> Result<Vec<Vec<[usize; 2]>>> {
        root.each("events", limits::EVENTS, |event| {
            let Some(send) = event.get("send") else { return Ok(Vec::new()) };
            send.require("goal")?;
            let delay = send.maybe("delay", |delay| Distribution::read(delay, SECONDS))?;
            let chosen = chosen_groups(&send, groups)?;
            let add_leg = |index: usize| {
                let Group { entry, journey, name, .. } = &mut groups[index];
                let (radius, start) = (entry.radius.highest(), entry.chart);
                let around = Surroundings { world, seed, duration, services, radius, start };
                let usual = if journey.on_arrival == OnArrival::Leave { OnArrival::Leave } else { OnArrival::Stay };
                let first = journey.add_leg(Journey::read(&send, usual, around, warnings)?, delay.clone());
                match journey.stages.len() > limits::STAGES_AND_GOALS + 2 {
                    true => Err(send.error(format!(
                        "with its events, `{name}` has more than the limit of {} waypoints and goals",
                        limits::STAGES_AND_GOALS
                    ))),
                    false => Ok([index, first]),
                }
            };
            chosen.into_iter().map(add_leg).collect()
        })
    }

    /// In order of time. `sendings` is what `read_sendings` gave.
    pub(super) fn read_all(
        scenario: &Scenario,
        sendings: Vec<Vec<[usize; 2]>>,
    ) -> Result<Vec<Self>> {
        let nodes = Node::root(&scenario.document).each("events", limits::EVENTS, Ok)?;
        let read = |(event, sending): (&Node, _)| {
            let action = match event.one_of(&["remove", "send", "set"])? {
                ("remove", whom) => Action::Remove(read_removal(&whom, scenario)?),
                ("send", _) => Action::Send(sending),
                (_, table) => Action::Set(read_values(&table, "", scenario)?),
            };
            Ok(Self { time: event.require("time")?.number(SECONDS)?, action })
        };
        let mut events = nodes.iter().zip(sendings).map(read).collect::<Result<Vec<_>>>()?;
        events.sort_by(|a, b| a.time.total_cmp(&b.time));
        Ok(events)
    }
}

/// Those that `group` names, or else all that have a goal.
fn chosen_groups(send: &Node, groups: &[Group]) -> Result<Vec<usize>> {
    let has_goal = |&index: &usize| !groups[index].journey.stages.is_empty();
    let Some(named) = send.get("group") else {
        let all: Vec<_> = (0..groups.len()).filter(has_goal).collect();
        return if all.is_empty() {
            Err(send.error("no group has a goal to replace"))
        } else {
            Ok(all)
        };
    };
    let names: Vec<_> = groups.iter().map(|group| &group.name[..]).collect();
    let find = |name: &Node| {
        Some(name.choice(&names)?).filter(has_goal).ok_or_else(|| {
            name.error("this group has no `goal` to replace; one with `offset = [0, 0]` keeps it in its place")
        })
    };
    let mut chosen =
        named.one_or_more(limits::GROUPS)?.iter().map(find).collect::<Result<Vec<_>>>()?;
    chosen.sort_unstable();
    chosen.dedup();
    Ok(chosen)
}

fn read_removal(whom: &Node, scenario: &Scenario) -> Result<Removal> {
    match whom.value {
        Value::String(_) => whom.choice(&["leader"]).map(|_| Removal::Leader),
        Value::Object(_) => (scenario.world.frame_for(whom)?)
            .circle(&whom.require("circle")?)
            .map(|(centre, radius)| Removal::Circle(centre, radius)),
        _ => match (whom.count(limits::AGENTS)?, scenario.agent_count()) {
            (id, agents) if u64::from(id) < agents => Ok(Removal::Id(id)),
            (id, agents) => {
                Err(whom.error(format!("there is no agent {id}; the {agents} ids count from 0")))
            }
        },
    }
}

/// The keys may be dotted, or in tables of their own. Those of another model are left out, as its table is.
fn read_values(table: &Node, prefix: &str, scenario: &Scenario) -> Result<Vec<(String, f64)>> {
    let keys =
        table.value.as_object().ok_or_else(|| table.expected("a table such as { pace = 1.2 }"))?;
    let mut values = Vec::new();
    for name in keys.keys() {
        let (node, key) = (table.require(name)?, format!("{prefix}{name}"));
        if node.value.is_object() {
            values.extend(read_values(&node, &format!("{key}."), scenario)?);
            continue;
        }
        let known = scenario.parameters();
        let is_of_other_model = scenario.catalogue.iter().any(|model| {
            model.params.iter().any(|param| key == format!("{}.{}", plain(model.name), param.name))
        });
        match known.iter().find(|it| plain(&it.key) == key) {
            Some(_) if FIXED.contains(&&key[..]) => {
                return Err(node.error("this cannot change during a run"));
            }
            Some(it) if it.is_switch => values.push((key, node.flag()?.into())),
            Some(it) => values.push((key, node.number(it.low..=it.high)?)),
            None if is_of_other_model => {}
            None => {
                let hint = suggestion(&key, known.iter().map(|it| &it.key[..]));
                return Err(node.error(format!("an event can only set a parameter; {hint}")));
            }
        }
    }
    Ok(values)
}
