//! The `[view]` table: where the camera opens, its path from there, and what the picture shows.

use std::ops::RangeInclusive;

use glam::DVec3;

use super::{
    Catalogue, GENERAL, World,
    keys::SHOT,
    node::{Node, SECONDS},
};
use crate::{Result, input::limits};

/// What the agents' colours can show.
pub const COLOURINGS: [&str; 8] =
    ["group", "speed", "density", "heading", "agent", "service", "clothes", "behaviour"];
/// What can be shown besides the agents. The models' own come last.
pub const LAYERS: [&str; 11] = [
    "goals",
    "grid",
    "heat",
    "service",
    "exposure",
    "time",
    "trails",
    "graph",
    "reasoning",
    "markers",
    "scan",
];
/// What makes a frame more like a photograph, and the two words for all of those and for none.
pub const EFFECTS: [&str; 13] = [
    "sky",
    "shadows",
    "surfaces",
    "people",
    "fade",
    "anti-aliasing",
    "contact",
    "idling",
    "birds",
    "horizon",
    "details",
    "all",
    "none",
];
/// The times of day.
pub const LIGHTS: [&str; 3] = ["day", "sunset", "night"];
/// How many times as great as they are the floors' heights can be drawn.
pub const LIFTS: RangeInclusive<f64> = 1.0..=100.0;
/// Metres from the eye for each metre that the picture's shorter side spans.
pub const DISTANCE_A_SPAN: f64 = 1.6;

#[derive(Clone, Debug, Default)]
pub struct Staging {
    /// In order of time; the first is the opening view. None if the scenario gives no camera.
    pub shots: Vec<Shot>,
    /// An index into `COLOURINGS`.
    pub colouring: Option<usize>,
    /// Names from `LAYERS`, in place of the usual ones.
    pub layers: Option<Vec<&'static str>>,
    /// Words from `EFFECTS`, in place of the usual ones.
    pub effects: Option<Vec<&'static str>>,
    /// An index into `LIGHTS`.
    pub light: usize,
    /// The floor above which none is shown.
    pub floor: Option<usize>,
    pub lift: Option<f64>,
    /// Names of general parameters, or of any model's.
    pub sliders: Vec<&'static str>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Shot {
    pub time: f64,
    /// In the plan, with its height.
    pub target: DVec3,
    pub distance: f64,
    /// Radians.
    pub yaw: f64,
    pub pitch: f64,
}

impl Staging {
    pub(super) fn read(root: &Node, world: &World, catalogue: Catalogue) -> Result<Self> {
        let Some(table) = root.get("view") else { return Ok(Self::default()) };
        let colouring = table.maybe("colour", |word| word.choice(&COLOURINGS))?;
        let layers = table.maybe("layers", |_| {
            table.each("layers", LAYERS.len(), |word| Ok(LAYERS[word.choice(&LAYERS)?]))
        })?;
        let effects = table.maybe("effects", |_| {
            table.each("effects", EFFECTS.len(), |word| Ok(EFFECTS[word.choice(&EFFECTS)?]))
        })?;
        let light = table.maybe("light", |word| word.choice(&LIGHTS))?.unwrap_or(0);
        let floors = world.atlas.charts[..world.floors.len()].iter().map(|chart| &chart.name[..]);
        let floor = table.maybe("floor", |name| name.choice(&floors.collect::<Vec<_>>()))?;
        let lift = table.maybe("lift", |factor| factor.number(LIFTS))?;
        let params = catalogue.iter().flat_map(|model| model.params).chain(&GENERAL);
        let names: Vec<_> = params.map(|param| param.name).collect();
        let sliders = table.each("sliders", names.len(), |name| Ok(names[name.choice(&names)?]))?;
        let whole = Shot {
            time: 0.0,
            target: world.plan.centre().extend(0.0),
            distance: DISTANCE_A_SPAN * world.plan.size().max_element(),
            yaw: 0.0,
            pitch: 0.9,
        };
        let mut shots = vec![whole.changed_by(&table, world)?];
        for node in table.each("path", limits::SHOTS, Ok)? {
            let (last, when) = (shots[shots.len() - 1], node.require("time")?);
            let time = when.number(SECONDS)?;
            if time <= last.time {
                return Err(
                    when.error(format!("the times must rise, and the one before is {}", last.time))
                );
            }
            shots.push(Shot { time, ..last.changed_by(&node, world)? });
        }
        let is_of_camera = |key: &String| key == "path" || SHOT.iter().any(|own| own.0 == key);
        let has_camera = table.value.as_object().is_some_and(|keys| keys.keys().any(is_of_camera));
        let shots = if has_camera { shots } else { Vec::new() };
        Ok(Self { shots, colouring, layers, effects, light, floor, lift, sliders })
    }

