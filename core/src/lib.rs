//! The engine of throng, a crowd simulator that runs on any GPU.
//!
//! The crate `throng` is this one with the features `maps`, `outputs` and `cli`, and by default `viewer`. Without
//! features, it reads scenarios whose ground is written in them, runs them, and draws them.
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

#[cfg(feature = "cli")]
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

#[cfg(all(feature = "cli", not(target_arch = "wasm32")))]
mod cli;
#[cfg(all(feature = "outputs", not(target_arch = "wasm32")))]
mod output;
#[cfg(feature = "viewer")]
mod viewer;

pub use error::{Error, Result};
pub use gpu::Gpu;
#[cfg(all(feature = "outputs", not(target_arch = "wasm32")))]
pub use output::{
    picture::Picture,
    request::RunOptions,
    run::Event,
    summary::{
        AreaSummary, Ending, GroupSummary, LineSummary, ServiceSummary, Summary, TravelTime,
    },
    summary_carriers::CarrierSummary,
    summary_places::{ExitSummary, FloorSummary},
};
pub use render::{Instance, InstanceBuffer, SceneRenderer, framing::PictureOptions};
pub use scenario::{Parameter, Polygon, Scenario};
pub use sim::{
    Activity, Agent, AgentArrays, Counts, GoalOptions, Measurements, SharedGoal, Simulation, State,
};
/// The version of wgpu whose devices [`Gpu::from_device`] takes.
pub use wgpu;

#[doc(hidden)]
#[cfg(all(feature = "cli", not(target_arch = "wasm32")))]
pub mod unstable;
