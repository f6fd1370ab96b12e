//! What a picture shows, and from where.

use std::ops::RangeInclusive;

use glam::{DVec2, UVec2};

use super::{
    Camera, Colouring, Effects, Layer, Light, Look, camera, legend::strip_height, look::lift_apart,
};
use crate::{
    Error, Result, Scenario,
    input::{index_among, limits, within},
    scenario::staging::{LIFTS, LIGHTS},
};

/// What the options may be.
pub const SIDES: RangeInclusive<f64> = 16.0..=4096.0;
pub const ZOOMS: RangeInclusive<f64> = 0.1..=10_000.0;
pub const PITCHES: RangeInclusive<f64> = 5.0..=90.0;

/// What a picture shows, as the options of `throng run` do. Unless one of them places the camera, it
/// is where the scenario's `[view]` has it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PictureOptions {
    /// Width and height in pixels.
    pub size: [u32; 2],
    /// From straight above, or at a slant.
    pub from_top: Option<bool>,
    /// How many times nearer than the view of the whole scene.
    pub zoom: Option<f64>,
    /// The point in the middle.
    pub look_at: Option<[f64; 2]>,
    /// Degrees by which the camera has gone round, anticlockwise.
    pub yaw: Option<f64>,
    /// Degrees above the horizon.
    pub pitch: Option<f64>,
    /// No floor above this one shows. A file of trajectories then holds it alone.
    pub floor: Option<String>,
    /// The floors' heights are drawn so many times as great.
    pub lift: Option<f64>,
    /// The id of an agent to keep in the middle.
    pub follow: Option<u32>,
    /// What the agents' colours show, such as `speed`.
    pub colour: Option<String>,
    /// In place of the usual ones, such as `trails`.
    pub layers: Option<Vec<String>>,
    /// In place of the usual ones, such as `shadows`.
    pub effects: Option<Vec<String>>,
    /// The time of day: `day`, `sunset` or `night`.
    pub light: Option<String>,
    /// Whether a strip at the foot holds the scale bar and the legend.
    pub caption: bool,
    /// Whether the coordinates of the ground are marked along the left and the lower edge.
    pub coordinates: bool,
}

impl Default for PictureOptions {
    fn default() -> Self {
        Self {
            size: [1280, 720],
            from_top: None,
            zoom: None,
            look_at: None,
            yaw: None,
            pitch: None,
            floor: None,
            lift: None,
            follow: None,
            colour: None,
            layers: None,
            effects: None,
            light: None,
            caption: true,
            coordinates: false,
        }
    }
}

/// How pictures are framed.
#[derive(Clone)]
pub struct Framing {
    pub camera: Camera,
    pub look: Look,
    pub subject: Subject,
    pub has_caption: bool,
    pub has_coordinates: bool,
}

/// What moves the camera.
#[derive(Clone, Copy, PartialEq)]
pub enum Subject {
    Nothing,
    /// The scenario's camera path, if it has one.
    Path,
    /// The agent with this id.
    Agent(u32),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    Scene,
    /// The same in a program's own texture, where no legend is drawn.
    Embedded,
    /// It is seen from the top, has no effects and keeps to no camera path. A plan of several floors
    /// would show only the highest, so those are lifted apart instead.
    Plan,
}

impl PictureOptions {
    /// The chart that `floor` names.
    pub(crate) fn chart(&self, scenario: &Scenario) -> Result<Option<usize>> {
        self.floor.as_ref().map(|name| index_among("floor", name, scenario.floors())).transpose()
    }

