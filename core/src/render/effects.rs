//! What makes a frame more like a photograph, and costs time. With none the frame is plain.

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Effect {
    Sky,
    Shadows,
    Surfaces,
    People,
    Fade,
    AntiAliasing,
}

impl Effect {
    /// Each with its name, and what it does.
    pub const ALL: [(Self, &str, &str); 6] = [
        (Self::Sky, "sky", "Daylight, with a sky and haze"),
        (Self::Shadows, "shadows", "The sun's shadows, of buildings and of near people"),
        (Self::Surfaces, "surfaces", "Streets, squares, parks, trees and windows"),
        (Self::People, "people", "Finer bodies with clothes, and bodies to a greater distance"),
        (Self::Fade, "fade", "Buildings that hide part of the crowd turn to glass"),
        (Self::AntiAliasing, "anti-aliasing", "Four samples a pixel"),
    ];
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Effects(u8);

impl Effects {
    pub const NONE: Self = Self(0);
    /// For plans, maps and benchmarks.
    pub const PLAIN: Self = Self::NONE.with(Effect::AntiAliasing, true);
    pub const USUAL: Self = Self((1 << Effect::ALL.len()) - 1).with(Effect::Fade, false);

    pub const fn with(self, effect: Effect, on: bool) -> Self {
        Self(self.0 & !(1 << effect as u8) | (on as u8) << effect as u8)
    }

    pub fn has(self, effect: Effect) -> bool {
        self == self.with(effect, true)
    }

    /// The words that `named` knows.
    pub fn words() -> impl Iterator<Item = &'static str> {
        Effect::ALL.map(|(_, name, _)| name).into_iter().chain(["all", "none"])
    }

    pub fn named(words: &[impl AsRef<str>]) -> Self {
        Effect::ALL.into_iter().fold(Self::NONE, |effects, (effect, name, _)| {
            effects.with(effect, words.iter().any(|word| [name, "all"].contains(&word.as_ref())))
        })
    }

    /// The words that `named` turns into these.
    #[cfg(any(test, target_arch = "wasm32"))]
    pub fn names(self) -> Vec<&'static str> {
        let on = Effect::ALL.into_iter().filter(|&(effect, ..)| self.has(effect));
        if self == Self::NONE { vec!["none"] } else { on.map(|(_, name, _)| name).collect() }
    }

    /// Whether the scenery is shaded pixel by pixel, and not with colours that are ready.
    pub(super) fn shade_scenery(self) -> bool {
        self.with(Effect::People, false).with(Effect::AntiAliasing, false) != Self::NONE
    }
}
