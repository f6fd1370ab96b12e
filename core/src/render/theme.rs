//! The colours of the scenery: a dark set that is lit beforehand, and one for daylight.

use super::{effects::Effect, frame::Frame, look::Rgb};
use crate::map::Cover;

pub struct Theme {
    /// How much of the light on a wall is in its colour already.
    pub side_light: f64,
    /// The lowest floor and the highest, so that one stands out against another.
    pub pavings: [Rgb; 2],
    pub tread: Rgb,
    pub belt: Rgb,
    pub water: Rgb,
    /// Low walls, and the edges of floors.
    pub stone: Rgb,
    pub outline: (Rgb, f64),
    /// The walls and the roof of a building, of which each takes one.
    pub buildings: &'static [[Rgb; 2]],
    pub leaves: Rgb,
    /// In the order of `Cover::ALL`.
    covers: [Rgb; 7],
}

const DARK: Theme = Theme {
    side_light: 1.0,
    pavings: [[45, 50, 57], [72, 79, 90]],
    tread: [104, 112, 124],
    belt: [58, 104, 112],
    water: [34, 66, 98],
    stone: [128, 138, 154],
    outline: ([128, 138, 154], 0.8),
    buildings: &[[[128, 138, 154]; 2]],
    leaves: [58, 92, 68],
    covers: [
        [40, 62, 48],
        [34, 54, 42],
        [62, 62, 64],
        [32, 35, 41],
        [54, 59, 66],
        [120, 126, 134],
        [120, 126, 134],
    ],
};

pub const DAYLIGHT: Theme = Theme {
    side_light: 0.0,
    pavings: [[150, 148, 144], [182, 179, 172]],
    tread: [192, 189, 182],
    belt: [84, 128, 136],
    water: [84, 130, 166],
    stone: [214, 211, 204],
    outline: ([60, 60, 64], 0.35),
    buildings: &[
        [[232, 224, 208], [186, 122, 92]],
        [[222, 204, 176], [176, 112, 88]],
        [[236, 234, 228], [126, 130, 138]],
        [[196, 150, 124], [140, 136, 134]],
        [[226, 196, 150], [160, 104, 84]],
        [[228, 214, 190], [112, 118, 130]],
    ],
    leaves: [92, 138, 66],
    covers: [
        [112, 154, 80],
        [94, 132, 70],
        [196, 182, 160],
        [100, 102, 107],
        [176, 173, 167],
        [226, 226, 222],
        [232, 232, 228],
    ],
};

impl Theme {
    pub fn of(frame: Frame) -> &'static Self {
        // Darts are small and flat, and show only on a dark ground.
        const OVERFLOWN: Theme = Theme { pavings: [[46, 56, 70], [72, 82, 98]], ..DAYLIGHT };
        match (frame.has(Effect::Sky), frame.has_darts()) {
            (false, _) => &DARK,
            (true, false) => &DAYLIGHT,
            (true, true) => &OVERFLOWN,
        }
    }

    pub fn cover(&self, cover: Cover) -> Rgb {
        self.covers[cover as usize]
    }

    /// A factor on a colour that stands for its light, where the shader gives it none.
    pub fn lit(&self, light: f64) -> f64 {
        1.0 + self.side_light * (light - 1.0)
    }
}
