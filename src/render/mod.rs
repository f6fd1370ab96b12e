//! Draws a simulation into any texture. No window.
//!
//! A compute pass culls the agents and sorts them by their size on the screen. One render pass then
//! draws the ground, what lies on it, and what stands on it, with indirect draws for the agents.

mod building;
pub mod camera;
mod frame;
mod layers;
pub mod legend;
pub mod look;
mod meshes;
pub mod names;
mod pipelines;
mod renderer;
mod scenery;
#[cfg(test)]
pub mod tests;
mod times;

pub use camera::Camera;
pub use frame::Frame;
pub use layers::Layer;
pub use look::{Colouring, Look};
pub use pipelines::texture;
pub use renderer::Renderer;
