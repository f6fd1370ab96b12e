//! A picture in memory, and as a PNG.

use std::path::Path;

use super::file::Claims;
use crate::{Error, Result};

/// A frame, with its legend.
#[derive(Clone)]
#[non_exhaustive]
pub struct Picture {
    /// Width and height in pixels.
    pub size: [u32; 2],
    /// Red, green, blue and alpha, in rows from the top.
    pub pixels: Vec<u8>,
    /// How to run it again.
    pub(crate) provenance: String,
}

impl Picture {
    /// It carries the scenario in a text chunk.
    pub fn to_png(&self) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, self.size[0], self.size[1]);
        encoder.set_color(png::ColorType::Rgb);
        let pixels = self.pixels.as_chunks().0.iter();
        let rgb: Vec<u8> = pixels.flat_map(|&[red, green, blue, _]| [red, green, blue]).collect();
        let encoded = encoder
            .add_itxt_chunk("throng".into(), self.provenance.clone())
            .and_then(|()| encoder.write_header()?.write_image_data(&rgb));
        encoded
            .map(|()| bytes)
            .map_err(|error| Error::Other(format!("no PNG can be made: {error}")))
    }

    /// Writes that PNG, whole or not at all, whatever the name ends in.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<()> {
        Claims::new([]).create(path.as_ref())?.finish_with(&self.to_png()?)
    }
}
