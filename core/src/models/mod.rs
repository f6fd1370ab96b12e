//! One file a model. Each declares its parameters, group settings, passes, layers and keys.

mod biocrowds;
mod common;
mod custom;
mod formation;
mod social_force;
mod steering;
mod tangent;
#[cfg(test)]
pub mod tests;

use std::sync::LazyLock;

use crate::{
    Gpu, Result, Scenario, Simulation,
    scenario::{Catalogue, ModelInfo},
    sim::{Extras, Model, Models},
};

/// The first is the default.
pub static MODELS: Models = &[
    &biocrowds::BioCrowds,
    &social_force::SocialForce,
    &steering::Steering,
    &formation::Formation,
    &tangent::Tangent,
    &custom::Custom,
];

pub fn catalogue() -> Catalogue {
    static INFOS: LazyLock<Vec<&ModelInfo>> =
        LazyLock::new(|| MODELS.iter().map(|model| model.info()).collect());
    &INFOS
}

pub fn of(scenario: &Scenario) -> &'static dyn Model {
    crate::sim::chosen(MODELS, scenario)
}

impl Simulation {
    /// Places the agents, plans their routes and puts it all on the GPU.
    pub fn new(gpu: &Gpu, scenario: &Scenario) -> Result<Self> {
        Self::start(gpu, scenario, MODELS, Extras::default())
    }
}
