//! The options that several subcommands share.

use std::path::Path;

use clap::{Args, ValueEnum, builder::PossibleValuesParser};
use glam::DVec2;
use serde_json::Value;

use crate::{
    Error, Result, Scenario,
    input::{parse_number, suggestion},
    load::Opened,
    models::catalogue,
    output::{
        annotate::strip_height,
        picture::{Framing, Subject},
    },
    render::{Camera, Colouring, Effects, Layer, Look, camera, look::lift_apart},
    scenario::{
        document::{parse_value, plain},
        parse_count,
    },
};

/// Changes to a scenario.
#[derive(Args, Clone, Default)]
#[command(next_help_heading = "Scenario")]
pub struct Changes {
    #[arg(long, value_name = "M", help = model_names())]
    pub model: Option<String>,
    /// One of the model's presets, such as `published` or `palm`
    #[arg(long, value_name = "NAME")]
    pub preset: Option<String>,
    /// Decides every random draw
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,
    /// Any key of the file, such as biocrowds.radius=1.25 or groups.0.speed=2
    #[arg(long, value_name = "KEY=VALUE", value_parser = key_and_value)]
    pub set: Vec<(String, String)>,
    /// Simulated seconds after which to stop
    #[arg(long, value_name = "S", value_parser = finite, allow_negative_numbers = true)]
    pub duration: Option<f64>,
    /// Metres for a pixel, a cell or a drawing unit of the map
    #[arg(long, value_name = "M", value_parser = finite)]
    pub scale: Option<f64>,
}

#[derive(Args, Clone)]
pub struct Resized {
    #[command(flatten)]
    pub changes: Changes,
    /// Scale the groups to this many in all, such as 500, 250k or 1M
    #[arg(long, value_name = "N", value_parser = parse_count, help_heading = "Scenario", allow_negative_numbers = true)]
    pub agents: Option<u32>,
}

fn model_names() -> String {
    catalogue().iter().map(|model| model.name).collect::<Vec<_>>().join(", ")
}

impl Changes {
    pub fn pairs(&self) -> Result<Vec<(String, Value)>> {
        let named = [
            ("model", self.model.clone().into()),
            ("seed", self.seed.into()),
            ("duration", self.duration.into()),
            ("world.scale", self.scale.into()),
        ];
        let named = named
            .into_iter()
            .filter(|(_, value): &(_, Value)| !value.is_null())
            .map(|(key, value)| (key.to_owned(), value));
        let preset = self.preset.clone().map(|preset| ("preset".into(), preset.into()));
        Ok(named.chain(parsed(&self.set)?).chain(preset).collect())
    }
}

impl Resized {
    pub fn pairs(&self) -> Result<Vec<(String, Value)>> {
        let mut pairs = self.changes.pairs()?;
        pairs.extend(self.agents.map(|agents| ("agents".into(), agents.into())));
        Ok(pairs)
    }

    /// Also prints the warnings.
    pub fn open(&self, path: &Path) -> Result<Opened> {
        Opened::load(path, &self.pairs()?)
            .inspect(|opened| super::warn_all(opened.scenario.warnings()))
    }
}

/// The values of `--set`.
pub fn parsed(set: &[(String, String)]) -> Result<Vec<(String, Value)>> {
    set.iter().map(|(key, text)| Ok((key.clone(), parse_value(key, text)?))).collect()
}

pub fn key_and_value(text: &str) -> std::result::Result<(String, String), String> {
    let (key, value) = text.split_once('=').ok_or("expected KEY=VALUE")?;
    Ok((key.trim().into(), value.into()))
}

pub fn finite(text: &str) -> std::result::Result<f64, String> {
    text.trim()
        .parse()
        .ok()
        .filter(|number: &f64| number.is_finite())
        .ok_or("expected a finite number".into())
}

/// A parser of numbers within a range.
pub fn between(low: f64, high: f64) -> impl Fn(&str) -> std::result::Result<f64, String> + Clone {
    move |text| {
        finite(text)
            .ok()
            .filter(|number| (low..=high).contains(number))
            .ok_or(format!("expected a number from {low} to {high}"))
    }
}

pub fn point(text: &str) -> std::result::Result<DVec2, String> {
    let parts = text.split_once(';').or(text.split_once(',').filter(|(_, y)| !y.contains(',')));
    let point = parts.and_then(|(x, y)| Some(DVec2::new(parse_number(x)?, parse_number(y)?)));
    crate::map::check_coordinate(point.ok_or("expected X,Y")?)
}

