//! A plan as a PNG: dark is wall; light or transparent is floor.

use std::io::Cursor;

use glam::DVec2;

use super::{
    Map, Options, WALL_HEIGHT,
    raster::{Raster, check_size},
};
use crate::{Result, input::Source};

pub(super) fn read(source: &Source, options: &Options) -> Result<Map> {
    let broken = |error| source.error(format!("broken PNG: {error}"));
    let mut decoder = png::Decoder::new(Cursor::new(&source.bytes));
    decoder.set_transformations(png::Transformations::normalize_to_color8());
    let mut reader = decoder.read_info().map_err(broken)?;
    let (columns, rows) = (reader.info().width as usize, reader.info().height as usize);
    check_size(columns, rows).map_err(|cause| source.error(cause))?;
    let scale = options.scale.ok_or_else(|| {
        source.error("a picture has no scale; give the metres of a pixel, as `--scale 0.05` or `world.scale = 0.05`")
    })?;
    let mut pixels = vec![0; reader.output_buffer_size().unwrap_or_default()];
    let frame = reader.next_frame(&mut pixels).map_err(broken)?;
    let is_wall = |pixel: &[u8]| {
        let (colour, alpha) = match pixel.len() {
            2 | 4 => (&pixel[..pixel.len() - 1], pixel[pixel.len() - 1]),
            _ => (pixel, u8::MAX),
        };
        alpha >= 128
            && colour.iter().map(|&channel| usize::from(channel)).sum::<usize>()
                < 128 * colour.len()
    };
    let pixels = pixels.chunks(frame.color_type.samples());
    let heights =
        pixels.map(|pixel| if is_wall(pixel) { WALL_HEIGHT as f32 } else { 0.0 }).collect();
    let mut raster = Raster { columns, heights, cell: DVec2::splat(scale), origin: DVec2::ZERO };
    raster.flip_rows();
    raster.into_map("PNG", options, true).map_err(|cause| source.error(cause))
}
