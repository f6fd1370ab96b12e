//! What a run leaves behind: trajectories, measurements, pictures and its summary.

pub mod annotate;
pub mod file;
pub mod film;
pub mod photographer;
pub mod picture;
pub mod plot;
pub mod request;
pub mod run;
mod series;
mod sqlite;
mod state;
pub mod summary;
pub mod summary_carriers;
mod summary_text;
pub mod trajectory;
mod usd;
