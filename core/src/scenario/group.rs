//! A `[[groups]]` table: who they are, and where and when they enter.

use glam::DVec2;

use super::{
    Avoided, Distribution, Door, Journey, OnArrival, Parties, Service, World,
    carrier::train_named_in,
    journey::Surroundings,
    node::{Node, SECONDS},
    places::resolved,
    release::{Release, Size},
    routing::Routing,
    settings::{Setting, Settings},
};
use crate::{Result, input::limits, map::Area, random::Random};

#[derive(Clone, Debug, PartialEq)]
pub struct Group {
    pub name: String,
    /// Its key in the document.
    pub path: String,
    /// `agents` leaves it as it is.
    pub has_fixed_count: bool,
    pub entry: Entry,
    pub journey: Journey,
    /// The value of its key `goal`.
    pub written_goal: serde_json::Value,
    pub routing: Routing,
    /// Its own share of informed people, in place of the parameter.
    pub informed: Option<f64>,
    /// From 0 to 1: how hard they press.
    pub urgency: f64,
    /// What the chosen model lets a group set.
    pub settings: Settings,
    pub colour: Option<[u8; 3]>,
}

/// What cannot change without starting the run anew.
#[derive(Clone, Debug, PartialEq)]
pub struct Entry {
    /// All who will ever enter.
    pub count: u32,
    pub start: Start,
    /// The floor or the flight of the start, unless it lies on several.
    pub chart: Option<usize>,
    pub avoids: Avoided,
    pub speed: Distribution,
    pub radius: Distribution,
    /// Seconds for which each stands before it sets out; the key `delay`.
    pub premovement_time: Distribution,
    /// Radians.
    pub heading: Option<f64>,
    pub source: Option<Release>,
    pub parties: Option<Parties>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Start {
    Anywhere,
    Region(Area),
    Points(Vec<DVec2>),
    Line([DVec2; 2]),
    Ring(DVec2, f64),
    /// Within this carrier.
    Train(usize),
}

impl Entry {
    pub fn largest_party(&self) -> u32 {
        self.parties.as_ref().map_or(1, |parties| parties.largest)
    }

    /// The number within the group of the first in the party of its k-th person.
    pub fn first_in_party(&self, k: u32) -> u32 {
        self.parties.as_ref().map_or(k, |parties| parties.around(k).start)
    }

    /// How many should have entered by some time.
    pub fn due_at(&self, time: f64) -> u32 {
        self.source.as_ref().map_or(self.count, |source| self.count.min(source.due_at(time) as u32))
    }
}

/// What the rest of the scenario means for its groups.
pub(super) struct Usual<'a> {
    /// The speed and the radius, and the routing, of those that give none.
    pub body: &'a (Distribution, f64),
    pub routing: Routing,
    /// Those of the chosen model, and those of every model.
    pub settings: &'static [Setting],
    pub all_settings: &'a [&'static [Setting]],
    pub seed: u64,
    pub duration: f64,
    pub services: &'a [Service],
    pub doors: &'a [Door],
}

