//! The engine: a running simulation, its state on the GPU, and the passes that advance it.
//!
//! It knows no model. `model` is what a model implements, and `view` what others may look at.

mod activity;
mod addition;
mod advance;
mod arrivals;
pub mod behaviour;
mod bookmark;
pub mod buffers;
mod builder;
pub mod constants;
mod events;
mod extras;
mod grid;
mod ground_map;
mod histogram;
mod measure;
mod model;
mod needs;
mod orders;
mod people;
mod pipeline;
mod plans;
mod pointer;
mod population;
pub mod presentation;
mod profile;
mod quickest;
mod readout;
mod records;
mod redirection;
mod route_memory;
mod scene;
mod schedule;
mod sent_goals;
mod simulation;
mod state;
mod state_file;
mod switches;
#[cfg(test)]
pub mod tests;
mod timing;
mod view;
mod walls;

pub use activity::Activity;
pub use bookmark::Bookmark;
pub use builder::Builder;
pub use extras::Extras;
pub use model::{Model, Models, chosen};
pub use needs::Needs;
pub use population::largest_crowd;
pub use readout::{Agent, AgentArrays, Counts, Inspection, Measurements, Snapshot};
pub use redirection::{GoalOptions, SharedGoal};
pub use simulation::Simulation;
pub use state::State;
pub use view::View;
