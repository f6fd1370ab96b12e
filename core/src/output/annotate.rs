//! The scale bar and the legend, drawn into the foot of a picture.

use std::sync::LazyLock;

use ab_glyph::{Font, FontRef, ScaleFont, point};

use super::picture::Picture;
use crate::render::{
    framing::Framing,
    legend::{STRIP_HEIGHT, strip_height},
};
use crate::{
    render::{
        legend::{self, Entry},
        look::{Rgb, round_length},
    },
    sim::View,
    values::rounded,
};

const INK: Rgb = [228, 232, 238];
const STRIP: Rgb = [19, 22, 27];
/// In points.
const TEXT_HEIGHT: f32 = 15.0;
const SWATCH_HEIGHT: f32 = 10.0;

/// That of the window's overlay.
static FONT: LazyLock<Option<FontRef>> =
    LazyLock::new(|| FontRef::try_from_slice(epaint_default_fonts::UBUNTU_LIGHT).ok());

/// Writes from left to right along the foot. Lengths are in points.
struct Pen<'a> {
    picture: &'a mut Picture,
    pixels_a_point: f32,
    x: f32,
}

pub fn annotate(
    picture: &mut Picture,
    Framing { camera, look, has_caption, .. }: &Framing,
    view: View,
) {
    let pixels_a_point = strip_height(picture.size) / STRIP_HEIGHT;
    if pixels_a_point == 0.0 || !has_caption {
        return;
    }
    let mut pen = Pen { pixels_a_point, x: 0.0, picture };
    pen.block(pen.picture.size[0] as f32, STRIP_HEIGHT, STRIP);
    let points_a_metre = camera.pixels_a_metre() / f64::from(pixels_a_point);
    let metres = round_length(100.0 / points_a_metre);
    pen.x = 10.0;
    pen.block((metres * points_a_metre) as f32, 2.0, INK);
    pen.text(&format!("  {} m", rounded(metres, 3)));
    for (index, entry) in legend::of(look, view, camera).into_iter().enumerate() {
        pen.x += 20.0;
        // The first is the most important, and is shown even if its end is cut off.
        if index > 0 && (pen.x + width_of(&entry)) * pixels_a_point > pen.picture.size[0] as f32 {
            break;
        }
        for part in entry {
            match part {
                Entry::Words(words) => pen.text(&words),
                Entry::Swatch(colour) => pen.block(SWATCH_HEIGHT, SWATCH_HEIGHT, colour),
            }
        }
    }
}

/// In points.
fn width_of(entries: &[Entry]) -> f32 {
    let Some(font) = FONT.as_ref().map(|font| font.as_scaled(TEXT_HEIGHT)) else { return 0.0 };
    let width = |entry: &Entry| match entry {
        Entry::Words(words) => {
            words.chars().map(|letter| font.h_advance(font.glyph_id(letter))).sum()
        }
        Entry::Swatch(_) => SWATCH_HEIGHT,
    };
    entries.iter().map(width).sum()
}

impl Pen<'_> {
    /// The row of pixels in the middle of the strip.
    fn middle(&self) -> f32 {
        self.picture.size[1] as f32 - 0.5 * STRIP_HEIGHT * self.pixels_a_point
    }

    fn blend(&mut self, [x, y]: [u32; 2], colour: Rgb, cover: f32) {
        let [width, height] = self.picture.size;
        if x < width && y < height {
            let pixel = &mut self.picture.pixels[4 * (y * width + x) as usize..];
            for (channel, new) in pixel.iter_mut().zip(colour) {
                *channel = (f32::from(*channel) * (1.0 - cover) + f32::from(new) * cover) as u8;
            }
        }
    }

    fn block(&mut self, width: f32, height: f32, colour: Rgb) {
        let span = |from: f32, length: f32| {
            from.round() as u32..(from + length * self.pixels_a_point).round() as u32
        };
        let columns = span(self.x * self.pixels_a_point, width);
        for y in span(self.middle() - 0.5 * height * self.pixels_a_point, height) {
            columns.clone().for_each(|x| self.blend([x, y], colour, 1.0));
        }
        self.x += width;
    }

    fn text(&mut self, text: &str) {
        let Some(font) = &*FONT else { return };
        let font = font.as_scaled(TEXT_HEIGHT * self.pixels_a_point);
        let baseline = (self.middle() + 0.5 * (font.ascent() + font.descent())).round();
        for letter in text.chars() {
            let mut glyph = font.scaled_glyph(letter);
            glyph.position = point(self.x * self.pixels_a_point, baseline);
            self.x += font.h_advance(glyph.id) / self.pixels_a_point;
            let Some(outline) = font.outline_glyph(glyph) else { continue };
            let corner = outline.px_bounds().min;
            // Thin light strokes on a dark ground look fainter than they are.
            outline.draw(|x, y, cover| {
                let pixel = [corner.x as u32 + x, corner.y as u32 + y];
                self.blend(pixel, INK, cover.clamp(0.0, 1.0).powf(0.7));
            });
        }
    }
}
