//! The time of day, and cascaded shadow maps: the scene's depth as the sun sees it, near the camera and far from it.

use glam::{DMat4, DVec2, DVec3, DVec4};

use super::{
    camera::{Camera, TOP_DOWN},
    names::SHADOW_SIDE,
};
use crate::scenario::{World, staging::LIGHTS};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Light {
    Day,
    Sunset,
    Night,
}

impl Light {
    /// In the order of `LIGHTS`.
    pub const ALL: [Self; 3] = [Self::Day, Self::Sunset, Self::Night];

    pub fn name(self) -> &'static str {
        LIGHTS[self as usize]
    }

    /// A unit vector to where the light comes from.
    pub fn direction(self) -> DVec3 {
        let towards = match self {
            Self::Day => [-0.52, -0.53, 0.67],
            Self::Sunset => [-0.9, -0.38, 0.24],
            Self::Night => [-0.2, -0.3, 0.93],
        };
        DVec3::from(towards).normalize()
    }
}

/// A square of the ground's plane, as the sun sees it.
pub struct Cascade {
    pub clip_from_world: DMat4,
    /// Metres.
    pub texel: f64,
}

/// The near one, and the far one.
pub fn cascades(camera: &Camera, world: &World, light: Light) -> [Cascade; 2] {
    let ahead = DVec2::from_angle(camera.yaw).perp() * camera.pitch.cos();
    let wide = (camera.pixels.x / camera.pixels.y / 1.8).max(1.0) * camera.distance;
    let near = if camera.pitch == TOP_DOWN { 0.7 } else { 0.9 } * wide;
    let whole = 0.6 * world.plan.size().length();
    let far = match whole < 6.0 * wide {
        true => (world.plan.centre(), whole),
        false => (camera.target + 4.0 * wide * ahead, 6.0 * wide),
    };
    [(camera.target - 0.15 * camera.distance * ahead, near), far].map(|(centre, radius)| {
        Cascade::new(centre.extend(camera.height), radius, light.direction())
    })
}

impl Cascade {
    /// It grows in steps and moves by whole texels, so that shadows stand still as the camera moves.
    fn new(centre: DVec3, radius: f64, back: DVec3) -> Self {
        let radius = ((3.0 * radius.log2()).ceil() / 3.0).exp2();
        let texel = 2.0 * radius / f64::from(SHADOW_SIDE);
        let right = DVec3::Z.cross(back).normalize();
        let row = |axis: DVec3| axis.extend(-(axis.dot(centre) / texel).round() * texel) / radius;
        let depth = back.extend(-back.dot(centre)) / (4.0 * radius + 4000.0) + 0.5 * DVec4::W;
        let rows = DMat4::from_cols(row(right), row(back.cross(right)), depth, DVec4::W);
        Self { clip_from_world: rows.transpose(), texel }
    }
}
