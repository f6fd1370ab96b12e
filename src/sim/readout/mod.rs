//! What comes back from the GPU.

mod agents;
mod figures;
mod services;
mod snapshot;
mod steady_flow;
mod targets;
mod travel_times;

pub use agents::{Agent, Inspection};
pub use snapshot::{Counts, Snapshot};
pub use targets::Target;
