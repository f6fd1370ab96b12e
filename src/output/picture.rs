//! A picture, and how it is framed.

use crate::render::{Camera, Look};

/// How pictures are framed.
#[derive(Clone)]
pub struct Framing {
    pub camera: Camera,
    pub look: Look,
    /// The id of an agent on whom the camera stays.
    pub follow: Option<u32>,
}

/// Rows of red, green, blue and alpha, from the top.
pub struct Picture {
    pub size: [u32; 2],
    pub pixels: Vec<u8>,
}
