//! A `[[groups]]` table: who they are, and where and when they enter.

use glam::DVec2;

use super::{
    Avoided, Distribution, Door, Journey, Service, World,
    journey::Surroundings,
    node::{Node, SECONDS},
    routing::Routing,
    settings::{Setting, Settings},
};
use crate::{Result, input::limits, map::Area};

#[derive(Clone, Debug, PartialEq)]
pub struct Group {
    pub name: String,
    /// Its key in the document.
    pub path: String,
    /// `agents` leaves it as it is.
    pub has_fixed_count: bool,
    pub entry: Entry,
    pub journey: Journey,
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
}

#[derive(Clone, Debug, PartialEq)]
pub enum Start {
    Anywhere,
    Region(Area),
    Points(Vec<DVec2>),
    Line([DVec2; 2]),
    Ring(DVec2, f64),
}

/// `batch` agents fall due at `from`, and again each `every` seconds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Release {
    pub batch: u32,
    pub every: f64,
    pub from: f64,
}

impl Entry {
    /// How many should have entered by some time.
    pub fn due_at(&self, time: f64) -> u32 {
        let Some(Release { batch, every, from }) = self.source else { return self.count };
        let batches = ((time - from + 1e-6) / every).floor() + 1.0;
        (batches.max(0.0) * f64::from(batch)).min(self.count.into()) as u32
    }
}

/// How many a group has and when they enter, which must be known before the layout is stretched.
#[derive(Clone, Copy)]
pub(super) struct Size {
    pub count: u32,
    pub is_fixed: bool,
    source: Option<Release>,
}

impl Size {
    pub fn read(group: &Node, duration: f64) -> Result<Self> {
        let count = group.maybe("count", |count| count.count(limits::AGENTS))?;
        let is_fixed = group.maybe("fixed_count", |flag| flag.flag())?.unwrap_or(false);
        let Some(source) = group.get("source") else {
            let points = group.require("start")?.value["points"]
                .as_array()
                .map(|points| points.len() as u32);
            let count = count.or(points).ok_or_else(|| group.error("`count` is missing"))?;
            return Ok(Self { count, is_fixed, source: None });
        };
        let from = source.number_or("from", SECONDS, 0.0)?;
        let (batch, every) = match source.one_of(&["rate", "batch"])? {
            ("rate", _) if source.get("every").is_some() => {
                return Err(source.error("`every` goes with `batch`, not with `rate`"));
            }
            ("rate", rate) => (1, 1.0 / rate.number(1e-6..=1e6)?),
            (_, batch) => (
                batch.count(limits::AGENTS)?,
                source.number_or("every", 1e-3..=limits::DURATION, 2.0 * limits::DURATION)?,
            ),
        };
        let end = if count.is_some() { limits::DURATION } else { duration.max(from) };
        let until = source.number_or("until", from..=limits::DURATION, end)?;
        let due = f64::from(batch) * ((until - from) / every - 1e-9).ceil().max(1.0);
        let count = count.map_or(due, |count| due.min(count.into()));
        if count > f64::from(limits::AGENTS) {
            return Err(source.error(format!(
                "it releases {count} agents, over the limit of {}",
                limits::AGENTS
            )));
        }
        Ok(Self { count: count as u32, is_fixed, source: Some(Release { batch, every, from }) })
    }

    /// How many are in the groups that `agents` scales.
    pub fn scalable(sizes: &[Self]) -> u64 {
        sizes.iter().filter(|size| !size.is_fixed).map(|size| u64::from(size.count)).sum()
    }

    /// Shares `total` out in proportion. Sources keep their times, and release faster or slower.
    pub fn scale(sizes: &mut [Self], total: u32) {
        let (before, mut passed, mut given) = (Self::scalable(sizes), 0, 0);
        for size in sizes.iter_mut().filter(|size| size.count > 0 && !size.is_fixed) {
            passed += u64::from(size.count);
            let share = ((u128::from(passed) * u128::from(total) + u128::from(before / 2))
                / u128::from(before)) as u32
                - given;
            let factor = f64::from(share.max(1)) / f64::from(size.count);
            match &mut size.source {
                Some(source) if source.batch == 1 && size.count > 1 => source.every /= factor,
                Some(source) => source.batch = (f64::from(source.batch) * factor).ceil() as u32,
                None => {}
            }
            (size.count, given) = (share, given + share);
        }
    }
}

/// What the rest of the scenario means for its groups.
pub(super) struct Usual<'a> {
    /// The speed and the radius, and the routing, of those that give none.
    pub body: (Distribution, f64),
    pub routing: Routing,
    /// Those of the chosen model, and those of every model.
    pub settings: &'static [Setting],
    pub all_settings: &'a [&'static [Setting]],
    pub seed: u64,
    pub services: &'a [Service],
    pub doors: &'a [Door],
}

impl Group {
    pub(super) fn read_all(
        nodes: &[Node],
        sizes: &[Size],
        world: &World,
        &Usual { body, routing, settings, all_settings, seed, services, doors }: &Usual,
        warnings: &mut Vec<String>,
    ) -> Result<Vec<Self>> {
        let frame = world.frame_of(0);
        let names = super::node::unique_names(nodes, "group")?;
        let names: Vec<_> = names.iter().map(String::as_str).collect();
        let read = |((node, size), name): ((&Node, &Size), &&str)| {
            let drawn = |key, range, default| {
                Ok::<_, crate::Error>(
                    node.maybe(key, |value| Distribution::read(value, range))?.unwrap_or(default),
                )
            };
            let (start, chart) = read_start(&node.require("start")?, world, warnings)?;
            let entry = Entry {
                count: size.count,
                chart,
                start,
                avoids: Avoided::read(node, world, doors)?,
                speed: drawn("speed", 0.0..=limits::SPEED, body.0)?,
                radius: drawn("radius", 0.05..=5.0, Distribution::fixed(body.1))?,
                premovement_time: drawn("delay", SECONDS, Distribution::fixed(0.0))?,
                heading: node
                    .maybe("heading", |degrees| degrees.number(-360.0..=360.0))?
                    .map(f64::to_radians),
                source: size.source,
            };
            let around = Surroundings {
                world,
                seed,
                services,
                radius: entry.radius.highest(),
                start: entry.chart,
            };
            let journey = Journey::read(node, around, warnings)?;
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
                routing: Routing::read(node)?.unwrap_or(routing),
                informed: node.maybe("informed", |share| share.number(0.0..=1.0))?,
                urgency: node.number_or("urgency", 0.0..=1.0, 0.0)?,
                colour: node.maybe("colour", |colour| colour.colour())?,
                settings: Settings::read(settings, node, frame, &names)?,
            })
        };
        let groups = nodes.iter().zip(sizes).zip(&names).map(read).collect::<Result<Vec<_>>>()?;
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
