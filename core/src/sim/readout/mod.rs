//! What comes back from the GPU.

mod agents;
mod carriers;
mod figures;
mod places;
mod services;
mod snapshot;
mod steady_flow;
mod targets;
mod travel_times;

pub use agents::{Agent, AgentArrays, Inspection, in_order_of_ids};
pub use figures::Measurements;
pub use snapshot::{Counts, Snapshot};
