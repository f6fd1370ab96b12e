//! Draws a simulation into any texture. No window.
//!
//! A compute pass culls the agents and sorts them by their size on the screen, and another poses the
//! near ones. One render pass then draws the ground, what lies on it, and what stands on it, with
//! indirect draws for the agents. The effects `shadows` and `fade` each add a pass before it.

mod birds;
mod building;
pub mod camera;
mod carriers;
mod details;
mod draws;
mod effects;
pub mod export;
mod figure;
mod frame;
pub mod framing;
mod instances;
mod landscape;
mod layers;
pub mod legend;
pub mod look;
mod marks;
mod meshes;
pub mod names;
mod offscreen;
mod pipelines;
mod renderer;
mod scene_renderer;
mod scenery;
mod solids;
mod sun;
mod surroundings;
mod targets;
#[cfg(test)]
pub mod tests;
mod theme;
mod times;

pub use camera::Camera;
pub use effects::{Effect, Effects};
pub use frame::Frame;
pub use instances::{Instance, InstanceBuffer};
pub use layers::Layer;
pub use look::{Colouring, Look};
pub use offscreen::{Offscreen, overview};
pub use pipelines::texture;
pub use renderer::Renderer;
pub use scene_renderer::SceneRenderer;
pub use sun::Light;