    /// On a curve through the shots that starts and ends at rest, and overshoots none: a monotone
    /// cubic (Fritsch and Butland 1984).
    pub fn shot_at(&self, time: f64) -> Option<Shot> {
        let next = self.shots.partition_point(|shot| shot.time <= time).max(1);
        let (from, Some(to)) = (self.shots.get(next - 1)?, self.shots.get(next)) else {
            return self.shots.last().copied();
        };
        let (length, share) =
            (to.time - from.time, ((time - from.time) / (to.time - from.time)).max(0.0));
        let along = |value: fn(&Shot) -> f64| {
            let slope = |end: usize| {
                let [a, b] = [self.shots.get(end.checked_sub(1)?)?, self.shots.get(end)?];
                Some((value(b) - value(a)) / (b.time - a.time))
            };
            let tangent = |at: usize| match slope(at).zip(slope(at + 1)) {
                Some((before, after)) if before * after > 0.0 => {
                    2.0 * before * after / (before + after)
                }
                _ => 0.0,
            };
            let ease = share * share * (3.0 - 2.0 * share);
            let bend = (1.0 - share) * tangent(next - 1) - share * tangent(next);
            value(from) + ease * (value(to) - value(from)) + length * share * (1.0 - share) * bend
        };
        Some(Shot {
            time,
            target: DVec3::new(along(|s| s.target.x), along(|s| s.target.y), along(|s| s.target.z)),
            distance: along(|shot| shot.distance.ln()).exp(),
            yaw: along(|shot| shot.yaw),
            pitch: along(|shot| shot.pitch),
        })
    }
}

impl Shot {
    /// What a table does not give stays as it is.
    fn changed_by(self, table: &Node, world: &World) -> Result<Self> {
        let (frame, lengths) = (world.frame, 1.0..=4.0 * limits::WORLD_SIDE);
        if table.get("span").and(table.get("distance")).is_some() {
            return Err(table.error("give `span` or `distance`, not both"));
        }
        let point = table.maybe("look_at", |point| frame.point(point))?;
        let height = table.maybe("height", |metres| metres.number(-5000.0..=5000.0))?;
        let span = table.maybe("span", |metres| metres.number(lengths.clone()))?;
        let usual = span.map_or(self.distance, |span| DISTANCE_A_SPAN * span * frame.stretch);
        let angle = |key, range, usual: f64| {
            table.number_or(key, range, usual.to_degrees()).map(f64::to_radians)
        };
        Ok(Self {
            time: self.time,
            target: (point.unwrap_or(self.target.truncate()))
                .extend(height.map_or(self.target.z, |height| height * frame.rise())),
            distance: table.number_or("distance", lengths, usual)?,
            yaw: angle("yaw", -1e5..=1e5, self.yaw)?,
            pitch: angle("pitch", 1.0..=90.0, self.pitch)?,
        })
    }
}

#[test]
fn the_camera_goes_smoothly_through_its_views_and_past_none() {
    let read = |path: &str| {
        let view = format!("view = {{ look_at = [5, 5], span = 10, path = [{path}] }}");
        crate::Scenario::from_toml(&format!("version = 1\nworld.size = [40, 20]\n{view}"))
    };
    let path = "{ time = 2, yaw = 90 }, { time = 3, yaw = 100, distance = 5 }, { time = 9, look_at = [35, 5] }";
    let staging = read(path).unwrap().staging;
    for shot in &staging.shots {
        let found = staging.shot_at(shot.time).unwrap();
        assert!(found.target == shot.target && (found.distance - shot.distance).abs() < 1e-9);
    }
    let yaws: Vec<_> =
        (0..1000).map(|k| staging.shot_at(0.01 * f64::from(k)).unwrap().yaw.to_degrees()).collect();
    assert!(yaws.windows(3).all(|it| it[0] <= it[1] && (it[0] + it[2] - 2.0 * it[1]).abs() < 0.02));
    assert!((yaws[999] - 100.0).abs() < 1e-9 && staging.shots[0].distance == 16.0);
    let error = read("{ time = 2 }, { time = 2 }").unwrap_err().to_string();
    assert!(error.contains("view.path[1].time") && error.contains("must rise"), "{error}");
}