    pub(crate) fn framing(&self, scenario: &Scenario, purpose: Purpose) -> Result<Framing> {
        self.check_numbers()?;
        let (world, is_plan) = (&scenario.world, purpose == Purpose::Plan);
        let is_stacked =
            is_plan && world.has_floors() && self.floor.is_none() && self.from_top.is_none();
        let apart = if is_stacked { lift_apart(world, camera::SIDELONG) } else { 1.0 };
        let mut look = self.look(scenario, purpose)?;
        look.lift = self.lift.unwrap_or(if is_plan { apart } else { look.lift });
        let pitch = match self.from_top.unwrap_or(is_plan && !is_stacked) {
            true => camera::TOP_DOWN,
            false => camera::slant_for(world),
        };
        let mut camera = Camera {
            yaw: self.yaw.unwrap_or(0.0).to_radians(),
            ..Camera::new(
                UVec2::from(self.size).as_dvec2(),
                self.pitch.map_or(pitch, f64::to_radians),
            )
        };
        let has_caption = self.caption && purpose != Purpose::Embedded;
        if has_caption {
            // The legend takes a strip at the foot.
            camera.free.high.y -= f64::from(strip_height(self.size));
        }
        camera.fit(world, &look);
        let zoom = self.zoom.unwrap_or(1.0);
        camera.distance /= zoom;
        if zoom > 1.0 || self.look_at.is_some() {
            camera.target = self
                .look_at
                .map_or(world.plan.centre(), |point| DVec2::from(point) - world.frame.origin);
        }
        let usual = if self.places_camera() || is_plan { Subject::Nothing } else { Subject::Path };
        Ok(Framing {
            camera,
            look,
            subject: self.follow.map_or(usual, Subject::Agent),
            has_caption,
            has_coordinates: self.coordinates,
        })
    }

    pub(crate) fn places_camera(&self) -> bool {
        [self.zoom, self.yaw, self.pitch, self.lift].iter().any(Option::is_some)
            || self.from_top.is_some()
            || self.look_at.is_some()
    }

    /// A plan with one map on it: the mean density, unless `layers` has another.
    pub(crate) fn map_framing(&self, scenario: &Scenario) -> Result<Framing> {
        let mut framing = self.framing(scenario, Purpose::Plan)?;
        let asked =
            [Layer::Service, Layer::Exposure].into_iter().find(|&map| framing.look.layers.has(map));
        framing.look.layers = [asked.unwrap_or(Layer::Heat)].into_iter().collect();
        framing.look.shows_agents = false;
        Ok(framing)
    }

    fn check_numbers(&self) -> Result<()> {
        let sides = self.size.map(|side| ("size", Some(side.into()), SIDES));
        let axes = [0, 1].map(|axis| {
            ("look_at", self.look_at.map(|at| at[axis]), -limits::COORDINATE..=limits::COORDINATE)
        });
        let others = [
            ("zoom", self.zoom, ZOOMS),
            ("yaw", self.yaw, -1e9..=1e9),
            ("pitch", self.pitch, PITCHES),
            ("lift", self.lift, LIFTS),
        ];
        (sides.into_iter().chain(axes).chain(others))
            .filter_map(|(name, number, range)| Some(within(name, number?, range)))
            .try_for_each(|checked| checked.map(drop))
    }

    fn look(&self, scenario: &Scenario, purpose: Purpose) -> Result<Look> {
        let (mut look, is_plan) = (Look::suited_to(scenario), purpose == Purpose::Plan);
        look.floor = self.chart(scenario)?.or(look.floor.filter(|_| !is_plan));
        if !is_plan {
            look.effects = Effects::asked_by(scenario).unwrap_or(Effects::USUAL);
        }
        if let Some(name) = &self.light {
            look.light = Light::ALL[index_among("light", name, LIGHTS)?];
        }
        if let Some(names) = &self.effects {
            let words: Vec<_> = Effects::words().collect();
            let word = |name: &String| Ok(words[index_among("effects", name, words.clone())?]);
            look.effects = Effects::named(&names.iter().map(word).collect::<Result<Vec<_>>>()?);
        }
        if let Some(names) = &self.layers {
            let index = |name: &String| {
                index_among("layers", name, Layer::all().map(Layer::name).chain(["none"]))
            };
            let indices = names.iter().map(index).collect::<Result<Vec<_>>>()?;
            look.layers = indices.into_iter().filter_map(|index| Layer::all().nth(index)).collect();
        }
        look.colouring = match &self.colour {
            Some(name) => {
                let index = index_among("colour", name, Colouring::ALL.map(Colouring::name))?;
                Colouring::offered_by(scenario).nth(index).ok_or_else(|| {
                    Error::input(
                        "colour",
                        "the scenario has no [behaviour] with a function `colour`",
                    )
                })?
            }
            None if look.layers.have_dots() => Colouring::Agent,
            None => look.colouring,
        };
        Ok(look)
    }
}
