//! Benchmarks: the time of a step and of a frame against the number of agents. The command line,
//! the window and the browser all run this code, so their figures compare.

mod batches;
mod fit;
mod ladder;
mod report;
mod timing;

pub use ladder::{BUDGET, Bench, LADDER, Progress};
pub use report::{FLUID, Report};
pub use timing::{Drawing, open_field};
