//! How a model is shown and handled: its body shape, layers, keys and buttons. This is only a
//! description, which the renderer and the viewer act on.

use glam::DVec2;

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
