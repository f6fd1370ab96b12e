//! The product as its users meet it: the library's API, the commands and the window.
//!
//! These need an adapter, and fail without one. Those that need other programs as well are ignored
//! by a plain `cargo test`; `scripts/test` installs the programs and runs them.

mod activities;
mod barriers;
mod behaviour_files;
mod behaviour_limits;
mod behaviours;
mod bench;
mod buildings;
mod commands;
mod demand;
mod demos;
mod dense;
mod devices;
mod embedding;
#[cfg(target_os = "linux")]
mod faults;
// It is built apart, and named here only to be linted and formatted.
#[cfg(clippy)]
mod faulty_driver;
mod fliers;
mod intervals;
mod interventions;
mod invariants;
mod journeys;
mod knowledge;
mod library;
mod lifts;
mod maps;
mod mixtures;
mod motion;
mod outputs;
mod parties;
mod passages;
mod portability;
mod queues;
mod random_buildings;
mod released;
mod released_states;
mod repeatability;
mod results;
mod routing;
#[cfg(unix)]
mod set_up;
mod states;
mod stops;
mod support;
mod sweeps;
mod timetables;
mod trains;
mod validation;
mod waiting;
#[cfg(target_os = "linux")]
mod window;

use throng::Gpu;
