//! What comes back from the GPU.

mod agents;
mod figures;
mod snapshot;
mod travel_times;

pub use agents::{Agent, Inspection};
pub use snapshot::{Counts, Snapshot};
