//! What can be shown besides the agents: the engine's layers, and those that models declare.

use crate::{
    models::MODELS,
    sim::{Model, presentation::ModelLayer},
};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Layer {
    Goals,
    Grid,
    Heat,
    Service,
    Exposure,
    Time,
    Trails,
    Graph,
    Reasoning,
    Model(&'static ModelLayer),
}

impl Layer {
    const GENERAL: [Self; 9] = [
        Self::Goals,
        Self::Grid,
        Self::Heat,
        Self::Service,
        Self::Exposure,
        Self::Time,
        Self::Trails,
        Self::Graph,
        Self::Reasoning,
    ];

    /// Under any model.
    pub fn all() -> impl Iterator<Item = Self> {
        Self::GENERAL.into_iter().chain(MODELS.iter().flat_map(|model| Self::own(*model)))
    }

    pub fn under(model: &dyn Model) -> impl Iterator<Item = Self> + use<> {
        Self::GENERAL.into_iter().chain(Self::own(model))
    }

    fn own(model: &dyn Model) -> impl Iterator<Item = Self> + use<> {
        model.presentation().layers.iter().map(Self::Model)
    }

    /// Its name, and what it shows.
    pub fn described(self) -> (&'static str, &'static str) {
        match self {
            Self::Goals => ("goals", "Goals, waypoints, sources, paths and what is measured"),
            Self::Grid => ("grid", "The cells in which neighbours are looked up"),
            Self::Heat => ("heat", "Mean density since the layer was switched on"),
            Self::Service => (
                "service",
                "Fruin's level of service that people have had there, since the layer was switched on",
            ),
            Self::Exposure => (
                "exposure",
                "The time spent above the critical density, since the layer was switched on",
            ),
            Self::Time => (
                "time",
                "The time in which the inspected agent, or else the first, would expect to reach its goal",
            ),
            Self::Trails => ("trails", "Where agents have been"),
            Self::Graph => ("graph", "The visibility graph"),
            Self::Reasoning => ("reasoning", "Why each agent moves as it does; zoom in to see it"),
            Self::Model(layer) => (layer.name, layer.help),
        }
    }

    pub fn name(self) -> &'static str {
        self.described().0
    }

    pub fn is_on_by_default(self) -> bool {
        matches!(self, Self::Goals | Self::Model(ModelLayer { is_on_by_default: true, .. }))
    }

    /// Whether it colours the ground, which only one can.
    pub fn is_map(self) -> bool {
        matches!(self, Self::Heat | Self::Service | Self::Exposure | Self::Time)
    }

    /// Dots say nothing unless neighbours differ in colour.
    pub fn has_dots(self) -> bool {
        matches!(self, Self::Model(ModelLayer { dots: Some(_), .. }))
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Layers(Vec<Layer>);

impl Layers {
    pub fn has(&self, layer: Layer) -> bool {
        self.0.contains(&layer)
    }

    pub fn set(&mut self, layer: Layer, on: bool) {
        self.0.retain(|other| *other != layer && !(on && layer.is_map() && other.is_map()));
        self.0.extend(on.then_some(layer));
    }

    pub fn have_dots(&self) -> bool {
        self.0.iter().any(|layer| layer.has_dots())
    }
}

impl FromIterator<Layer> for Layers {
    fn from_iter<I: IntoIterator<Item = Layer>>(layers: I) -> Self {
        Self(layers.into_iter().collect())
    }
}

#[test]
fn a_scenario_can_name_every_layer() {
    assert_eq!(Layer::all().map(Layer::name).collect::<Vec<_>>(), crate::scenario::staging::LAYERS);
}
