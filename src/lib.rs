//! A crowd simulator that runs on any GPU: BioCrowds, social forces, flocks, formations and tours.
//!
//! ```
//! use throng::{Gpu, Scenario, Simulation};
//!
//! let mut simulation = Simulation::new(&Gpu::new()?, &Scenario::load("lines")?)?;
//! simulation.advance(100)?;
//! simulation.set("biocrowds.radius", 1.25)?;
//! simulation.step()?;
//! assert_eq!(simulation.agents()?.len() as u64, simulation.counts()?.present);
//! # Ok::<(), throng::Error>(())
//! ```
//!
//! Units are metres and seconds; x is east and y is north.
//!
//! This is all of the crate `throng-core`, with its map readers and its outputs. A program that needs neither
//! builds much sooner with that crate alone.

pub use throng_core::*;