fn size(text: &str) -> std::result::Result<DVec2, String> {
    let side = |word: &str| {
        word.parse::<u32>().ok().filter(|pixels| (16..=4096).contains(pixels)).map(f64::from)
    };
    let size = text
        .split_once(['x', 'X'])
        .and_then(|(width, height)| Some(DVec2::new(side(width)?, side(height)?)));
    size.ok_or("expected WIDTHxHEIGHT, each from 16 to 4096".into())
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Angle {
    /// From the south, at a slant
    Orbit,
    /// From straight above, like a plan
    Top,
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Pictures")]
pub struct Pictures {
    /// In pixels
    #[arg(long, value_name = "WxH", value_parser = size, default_value = "1280x720")]
    pub size: DVec2,
    /// Where the camera stands
    #[arg(long, value_name = "ANGLE")]
    pub camera: Option<Angle>,
    /// How many times nearer than the view of the whole scene
    #[arg(long, value_name = "FACTOR", value_parser = between(0.1, 10_000.0))]
    zoom: Option<f64>,
    /// The point in the middle of the picture
    #[arg(long, value_name = "X,Y", value_parser = point, allow_hyphen_values = true)]
    look_at: Option<DVec2>,
    /// Degrees by which the camera has gone round, anticlockwise
    #[arg(long, value_name = "DEG", value_parser = finite, allow_negative_numbers = true)]
    yaw: Option<f64>,
    /// Degrees above the horizon
    #[arg(long, value_name = "DEG", value_parser = between(5.0, 90.0), conflicts_with = "camera")]
    pitch: Option<f64>,
    /// Show no floor above this one; trajectories and routes then hold it alone
    #[arg(long, value_name = "NAME")]
    floor: Option<String>,
    /// Draw the floors' heights so many times as great, to see between them
    #[arg(long, value_name = "FACTOR", value_parser = between(1.0, 100.0))]
    lift: Option<f64>,
    /// Keep the agent with this id in the middle
    #[arg(long, value_name = "ID")]
    follow: Option<u32>,
    /// What the agents' colours show
    #[arg(long, alias = "color", value_name = "BY", value_parser = PossibleValuesParser::new(Colouring::ALL.map(Colouring::name)))]
    colour: Option<String>,
    /// The layers to show, in place of the usual ones
    #[arg(long, value_name = "A,B", value_delimiter = ',', value_parser = PossibleValuesParser::new(Layer::all().map(Layer::name).chain(["none"])))]
    layers: Option<Vec<String>>,
    #[command(flatten)]
    effects: EffectNames,
}

#[derive(Args, Clone)]
pub struct EffectNames {
    /// The effects to draw with, in place of the usual ones
    #[arg(long, value_name = "A,B", value_delimiter = ',', value_parser = PossibleValuesParser::new(Effects::words()))]
    effects: Option<Vec<String>>,
}

impl EffectNames {
    pub fn given(&self) -> Option<Effects> {
        self.effects.as_deref().map(Effects::named)
    }
}

impl Pictures {
    /// The chart that `--floor` names.
    pub fn floor(&self, scenario: &Scenario) -> Result<Option<usize>> {
        let find = |name: &String| {
            scenario.floors().position(|known| plain(known) == plain(name)).ok_or_else(|| {
                Error::input(
                    "--floor",
                    format!("`{name}` is unknown; {}", suggestion(name, scenario.floors())),
                )
            })
        };
        self.floor.as_ref().map(find).transpose()
    }

    /// With the usual angle `Top` it is a plan, which has no effects and keeps to no camera path.
    /// A plan of several floors would show only the highest, so those are lifted apart instead.
    pub fn framing(&self, scenario: &Scenario, usual: Angle) -> Result<Framing> {
        let (world, floor) = (&scenario.world, self.floor(scenario)?);
        let is_stacked =
            world.has_floors() && floor.is_none() && usual == Angle::Top && self.camera.is_none();
        let is_plan = usual == Angle::Top;
        let usual = if is_stacked { Angle::Orbit } else { usual };
        let effects =
            self.effects.given().unwrap_or(if is_plan { Effects::PLAIN } else { Effects::USUAL });
        let apart = if is_stacked { lift_apart(world, camera::SIDELONG) } else { 1.0 };
        let mut look =
            Look { floor, effects, lift: self.lift.unwrap_or(apart), ..Look::suited_to(scenario) };
        if let Some(names) = &self.layers {
            look.layers = Layer::all()
                .filter(|layer| names.iter().any(|given| given == layer.name()))
                .collect();
        }
        let named =
            Colouring::ALL.into_iter().find(|own| self.colour.as_deref() == Some(own.name()));
        look.colouring =
            named.or(look.layers.have_dots().then_some(Colouring::Agent)).unwrap_or(look.colouring);
        let pitch = if self.camera.unwrap_or(usual) == Angle::Top {
            camera::TOP_DOWN
        } else {
            camera::slant_for(&scenario.world)
        };
        let mut camera = Camera {
            yaw: self.yaw.unwrap_or(0.0).to_radians(),
            ..Camera::new(self.size, self.pitch.map_or(pitch, f64::to_radians))
        };
        // The legend takes a strip at the foot.
        camera.free.high.y -= f64::from(strip_height(self.size.as_uvec2().into()));
        camera.fit(world, &look);
        let zoom = self.zoom.unwrap_or(1.0);
        camera.distance /= zoom;
        if zoom > 1.0 || self.look_at.is_some() {
            camera.target = self
                .look_at
                .map_or(world.plan.centre(), |point| point - scenario.world.frame.origin);
        }
        let is_placed = [self.zoom, self.yaw, self.pitch, self.lift].iter().any(Option::is_some)
            || self.camera.is_some()
            || self.look_at.is_some();
        let usual = if is_placed || is_plan { Subject::Nothing } else { Subject::Path };
        Ok(Framing { camera, look, subject: self.follow.map_or(usual, Subject::Agent) })
    }
}
