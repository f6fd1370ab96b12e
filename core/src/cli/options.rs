//! The options that several subcommands share.

use std::{ops::RangeInclusive, path::Path};

use clap::{Args, ValueEnum, builder::PossibleValuesParser};
use glam::DVec2;
use serde_json::Value;

use crate::{
    Error, PictureOptions, Result,
    input::parse_number,
    load::Opened,
    models::catalogue,
    render::framing::{PITCHES, SIDES, ZOOMS},
    render::{Colouring, Effects, Layer},
    scenario::{
        document::parse_values,
        parse_count,
        staging::{LIFTS, LIGHTS},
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
        Ok(named.chain(parse_values(self.set.clone())?).chain(preset).collect())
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

/// The library names an option as a program does.
pub fn by_its_flag(error: Error) -> Error {
    match error {
        Error::Input { place, cause } if ["floor", "targets"].contains(&&place[..]) => {
            Error::input(format!("--{place}"), cause)
        }
        other => other,
    }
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

pub fn among(
    range: RangeInclusive<f64>,
) -> impl Fn(&str) -> std::result::Result<f64, String> + Clone {
    between(*range.start(), *range.end())
}

pub fn point(text: &str) -> std::result::Result<DVec2, String> {
    let parts = text.split_once(';').or(text.split_once(',').filter(|(_, y)| !y.contains(',')));
    let point = parts.and_then(|(x, y)| Some(DVec2::new(parse_number(x)?, parse_number(y)?)));
    crate::map::check_coordinate(point.ok_or("expected X,Y")?)
}

fn size(text: &str) -> std::result::Result<[u32; 2], String> {
    let side =
        |word: &str| word.parse().ok().filter(|&pixels: &u32| SIDES.contains(&pixels.into()));
    let size =
        text.split_once(['x', 'X']).and_then(|(width, height)| Some([side(width)?, side(height)?]));
    size.ok_or(format!("expected WIDTHxHEIGHT, each from {} to {}", SIDES.start(), SIDES.end()))
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Angle {
    /// From the south, at a slant
    Orbit,
    /// From straight above, like a plan
    Top,
}

#[derive(Args, Clone, Default, PartialEq)]
#[command(next_help_heading = "Pictures")]
pub struct Pictures {
    /// In pixels [default: 1280x720]
    #[arg(long, value_name = "WxH", value_parser = size)]
    pub size: Option<[u32; 2]>,
    /// Where the camera stands
    #[arg(long, value_name = "ANGLE")]
    camera: Option<Angle>,
    /// How many times nearer than the view of the whole scene
    #[arg(long, value_name = "FACTOR", value_parser = among(ZOOMS))]
    zoom: Option<f64>,
    /// The point in the middle of the picture
    #[arg(long, value_name = "X,Y", value_parser = point, allow_hyphen_values = true)]
    look_at: Option<DVec2>,
    /// Degrees by which the camera has gone round, anticlockwise
    #[arg(long, value_name = "DEG", value_parser = finite, allow_negative_numbers = true)]
    yaw: Option<f64>,
    /// Degrees above the horizon
    #[arg(long, value_name = "DEG", value_parser = among(PITCHES), conflicts_with = "camera")]
    pitch: Option<f64>,
    /// Show no floor above this one; trajectories and routes then hold it alone
    #[arg(long, value_name = "NAME")]
    floor: Option<String>,
    /// Draw the floors' heights so many times as great, to see between them
    #[arg(long, value_name = "FACTOR", value_parser = among(LIFTS))]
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
    /// The effects to draw with, in place of the usual ones
    #[arg(long, value_name = "A,B", value_delimiter = ',', value_parser = PossibleValuesParser::new(Effects::words()))]
    effects: Option<Vec<String>>,
    /// The time of day
    #[arg(long, value_name = "WHEN", value_parser = PossibleValuesParser::new(LIGHTS))]
    light: Option<String>,
    /// Leave out the strip with the scale bar and the legend
    #[arg(long)]
    no_caption: bool,
    /// Mark the coordinates of the ground along the left and the lower edge
    #[arg(long)]
    coordinates: bool,
}

impl Pictures {
    pub fn options(&self) -> PictureOptions {
        let own = self.clone();
        PictureOptions {
            size: own.size.unwrap_or(PictureOptions::default().size),
            from_top: own.camera.map(|angle| angle == Angle::Top),
            zoom: own.zoom,
            look_at: own.look_at.map(Into::into),
            yaw: own.yaw,
            pitch: own.pitch,
            floor: own.floor,
            lift: own.lift,
            follow: own.follow,
            colour: own.colour,
            layers: own.layers,
            effects: own.effects,
            light: own.light,
            caption: !own.no_caption,
            coordinates: own.coordinates,
        }
    }
}