impl Group {
    pub(super) fn read_all(
        nodes: &[Node],
        sizes: &[Size],
        world: &World,
        &Usual { body, routing, settings, all_settings, seed, duration, services, doors }: &Usual,
        warnings: &mut Vec<String>,
    ) -> Result<Vec<Self>> {
        let frame = world.frame_of(0);
        let names = super::node::unique_names(nodes, "group")?;
        let names: Vec<_> = names.iter().map(String::as_str).collect();
        let read = |(index, ((node, size), name)): (u64, ((&Node, &Size), &&str))| {
            let drawn = |key, range, default| {
                Ok::<_, crate::Error>(
                    node.maybe(key, |value| Distribution::read(value, range))?.unwrap_or(default),
                )
            };
            let (start, chart) = read_start(&resolved(&node.require("start")?)?, world, warnings)?;
            let entry = Entry {
                count: size.count,
                chart,
                start,
                avoids: Avoided::read(node, world, doors)?,
                speed: drawn("speed", 0.0..=limits::SPEED, body.0.clone())?,
                radius: drawn("radius", 0.05..=5.0, Distribution::fixed(body.1))?,
                premovement_time: drawn("delay", SECONDS, Distribution::fixed(0.0))?,
                heading: node
                    .maybe("heading", |degrees| degrees.number(-360.0..=360.0))?
                    .map(f64::to_radians),
                source: size.source.clone(),
                parties: Parties::read(node, size.count, &mut Random::new(&[seed, index, 2]))?,
            };
            let around = Surroundings {
                world,
                seed,
                duration,
                services,
                radius: entry.radius.highest(),
                start: entry.chart,
            };
            let journey = Journey::read(node, OnArrival::Leave, around, warnings)?;
            // The other models' settings are checked too, so that switching model finds no surprise.
            for other in all_settings {
                Settings::read(other, node, frame, &names)?;
            }
            Ok(Self {
                name: name.to_string(),
                path: node.path.clone(),
                has_fixed_count: size.is_fixed,
                entry,
                journey,
                written_goal: node.value["goal"].clone(),
                routing: Routing::read(node)?.unwrap_or(routing),
                informed: node.maybe("informed", |share| share.number(0.0..=1.0))?,
                urgency: node.number_or("urgency", 0.0..=1.0, 0.0)?,
                colour: node.maybe("colour", |colour| colour.colour())?,
                settings: Settings::read(settings, node, frame, &names)?,
            })
        };
        let groups =
            (0..).zip(nodes.iter().zip(sizes).zip(&names)).map(read).collect::<Result<Vec<_>>>()?;
        let sets = Avoided::sets_of(&groups);
        let is_surplus =
            |group: &Group| sets.get(limits::AVOIDED_SETS) == Some(&&group.entry.avoids);
        match groups.iter().position(is_surplus) {
            None => Ok(groups),
            Some(index) => Err(nodes[index].require("avoid")?.error(format!(
                "the groups have {} different lists to avoid, over the limit of {}",
                sets.len(),
                limits::AVOIDED_SETS
            ))),
        }
    }
}

/// Also gives its chart, if it has only one.
fn read_start(
    start: &Node,
    world: &World,
    warnings: &mut Vec<String>,
) -> Result<(Start, Option<usize>)> {
    if !start.value.is_object() {
        return start
            .choice(&["anywhere"])
            .map(|_| (Start::Anywhere, (!world.has_floors()).then_some(0)));
    }
    if let Some((train, _)) = train_named_in(start)? {
        let carriers = &world.carriers;
        let index = carriers.lifts().count() + train;
        return Ok((
            Start::Train(index),
            Some(carriers.landings[carriers.all[index].landings.start].chart),
        ));
    }
    let charts = world.charts_of(start)?;
    let (frame, only) = (world.frame_of(charts[0]), (charts.len() == 1).then_some(charts[0]));
    let start = match start.one_of(&["rect", "circle", "wkt", "points", "line", "ring"])? {
        ("rect" | "circle" | "wkt", _) if only.is_none() => {
            let region = world.frame.region(start, warnings)?;
            let parts: Vec<_> =
                charts.iter().map(|&chart| world.atlas.charts[chart].placed(&region)).collect();
            Start::Region(Area::gathered(&parts))
        }
        (_, place) if only.is_none() => {
            return Err(place.error("only a region can lie on several floors"));
        }
        ("points", points) => Start::Points(frame.points(points, limits::VERTICES)?),
        ("line", line) => Start::Line(frame.segment(&line)?),
        ("ring", ring) => {
            frame.circle(&ring).map(|(centre, radius)| Start::Ring(centre, radius))?
        }
        _ => Start::Region(frame.region(start, warnings)?),
    };
    Ok((start, only))
}
