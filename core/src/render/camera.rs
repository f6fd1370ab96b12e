//! A camera that orbits a point on the ground.

use std::f64::consts::FRAC_PI_2;

use glam::{DMat3, DMat4, DVec2, DVec3, DVec4};

use super::look::Look;
use crate::{
    map::Bounds,
    scenario::{
        World,
        staging::{DISTANCE_A_SPAN, Shot},
    },
};

/// Pixels that a metre covers at one metre, for each pixel of the frame's height.
const FOCAL: f64 = DISTANCE_A_SPAN;
/// Metres: the eye stays above the heads of those on its ground, and so far from its target.
const LOWEST_EYE: f64 = 2.4;
const NEAREST: f64 = 4.0;
/// Radians by which it orbits for each point that the pointer moves.
pub const TURN: f64 = 0.005;
pub const OBLIQUE: f64 = 0.9;
/// Low enough to see under a floor.
pub const SIDELONG: f64 = 0.6;
pub const TOP_DOWN: f64 = FRAC_PI_2;

/// A slant at which a world's buildings leave its streets in view.
pub fn slant_for(world: &World) -> f64 {
    let built: f64 =
        world.solids.iter().map(|solid| solid.area.square_metres() * solid.height).sum();
    let slant = (OBLIQUE + 0.05 * built / world.plan.size().element_product()).min(1.3);
    if world.has_floors() { SIDELONG } else { slant }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Camera {
    /// In the plan, on the level at some height, which is the ground that it drags and points at.
    pub target: DVec2,
    pub height: f64,
    pub distance: f64,
    /// Radians: the turn from looking north, and the height above the horizon.
    pub yaw: f64,
    pub pitch: f64,
    /// The frame in pixels, and the part of it that no panel covers.
    pub pixels: DVec2,
    pub free: Bounds,
}

impl Camera {
    pub fn new(pixels: DVec2, pitch: f64) -> Self {
        Self {
            target: DVec2::ZERO,
            height: 0.0,
            distance: 50.0,
            yaw: 0.0,
            pitch,
            pixels,
            free: Bounds { low: DVec2::ZERO, high: pixels },
        }
    }

    pub fn focal(&self) -> f64 {
        // Seen from above, a long lens makes the view a plan.
        FOCAL * self.pixels.y * if self.pitch == TOP_DOWN { 32.0 } else { 1.0 }
    }

    /// At the target.
    pub fn pixels_a_metre(&self) -> f64 {
        FOCAL * self.pixels.y / self.distance
    }

    /// Right, up and back, as the camera sees them.
    fn axes(&self) -> [DVec3; 3] {
        let right = DVec2::from_angle(self.yaw);
        let (sin, cos) = self.pitch.max((LOWEST_EYE / self.distance).min(0.9).asin()).sin_cos();
        [right.extend(0.0), (right.perp() * sin).extend(cos), (-right.perp() * cos).extend(sin)]
    }

    pub fn eye(&self) -> DVec3 {
        self.target.extend(self.height) + self.axes()[2] * self.focal() / self.pixels_a_metre()
    }

    /// Depth is reversed, with no far plane.
    pub fn clip_from_world(&self) -> DMat4 {
        let eye = self.eye();
        let [right, up, back] = self.axes().map(|axis| axis.extend(-axis.dot(eye)));
        let scale = 2.0 * self.focal() / self.pixels;
        let shift = (2.0 * self.free.centre() / self.pixels - 1.0) * DVec2::new(1.0, -1.0);
        let near = DVec4::W * 0.02 * self.distance.min(50.0);
        DMat4::from_cols(
            right * scale.x - back * shift.x,
            up * scale.y - back * shift.y,
            near,
            -back,
        )
        .transpose()
    }

    /// From a pixel, with a one after it, to the way in which the eye looks through it.
    pub fn ray_from_pixel(&self) -> DMat3 {
        let ([right, up, back], centre) = (self.axes(), self.free.centre());
        let [across, down] = [right, -up].map(|axis| axis / self.focal());
        DMat3::from_cols(across, down, -back - across * centre.x - down * centre.y)
    }

    /// `None` behind the camera.
    pub fn pixel_of(&self, point: DVec2) -> Option<DVec2> {
        self.pixel_above(point, self.height)
    }

    pub fn pixel_above(&self, point: DVec2, height: f64) -> Option<DVec2> {
        let clip = self.clip_from_world() * point.extend(height).extend(1.0);
        (clip.w > 0.0).then(|| (DVec2::new(clip.x, -clip.y) / clip.w + 1.0) / 2.0 * self.pixels)
    }

    /// `None` above the horizon.
    pub fn ground_at(&self, pixel: DVec2) -> Option<DVec2> {
        let (eye, ray) = (self.eye(), self.ray_from_pixel() * pixel.extend(1.0));
        (ray.z < -0.01).then(|| (eye - ray * (eye.z - self.height) / ray.z).truncate())
    }

    /// Goes to a view that a scenario holds.
    pub fn take(&mut self, shot: Shot, lift: f64) {
        (self.target, self.height) = (shot.target.truncate(), shot.target.z * lift);
        (self.yaw, self.pitch) = (shot.yaw, shot.pitch.min(TOP_DOWN));
        self.distance = (shot.distance * self.pixels.y / self.pixels.min_element()).max(NEAREST);
    }

    /// The view that `take` goes back to.
    pub fn shot(&self, lift: f64) -> Shot {
        Shot {
            time: 0.0,
            target: self.target.extend(self.height / lift),
            distance: self.distance * self.pixels.min_element() / self.pixels.y,
            yaw: self.yaw,
            pitch: self.pitch,
        }
    }

    /// Takes the chosen floor for its ground.
    pub fn level_with(&mut self, world: &World, look: &Look) {
        self.height = look.ceiling(world).unwrap_or(0.0) * look.lift;
    }

    /// The same, with the eye where it is.
    pub fn settle_on(&mut self, world: &World, look: &Look) {
        let eye = self.eye();
        self.level_with(world, look);
        if self.pitch != TOP_DOWN && eye.z > self.height + LOWEST_EYE {
            self.distance = (eye.z - self.height) / self.pitch.sin();
            self.target = (eye - self.axes()[2] * self.distance).truncate();
        }
    }

    /// Comes as near as it can with all that is shown of the world in view.
    pub fn fit(&mut self, world: &World, look: &Look) {
        self.level_with(world, look);
        let (bounds, mut corners) = (world.plan, Vec::new());
        for (floor, chart) in world.floors.iter().zip(&world.atlas.charts) {
            let level = chart.slope.lowest();
            let roofs =
                floor.solids.iter().filter_map(|solid| Some((solid.area.bounds()?, solid.height)));
            let tall = roofs.filter(|(_, height)| *height > 0.02 * bounds.size().length());
            let is_shown = look.ceiling(world).is_none_or(|ceiling| level <= ceiling);
            for (roof, height) in tall.chain([(floor.bounds, 0.0)]).filter(|_| is_shown) {
                let within = |corner: DVec2| {
                    (corner.clamp(bounds.low, bounds.high), level * look.lift + height)
                };
                corners.extend(roof.ring().into_iter().map(within));
            }
        }
        self.fit_to(bounds, &corners);
    }

    /// The same for some points, each with its height, that lie within some bounds.
    pub fn fit_to(&mut self, bounds: Bounds, corners: &[(DVec2, f64)]) {
        let frame = self.free.grown(-0.03 * self.free.size().min_element());
        (self.target, self.distance) = (
            bounds.centre(),
            4.0 * corners
                .iter()
                .map(|(_, height)| height.abs())
                .fold(bounds.size().length(), f64::max),
        );
        for _ in 0..24 {
            let Some(seen) = Bounds::around(
                corners.iter().filter_map(|&(corner, height)| self.pixel_above(corner, height)),
            ) else {
                return;
            };
            let centre = self.ground_at(seen.centre()).unwrap_or(self.target);
            self.target = self.target.lerp(centre, 0.5);
            self.distance *= (seen.size() / frame.size()).max_element().clamp(0.25, 4.0).sqrt();
        }
    }

    /// Moves so that a point of the ground comes under a pixel.
    pub fn drag(&mut self, point: DVec2, pixel: DVec2) {
        if let Some(under) = self.ground_at(pixel) {
            self.target += (point - under).clamp_length_max(2.0 * self.distance);
        }
    }

    /// The ground under the pixel stays under it.
    pub fn zoom(&mut self, factor: f64, pixel: DVec2) {
        let anchor = self.ground_at(pixel);
        self.distance = (self.distance / factor).clamp(NEAREST, 2e5);
        if let Some(anchor) = anchor {
            self.drag(anchor, pixel);
        }
    }

    pub fn orbit(&mut self, pixels: DVec2) {
        self.yaw -= TURN * pixels.x;
        self.pitch = (self.pitch + TURN * pixels.y).clamp(0.12, TOP_DOWN - 0.01);
    }
}
