//! What a run leaves behind: trajectories, measurements, pictures and its summary.

pub mod annotate;
mod csv_file;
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
pub mod summary_places;
mod summary_text;
mod tables;
pub mod trajectory;
mod usd;
