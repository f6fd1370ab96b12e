//! Shortest ways through polygons. No GPU.
//!
//! The walkable area is shrunk by the clearance and cut into triangles ([`Mesh`]). Lines of sight
//! are followed from triangle to triangle (`sweep`). From that come the visibility [`Graph`], which
//! answers single queries by A*, and the [`Field`], which leads everywhere to one shared goal.

mod cells;
mod field;
mod graph;
mod mesh;
mod stored;
mod sweep;
#[cfg(test)]
mod tests;

pub use cells::CellLists;
pub use field::{Destination, Field};
pub use graph::{Graph, Search};
pub use mesh::{Mesh, NONE, triangulate};
pub use sweep::Window;
