//! What makes a frame more like a photograph, and costs time. With none the frame is plain.

use crate::{Scenario, scenario::staging::EFFECTS};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Effect {
    Sky,
    Shadows,
    Surfaces,
    People,
    Fade,
    AntiAliasing,
    Contact,
    Idling,
    Birds,
    Horizon,
    Details,
}

impl Effect {
    /// Each with its name, and what it does.
    pub const ALL: [(Self, &str, &str); 11] = [
        (Self::Sky, "sky", "A sky with haze, and the light of the time of day"),
        (Self::Shadows, "shadows", "The sun's shadows, of buildings and of near people"),
        (Self::Surfaces, "surfaces", "Streets, squares, parks, trees and windows"),
        (Self::People, "people", "Finer bodies with clothes, and bodies to a greater distance"),
        (Self::Fade, "fade", "Buildings that hide part of the crowd turn to glass"),
        (Self::AntiAliasing, "anti-aliasing", "Four samples a pixel"),
        (Self::Contact, "contact", "People in a crowd shade each other and the ground"),
        (
            Self::Idling,
            "idling",
            "People who wait shift their weight and look about; spectators sit",
        ),
        (Self::Birds, "birds", "Darts become birds that beat their wings, bank and climb"),
        (
            Self::Horizon,
            "horizon",
            "Fields, trees and streets go on from the world's edge to the horizon",
        ),
        (
            Self::Details,
            "details",
            "Seats, roofs and other props, signal lights, trains and parapets",
        ),
    ];
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Effects(u16);

impl Effects {
    pub const NONE: Self = Self(0);
    /// For plans, maps and benchmarks.
    pub const PLAIN: Self = Self::NONE.with(Effect::AntiAliasing, true);
    pub const USUAL: Self = Self((1 << Effect::ALL.len()) - 1).with(Effect::Fade, false);

    pub const fn with(self, effect: Effect, on: bool) -> Self {
        Self(self.0 & !(1 << effect as u8) | (on as u16) << effect as u8)
    }

    pub fn has(self, effect: Effect) -> bool {
        self == self.with(effect, true)
    }

    /// Those that a scenario's `[view]` asks for.
    pub fn asked_by(scenario: &Scenario) -> Option<Self> {
        scenario.staging.effects.as_deref().map(Self::named)
    }

    /// The words that `named` knows.
    pub fn words() -> impl Iterator<Item = &'static str> {
        EFFECTS.into_iter()
    }

    pub fn named(words: &[impl AsRef<str>]) -> Self {
        Effect::ALL.into_iter().fold(Self::NONE, |effects, (effect, name, _)| {
            effects.with(effect, words.iter().any(|word| [name, "all"].contains(&word.as_ref())))
        })
    }

    /// The words that `named` turns into these.
    pub fn names(self) -> Vec<&'static str> {
        let on = Effect::ALL.into_iter().filter(|&(effect, ..)| self.has(effect));
        if self == Self::NONE { vec!["none"] } else { on.map(|(_, name, _)| name).collect() }
    }

    /// Whether the scenery is shaded pixel by pixel, and not with colours that are ready.
    pub(super) fn shade_scenery(self) -> bool {
        use Effect::*;
        [Sky, Shadows, Surfaces, Fade, Details, Horizon].into_iter().any(|effect| self.has(effect))
    }
}

#[test]
fn a_scenario_can_name_every_effect() {
    assert_eq!(Effects::named(&["all"]).names(), EFFECTS[..EFFECTS.len() - 2]);
}
