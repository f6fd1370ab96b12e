//! What a run leaves behind: trajectories, measurements, pictures and its summary.

pub mod annotate;
pub mod file;
pub mod film;
pub mod photographer;
pub mod picture;
pub mod plot;
pub mod run;
mod series;
mod sqlite;
pub mod summary;
pub mod trajectory;
