//! Where the camera goes by itself: the opening view, a scenario's camera path, and the fit.

use glam::DVec2;

use super::app::App;
use crate::{
    PictureOptions, Result, Scenario,
    map::Bounds,
    render::{
        Camera, Look,
        camera::slant_for,
        framing::{Purpose, SIDES},
    },
    scenario::{Place, Start},
};

/// In a world with a shorter diagonal, in metres, people show wherever they are.
const SMALL_WORLD: f64 = 200.0;

/// What the camera keeps in view, whatever the frame's size, until the user moves it.
#[derive(Clone, Copy, PartialEq)]
pub enum Aim {
    /// It is the user's.
    Free,
    /// The scenario's own view and path, or else its crowd.
    Opening,
    Whole,
    /// Where the options of the command line put it.
    Placed,
}

/// What the command line asks of the window.
pub struct Opening {
    pub picture: PictureOptions,
    /// Of the scene, in pixels.
    pub size: Option<[u32; 2]>,
    pub playback: f64,
    pub frame_rate: f64,
}

impl App {
    pub fn open_with(&mut self, opening: Opening) -> Result<()> {
        let Opening { picture, playback, frame_rate, .. } = opening;
        let look = picture.framing(self.session.scenario(), Purpose::Embedded)?.look;
        self.look = Look { effects: self.look.effects, ..look };
        (self.pace.wanted, self.pace.achieved) = (playback, playback);
        (self.capture.frame_rate, self.capture.has_caption) = (frame_rate, picture.caption);
        self.selection.sought = picture.follow;
        if picture.places_camera() {
            (self.aim, self.placement) = (Aim::Placed, picture);
        }
        Ok(())
    }

    pub fn set_aim(&mut self, aim: Aim) {
        (self.aim, self.fitted_to, self.follows) = (aim, None, false);
    }

    pub fn aim_camera(&mut self) {
        if self.follows {
            self.take_camera();
        }
        let (simulation, camera) = (&self.session.simulation, &mut self.camera);
        let (scenario, world) = (simulation.scenario(), &simulation.scenario().world);
        let shot = scenario.staging.shot_at(simulation.time() - self.look.lag);
        let is_fitted = self.fitted_to.replace(camera.pixels) == Some(camera.pixels);
        match (self.aim, shot) {
            (Aim::Opening, Some(shot)) => camera.take(shot, self.look.lift),
            (Aim::Opening, None) if !is_fitted => {
                (camera.pitch, camera.yaw) = (slant_for(world), 0.0);
                camera.fit(world, &self.look);
                if let Some(crowd) = crowd_bounds(scenario) {
                    let corners: Vec<_> = crowd.ring().into_iter().map(|at| (at, 0.0)).collect();
                    camera.fit_to(crowd, &corners);
                }
            }
            (Aim::Placed, _) if !is_fitted => {
                let size =
                    camera.pixels.clamp(DVec2::splat(*SIDES.start()), DVec2::splat(*SIDES.end()));
                let options =
                    PictureOptions { size: size.as_uvec2().into(), ..self.placement.clone() };
                if let Ok(framing) = options.framing(scenario, Purpose::Embedded) {
                    *camera = Camera { pixels: camera.pixels, free: camera.free, ..framing.camera };
                }
            }
            (Aim::Whole, _) if !is_fitted => camera.fit(world, &self.look),
            (Aim::Free, _) if !self.follows => camera.level_with(world, &self.look),
            _ => {}
        }
    }

    /// The camera is the user's from now on. If it was on a path, it leaves that where it is.
    pub fn take_camera(&mut self) {
        if self.aim == Aim::Opening && !self.session.scenario().staging.shots.is_empty() {
            self.camera.settle_on(&self.session.scenario().world, &self.look);
        }
        self.aim = Aim::Free;
    }
}

/// Round the starts and the goals, if they take up a small part of a large world.
pub(super) fn crowd_bounds(scenario: &Scenario) -> Option<Bounds> {
    let (world, mut points) = (&scenario.world, Vec::new());
    let round = |centre: DVec2, radius: f64| vec![centre - radius, centre + radius];
    for group in &scenario.groups {
        points.extend(match &group.entry.start {
            Start::Anywhere => return None,
            Start::Region(region) => region.bounds()?.ring(),
            Start::Train(train) => {
                vec![world.landing_point(world.carriers.all[*train].landings.start)]
            }
            Start::Points(own) => own.clone(),
            Start::Line(ends) => ends.to_vec(),
            Start::Ring(centre, radius) => round(*centre, *radius),
        });
    }
    let bounds_of = |points: &[DVec2]| {
        let bounds = Bounds::around(points.iter().copied())?;
        let is_small = bounds.size().length() < 0.5 * world.plan.size().length();
        is_small.then(|| bounds.grown((0.1 * bounds.size().length()).max(15.0)))
    };
    let starts = bounds_of(&points)?;
    for goal in scenario.groups.iter().flat_map(|group| group.journey.places()) {
        points.extend(match &goal.place {
            Place::Point(centre) | Place::Disc(centre, _) => vec![*centre],
            Place::Region(region) => region.bounds()?.ring(),
            Place::Own { .. } | Place::Direction(_) => Vec::new(),
        });
    }
    let is_large = world.plan.size().length() > SMALL_WORLD && !world.has_floors();
    is_large.then(|| bounds_of(&points).unwrap_or(starts))
}
