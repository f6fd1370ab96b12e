//! Where a group goes: its waypoints and its goal, as one list of stages.

use std::sync::Arc;

use glam::DVec2;

use super::{
    Distribution, Service, Wait, World, carrier::train_named_in, node::Node, places::resolved,
    scatter::spread_over,
};
use crate::{Result, input::limits, map::Area, random::Random};

#[derive(Clone, Debug, PartialEq)]
pub enum Place {
    /// Reached within the arrival radius.
    Point(DVec2),
    Disc(DVec2, f64),
    Region(Area),
    /// The point `factor` times the agent's own start plus `shift`.
    Own {
        factor: f64,
        shift: DVec2,
        /// The chart that it must lie on, unless that is the start's.
        chart: Option<usize>,
    },
    Direction(DVec2),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Goal {
    pub place: Place,
    pub weight: f64,
    /// Those who wait or stay in the region stand as near to this point as they can, and face it.
    pub toward: Option<DVec2>,
    /// Its own name, or that of its place.
    pub name: Option<String>,
    /// The landing of the train that people board there.
    pub landing: Option<usize>,
    /// Its key in the document.
    pub path: String,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Stage {
    /// Each agent goes to one of these.
    pub goals: Arc<[Goal]>,
    /// On a tour, which visit this is. Otherwise the goal is drawn by weight.
    pub visit: Option<u32>,
    pub wait: Wait,
    /// On the way to a service, the queues to choose from, counted over all services.
    pub queues: Vec<usize>,
    pub next: Next,
    /// Reaching its goal counts as the agent's arrival.
    pub is_arrival: bool,
    /// Seconds for which people stand when an event sends them on to this stage.
    pub delay: Option<Distribution>,
}

/// What follows a stage.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Next {
    Stage(usize),
    Leave,
    Stay,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum OnArrival {
    Leave,
    Stay,
    Return,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Journey {
    /// The group's own come first, and then a leg for each event that sends it elsewhere.
    pub stages: Vec<Stage>,
    pub own_stages: usize,
    pub on_arrival: OnArrival,
}

impl Goal {
    pub(super) fn at(place: Place, path: String) -> Self {
        Self { place, weight: 1.0, toward: None, name: None, landing: None, path }
    }
}

const HOME: Place = Place::Own { factor: 1.0, shift: DVec2::ZERO, chart: None };
const ONLY_REGIONS_FILL: &str =
    "only a region (`rect`, `circle` or `wkt`) can be filled toward a point";
const PLACE_KEYS: [&str; 9] =
    ["rect", "circle", "wkt", "place", "train", "point", "offset", "opposite", "direction"];

impl Stage {
    fn to(goals: impl Into<Arc<[Goal]>>) -> Self {
        Self {
            goals: goals.into(),
            visit: None,
            wait: Wait::NONE,
            queues: Vec::new(),
            next: Next::Leave,
            is_arrival: false,
            delay: None,
        }
    }
}

/// What places depend on.
#[derive(Clone, Copy)]
pub(super) struct Surroundings<'a> {
    pub world: &'a World,
    pub seed: u64,
    pub duration: f64,
    /// Of the group's largest body.
    pub radius: f64,
    /// The chart that the group starts on, if that is one.
    pub start: Option<usize>,
    pub services: &'a [Service],
}

impl Journey {
    /// `usual` is what happens on arrival unless the table says.
    pub(super) fn read(
        group: &Node,
        usual: OnArrival,
        around: Surroundings,
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        let mut stages = group.each("via", limits::STAGES_AND_GOALS, |waypoint| {
            if waypoint.get("service").is_some() {
                return read_service(&waypoint, around.services);
            }
            let wait = waypoint.maybe("wait", |wait| Wait::read(wait, around.duration))?;
            Ok(Stage {
                wait: wait.unwrap_or(Wait::NONE),
                ..Stage::to(read_goals(&waypoint, around, warnings)?)
            })
        })?;
        let on_arrival =
            group.maybe("on_arrival", |word| word.choice(&["leave", "stay", "return"]))?;
        let boards = group.value["goal"].get("train").is_some();
        let usual = if boards { OnArrival::Leave } else { usual };
        let on_arrival = on_arrival
            .map_or(usual, |index| [OnArrival::Leave, OnArrival::Stay, OnArrival::Return][index]);
        let Some(goal) = group.get("goal") else {
            return if stages.is_empty() {
                Ok(Self { stages, own_stages: 0, on_arrival })
            } else {
                Err(group.error("`via` needs a `goal`"))
            };
        };
        let home = Stage::to([Goal::at(HOME, goal.path.clone())]);
        let is_tour = goal.one_of(&[&PLACE_KEYS[..], &["choice", "tour"]].concat())?.0 == "tour";
        if let Some(toward) = goal.get("toward").filter(|_| is_tour) {
            return Err(toward.error(ONLY_REGIONS_FILL));
        } else if is_tour {
            stages.extend(read_tour(&goal, around, warnings)?);
            stages.push(home.clone());
        } else if let Some(visits) = goal.get("visits") {
            return Err(visits.error("only a `tour` has visits"));
        } else {
            stages.push(Stage::to(read_goals(&goal, around, warnings)?));
        }
        let arrival = stages.len() - 1;
        if on_arrival == OnArrival::Return && !is_tour {
            stages.push(home);
        }
        if stages.len() > limits::STAGES_AND_GOALS + 2 {
            return Err(group.error(format!(
                "waypoints and visits together are over the limit of {}",
                limits::STAGES_AND_GOALS
            )));
        }
        let own_stages = stages.len();
        for (index, stage) in stages.iter_mut().enumerate() {
            stage.is_arrival = index == arrival;
            stage.next = match on_arrival {
                _ if index + 1 < own_stages => Next::Stage(index + 1),
                OnArrival::Leave => Next::Leave,
                OnArrival::Stay => Next::Stay,
                OnArrival::Return => Next::Stage(0),
            };
        }
        let passed = stages
            .iter()
            .filter(|stage| stage.next != Next::Leave)
            .flat_map(|stage| stage.goals.iter());
        if let Some(door) = passed.clone().find(|goal| goal.landing.is_some()) {
            return Err(group.document.error(&door.path, "people leave with a train, so it can only be a last `goal`, with `on_arrival = \"leave\"`"));
        }
        Ok(Self { stages, own_stages, on_arrival })
    }

    /// Appends another journey, which only an event leads to. Gives its first stage.
    pub(super) fn add_leg(&mut self, leg: Self, delay: Option<Distribution>) -> usize {
        let first = self.stages.len();
        self.stages.extend(leg.stages.into_iter().map(|stage| match stage.next {
            Next::Stage(next) => Stage { next: Next::Stage(first + next), ..stage },
            _ => stage,
        }));
        self.stages[first].delay = delay;
        first
    }

    /// The stage that leads to this one, unless it begins a leg.
    pub fn stage_before(&self, index: usize) -> Option<&Stage> {
        self.stages[..index].last().filter(|before| before.next == Next::Stage(index))
    }

    /// Every goal once, though the stages of a tour share theirs.
    pub fn goals(&self) -> impl Iterator<Item = &Goal> {
        self.stages
            .iter()
            .filter(|stage| stage.visit.unwrap_or(0) == 0)
            .flat_map(|stage| stage.goals.iter())
    }

    /// The goals that the scenario names itself, which those of services and trains are not.
    pub fn places(&self) -> impl Iterator<Item = &Goal> {
        let is_named = |stage: &&Stage| stage.visit.unwrap_or(0) == 0 && stage.queues.is_empty();
        self.stages
            .iter()
            .filter(is_named)
            .flat_map(|stage| stage.goals.iter())
            .filter(|goal| goal.landing.is_none())
    }

    /// Whether an agent's progress along this journey means something on the other too.
    pub fn has_the_shape_of(&self, other: &Self) -> bool {
        let shape =
            |stage: &Stage| (stage.goals.len(), stage.visit, stage.queues.clone(), stage.next);
        self.stages.iter().map(shape).eq(other.stages.iter().map(shape))
    }

    /// Whether agents wait or stay at the end of a stage.
    pub fn lingers_at(&self, stage: usize) -> bool {
        self.stages[stage].next == Next::Stay || self.stages[stage].wait.exists()
    }

    /// Whether the agents go away in the end.
    pub fn ends(&self) -> bool {
        let is_reached = |goal: &Goal| !matches!(goal.place, Place::Direction(_));
        self.stages
            .iter()
            .any(|stage| stage.next == Next::Leave && stage.goals.iter().all(is_reached))
    }
}

/// Over the piece of the ground that holds most of the region, so that a way leads to them all.
fn scatter_targets(
    tour: &Node,
    chart: usize,
    around: Surroundings,
    warnings: &mut Vec<String>,
) -> Result<Vec<DVec2>> {
    const ELBOW_ROOM: f64 = 0.1;
    let count = tour.require("count")?;
    let targets = match count.count(limits::STAGES_AND_GOALS as u32)? {
        0 => return Err(count.error("a tour needs at least one target")),
        targets => targets as usize,
    };
    let region =
        around.world.frame_of(around.world.chart_of(tour, chart)?).region(tour, warnings)?;
    let free = around.world.walkable.shrunk(around.radius + ELBOW_ROOM);
    let ground = (free.parts().map(|piece| region.within(&piece)))
        .max_by(|a, b| a.square_metres().total_cmp(&b.square_metres()))
        .filter(|ground| !ground.is_empty())
        .ok_or_else(|| {
            tour.error("the region lies in a wall, outside the world, or where no body fits")
        })?;
    Ok(spread_over(&ground, targets, &mut Random::new(&[around.seed, targets as u64])))
}

fn read_tour(goal: &Node, around: Surroundings, warnings: &mut Vec<String>) -> Result<Vec<Stage>> {
    let (tour, chart) = (goal.require("tour")?, around.world.chart_of(goal, 0)?);
    let points = match tour.value.is_object() {
        true => scatter_targets(&tour, chart, around, warnings)?,
        false => around.world.frame_of(chart).points(tour.clone(), limits::STAGES_AND_GOALS)?,
    };
    let target = |(index, point)| Goal::at(Place::Point(point), format!("{}[{index}]", tour.path));
    let goals: Arc<[Goal]> = points.into_iter().enumerate().map(target).collect();
    let targets = goals.len() as u32;
    let visits = goal.maybe("visits", |node| match node.count(u32::MAX)? {
        visits if (1..=targets).contains(&visits) => Ok(visits),
        visits => Err(node.error(format!("{visits} distinct visits do not fit {targets} targets; give 1 to {targets}, or add targets"))),
    })?;
    Ok((0..visits.unwrap_or(targets.min(3)))
        .map(|visit| Stage { visit: Some(visit), ..Stage::to(goals.clone()) })
        .collect())
}

/// Its goals follow once the queues are laid out.
fn read_service(waypoint: &Node, services: &[Service]) -> Result<Stage> {
    let mut keys = waypoint.value.as_object().into_iter().flat_map(|table| table.keys());
    if let Some(key) = keys.find(|key| *key != "service") {
        return Err(waypoint.error(format!("give `service` or `{key}`, not both")));
    }
    let named = waypoint.require("service")?;
    let items = named.one_or_more(limits::STAGES_AND_GOALS)?;
    if items.is_empty() || services.is_empty() {
        return Err(named.error("it must name one of the scenario's [[services]]"));
    }
    let names: Vec<_> = services.iter().map(|service| &service.name[..]).collect();
    let chosen = items.iter().map(|item| item.choice(&names)).collect::<Result<Vec<_>>>()?;
    let owners =
        (0..).zip(services).flat_map(|(index, service)| service.queues.iter().map(move |_| index));
    let queues = (0..).zip(owners).filter(|(_, owner)| chosen.contains(owner));
    Ok(Stage { queues: queues.map(|(queue, _)| queue).collect(), ..Stage::to([]) })
}

pub(super) fn read_goals(
    table: &Node,
    around: Surroundings,
    warnings: &mut Vec<String>,
) -> Result<Vec<Goal>> {
    let (key, node) = table.one_of(&[&PLACE_KEYS[..], &["choice"]].concat())?;
    if key != "choice" {
        return read_option(table, None, 0, around, warnings);
    }
    let chart = around.world.chart_of(table, 0)?;
    let options = table.each("choice", limits::STAGES_AND_GOALS, |option| {
        read_option(&option, table.get("toward"), chart, around, warnings)
    })?;
    let mut goals = options.concat();
    if goals.len() > limits::STAGES_AND_GOALS {
        return Err(node.error(format!(
            "with the doors of its trains, it is over the limit of {} goals",
            limits::STAGES_AND_GOALS
        )));
    }
    goals.retain(|goal| goal.weight > 0.0);
    if goals.is_empty() {
        Err(node.error("needs at least one entry with a weight above 0"))
    } else {
        Ok(goals)
    }
}

/// One goal, or one for each door of a train.
fn read_option(
    entry: &Node,
    usual_toward: Option<Node>,
    usual: usize,
    around: Surroundings,
    warnings: &mut Vec<String>,
) -> Result<Vec<Goal>> {
    let Some((index, _)) = train_named_in(entry)? else {
        return Ok(vec![read_goal(entry, usual_toward, usual, around, warnings)?]);
    };
    let (world, weight) = (around.world, entry.number_or("weight", 0.0..=1e9, 1.0)?);
    let train = &world.carriers.all[world.carriers.lifts().count() + index];
    let door = |landing| Goal {
        weight: weight / train.landings.len() as f64,
        name: Some(train.name.clone()),
        landing: Some(landing),
        ..Goal::at(Place::Point(world.landing_point(landing)), entry.path.clone())
    };
    Ok(train.landings.clone().map(door).collect())
}

/// It lies on the `usual` chart unless it names one; a place of the agent's own, where that starts.
/// `usual_toward` is that key of the choice that it belongs to.
fn read_goal(
    entry: &Node,
    usual_toward: Option<Node>,
    usual: usize,
    around: Surroundings,
    warnings: &mut Vec<String>,
) -> Result<Goal> {
    let table = &resolved(entry)?;
    let ((key, node), world) = (table.one_of(&PLACE_KEYS)?, around.world);
    let usual = if entry.get("place").is_some() { 0 } else { usual };
    let frame = world.frame_of(world.chart_of(table, usual)?);
    let vector = || node.numbers("[dx, dy]").map(DVec2::from);
    let own = |factor: f64, in_plan: DVec2| {
        let shift_of = |chart: usize| world.atlas.charts[chart].shift;
        let chart = around.start.map(|start| world.chart_of(table, start)).transpose()?;
        let shift = match chart.zip(around.start) {
            Some((chart, start)) => shift_of(chart) - factor * shift_of(start),
            None if factor == 1.0 && table.get("floor").is_none() => DVec2::ZERO,
            None => return Err(node.error("this needs a start on one floor, and not on several")),
        };
        Ok(Place::Own { factor, shift: in_plan + shift, chart })
    };
    let place = match key {
        "point" => Place::Point(frame.point(node)?),
        "circle" => match frame.circle(&node)? {
            (centre, radius) if frame.room.is_none_or(|room| room.grown(-radius).holds(centre)) => {
                Place::Disc(centre, radius)
            }
            _ => Place::Region(frame.region(table, warnings)?),
        },
        "offset" => own(1.0, vector()? * frame.stretch)?,
        "opposite" => own(-1.0, 2.0 * world.frame.point(node.clone())?)?,
        "direction" => Place::Direction(
            vector()?.try_normalize().ok_or_else(|| node.error("a direction cannot be zero"))?,
        ),
        _ => Place::Region(frame.region(table, warnings)?),
    };
    let toward = match (entry.get("toward").or(usual_toward), &place) {
        (None, _) => None,
        (Some(point), Place::Region(_) | Place::Disc(..)) => Some(frame.point(point)?),
        (Some(point), _) => return Err(point.error(ONLY_REGIONS_FILL)),
    };
    Ok(Goal {
        place,
        toward,
        landing: None,
        name: entry
            .get("name")
            .or(table.get("name"))
            .map(|name| name.text().map(Into::into))
            .transpose()?,
        weight: entry.number_or("weight", 0.0..=1e9, 1.0)?,
        path: table.path.clone(),
    })
}
