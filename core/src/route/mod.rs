//! Shortest paths through polygons. No GPU.
//!
//! The walkable area is shrunk by the clearance and cut into a navigation mesh ([`NavMesh`]). Lines
//! of sight are followed from triangle to triangle (`sweep`). From that come the visibility
//! [`Graph`], which answers single queries by A*, and the [`ShortestPathMap`], which leads from
//! everywhere to one shared goal. [`Anchors`] share such maps among many goals. A [`Network`] is what
//! the GPU needs to find quicker ways. Floors, doors, and ground that is slow or one-way make the mesh one of several `layers`.

mod anchors;
mod cells;
mod closed;
mod cone;
mod graph;
mod layers;
mod nav_mesh;
mod network;
mod path_map;
mod seams;
mod sights;
mod stored;
mod sweep;
#[cfg(test)]
mod tests;
mod triangles;
mod wavefront;

pub use anchors::{Anchors, Parent};
pub use cells::CellLists;
pub use cone::{CONE_SLACK, Cone, Destination};
pub use graph::{Graph, Search, Trace};
pub use layers::{CLOSED_DOOR, Layer, PIN_RADIUS, Patch, Toll, Traffic, Traversal, WRONG_WAY};
pub use nav_mesh::NavMesh;
pub use network::{Branch, Network};
pub use path_map::ShortestPathMap;
pub use seams::Seam;
pub use sights::Sight;
pub use triangles::{NONE, triangulate};
pub use wavefront::Scratch;
