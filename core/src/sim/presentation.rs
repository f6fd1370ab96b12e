//! How a model is shown and handled: its body shape, layers, reasoning, keys and buttons. This is
//! only a description, which the renderer and the viewer act on.

use glam::DVec2;

use super::View;
use crate::{
    Scenario,
    gpu::Shader,
    scenario::{Setting, Settings},
};

pub struct Presentation {
    pub shape: Shape,
    /// A crowd of one group is coloured by heading, and not all alike.
    pub colours_by_heading: bool,
    pub layers: &'static [ModelLayer],
    pub reasoning: Option<Reasoning>,
    /// What the layer `goals` shows of a group's settings.
    pub marks: fn(&Settings) -> Vec<Mark>,
    pub shortcuts: &'static [Shortcut],
    pub buttons: &'static [Button],
}

impl Presentation {
    /// People, and nothing of its own.
    pub const PLAIN: Self = Self {
        shape: Shape::Person,
        colours_by_heading: true,
        layers: &[],
        reasoning: None,
        marks: |_| Vec::new(),
        shortcuts: &[],
        buttons: &[],
    };
}

#[derive(Clone, Copy, PartialEq)]
pub enum Shape {
    Person,
    Dart,
}

#[derive(Debug)]
pub struct ModelLayer {
    /// For `--layers` and the overlay; letters only.
    pub name: &'static str,
    pub help: &'static str,
    pub is_on_by_default: bool,
    /// The letter that switches it on and off.
    pub key: Option<char>,
    /// Declares `fn NAME_layer(position: vec2f, metres_a_pixel: vec2f, ground: vec3f) -> vec3f`,
    /// which gives the ground's new colour.
    pub paint: Option<fn() -> Shader>,
    /// A pass with a thread for each slot that calls `add_dot` of shaders/render/dots.wgsl. Agents
    /// are then coloured apart, and an inspected agent shows its dots even with the layer off.
    pub dots: Option<fn(&Scenario) -> Shader>,
}

impl PartialEq for ModelLayer {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

/// Why an agent moves as it does. It is drawn for the inspected agent, and in the layer `reasoning`.
pub struct Reasoning {
    pub terms: &'static [Term],
    /// Metres that its arrows usually reach. The layer shows where that is long enough on the screen.
    pub reach: f64,
    /// A pass with a thread for each slot that calls `add_arrow` and `add_mark` of
    /// shaders/render/reasoning.wgsl. It sees the neighbours and the clock of the coming tick.
    pub shader: fn(View) -> Shader,
}

/// One kind of mark in a model's reasoning.
#[derive(Clone, Copy)]
pub struct Term {
    /// The name of the WGSL constant that holds its index.
    pub constant: &'static str,
    /// For the legend.
    pub label: &'static str,
    pub colour: [u8; 3],
    pub symbol: Symbol,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Symbol {
    /// A vector in some unit, of which each is drawn so many metres long.
    Arrow(&'static str, f64),
    /// A vector in metres, drawn thin and under the bodies.
    Line,
    /// With its radius in pixels.
    Ring(f32),
    Number,
}

impl Term {
    /// These stay apart on both a pale and a dark ground. White is for a sum.
    pub const WHITE: [u8; 3] = [255, 255, 255];
    pub const RED: [u8; 3] = [255, 84, 72];
    pub const GREEN: [u8; 3] = [70, 230, 130];
    pub const BLUE: [u8; 3] = [70, 170, 255];
    pub const YELLOW: [u8; 3] = [255, 226, 60];
    pub const PINK: [u8; 3] = [250, 130, 240];
    pub const CYAN: [u8; 3] = [120, 245, 245];

    pub const fn new(
        constant: &'static str,
        label: &'static str,
        colour: [u8; 3],
        symbol: Symbol,
    ) -> Self {
        Self { constant, label, colour, symbol }
    }
}

pub enum Mark {
    Line(Vec<DVec2>),
    Point(DVec2),
}

pub enum Shortcut {
    /// The keys 1 to 9 choose among the words of a setting: for the inspected agent's group, or all.
    Digits(&'static Setting),
    /// `+` and `-` change a parameter: the one of the letter that is held, or else `usual`.
    PlusMinus { usual: &'static str, held: &'static [(char, &'static str)] },
}

pub struct Button {
    pub label: &'static str,
    pub help: &'static str,
    pub action: Action,
}

#[derive(Clone, Copy)]
pub enum Action {
    /// Removes the agent with the lowest id.
    RemoveLeader,
    /// Empties the ground maps.
    ClearMaps,
}
