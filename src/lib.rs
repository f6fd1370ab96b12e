//! A crowd simulator that runs on any GPU: BioCrowds, social forces, flocks, formations and tours.
//!
//! ```
//! use throng::{Gpu, Scenario, Simulation};
//!
//! let mut simulation = Simulation::new(&Gpu::new()?, &Scenario::load("lines")?)?;
//! simulation.advance(100)?;
//! simulation.set("biocrowds.radius", 1.25)?;
//! simulation.step()?;
//! assert_eq!(simulation.agents()?.len() as u64, simulation.counts()?.present);
//! # Ok::<(), throng::Error>(())
//! ```
//!
//! Units are metres and seconds; x is east and y is north.

#![warn(missing_docs)]
#![cfg_attr(
    any(not(feature = "viewer"), target_arch = "wasm32"),
    allow(
        dead_code,
        unused_imports,
        reason = "these builds leave out callers; the full build finds what is dead"
    )
)]

mod bench;
mod error;
mod gpu;
mod input;
mod load;
mod map;
mod models;
mod random;
mod render;
mod route;
mod scenario;
mod shaders;
mod sim;
#[cfg(test)]
mod tests;
mod tuning;
mod values;

#[cfg(not(target_arch = "wasm32"))]
mod cli;
#[cfg(not(target_arch = "wasm32"))]
mod output;
#[cfg(feature = "viewer")]
mod viewer;

pub use error::{Error, Result};
pub use gpu::Gpu;
#[cfg(not(target_arch = "wasm32"))]
pub use output::{
    picture::{Picture, PictureOptions},
    request::RunOptions,
    run::Event,
    summary::{
        AreaSummary, Ending, GroupSummary, LineSummary, ServiceSummary, Summary, TravelTime,
    },
};
pub use scenario::{Parameter, Polygon, Scenario};
pub use sim::{
    Activity, Agent, AgentArrays, Counts, GoalOptions, Measurements, SharedGoal, Simulation, State,
};
/// The version of wgpu whose devices [`Gpu::from_device`] takes.
pub use wgpu;

#[doc(hidden)]
#[cfg(not(target_arch = "wasm32"))]
pub mod unstable;
