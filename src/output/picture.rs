//! A picture, and how it is framed.

use crate::render::{Camera, Look};

/// How pictures are framed.
#[derive(Clone)]
pub struct Framing {
    pub camera: Camera,
    pub look: Look,
    pub subject: Subject,
}

/// What moves the camera.
#[derive(Clone, Copy, PartialEq)]
pub enum Subject {
    Nothing,
    /// The scenario's camera path, if it has one.
    Path,
    /// The agent with this id.
    Agent(u32),
}

/// Rows of red, green, blue and alpha, from the top.
pub struct Picture {
    pub size: [u32; 2],
    pub pixels: Vec<u8>,
}
